// Merges two commits in memory, without touching the index or a ref.
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { type OverlaidFile, overlay } from '../overlay.js';
import { followRename } from '../renames.js';
import { type Snapshot, changedOwnPaths } from '../snapshot.js';
import { changedSubmodules, withSubmodulesOf } from '../submodules.js';
import type { Git } from './git.js';
import type { Repository } from './repository.js';

export type Merge =
  | {
      readonly kind: 'merged';
      readonly merged: Snapshot;
      /** `theirs`, and the commit that it was merged from. */
      readonly other: Snapshot;
      readonly ancestor: Snapshot;
    }
  | { readonly kind: 'conflict'; readonly path: string };

export interface MergeOptions {
  /** The merge base, for a shallow clone in which git cannot find it. */
  readonly base?: string;
  /** Stands for the files of `ours`: a working tree with changes of its own. */
  readonly tree?: Snapshot;
}

/**
 * A three-way merge, held in memory. It writes nothing to the repository, needs no history beyond the three commits,
 * and runs no merge driver.
 */
export function mergeCommits(repository: Repository, ours: string, theirs: string, options: MergeOptions = {}): Merge {
  const other = repository.commit(theirs);
  const ancestor = repository.commit(options.base ?? repository.mergeBase(ours, theirs));
  const own = options.tree ?? repository.commit(ours);
  const theirChanges = changedOwnPaths(ancestor, other);
  const sources = theirChanges.filter((path) => /\.(rs|toml)$/.test(path));
  for (const side of [ancestor, other]) side.prefetch?.(sources);

  const files = new Map<string, OverlaidFile | null>();
  const contested: string[] = [];
  for (const path of theirChanges) {
    const ourId = own.contentId(path);
    if (ourId === other.contentId(path)) {
      const isMovedApart =
        ourId === undefined && followRename(ancestor, own, path) !== followRename(ancestor, other, path);
      if (isMovedApart) return { kind: 'conflict', path };
      continue;
    }
    if (ourId === ancestor.contentId(path)) files.set(path, fileOf(other, path));
    else contested.push(path);
  }
  for (const path of contested) {
    const [ourPath, theirPath] = [followRename(ancestor, own, path), followRename(ancestor, other, path)];
    if (ourPath === undefined || theirPath === undefined || !repository.git) return { kind: 'conflict', path };
    const versions = [own.read(ourPath), ancestor.read(path), other.read(theirPath)];
    if (versions.some((version) => version.kind === 'unreadable')) return { kind: 'conflict', path };
    const text = mergeTexts(
      repository.git,
      versions.map((version) => (version.kind === 'text' ? version.text : '')),
    );
    if (text === undefined) return { kind: 'conflict', path };
    files.set(path, null);
    files.set(ourPath === path ? theirPath : ourPath, {
      id: createHash('sha256').update(text).digest('hex'),
      read: () => ({ kind: 'text', text }),
    });
  }
  const updated = changedSubmodules(ancestor, other);
  for (const folder of updated) {
    const [old, mine, yours] = [ancestor, repository.commit(ours), other].map((side) =>
      side.submodules?.().get(folder),
    );
    if (mine?.commit !== old?.commit && mine?.commit !== yours?.commit) return { kind: 'conflict', path: folder };
  }
  return { kind: 'merged', merged: withSubmodulesOf(overlay(own, files), other, updated), other, ancestor };
}

function fileOf(snapshot: Snapshot, path: string): OverlaidFile | null {
  return snapshot.isFile(path) ? { id: snapshot.contentId(path), read: () => snapshot.read(path) } : null;
}

/** `texts` are ours, the ancestor's and theirs. Undefined if they conflict. */
function mergeTexts(git: Git, texts: readonly string[]): string | undefined {
  if (texts.some((text) => text.includes('\0'))) return undefined;
  const scratch = mkdtempSync(join(tmpdir(), 'rust-coherence-'));
  try {
    const files = texts.map((text, side) => {
      const file = join(scratch, String(side));
      writeFileSync(file, text);
      return file;
    });
    const result = git.run(['merge-file', '--stdout', '--quiet', ...files]);
    if (result.ok) return result.stdout.toString();
    // Up to 127, the exit code counts the conflicts.
    if (result.status !== null && result.status < 128) return undefined;
    throw new InputError(`git merge-file failed (${result.problem}); check that git works in ${git.cwd}`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
