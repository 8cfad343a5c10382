// Tables of names, one for each crate, read together: a crate's own, and those of the libraries that it is built on.
import { Query } from '../../../base/caches.js';
import { append } from '../../../base/collections.js';
import { featuresListing } from '../../../cargo/features/feature-table.js';
import type { Package, Target } from '../../../cargo/model.js';
import { libraryOf } from '../../../cargo/workspace/externs.js';
import { packagesBelow } from '../../../cargo/workspace/packages-below.js';
import type { Analysis } from '../../../resolve/analysis.js';
import type { View } from '../../../resolve/crates/contents.js';
import type { Crate } from '../../../resolve/def-map/crate.js';
import { NONE } from '../../../syntax/item-tree/attributes.js';

export type NameTable<T> = ReadonlyMap<string, readonly T[]>;

/** The entries of all libraries so far, so that a name which none of them has costs one lookup. */
interface Index<T> {
  readonly libraries: Set<Package>;
  readonly entries: Map<string, { readonly library: Package; readonly entry: T }[]>;
}

const LIBRARIES = new Query<Target, ReadonlySet<Package>>();

/** Those of the repository, and the published ones whose features the package's own turn on. */
function librariesOf(target: Target): ReadonlySet<Package> {
  const { package: pkg } = target;
  return pkg.caches.get(LIBRARIES, target, () => {
    const steered = pkg.dependencies.flatMap((dependency) => {
      const isSteered = [`${dependency.key}/`, `${dependency.key}?/`].some((it) => featuresListing(pkg, it).length > 0);
      const resolved = isSteered && !dependency.inRepository() ? dependency.resolve() : undefined;
      return resolved?.kind === 'read' ? resolved.package : [];
    });
    return steered.length > 0 ? new Set([...packagesBelow(target), ...steered]) : packagesBelow(target);
  });
}

export class Tables<T> {
  private readonly tables: Record<View, Query<Crate, NameTable<T>>> = { own: new Query(), dependent: new Query() };
  private readonly indexes = new Query<Analysis, Index<T>>();
  private readonly readers = new Query<Crate, (name: string) => readonly T[]>();

  /** With `isOnlyOurs`, no published crate's table is read. */
  constructor(
    private readonly build: (crate: Crate, view: View) => NameTable<T>,
    private readonly isOnlyOurs = false,
  ) {}

  of(crate: Crate, view: View): NameTable<T> {
    return crate.caches.get(this.tables[view], crate, () => this.build(crate, view));
  }

  named(crate: Crate, name: string): readonly T[] {
    return crate.caches.get(this.readers, crate, () => this.readerFor(crate))(name);
  }

  private readerFor(crate: Crate): (name: string) => readonly T[] {
    const { analysis, target } = crate;
    const own = this.of(crate, 'own');
    const below = !target ? new Set<Package>() : this.isOnlyOurs ? packagesBelow(target) : librariesOf(target);
    const index = analysis.caches.get(this.indexes, analysis, (): Index<T> => ({
      libraries: new Set(),
      entries: new Map(),
    }));
    for (const library of below) {
      const lib = index.libraries.has(library) ? undefined : libraryOf(library);
      const table = lib && !lib.isProcMacro ? this.of(analysis.crateOf(lib), 'dependent') : NONE;
      for (const [name, entries] of table) for (const entry of entries) append(index.entries, name, { library, entry });
      index.libraries.add(library);
    }
    return (name) => {
      const others = index.entries.get(name)?.flatMap(({ library, entry }) => (below.has(library) ? [entry] : []));
      return others ? [...(own.get(name) ?? NONE), ...others] : (own.get(name) ?? NONE);
    };
  }
}
