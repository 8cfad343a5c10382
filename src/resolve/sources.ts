import { cached } from '../base/collections.js';
import type { FileContent, FileTree } from '../source/snapshot.js';
import type { ItemTree } from '../syntax/item-tree/item-tree.js';
import { itemTreeOfFile } from '../syntax/item-tree/items.js';
import type { SourceFile } from '../syntax/lexer/tokens.js';
import type { Grammar } from '../syntax/tree-sitter/grammar.js';

export type ReadFile =
  | { readonly kind: 'parsed'; readonly source: SourceFile; readonly itemTree: ItemTree }
  | Exclude<FileContent, { kind: 'text' }>;

type ParsedFile = Extract<ReadFile, { kind: 'parsed' }>;

/** Parsed files. One of these serves base and head, so that a file that did not change is parsed once. */
export class Sources {
  private parsed = new Map<string, readonly ParsedFile[]>();
  /** Those that were read before the last `dropUnused`, and may be again. */
  private earlier = new Map<string, readonly ParsedFile[]>();

  private readonly std = new Map<string, ItemTree>();

  private readonly refused = new Set<string>();

  constructor(
    readonly grammar: Grammar,
    private readonly isHeapFull?: () => boolean,
  ) {}

  /** A piece of the standard library's data. */
  readStd(text: string): ItemTree {
    return cached(this.std, text, () => itemTreeOfFile(this.grammar, { path: '', text, outside: 'std' }));
  }

  /** Frees the files that have not been read since the last call. Neighbouring workspaces tend to share the others. */
  dropUnused(): void {
    if (this.parsed.size === 0) return;
    this.earlier = this.parsed;
    this.parsed = new Map();
  }

  /** `outside` names the package of a file that is not in the repository. */
  read(files: FileTree, path: string, outside: string | undefined): ReadFile {
    const content = files.read(path);
    if (content.kind !== 'text') return content;
    const key = outside === undefined ? path : `${outside}\0${path}`;
    const versions = cached(this.parsed, key, () => this.earlier.get(key) ?? []);
    let file = versions.find(({ source }) => source.text === content.text);
    if (!file) {
      if (outside !== undefined && (this.refused.has(key) || this.isHeapFull?.())) {
        this.refused.add(key);
        return { kind: 'unreadable', reason: "is not read, since Node's heap is nearly full" };
      }
      const source = { path, text: content.text, outside };
      file = { kind: 'parsed', source, itemTree: itemTreeOfFile(this.grammar, source) };
      this.parsed.set(key, [...versions, file]);
    }
    return file;
  }
}
