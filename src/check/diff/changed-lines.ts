// The line diff between base and head, which also tells moved lines from written ones.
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

/** A run of lines of the base. One that is empty ends before it starts. */
export interface BaseLines {
  readonly file: string;
  readonly line: number;
  readonly endLine: number;
}

/** What a line of head comes from: the same line, or the lines that its hunk replaces. */
export interface Origin extends BaseLines {
  readonly isKept: boolean;
}

interface FileDiff {
  /** For each line of head, from the first. A new file has none. */
  readonly origins: readonly Origin[];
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
    readonly roots: readonly string[] = [''],
  ) {
    this.paths = new Set(changedPaths(base, head));
  }

  /** The text of each line that the change adds to the file, by line number. */
  addedTo(path: string): ReadonlyMap<number, string> {
    return this.paths.has(path) ? this.diffOf(path).added : new Map();
  }

  /** Undefined for a line of a new file. */
  originOf(file: string, line: number): Origin | undefined {
    return this.paths.has(file) ? this.diffOf(file).origins[line - 1] : { file, line, endLine: line, isKept: true };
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
      return diffLines(earlier, before, this.head.isFile(path) ? textOf(this.head, path).split('\n') : []);
    });
  }
}

function diffLines(file: string | undefined, before: string[], after: string[]): FileDiff {
  const parts = diffArrays(before, after, { maxEditLength: MOST_EDITS });
  if (!parts) return diffAsSets(file, before, after);
  const added = new Map<number, string>();
  const origins: Origin[] = [];
  let [line, baseLine] = [1, 1];
  for (const [index, part] of parts.entries()) {
    const { length } = part.value;
    if (part.added) for (const [at, text] of part.value.entries()) added.set(line + at, text);
    // Within a hunk, what is removed comes first.
    const replaced = parts[index - 1]?.removed ? (parts[index - 1]?.value.length ?? 0) : 0;
    for (let at = 0; file !== undefined && !part.removed && at < length; at++) {
      origins.push(
        part.added
          ? { file, line: baseLine - replaced, endLine: baseLine - 1, isKept: false }
          : { file, line: baseLine + at, endLine: baseLine + at, isKept: true },
      );
    }
    if (!part.removed) line += length;
    if (!part.added) baseLine += length;
  }
  return { origins, added, removed: parts.flatMap((part) => (part.removed ? part.value : [])) };
}

/** The whole file is then one hunk. */
function diffAsSets(file: string | undefined, before: string[], after: string[]): FileDiff {
  const [old, kept] = [new Set(before), new Set(after)];
  const added = new Map(after.flatMap((text, at) => (old.has(text) ? [] : [[at + 1, text] as const])));
  const origins = file === undefined ? [] : after.map(() => ({ file, line: 1, endLine: before.length, isKept: false }));
  return { origins, added, removed: before.filter((text) => !kept.has(text)) };
}
