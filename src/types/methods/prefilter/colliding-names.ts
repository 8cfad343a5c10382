import { cached, groupBy } from '../../../base/collections.js';
import type { Crate } from '../../../resolve/def-map/crate.js';
import type { Declared } from '../../../resolve/def-map/model.js';
import { searchForNames, searchForPaths, type Search, type TypePath } from '../../../syntax/body/call-search.js';
import { selfParameterOf } from '../../../syntax/item-tree/signature.js';
import { indexOf } from '../../impl-index/impl-index.js';
import { constructorOf, selfOf } from '../../ir/ty.js';
import type { Function } from '../body.js';
import { preludeTraits } from '../traits-in-scope.js';
import { traitNameIndexOf } from '../trait-name-index.js';
import { familyOf, NO_TRAITS, traitsInScopeOf, type TraitSet } from './likely-traits.js';
import { type Method, methodsOf, ownTable } from '../assoc-items.js';

type Trait = Declared<'trait'>;

/** Each name that some traits declare, and whether it takes `self` in any of them. */
type Names = ReadonlyMap<string, boolean>;

/** A name that two traits declare. */
interface Contest {
  readonly name: string;
  /** Both take `self`. Otherwise only a path can reach both. */
  readonly areMethods: boolean;
}

const declaredNames = new WeakMap<Trait, Names>();
const familyContests = new WeakMap<Trait, readonly Contest[]>();
const byPrelude = new WeakMap<TraitSet, { readonly names: Names; readonly searches: WeakMap<TraitSet, Search> }>();
const searches = new WeakMap<TraitSet | readonly TypePath[], Search>();

function namesOf(trait: Trait): Names {
  const takesSelf = ({ item }: Method): boolean => item.kind === 'function' && !!selfParameterOf(item);
  return cached(
    declaredNames,
    trait,
    () => new Map([...methodsOf(trait)].map(([name, all]) => [name, all.some(takesSelf)])),
  );
}

/** The contests of `traits` with each other and with `others`, and all the names that they declare. */
function compare(traits: readonly Trait[], others?: Names): { contests: Contest[]; names: Names } {
  const names = new Map<string, boolean>();
  const contests: Contest[] = [];
  for (const trait of traits) {
    namesOf(trait).forEach((isMethod, name) => {
      const earlier = names.get(name) ?? others?.get(name);
      if (earlier !== undefined) contests.push({ name, areMethods: earlier && isMethod });
      names.set(name, earlier === true || isMethod);
    });
  }
  return { contests, names };
}

function searchFor(contests: readonly Contest[]): Search {
  const sorted = (some: readonly Contest[]): Set<string> => new Set([...new Set(some.map(({ name }) => name))].sort());
  return searchForNames(sorted(contests.filter(({ areMethods }) => areMethods)), sorted(contests));
}

/** Gives, for each function of the crate, searches for the calls that can have two candidates there. */
export function contestedCalls(crate: Crate): (fn: Function) => Search[] {
  const prelude = NO_TRAITS.with(preludeTraits(crate).map(({ trait }) => trait));
  const inPrelude = new Set(prelude.all());
  const known = cached(byPrelude, prelude, () => ({
    names: compare(prelude.all()).names,
    searches: new WeakMap<TraitSet, Search>(),
  }));

  const forScope = (set: TraitSet): Search => {
    const traits = set.all().filter((trait) => !inPrelude.has(trait));
    // A trait in scope may be the `dyn` type of a field, and then ties with its supertraits.
    const inFamilies = traits.flatMap((trait) =>
      trait.scope.crate.isInRepository ? cached(familyContests, trait, () => compare(familyOf(trait)).contests) : [],
    );
    return searchFor([...compare(traits, known.names).contests, ...inFamilies]);
  };

  const { twins } = traitNameIndexOf(crate);
  const own = new Set([...inherentOnDyn(crate), ...withinPrelude(crate, inPrelude)]);
  const everywhere = [
    cached(searches, twins, () => searchForPaths(twins)),
    searchForPaths(ownTwins(crate)),
    searchForNames(own, own),
  ].filter(({ names }) => names.size > 0);

  return (fn) => {
    const { inScope, bounds } = traitsInScopeOf(fn);
    return [
      cached(known.searches, inScope, () => forScope(inScope)),
      cached(searches, bounds, () => searchFor(compare(bounds.all()).contests)),
      ...everywhere,
    ];
  };
}

/** `max` is called everywhere, but it takes a type that is both `Ord` and an `Iterator` to contest it. */
function withinPrelude(crate: Crate, prelude: ReadonlySet<Trait>): string[] {
  return [...ownTable(crate)].flatMap(([name, all]) => {
    const suppliers = all.filter(
      ({ trait }) => trait.kind === 'trait' && prelude.has(trait) && namesOf(trait).get(name),
    );
    if (suppliers.length < 2) return [];
    const heads = suppliers.flatMap(({ impls }) => [...new Set(impls.map((impl) => constructorOf(selfOf(impl))?.key))]);
    return new Set(heads).size < heads.length ? name : [];
  });
}

/** An inherent method of `dyn Trait` ties with the trait's own. */
function inherentOnDyn(crate: Crate): string[] {
  const { all } = indexOf(crate, 'own').of(undefined);
  return all.flatMap((impl) => {
    const ctor = constructorOf(selfOf(impl));
    const family = ctor?.kind === 'dyn' && ctor.main ? familyOf(ctor.main) : [];
    return family.flatMap((trait) => [...methodsOf(impl.declared).keys()].filter((name) => methodsOf(trait).has(name)));
  });
}

/** Those of the crate's own types, which may be private or written by a macro. */
function ownTwins(crate: Crate): TypePath[] {
  const { all } = indexOf(crate, 'own').of(undefined);
  const members = all.flatMap((impl) => {
    const ctor = constructorOf(selfOf(impl));
    const isGeneric = ctor?.kind === 'adt' && ctor.adt.item.generics.params.some(({ kind }) => kind !== 'lifetime');
    return isGeneric ? [...methodsOf(impl.declared).keys()].map((name) => ({ type: ctor.adt.item.name, name })) : [];
  });
  return [...groupBy(members, ({ type, name }) => `${type} ${name}`).values()].flatMap((same) => same[1] ?? []);
}
