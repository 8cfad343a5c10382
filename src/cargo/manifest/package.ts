// Turns one manifest into a `Package`.
import type { Caches } from '../../base/caches.js';
import { once } from '../../base/collections.js';
import type { CargoConfig } from '../config/config.js';
import type { LockEntry } from '../lockfile/lockfile.js';
import type { Dependency, Package, Settings } from '../model.js';
import { declaredDependencies, type DeclaredDependency } from './declared-dependencies.js';
import { packageField, workspaceRootOf, type Manifest } from './manifest.js';
import { buildScriptOf, buildScriptTarget, discoverLibrary, discoverOtherTargets, editionOf } from './targets.js';
import { asString, asStrings, at, attempt, entriesOf, ManifestError } from './toml.js';

/** What a package takes from the workspace that it is built in. */
export interface PackageContext {
  readonly origin: Package['origin'];
  readonly caches: Caches;
  readonly config: CargoConfig;
  readonly vendorFolder?: string;
  isMember(): boolean;
  id(): string;
  settings(pkg: Package): Settings;
  locked(pkg: Package): LockEntry | undefined;
  link(pkg: Package, declared: DeclaredDependency): Dependency;
}

function featuresOf(manifest: Manifest, dependencies: readonly DeclaredDependency[]): Map<string, readonly string[]> {
  const features = new Map(entriesOf(manifest.toml.features).map(([name, values]) => [name, asStrings(values)]));
  const mentioned = new Set([...features.values()].flat());
  for (const { key, isOptional } of dependencies) {
    if (isOptional && !features.has(key) && !mentioned.has(`dep:${key}`)) features.set(key, [`dep:${key}`]);
  }
  return features;
}

function declaredCfgsOf(manifest: Manifest): Set<string> {
  const root = at(manifest.toml, 'lints', 'workspace') === true ? workspaceRootOf(manifest) : undefined;
  const holder = root === undefined || root instanceof ManifestError ? manifest.toml : root.workspace;
  const declarations = asStrings(at(holder, 'lints', 'rust', 'unexpected-cfgs', 'check-cfg'));
  return new Set(
    declarations.flatMap((text) => text.replace(/"[^"]*"|\w+\s*\(/g, ' ').match(/\p{ID_Continue}+/gu) ?? []),
  );
}

/**
 * Reads at once only what can make the manifest invalid, since most packages are never looked at again.
 * @throws ManifestError
 */
export function readPackage(manifest: Manifest, context: PackageContext): Package {
  const name = asString(at(manifest.package, 'name'));
  if (!name) throw new ManifestError(manifest.path, 'has no package name');
  editionOf(manifest);
  const version = asString(packageField(manifest, 'version'));
  const publish = packageField(manifest, 'publish');
  const isExternal = context.origin === 'external';
  const declared = declaredDependencies(manifest).filter(({ kind }) => !isExternal || kind !== 'dev');

  const features = once(() => featuresOf(manifest, declared));
  const dependencies = once(() =>
    declared
      .filter(({ kind }) => kind !== 'dev' || context.isMember())
      .map((dependency) => context.link(pkg, dependency)),
  );
  const settings = once(() => context.settings(pkg));
  const buildScript = once(() => buildScriptOf(manifest));
  const declaredCfgs = once(() => declaredCfgsOf(manifest));
  const targets = once(() => {
    const library = discoverLibrary(pkg, manifest);
    const others = context.isMember() ? discoverOtherTargets(pkg, manifest, library !== undefined) : [];
    return [library, ...others, isExternal ? undefined : buildScriptTarget(pkg, manifest)].filter((it) => !!it);
  });
  const pkg: Package = {
    name,
    version: version ?? '0.0.0',
    origin: context.origin,
    caches: context.caches,
    config: context.config,
    vendorFolder: context.vendorFolder,
    files: manifest.files,
    manifestPath: manifest.path,
    isPublished: version !== undefined && publish !== false && !(Array.isArray(publish) && publish.length === 0),
    rustVersion: asString(attempt(() => packageField(manifest, 'rust-version'))),
    locked: once(() => context.locked(pkg)),
    get id() {
      return context.id();
    },
    get features() {
      return features();
    },
    get dependencies() {
      return dependencies();
    },
    get targets() {
      return targets();
    },
    get settings() {
      return settings();
    },
    get buildScript() {
      return buildScript();
    },
    get declaredCfgs() {
      return declaredCfgs();
    },
  };
  return pkg;
}
