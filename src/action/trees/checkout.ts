// Finds the clone that the checkout step left, if it left one.
import { existsSync, mkdtempSync, readdirSync, realpathSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../base/errors.js';
import { type ProcessEnv, Git } from '../../source/git/git.js';
import {
  type Repository,
  ancestors,
  openFolder,
  openRepository,
  pathInRepository,
} from '../../source/git/repository.js';
import type { Job } from '../event.js';

export interface Checkout {
  readonly repository: Repository;
  /** The `path` input, relative to the repository's root. */
  readonly roots: readonly string[];
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** The clone that holds `paths`, or one directly below the workspace, or else the workspace as a plain folder. */
export function findCheckout(job: Job, paths: readonly string[], env: ProcessEnv): Checkout {
  const { workspace } = job;
  const outside = paths.find((path) => !isInside(workspace, resolve(workspace, path)));
  if (outside !== undefined) {
    throw new InputError(`the input \`path\` names \`${outside}\`, outside the workspace; give a folder inside it`);
  }
  const isClone = (folder: string): boolean => isInside(workspace, folder) && existsSync(join(folder, '.git'));
  // Outermost first, since a submodule is a clone too.
  const around = ancestors(resolve(workspace, paths[0] ?? ''))
    .filter(isClone)
    .reverse();
  const clones =
    around.length > 0
      ? around
      : readdirSync(workspace)
          .map((name) => join(workspace, name))
          .filter(isClone);
  const clone = (clones.length > 1 && clones.find((folder) => isCloneOf(job, folder))) || clones[0];
  const repository = clone === undefined ? openFolder(realpathSync.native(workspace)) : openRepository(clone, env);
  const from = around.length > 0 ? workspace : repository.root;
  return { repository, roots: [...new Set(paths.map((path) => pathInRepository(repository, resolve(from, path))))] };
}

/** The checkout, or for a job that has no clone, an empty repository to fetch commits into. */
export function withGit(checkout: Repository, job: Job, env: ProcessEnv): { repository: Repository; git: Git } {
  if (checkout.git) return { repository: checkout, git: checkout.git };
  const folder = mkdtempSync(join(job.temp, 'rust-coherence-git-'));
  const { problem } = new Git(folder, env).run(['init', '--quiet']);
  const repository = openRepository(folder, env);
  if (repository.git?.cwd === realpathSync.native(folder)) return { repository, git: repository.git };
  throw new InputError(`git is needed to read the base commit (${problem}); install git before the checkout step`);
}

function isCloneOf({ owner, repo }: Job, folder: string): boolean {
  const url = new Git(folder).config().get('remote.origin.url') ?? '';
  return url
    .replace(/\.git$/, '')
    .toLowerCase()
    .endsWith(`${owner}/${repo}`.toLowerCase());
}
