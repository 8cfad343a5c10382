// A manifest's dependency tables, with what they inherit from the workspace filled in.
import { Query } from '../../base/caches.js';
import { canonicalUrl, DEFAULT_REGISTRY } from '../../source/cargo/source-ids.js';
import { inherit, type Manifest } from './manifest.js';
import { editionOf } from './targets.js';
import { asString, asStrings, at, entriesOf, pathFrom } from './toml.js';

export type DependencySource =
  | { readonly kind: 'path'; readonly folder: string }
  /** `reference` is as in a lockfile: `branch=main`, or empty. */
  | { readonly kind: 'git'; readonly url: string; readonly reference: string }
  | { readonly kind: 'registry'; readonly name: string };

/** A dependency as its manifest states it, with what it inherits filled in. */
export interface DeclaredDependency {
  /** The key in the manifest. */
  readonly key: string;
  readonly packageName: string;
  /** Whether the manifest has a `package` key, which makes `key` the name in source code. */
  readonly isRenamed: boolean;
  readonly kind: 'normal' | 'dev' | 'build';
  readonly isOptional: boolean;
  readonly usesDefaultFeatures: boolean;
  readonly features: readonly string[];
  readonly source: DependencySource;
  readonly requirement: string | undefined;
  /** A triple or `cfg(...)`. */
  readonly platformKey: string | undefined;
}

const SECTIONS = [
  ['dependencies', 'normal'],
  ['dev-dependencies', 'dev'],
  ['build-dependencies', 'build'],
] as const;

export function sourceOf(spec: unknown, folder: string): DependencySource {
  const path = asString(at(spec, 'path'));
  const url = asString(at(spec, 'git'));
  if (url !== undefined) {
    const key = ['rev', 'tag', 'branch'].find((it) => at(spec, it) !== undefined);
    const reference = key === undefined ? '' : `${key}=${asString(at(spec, key))}`;
    return { kind: 'git', url: canonicalUrl(url), reference };
  }
  if (path !== undefined) return { kind: 'path', folder: pathFrom(folder, path) };
  return { kind: 'registry', name: asString(at(spec, 'registry') ?? at(spec, 'registry-index')) ?? DEFAULT_REGISTRY };
}

/** A member can turn the workspace's default features back on, and from the 2024 edition off too (RFC 3945). */
function usesDefaultFeatures(manifest: Manifest, own: unknown, spec: unknown): boolean {
  const stated = at(own, 'default-features');
  if (stated === true) return true;
  return at(spec, 'default-features') !== false && !(stated === false && editionOf(manifest) >= 2024);
}

function declare(
  manifest: Manifest,
  key: string,
  own: unknown,
  kind: DeclaredDependency['kind'],
  platformKey: string | undefined,
): DeclaredDependency {
  const inherited = at(own, 'workspace') === true ? inherit(manifest, 'dependencies', key) : undefined;
  const spec = inherited ? inherited.value : own;
  const renamed = asString(at(spec, 'package'));
  return {
    key,
    kind,
    platformKey,
    packageName: renamed ?? key,
    isRenamed: renamed !== undefined,
    isOptional: at(own, 'optional') === true,
    usesDefaultFeatures: usesDefaultFeatures(manifest, own, spec),
    features: [...asStrings(at(inherited?.value, 'features')), ...asStrings(at(own, 'features'))],
    source: sourceOf(spec, (inherited?.root ?? manifest).folder),
    requirement: asString(spec) ?? asString(at(spec, 'version')),
  };
}

const DECLARED = new Query<Manifest, DeclaredDependency[]>();

export function declaredDependencies(manifest: Manifest): DeclaredDependency[] {
  const tables: [string | undefined, unknown][] = [[undefined, manifest.toml], ...entriesOf(manifest.toml.target)];
  return manifest.tree.caches.get(DECLARED, manifest, () =>
    tables.flatMap(([platformKey, table]) =>
      SECTIONS.flatMap(([section, kind]) =>
        entriesOf(at(table, section)).map(([key, spec]) => declare(manifest, key, spec, kind, platformKey)),
      ),
    ),
  );
}
