import type { Package, Workspace } from '../model.js';
import { lockedId, type LockEntry } from './lockfile.js';

function externalEntries(workspace: Workspace): LockEntry[] {
  return [...workspace.lockfile().values()].flat().filter((entry) => entry.source !== undefined);
}

/** The same for one entry in every version of the lockfile's format. */
function fingerprint(entry: LockEntry): string {
  return [lockedId(entry), ...entry.dependencies().map(lockedId).sort()].join('\n');
}

/** The names of the external packages that are new in head's lockfile, or have another version, source or dependency. */
export function changedLockedPackages(base: Workspace, head: Workspace): ReadonlySet<string> {
  const before = new Set(externalEntries(base).map(fingerprint));
  return new Set(externalEntries(head).flatMap((entry) => (before.has(fingerprint(entry)) ? [] : [entry.name])));
}

/** The names of all that the lockfile has below `pkg`, at any depth and for any kind of dependency. */
export function lockedDependencyNames(pkg: Package, workspace: Workspace): ReadonlySet<string> {
  const listed = pkg.locked()?.dependencies() ?? [];
  // A lockfile that lags behind the manifest may still hold a new dependency, for another package.
  const unlisted = pkg.dependencies
    .filter(({ packageName }) => !listed.some((entry) => entry.name === packageName))
    .flatMap(({ packageName }) => workspace.lockfile().get(packageName) ?? []);
  const reached = new Set([...listed, ...unlisted]);
  for (const entry of reached) for (const next of entry.dependencies()) reached.add(next);
  return new Set([...reached].map((entry) => entry.name));
}
