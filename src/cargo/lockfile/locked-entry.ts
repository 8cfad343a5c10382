// Which entry of a lockfile a dependency of a manifest stands for. There is none once the manifest asks for another
// version, repository, branch or revision than the one that is locked.
import { unreachable } from '../../base/errors.js';
import { canonicalUrl } from '../../source/cargo/source-ids.js';
import type { DeclaredDependency, DependencySource } from '../manifest/declared-dependencies.js';
import { originOf, type Patch } from '../manifest/patches.js';
import { isOutside } from '../manifest/toml.js';
import { isRegistrySource, type LockEntry, type Lockfile } from './lockfile.js';
import { meetsRequirement } from './requirement.js';

/** Lockfiles before version 4 do not escape the reference, and those before version 3 leave out `master`. */
function hasReference(locked: string, reference: string): boolean {
  const query = /\?([^#]*)/.exec(locked)?.[1];
  if (query === undefined) return reference === '' || reference === 'branch=master';
  return query === reference || [...new URLSearchParams(query)].some((pair) => pair.join('=') === reference);
}

function comesFrom({ source: locked }: LockEntry, source: DependencySource): boolean {
  if (locked === undefined) return false;
  switch (source.kind) {
    case 'registry':
      return isRegistrySource(locked);
    case 'git':
      return !isRegistrySource(locked) && canonicalUrl(locked) === source.url && hasReference(locked, source.reference);
    case 'path':
      // Among the packages of one git repository.
      return !isRegistrySource(locked);
    default:
      return unreachable(source);
  }
}

/** The patches that take the package from somewhere outside the repository that `declared` does not name. */
export function redirectionsOf({ packageName, source }: DeclaredDependency, patches: readonly Patch[]): Patch[] {
  return patches.filter(
    (patch) =>
      patch.packageName === packageName &&
      (patch.source.kind !== 'path' || isOutside(patch.source.folder)) &&
      (patch.replaces.kind !== 'source' || patch.replaces.origin === originOf(source)),
  );
}

/** `owner` is the entry of the package that declares it. An entry with no source is a patch in the repository. */
export function findLocked(
  owner: LockEntry | undefined,
  declared: DeclaredDependency,
  lockfile: Lockfile,
  patches: readonly Patch[],
): LockEntry | undefined {
  const named = lockfile.get(declared.packageName) ?? [];
  const redirections = redirectionsOf(declared, patches);
  // A patch that the lockfile does not know yet brings a version that nothing here shows.
  if (redirections.some((patch) => !named.some((entry) => comesFrom(entry, patch.source)))) return undefined;
  const sources = [declared.source, ...redirections.map((patch) => patch.source)];
  const isFromSource = (entry: LockEntry): boolean => sources.some((source) => comesFrom(entry, source));
  const fitting = named.filter((entry) => meetsRequirement(entry.version, declared.requirement));
  const own = fitting.filter((entry) => owner?.dependencies().includes(entry));
  const [only] = own;
  // An external package's manifest cannot have changed since it was locked.
  if (only && own.length === 1 && (owner?.source !== undefined || only.source === undefined)) return only;
  // Where the lockfile lags behind the manifest, Cargo keeps a version that is locked for another package.
  const candidates = (own.some(isFromSource) ? own : fitting).filter(isFromSource);
  const found = candidates.length === 1 ? candidates[0] : undefined;
  const isReplaced = redirections.some(({ replaces }) => replaces.kind === 'same version');
  const replacement = isReplaced ? found?.dependencies().find(({ name }) => name === found.name) : undefined;
  return replacement ?? found;
}
