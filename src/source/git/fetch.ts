import type { Git } from './git.js';

export const FETCH_MILLISECONDS = 300_000;

/** A `git fetch` that brings objects and changes nothing else. */
export function fetchCommand(git: Git): string[] {
  const keepFetchHead = git.isAtLeast(2, 29) ? ['--no-write-fetch-head'] : [];
  return ['fetch', '--quiet', '--no-tags', '--no-recurse-submodules', ...keepFetchHead];
}
