// The checkout step leaves each submodule at one commit. The other side of a comparison may record another.
import type { ProcessEnv } from '../../source/git/git.js';
import type { Repository } from '../../source/git/repository.js';
import type { Snapshot } from '../../source/snapshot.js';
import { History } from './history.js';

/**
 * Fetches the commits that `trees` record into the submodules that are checked out, at any depth. A pull request can
 * name any host in `.gitmodules`, so only `server` is ever asked.
 */
export function fetchSubmodules(
  repository: Repository,
  trees: readonly Snapshot[],
  server: string,
  withoutToken: ProcessEnv,
): void {
  for (const [folder, recorded] of trees.flatMap((tree) => [...(tree.submodules?.() ?? [])])) {
    const clone = repository.submodule(folder);
    if (!clone?.git || recorded.commit === undefined) continue;
    const url = urlOn(server, clone.git.attempt(['ls-remote', '--get-url', 'origin']) ?? '');
    if (url !== undefined) new History(clone.git, url, withoutToken).obtain(recorded.commit);
    const inside = recorded.open();
    if (inside) fetchSubmodules(clone, [inside], server, withoutToken);
  }
}

/** The address at which the token opens the repository, if `remote` is on the server. */
function urlOn(server: string, remote: string): string | undefined {
  if (remote.startsWith(`${server}/`)) return remote;
  const [, host, path] = /^(?:ssh:\/\/)?[\w.-]+@([\w.-]+)[:/](.+)$/.exec(remote) ?? [];
  return host === new URL(server).hostname ? `${server}/${path}` : undefined;
}
