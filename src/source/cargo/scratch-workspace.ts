// A workspace with no code, written for Cargo to resolve or download in place of the repository's. It is built from
// checked values, never copied, so it can name no program, no path outside itself and no host.
import { stringify } from 'smol-toml';
import type { LockedPackage } from '../snapshot.js';
import type { Registries } from './registries.js';
import type { LockedNode, PackageToResolve, RequirementToResolve, ResolveRequest } from './resolve-request.js';
import { DEFAULT_REGISTRY } from './source-ids.js';

const NAME = /^[A-Za-z_][\w-]{0,63}$/;
const VERSION = /^\d{1,20}\.\d{1,20}\.\d{1,20}(?:-[\dA-Za-z.-]{1,100})?(?:\+[\dA-Za-z.-]{1,100})?$/;

export function isValidName(name: string): boolean {
  return NAME.test(name);
}

export function isValidRelease({ name, version }: Pick<LockedPackage, 'name' | 'version'>): boolean {
  return NAME.test(name) && VERSION.test(version);
}

function folderOf(request: ResolveRequest, index: number): string {
  return `${request.packages[index]?.isMember ? 'members' : 'others'}/${index}`;
}

/** Undefined for one that Cargo must not look for. */
function specOf(dependency: RequirementToResolve, request: ResolveRequest, registries: Registries): object | undefined {
  const { packageName, from, requirement = '*' } = dependency;
  const common = {
    package: packageName,
    optional: dependency.isOptional,
    'default-features': dependency.usesDefaultFeatures,
    features: dependency.features,
  };
  if (typeof from === 'number') return { ...common, path: `../../${folderOf(request, from)}` };
  const registry = from === undefined ? undefined : registries.find(from);
  if (!registry || !isValidName(packageName)) return undefined;
  return { ...common, version: requirement, registry: registry.name === DEFAULT_REGISTRY ? undefined : registry.name };
}

function manifestOf(pkg: PackageToResolve, request: ResolveRequest, registries: Registries): object {
  const target: Record<string, Record<string, Record<string, object>>> = {};
  const kept = new Set<string>();
  const optional = new Set<string>();
  for (const dependency of pkg.dependencies) {
    const { key, kind, isOptional } = dependency;
    const spec = specOf(dependency, request, registries);
    if (!spec) continue;
    // Each table holds on every platform, and only keeps two entries with one key apart.
    target[`cfg(not(table_${Object.keys(target).length}))`] = {
      [kind === 'normal' ? 'dependencies' : `${kind}-dependencies`]: { [key]: spec },
    };
    kept.add(key);
    if (isOptional) optional.add(key);
  }
  const isLeft = (value: string): boolean => {
    const [, enabled, weak, strong] = /^dep:(.*)|^(.*)\?\/|^(.*)\//.exec(value) ?? [];
    const mustBeOptional = enabled ?? weak;
    return mustBeOptional === undefined ? strong === undefined || kept.has(strong) : optional.has(mustBeOptional);
  };
  return {
    package: { name: pkg.name, version: pkg.version, 'rust-version': pkg.rustVersion },
    lib: { name: 'scratch', path: 'lib.rs' },
    features: Object.fromEntries([...pkg.features].map(([name, values]) => [name, values.filter(isLeft)])),
    target,
  };
}

function lockfileOf({ locked }: ResolveRequest, registries: Registries): object {
  const idOf = (pkg: LockedNode): string | undefined => {
    const source = pkg.source === undefined ? undefined : registries.find(pkg.source)?.source;
    if (!isValidRelease(pkg) || (pkg.source !== undefined && !source)) return undefined;
    return `${pkg.name} ${pkg.version}${source ? ` (${source})` : ''}`;
  };
  const reached = new Set(locked);
  for (const entry of reached) for (const next of entry.dependencies?.() ?? []) reached.add(next);
  const entries = new Map([...reached].map((entry) => [idOf(entry), entry]));
  entries.delete(undefined);
  const tables = [...entries.values()].map((entry) => ({
    name: entry.name,
    version: entry.version,
    source: entry.source && registries.find(entry.source)?.source,
    checksum: entry.checksum,
    dependencies: (entry.dependencies?.() ?? []).flatMap((next) => idOf(next) ?? []),
  }));
  return { version: 3, package: tables };
}

/** The text of each file. */
export function scratchWorkspace(request: ResolveRequest, registries: Registries): Map<string, string> {
  const { packages, patches } = request;
  const patch: Record<string, Record<string, object>> = {};
  for (const { registry, index } of patches) {
    const name = registries.find(registry)?.name;
    if (name === undefined) continue;
    (patch[name] ??= {})[`patch-${index}`] = { package: packages[index]?.name, path: folderOf(request, index) };
  }
  const members = packages.flatMap(({ isMember }, index) => (isMember ? folderOf(request, index) : []));
  const files: [string, object][] = [
    ['Cargo.toml', { workspace: { resolver: '2', members, exclude: ['others'] }, patch }],
    ['Cargo.lock', lockfileOf(request, registries)],
    ...packages.map((pkg, index): [string, object] => [
      `${folderOf(request, index)}/Cargo.toml`,
      manifestOf(pkg, request, registries),
    ]),
  ];
  return new Map(files.map(([path, toml]) => [path, stringify(toml)]));
}

/** A package that needs exactly these releases. Its lockfile lets Cargo take even those that have been yanked. */
export function requestFor(releases: readonly LockedPackage[]): ResolveRequest {
  const dependencies = releases.map(({ name, version, source }, index): RequirementToResolve => ({
    key: `release-${index}`,
    packageName: name,
    kind: 'normal',
    isOptional: false,
    usesDefaultFeatures: false,
    features: [],
    requirement: `=${version.replace(/\+.*/, '')}`,
    from: source,
  }));
  const pkg = { name: 'rust-coherence-scratch', version: '0.0.0' };
  return {
    packages: [{ ...pkg, isMember: true, rustVersion: undefined, features: new Map(), dependencies }],
    patches: [],
    locked: [{ ...pkg, source: undefined, dependencies: () => releases }],
    prefersCompatibleVersions: false,
  };
}
