// `[patch]` and `[replace]`: packages that stand in for others (the Cargo Book, "Overriding Dependencies").
import { canonicalUrl, DEFAULT_REGISTRY, DEFAULT_SOURCE } from '../../source/cargo/source-ids.js';
import { sourceOf, type DependencySource } from './declared-dependencies.js';
import { asString, at, entriesOf, type Table } from './toml.js';

export interface Patch {
  readonly packageName: string;
  /** Where the stand-in is. */
  readonly source: DependencySource;
  readonly replaces:
    /** `[patch]`: `origin` is a registry's name or a canonical URL. */
    | { readonly kind: 'source'; readonly origin: string }
    /** `[replace]`, or the `paths` of a configuration. */
    | { readonly kind: 'same version' | 'any version' };
}

/** What a `[patch]` table is named after to apply to this source. */
export function originOf(source: DependencySource): string | undefined {
  return source.kind === 'git' ? source.url : source.kind === 'registry' ? patchKey(source.name) : undefined;
}

function patchKey(written: string): string {
  const key = canonicalUrl(written);
  return key === canonicalUrl(DEFAULT_SOURCE) ? DEFAULT_REGISTRY : key;
}

/** The patches of a root manifest or a configuration, whose paths start at `folder`. */
export function patchesIn(toml: Table, folder: string): Patch[] {
  return [
    ...entriesOf(toml.patch).flatMap(([origin, table]) =>
      entriesOf(table).map(([key, spec]): Patch => ({
        packageName: asString(at(spec, 'package')) ?? key,
        source: sourceOf(spec, folder),
        replaces: { kind: 'source', origin: patchKey(origin) },
      })),
    ),
    ...entriesOf(toml.replace).map(([id, spec]): Patch => ({
      packageName: id.replace(/^.*#|[:@][^:@]*$/g, ''),
      source: sourceOf(spec, folder),
      replaces: { kind: 'same version' },
    })),
  ];
}
