// The first of two filters that spare most calls a lookup. A call can be ambiguous only if two of its possible
// candidates declare its name. This works out those names for each function, so that a body with none of them is never
// lexed.
import { Query } from '../../../base/caches.js';
import { cached, groupBy } from '../../../base/collections.js';
import type { Crate } from '../../../resolve/def-map/crate.js';
import type { Declared } from '../../../resolve/def-map/model.js';
import { searchForNames, searchForPaths, type CallSearch, type TypePath } from '../../../syntax/body/call-search.js';
import { selfParameterOf } from '../../../syntax/item-tree/signature.js';
import { indexOf } from '../../impl-index/impl-index.js';
import { constructorOf, selfOf } from '../../ir/ty.js';
import { type Method, methodsOf, ownTraitsByMethod } from '../assoc-items.js';
import type { BodyOwner } from '../../body/body.js';
import { traitNameIndexOf } from '../trait-name-index.js';
import { preludeTraits } from '../traits-in-scope.js';
import { withSupertraits, likelyTraitsOf, type TraitSet, noTraits } from './likely-traits.js';

type Trait = Declared<'trait'>;

/** Each name that some traits declare, and whether it takes `self` in any of them. */
type Names = ReadonlyMap<string, boolean>;

/** A name that two traits declare. */
interface Collision {
  readonly name: string;
  /** Both take `self`. Otherwise only a path can reach both. */
  readonly areMethods: boolean;
}

const DECLARED_NAMES = new Query<Trait, Names>();
const SUPERTRAIT_COLLISIONS = new Query<Trait, readonly Collision[]>();
/** For each prelude: its names, and the search for each set of traits that is in scope beside it. */
const BY_PRELUDE = new Query<TraitSet, { readonly names: Names; readonly searches: Map<TraitSet, CallSearch> }>();
const SEARCHES = new Query<TraitSet | readonly TypePath[], CallSearch>();

function namesOf(trait: Trait): Names {
  const takesSelf = ({ item }: Method): boolean => item.kind === 'function' && !!selfParameterOf(item);
  return trait.scope.crate.caches.get(
    DECLARED_NAMES,
    trait,
    () => new Map([...methodsOf(trait)].map(([name, all]) => [name, all.some(takesSelf)])),
  );
}

/** The collisions of `traits` with each other and with `others`, and all the names that they declare. */
function compare(traits: readonly Trait[], others?: Names): { collisions: Collision[]; names: Names } {
  const names = new Map<string, boolean>();
  const collisions: Collision[] = [];
  for (const trait of traits) {
    namesOf(trait).forEach((isMethod, name) => {
      const earlier = names.get(name) ?? others?.get(name);
      if (earlier !== undefined) collisions.push({ name, areMethods: earlier && isMethod });
      names.set(name, earlier === true || isMethod);
    });
  }
  return { collisions, names };
}

function searchFor(collisions: readonly Collision[]): CallSearch {
  const sorted = (some: readonly Collision[]): Set<string> =>
    new Set([...new Set(some.map(({ name }) => name))].sort());
  return searchForNames(sorted(collisions.filter(({ areMethods }) => areMethods)), sorted(collisions));
}

/** Gives, for each function of the crate, searches for the calls that can have two candidates there. */
export function collidingCalls(crate: Crate): (fn: BodyOwner) => CallSearch[] {
  const { caches } = crate.analysis;
  const prelude = noTraits(crate).with(preludeTraits(crate).map(({ trait }) => trait));
  const inPrelude = new Set(prelude.all());
  const known = caches.get(BY_PRELUDE, prelude, () => ({
    names: compare(prelude.all()).names,
    searches: new Map<TraitSet, CallSearch>(),
  }));

  const forScope = (set: TraitSet): CallSearch => {
    const traits = set.all().filter((trait) => !inPrelude.has(trait));
    // A trait in scope may be the `dyn` type of a field, and then ties with its supertraits.
    const withSupertrait = traits.flatMap((trait) =>
      trait.scope.crate.isInRepository
        ? caches.get(SUPERTRAIT_COLLISIONS, trait, () => compare(withSupertraits(trait)).collisions)
        : [],
    );
    return searchFor([...compare(traits, known.names).collisions, ...withSupertrait]);
  };

  const { repeatedItems } = traitNameIndexOf(crate);
  const own = new Set([...inherentOnDyn(crate), ...withinPrelude(crate, inPrelude)]);
  const everywhere = [
    caches.get(SEARCHES, repeatedItems, () => searchForPaths(repeatedItems)),
    searchForPaths(ownRepeatedItems(crate)),
    searchForNames(own, own),
  ].filter(({ names }) => names.size > 0);

  return (fn) => {
    const { inScope, bounds } = likelyTraitsOf(fn);
    return [
      cached(known.searches, inScope, () => forScope(inScope)),
      caches.get(SEARCHES, bounds, () => searchFor(compare(bounds.all()).collisions)),
      ...everywhere,
    ];
  };
}

/** `max` is called everywhere, but it takes a type that is both `Ord` and an `Iterator` to make it ambiguous. */
function withinPrelude(crate: Crate, prelude: ReadonlySet<Trait>): string[] {
  return [...ownTraitsByMethod(crate)].flatMap(([name, all]) => {
    const declarers = all.filter(
      ({ trait }) => trait.kind === 'trait' && prelude.has(trait) && namesOf(trait).get(name),
    );
    if (declarers.length < 2) return [];
    const ctors = declarers.flatMap(({ impls }) => [...new Set(impls.map((impl) => constructorOf(selfOf(impl))?.key))]);
    return new Set(ctors).size < ctors.length ? name : [];
  });
}

/** An inherent method of `dyn Trait` ties with the trait's own. */
function inherentOnDyn(crate: Crate): string[] {
  const { all } = indexOf(crate, 'own').of(undefined);
  return all.flatMap((impl) => {
    const ctor = constructorOf(selfOf(impl));
    const traits = ctor?.kind === 'dyn' && ctor.main ? withSupertraits(ctor.main) : [];
    return traits.flatMap((trait) => [...methodsOf(impl.declared).keys()].filter((name) => methodsOf(trait).has(name)));
  });
}

/** The names that two inherent impls of one of the crate's own generic types declare. They may be private or written by a macro. */
function ownRepeatedItems(crate: Crate): TypePath[] {
  const { all } = indexOf(crate, 'own').of(undefined);
  const members = all.flatMap((impl) => {
    const ctor = constructorOf(selfOf(impl));
    const isGeneric = ctor?.kind === 'adt' && ctor.adt.item.generics.params.some(({ kind }) => kind !== 'lifetime');
    return isGeneric ? [...methodsOf(impl.declared).keys()].map((name) => ({ type: ctor.adt.item.name, name })) : [];
  });
  return [...groupBy(members, ({ type, name }) => `${type} ${name}`).values()].flatMap((same) => same[1] ?? []);
}
