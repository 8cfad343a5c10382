import { posix } from 'node:path';
import { Query } from '../../base/caches.js';
import { cached } from '../../base/collections.js';
import { LIMITS } from '../../base/limits.js';
import type { Target } from '../../cargo/model.js';
import type { FileTree } from '../../source/snapshot.js';

// Searching text is a cheap way to learn that a crate need not be parsed.

const HAS_MORE_FILES = /\bmod\s+[^\s;{]+\s*;|\binclude!/;
const IS_TOO_LARGE = new Query<Target, boolean>();
const folders = new WeakMap<FileTree, Map<string, readonly string[]>>();

function rustFilesBelow(files: FileTree, folder: string, depth = 0): readonly string[] {
  const known = cached(folders, files, () => new Map<string, readonly string[]>());
  return cached(known, folder, () =>
    files.list(folder).flatMap((name) => {
      const path = posix.join(folder, name);
      if (name.endsWith('.rs')) return path;
      const isOwnFolder = !name.includes('.') && !files.isFile(`${path}/Cargo.toml`) && !isBuildFolder(files, path);
      return isOwnFolder && depth < 20 && !files.isFile(path) ? rustFilesBelow(files, path, depth + 1) : [];
    }),
  );
}

/** Cargo writes beside a manifest. Anywhere else, `target` is a module like any other. */
function isBuildFolder(files: FileTree, path: string): boolean {
  return posix.basename(path) === 'target' && files.isFile(posix.join(path, '../Cargo.toml'));
}

export function textOf(files: FileTree, path: string): string {
  const content = files.read(path);
  return content.kind === 'text' ? content.text : '';
}

/** Whether the crate may have files other than its root. */
function hasMoreFiles({ package: { files }, path }: Target): boolean {
  return HAS_MORE_FILES.test(textOf(files, path));
}

/** The crate's root, and if that declares modules, every Rust file in and below its folder. */
export function likelyFilesOf(target: Target): readonly string[] {
  const folder = posix.dirname(target.path);
  return hasMoreFiles(target) ? rustFilesBelow(target.package.files, folder === '.' ? '' : folder) : [target.path];
}

/** Whether the crate is a dependency of which only the modules that paths lead through are read, as `windows` is. */
export function isTooLargeToSearch(target: Target): boolean {
  const { origin, caches, files } = target.package;
  if (origin !== 'external') return false;
  return caches.get(IS_TOO_LARGE, target, () => {
    let size = 0;
    return likelyFilesOf(target).some((path) => (size += textOf(files, path).length) > LIMITS['dependency size']);
  });
}

export function mayContain(target: Target, pattern: RegExp): boolean {
  return (
    isTooLargeToSearch(target) || likelyFilesOf(target).some((path) => pattern.test(textOf(target.package.files, path)))
  );
}
