// What a crate and the repository's libraries below it define. Comparing that between two trees tells a rename, where one
// name goes and another comes, from a fault that turns to another item.
import { Query } from '../../base/caches.js';
import { libraryOf } from '../../cargo/workspace/externs.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import { membersOf } from '../../resolve/collect/members.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import { fullPathOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import type { Diagnostic } from '../../rules/diagnostic.js';
import { forEachPart } from '../../types/ir/fold.js';
import { constructorOf } from '../../types/ir/ty.js';
import { lowerImpl } from '../../types/lower/impls.js';

export interface Definitions {
  /** How many types and traits, members, or other items have each name. An alias does not stand for a type here. */
  readonly counts: readonly ReadonlyMap<string, number>[];
  /** The full paths of the types and traits. */
  readonly paths: ReadonlySet<string>;
}

const DEFINITIONS = new Query<Crate, Definitions>();

export function definitionsOf(crate: Crate): Definitions {
  return crate.caches.get(DEFINITIONS, crate, () => {
    const below = [...(crate.target ? packagesBelow(crate.target) : [])].flatMap((pkg) => libraryOf(pkg) ?? []);
    const libraries = below.filter((target) => target !== crate.target && !target.isProcMacro);
    const all = [
      contentsOf(crate, 'own'),
      ...libraries.map((target) => contentsOf(crate.analysis.crateOf(target), 'dependent')),
    ];
    const nominal = all.flatMap(({ types, traits }) => [...types, ...traits]);
    const members = all.flatMap(({ writtenImpls, traits }) =>
      [...writtenImpls, ...traits].flatMap((it) => membersOf(it).all),
    );
    const others = all
      .flatMap(({ scopes }) => scopes.flatMap(({ items }) => items))
      .filter(({ kind }) => kind !== 'adt' && kind !== 'trait');
    return { counts: [nominal, members, others].map(countNames), paths: new Set(nominal.map(fullPathOf)) };
  });
}

function countNames(items: readonly Declared[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { item } of items) if ('name' in item) counts.set(item.name, (counts.get(item.name) ?? 0) + 1);
  return counts;
}

/** Whether `more` has more items of this name than `fewer`, of some kind. */
export function hasMoreOf(name: string, more: Definitions, fewer: Definitions): boolean {
  return more.counts.some((counts, kind) => (counts.get(name) ?? 0) > (fewer.counts[kind]?.get(name) ?? 0));
}

/** The types and traits in the headers of the impls that the diagnostic marks, or whose members it marks. */
export function definitionsIn({ marks }: Diagnostic): Declared<'adt' | 'trait'>[] {
  const found = new Set<Declared<'adt' | 'trait'>>();
  const implOf = (declared: Declared | undefined): Declared<'impl'> | undefined =>
    !declared || declared.kind === 'impl'
      ? declared
      : declared.kind === 'module'
        ? undefined
        : implOf(declared.context.owner);
  const written = marks.flatMap(({ declared, span }) => (span === declared.item.span && implOf(declared)) || []);
  for (const { trait, args } of written.flatMap(lowerImpl)) {
    if (trait?.kind === 'trait') found.add(trait);
    forEachPart(args, (part) => {
      const ctor = constructorOf(part);
      const item = ctor?.kind === 'adt' ? ctor.adt : ctor?.kind === 'dyn' ? ctor.main : undefined;
      if (item) found.add(item);
    });
  }
  return [...found];
}
