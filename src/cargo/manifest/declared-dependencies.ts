import { Query } from '../../base/caches.js';
import type { Dependency } from '../model.js';
import { inherit, type Manifest } from './manifest.js';
import { asString, asStrings, at, entriesOf, pathFrom } from './toml.js';

export type DependencySource =
  | { readonly kind: 'path'; readonly folder: string }
  | { readonly kind: 'git'; readonly url: string; readonly reference: string }
  | { readonly kind: 'registry'; readonly name: string };

/** A dependency as its manifest states it, with what it inherits filled in. */
export interface DeclaredDependency extends Pick<
  Dependency,
  'key' | 'packageName' | 'isRenamed' | 'kind' | 'isOptional' | 'usesDefaultFeatures' | 'features'
> {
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

export function canonicalUrl(url: string): string {
  return url.toLowerCase().replace(/^git\+|(?:\.git)?\/?(?:[?#].*)?$/g, '');
}

function sourceOf(spec: unknown, folder: string): DependencySource {
  const path = asString(at(spec, 'path'));
  const url = asString(at(spec, 'git'));
  if (url !== undefined) {
    const reference = asString(at(spec, 'rev') ?? at(spec, 'tag') ?? at(spec, 'branch')) ?? '';
    return { kind: 'git', url: canonicalUrl(url), reference };
  }
  if (path !== undefined) return { kind: 'path', folder: pathFrom(folder, path) };
  return { kind: 'registry', name: asString(at(spec, 'registry') ?? at(spec, 'registry-index')) ?? 'crates-io' };
}

function declare(
  manifest: Manifest,
  key: string,
  own: unknown,
  kind: Dependency['kind'],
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
    // A member can turn the workspace's default features back on, but not off.
    usesDefaultFeatures: at(spec, 'default-features') !== false || at(own, 'default-features') === true,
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

/** A package of the repository that stands in for one from elsewhere. */
export interface Patch {
  readonly packageName: string;
  readonly folder: string;
  /** A registry's name or a canonical URL. Undefined for `[replace]`, which names a version instead. */
  readonly replaces: string | undefined;
}

export function patchesOf(root: Manifest): Patch[] {
  const patch = (packageName: string, spec: unknown, replaces: string | undefined): Patch[] => {
    const source = sourceOf(spec, root.folder);
    return source.kind === 'path' ? [{ packageName, folder: source.folder, replaces }] : [];
  };
  return [
    ...entriesOf(root.toml.patch).flatMap(([replaces, table]) =>
      entriesOf(table).flatMap(([key, spec]) =>
        patch(asString(at(spec, 'package')) ?? key, spec, canonicalUrl(replaces)),
      ),
    ),
    ...entriesOf(root.toml.replace).flatMap(([id, spec]) =>
      patch(id.replace(/^.*#|[:@][^:@]*$/g, ''), spec, undefined),
    ),
  ];
}
