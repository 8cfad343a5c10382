// A library may commit no lockfile. One that Cargo has written into the checkout then tells both sides of a comparison
// which versions to read, so that it is no change.
import { openFolder } from '../git/repository.js';
import { overlay, type OverlaidFile } from '../overlay.js';
import type { Snapshot } from '../snapshot.js';

/** Gives a tree the lockfiles that lie in `checkout` beside a manifest of `head`, and that none of `commits` has. */
export function withGeneratedLockfiles(
  checkout: string,
  head: Snapshot,
  commits: readonly (Snapshot | undefined)[],
): (tree: Snapshot) => Snapshot {
  const disk = openFolder(checkout).workingTree();
  const lockfiles = new Map<string, OverlaidFile>(
    head
      .paths()
      .filter((path) => /(^|\/)Cargo\.toml$/.test(path))
      .map((path) => path.replace(/toml$/, 'lock'))
      .filter((path) => disk.isFile(path) && !commits.some((commit) => commit?.isFile(path)))
      .map((path) => [path, { id: disk.contentId(path), read: () => disk.read(path) }]),
  );
  return (tree) => (lockfiles.size > 0 ? overlay(tree, lockfiles) : tree);
}
