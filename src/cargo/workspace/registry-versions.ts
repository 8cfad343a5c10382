// Has Cargo choose versions for the dependencies that the lockfile lacks, from what the repository's packages require.
import { parse } from 'smol-toml';
import { once } from '../../base/collections.js';
import type { ResolveRequest } from '../../source/cargo/resolve-request.js';
import type { DependencyStore } from '../../source/snapshot.js';
import type { CargoConfig } from '../config/config.js';
import { redirectionsOf } from '../lockfile/locked-entry.js';
import { entriesIn, isRegistrySource, parseLockfile, type LockEntry, type Lockfile } from '../lockfile/lockfile.js';
import type { DeclaredDependency } from '../manifest/declared-dependencies.js';
import type { Patch } from '../manifest/patches.js';
import { isOutside } from '../manifest/toml.js';
import type { Package } from '../model.js';

export interface UnlockedWorkspace {
  readonly config: CargoConfig;
  readonly patches: readonly Patch[];
  readonly prefersCompatibleVersions: boolean;
  writtenLockfile(): Lockfile;
  packageIn(folder: string): Package | undefined;
  isMember(pkg: Package): boolean;
}

function registryNamed(name: string, { config }: UnlockedWorkspace): string {
  return config.sources.sourceOfRegistry(name) ?? name;
}

function registryOf(dependency: DeclaredDependency, workspace: UnlockedWorkspace): string | undefined {
  const { source } = dependency;
  const isPublished = source.kind === 'registry' && redirectionsOf(dependency, workspace.patches).length === 0;
  return isPublished ? registryNamed(source.name, workspace) : undefined;
}

function requestOf(packages: readonly Package[], workspace: UnlockedWorkspace): ResolveRequest {
  const indexes = new Map<Package | undefined, number>(packages.map((pkg, index) => [pkg, index]));
  return {
    packages: packages.map((pkg) => ({
      name: pkg.name,
      version: pkg.version,
      rustVersion: pkg.rustVersion,
      isMember: workspace.isMember(pkg),
      features: pkg.features,
      dependencies: pkg.dependencies.map((dependency) => {
        const { key, packageName, kind, isOptional, usesDefaultFeatures, features, requirement } = dependency;
        const from = indexes.get(dependency.inRepository()) ?? registryOf(dependency, workspace);
        return { key, packageName, kind, isOptional, usesDefaultFeatures, features, requirement, from };
      }),
    })),
    patches: workspace.patches.flatMap(({ source, replaces }) => {
      const index = source.kind === 'path' ? indexes.get(workspace.packageIn(source.folder)) : undefined;
      if (index === undefined || replaces.kind !== 'source') return [];
      return { registry: registryNamed(replaces.origin, workspace), index };
    }),
    locked: entriesIn(workspace.writtenLockfile()),
    prefersCompatibleVersions: workspace.prefersCompatibleVersions,
  };
}

/** Cargo was not told of patches that lead out of the repository, so it chose releases that a build would not use. */
function withRedirections(chosen: readonly LockEntry[], workspace: UnlockedWorkspace): LockEntry[] {
  const redirected = new Set(
    workspace.patches.flatMap((it) => (it.source.kind !== 'path' || isOutside(it.source.folder) ? it.packageName : [])),
  );
  const lockedPatches = (name: string): LockEntry[] =>
    (workspace.writtenLockfile().get(name) ?? []).filter(({ source }) => !isRegistrySource(source));
  return chosen
    .filter(({ name, source }) => source === undefined || !redirected.has(name))
    .map((entry) => ({
      ...entry,
      dependencies: once(() =>
        entry.dependencies().flatMap((next) => (redirected.has(next.name) ? lockedPatches(next.name) : next)),
      ),
    }));
}

/** New entries for `packages`, which are those of the repository, and all below them. Undefined if Cargo gave none. */
export function chooseFromRegistries(
  packages: readonly Package[],
  unlocked: readonly DeclaredDependency[],
  workspace: UnlockedWorkspace,
  store: DependencyStore,
): LockEntry[] | undefined {
  const wanted = unlocked.flatMap((dependency) => {
    const registry = registryOf(dependency, workspace);
    return registry === undefined ? [] : { name: dependency.packageName, registry };
  });
  const text = store.resolve?.(requestOf(packages, workspace), wanted);
  return text === undefined ? undefined : withRedirections(entriesIn(parseLockfile(parse(text))), workspace);
}
