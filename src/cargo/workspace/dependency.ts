// From a dependency as a manifest states it to the package that Cargo would build for it: a path in the repository, a
// patch, or the locked version from a registry or git.
import { once } from '../../base/collections.js';
import { unreachable } from '../../base/errors.js';
import { platformTableCondition } from '../features/target-cfg.js';
import { findLocked, redirectionsOf } from '../lockfile/locked-entry.js';
import { isRegistrySource, localEntry, lockedId, type LockEntry, type Lockfile } from '../lockfile/lockfile.js';
import { leastVersion, meetsRequirement, seriesOf } from '../lockfile/requirement.js';
import type { DeclaredDependency } from '../manifest/declared-dependencies.js';
import { originOf, type Patch } from '../manifest/patches.js';
import type { Dependency, Package, ResolvedDependency } from '../model.js';

/** Where one workspace finds its packages. */
export interface PackageSources {
  readonly patches: readonly Patch[];
  /** As the repository has it. */
  writtenLockfile(): Lockfile;
  /** Brought up to date, as far as that is possible. */
  lockfile(): Lockfile;
  packageIn(folder: string): Package | undefined;
  /** `neighbours` are the likeliest to be opened next. */
  open(entry: LockEntry, neighbours: () => LockEntry[]): Package | undefined;
}

function unlockedId({ packageName, source, requirement }: DeclaredDependency): string {
  switch (source.kind) {
    case 'path':
      return `${packageName} (path ${source.folder})`;
    case 'git':
      return `${packageName} (git ${source.url} ${source.reference})`;
    case 'registry':
      return `${packageName} ${seriesOf(requirement)} (${source.name})`;
    default:
      return unreachable(source);
  }
}

function applies(
  { replaces }: Patch,
  pkg: Package,
  declared: DeclaredDependency,
  entry: () => LockEntry | undefined,
): boolean {
  if (replaces.kind === 'any version') return true;
  if (!meetsRequirement(pkg.version, declared.requirement)) return false;
  const locked = entry();
  if (replaces.kind !== 'source') return locked === undefined || locked.version === pkg.version;
  const isNamed = replaces.origin === originOf(declared.source);
  return locked === undefined ? isNamed : locked.source === undefined || (isNamed && locked.version === pkg.version);
}

/** The package of the repository that stands in for `declared`, whose entry in the lockfile is `entry`. */
export function findPatch(
  declared: DeclaredDependency,
  sources: PackageSources,
  entry: () => LockEntry | undefined,
): Package | undefined {
  for (const patch of sources.patches) {
    if (patch.packageName !== declared.packageName || patch.source.kind !== 'path') continue;
    const pkg = sources.packageIn(patch.source.folder);
    if (pkg && applies(patch, pkg, declared, entry)) return pkg;
  }
  return undefined;
}

/** The entry that the repository's own lockfile has for a dependency of one of its packages. */
export function writtenEntry(
  owner: Package,
  declared: DeclaredDependency,
  sources: PackageSources,
): LockEntry | undefined {
  const lockfile = sources.writtenLockfile();
  return findLocked(localEntry(lockfile, owner.name, owner.version), declared, lockfile, sources.patches);
}

function neighboursOf(owner: Package, { kind, platformKey }: DeclaredDependency): LockEntry[] {
  return owner.dependencies.flatMap((it) => (it.kind === kind && it.platformKey === platformKey && it.locked()) || []);
}

export function linkDependency(owner: Package, declared: DeclaredDependency, sources: PackageSources): Dependency {
  const { source, requirement, platformKey } = declared;
  const isOurs = owner.origin === 'repository';
  const folder = source.kind === 'path' && isOurs ? source.folder : undefined;
  const entry = once(() =>
    folder === undefined ? findLocked(owner.locked(), declared, sources.lockfile(), sources.patches) : undefined,
  );
  // Bringing the lockfile up to date needs to know the patches, so they go by the one that is written.
  const inRepository = once(() =>
    folder === undefined
      ? findPatch(declared, sources, isOurs ? () => writtenEntry(owner, declared, sources) : entry)
      : sources.packageIn(folder),
  );
  const locked = (): LockEntry | undefined => (!inRepository() && entry()?.source !== undefined ? entry() : undefined);
  const resolve = once((): ResolvedDependency => {
    const pinned = locked();
    const pkg = pinned ? sources.open(pinned, () => neighboursOf(owner, declared)) : inRepository();
    if (pkg) return { kind: 'read', package: pkg };
    const isPublished = source.kind === 'registry' && redirectionsOf(declared, sources.patches).length === 0;
    const release = {
      name: declared.packageName,
      isFromRegistry: pinned ? isRegistrySource(pinned.source) : isPublished,
      version: pinned?.version,
      requirement,
      locked: pinned,
      features: declared.kind === 'normal' && platformKey === undefined ? declared.features : [],
    };
    if (pinned)
      return {
        kind: 'unknown',
        id: lockedId(pinned),
        version: pinned.version,
        isFetchable: true,
        release,
      };
    return {
      kind: 'unknown',
      id: unlockedId(declared),
      version: leastVersion(requirement),
      // What a dependency lists but the lockfile lacks is an option that no build uses.
      isFetchable: source.kind !== 'path' && isOurs,
      release,
    };
  });
  const platform = once(() => platformTableCondition(owner, platformKey));
  return {
    ...declared,
    inRepository,
    locked,
    resolve,
    get platform() {
      return platform();
    },
  };
}
