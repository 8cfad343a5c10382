import { diffArrays } from 'diff';
import { cached, once } from '../../base/collections.js';
import { textOf } from '../../resolve/crates/texts.js';
import { followRename } from '../../source/renames.js';
import { changedPaths, type Snapshot } from '../../source/snapshot.js';

const UNCHANGED = 0;
/** The change also removes a line with this text, so it has probably only been moved. */
export const MOVED = 1;
export const WRITTEN = 2;

export type Novelty = typeof UNCHANGED | typeof MOVED | typeof WRITTEN;

interface FileDiff {
  /** By line number. */
  readonly added: ReadonlyMap<number, string>;
  readonly removed: readonly string[];
}

/** Past this many edits, lines are compared as sets. */
const MOST_EDITS = 2_000;

/** What a change did to each line of head. A file is compared when it is first asked about. */
export class ChangedLines {
  readonly paths: ReadonlySet<string>;
  private readonly diffs = new Map<string, FileDiff>();

  constructor(
    readonly base: Snapshot,
    private readonly head: Snapshot,
    private readonly roots: readonly string[] = [''],
  ) {
    this.paths = new Set(changedPaths(base, head));
  }

  /** The text of each line that the change adds to the file, by line number. */
  addedTo(path: string): ReadonlyMap<number, string> {
    return this.paths.has(path) ? this.diffOf(path).added : new Map();
  }

  noveltyOf(path: string, line: number, endLine = line): Novelty {
    const added = this.addedTo(path);
    let novelty: Novelty = UNCHANGED;
    for (let at = line; at <= endLine && added.size > 0; at++) {
      const text = added.get(at);
      if (text !== undefined && !this.removed().has(text.trim())) return WRITTEN;
      if (text !== undefined) novelty = MOVED;
    }
    return novelty;
  }

  /** Only from the checked folders: a sparse checkout would have to fetch the other files. */
  private readonly removed = once(() => {
    const isChecked = (path: string): boolean => this.roots.some((root) => root === '' || path.startsWith(`${root}/`));
    const sources = [...this.paths].filter((path) => path.endsWith('.rs') && isChecked(path) && this.base.isFile(path));
    return new Set(sources.flatMap((path) => this.diffOf(path).removed).map((text) => text.trim()));
  });

  private diffOf(path: string): FileDiff {
    return cached(this.diffs, path, () => {
      const earlier = followRename(this.head, this.base, path);
      const before = earlier === undefined ? [] : textOf(this.base, earlier).split('\n');
      return diffLines(before, this.head.isFile(path) ? textOf(this.head, path).split('\n') : []);
    });
  }
}

function diffLines(before: string[], after: string[]): FileDiff {
  const added = new Map<number, string>();
  const parts = diffArrays(before, after, { maxEditLength: MOST_EDITS });
  if (!parts) {
    const [old, kept] = [new Set(before), new Set(after)];
    for (const [at, text] of after.entries()) if (!old.has(text)) added.set(at + 1, text);
    return { added, removed: before.filter((text) => !kept.has(text)) };
  }
  let line = 1;
  for (const part of parts) {
    if (part.added) for (const [at, text] of part.value.entries()) added.set(line + at, text);
    if (!part.removed) line += part.value.length;
  }
  return { added, removed: parts.flatMap((part) => (part.removed ? part.value : [])) };
}
