import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { childOf, parentOf } from '../source/folders.js';
import type { ProcessEnv } from '../source/git/git.js';
import { type Repository, ancestors, openFolder, openRepository, pathInRepository } from '../source/git/repository.js';
import type { Snapshot } from '../source/snapshot.js';

export interface Located {
  readonly repository: Repository;
  readonly head: Snapshot;
  /** The folder to check, within the repository. */
  readonly root: string;
}

/** From PATH and `--head` to the files to check. */
export function locate(path: string | undefined, revision: string | undefined, env: ProcessEnv): Located {
  const folder = path !== undefined && basename(path) === 'Cargo.toml' ? dirname(path) : (path ?? '.');
  // A commit may have a folder that the disk lacks.
  const start =
    revision === undefined ? folder : (ancestors(resolve(folder)).find((above) => existsSync(above)) ?? folder);
  let repository = openRepository(start, env);
  if (revision === undefined) repository = withFilesOf(repository, folder);
  const head = revision === undefined ? repository.workingTree() : repository.commit(revision);
  const root = pathInRepository(repository, folder);
  const checked = path === undefined ? nearestPackage(head, root) : root;
  repository.focusOn([checked]);
  return { repository, head, root: checked };
}

/** Where git lists nothing of `folder`, the workspace that it belongs to marks the root instead. */
function withFilesOf(repository: Repository, folder: string): Repository {
  const path = pathInRepository(repository, folder);
  const isClone = repository.git !== undefined || existsSync(join(repository.root, '.git'));
  const isInside = (file: string): boolean => file.startsWith(`${path}/`);
  if (isClone && (path === '' || repository.workingTree().paths().some(isInside))) return repository;
  const absolute = join(repository.root, path);
  const manifests = ancestors(absolute).filter((above) => existsSync(join(above, 'Cargo.toml')));
  const root = manifests.find(isWorkspaceRoot) ?? manifests[0] ?? absolute;
  if (repository.git) return openFolder(root, `git tracks nothing in ${absolute}`);
  return root === repository.root ? repository : openFolder(root);
}

function isWorkspaceRoot(folder: string): boolean {
  try {
    return /^\s*(\[\s*)?["']?workspace["']?\s*(\]|\.|=\s*\{)/m.test(readFileSync(join(folder, 'Cargo.toml'), 'utf8'));
  } catch {
    return false;
  }
}

/** Like Cargo, look upwards when run from somewhere inside a package, such as its src folder. */
function nearestPackage(head: Snapshot, folder: string): string {
  const prefix = childOf(folder, '');
  if (folder === '' || head.paths().some((file) => file.startsWith(prefix) && file.endsWith('/Cargo.toml')))
    return folder;
  let above = parentOf(folder);
  while (above && !head.isFile(childOf(above, 'Cargo.toml'))) above = parentOf(above);
  return head.isFile(childOf(above, 'Cargo.toml')) ? above : folder;
}
