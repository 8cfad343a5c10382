import { once } from '../../base/collections.js';
import { unreachable } from '../../base/errors.js';
import { platformKeyCondition } from '../features/target-cfg.js';
import { isRegistrySource, lockedId, type LockEntry, type Lockfile } from '../lockfile/lockfile.js';
import { leastVersion, meetsRequirement, seriesOf } from '../lockfile/requirement.js';
import {
  canonicalUrl,
  type DeclaredDependency,
  type Patch,
  type DependencySource,
} from '../manifest/declared-dependencies.js';
import type { Dependency, Package, ResolvedDependency } from '../model.js';

/** Where one workspace finds its packages. */
export interface PackageSources {
  readonly patches: readonly Patch[];
  lockfile(): Lockfile;
  packageIn(folder: string): Package | undefined;
  open(entry: LockEntry): Package | undefined;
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

function comesFrom(entry: LockEntry, source: DependencySource): boolean {
  if (entry.source === undefined) return false;
  if (!entry.source.startsWith('git+')) return source.kind === 'registry';
  return source.kind === 'path' || (source.kind === 'git' && canonicalUrl(entry.source) === source.url);
}

function findLocked(owner: Package, declared: DeclaredDependency, lockfile: Lockfile): LockEntry | undefined {
  const fitting = (lockfile.get(declared.packageName) ?? []).filter((entry) =>
    meetsRequirement(entry.version, declared.requirement),
  );
  const own = fitting.filter((entry) => owner.locked()?.dependencies().includes(entry));
  if (own.length === 1) return own[0];
  // Where the lockfile lags behind the manifest, Cargo keeps a version that is locked for another package.
  const candidates = (own.length > 0 ? own : fitting).filter((entry) => comesFrom(entry, declared.source));
  return candidates.length === 1 ? candidates[0] : undefined;
}

function findPatch(
  declared: DeclaredDependency,
  sources: PackageSources,
  entry: () => LockEntry | undefined,
): Package | undefined {
  const { source, packageName, requirement } = declared;
  const origin =
    source.kind === 'git' ? source.url : source.kind === 'registry' ? canonicalUrl(source.name) : undefined;
  for (const patch of sources.patches) {
    const pkg = patch.packageName === packageName ? sources.packageIn(patch.folder) : undefined;
    if (!pkg || !meetsRequirement(pkg.version, requirement)) continue;
    const locked = entry();
    const applies =
      patch.replaces === undefined
        ? locked === undefined || locked.version === pkg.version
        : locked === undefined
          ? patch.replaces === origin
          : locked.source === undefined || (patch.replaces === origin && locked.version === pkg.version);
    if (applies) return pkg;
  }
  return undefined;
}

export function linkDependency(owner: Package, declared: DeclaredDependency, sources: PackageSources): Dependency {
  const { source, requirement, platformKey, ...stated } = declared;
  const folder = source.kind === 'path' && owner.origin === 'repository' ? source.folder : undefined;
  const entry = once(() => (folder === undefined ? findLocked(owner, declared, sources.lockfile()) : undefined));
  const inRepository = once(() =>
    folder === undefined ? findPatch(declared, sources, entry) : sources.packageIn(folder),
  );
  const locked = (): LockEntry | undefined => (!inRepository() && entry()?.source !== undefined ? entry() : undefined);
  const resolve = once((): ResolvedDependency => {
    const pinned = locked();
    const pkg = pinned ? sources.open(pinned) : inRepository();
    if (pkg) return { kind: 'read', package: pkg };
    const release = {
      name: declared.packageName,
      isFromRegistry: pinned ? isRegistrySource(pinned.source) : source.kind === 'registry',
      version: pinned?.version,
      requirement,
      locked: pinned,
      features: declared.kind === 'normal' && platformKey === undefined ? declared.features : [],
    };
    if (pinned) return { kind: 'unknown', id: lockedId(pinned), version: pinned.version, isFetchable: true, release };
    return {
      kind: 'unknown',
      id: unlockedId(declared),
      version: leastVersion(requirement),
      // What a dependency lists but the lockfile lacks is an option that no build uses.
      isFetchable: source.kind !== 'path' && owner.origin === 'repository',
      release,
    };
  });
  return {
    ...stated,
    inRepository,
    locked,
    resolve,
    get platform() {
      return platformKeyCondition(platformKey);
    },
  };
}
