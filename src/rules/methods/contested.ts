import { append, cached, groupBy } from '../../base/collections.js';
import type { Crate } from '../../resolve/crate.js';
import type { Declared } from '../../resolve/model.js';
import type { Program } from '../../resolve/program.js';
import { searchForNames, searchForPaths, type Search, type TypePath } from '../../syntax/mentions.js';
import { selfParameterOf } from '../../syntax/signature.js';
import { indexOf } from '../../traits/impl-index.js';
import { headOf, selfOf } from '../../traits/ir.js';
import type { Function } from './body.js';
import { nearbyOf } from './nearby.js';
import { familyOf, NO_TRAITS, poolOf, type TraitSet } from './pool.js';
import { preludeTraits } from './scope-traits.js';
import { methodsNamed, methodsOf, ownTable } from './table.js';

type Trait = Declared<'trait'>;

/** Another trait that declares one of a trait's names. */
interface Rival {
  readonly trait: Trait;
  readonly name: string;
  /** Both take `self`. Otherwise only a path can reach both. */
  readonly areMethods: boolean;
}

/** Every trait of one tree that has been in some pool, by the names that it declares. */
class Rivalries {
  private readonly declarers = new Map<string, Trait[]>();
  private readonly rivals = new Map<Trait, Rival[]>();

  /** The rivals that `traits` have among `present`, which includes them. */
  among(traits: readonly Trait[], present: readonly Trait[] = traits): Rival[] {
    const wanted = new Set(present);
    for (const trait of present) if (!this.rivals.has(trait)) this.add(trait);
    const found: Rival[] = [];
    for (const trait of traits) {
      for (const rival of this.rivals.get(trait) ?? []) if (wanted.has(rival.trait)) found.push(rival);
    }
    return found;
  }

  private add(trait: Trait): void {
    this.rivals.set(trait, []);
    for (const name of methodsOf(trait).keys()) {
      for (const other of this.declarers.get(name) ?? []) {
        const areMethods = takesSelf(trait, name) && takesSelf(other, name);
        append(this.rivals, trait, { trait: other, name, areMethods });
        append(this.rivals, other, { trait, name, areMethods });
      }
      append(this.declarers, name, trait);
    }
  }
}

const rivalries = new WeakMap<Program, Rivalries>();
const familyRivals = new WeakMap<Trait, readonly Rival[]>();
const searchesByPrelude = new WeakMap<TraitSet, WeakMap<TraitSet, Search>>();
const searches = new WeakMap<TraitSet | readonly TypePath[], Search>();

function takesSelf(trait: Trait, name: string): boolean {
  return methodsNamed(trait, name).some(({ item }) => item.kind === 'function' && selfParameterOf(item));
}

function searchFor(rivals: readonly Rival[]): Search {
  const namesOf = (some: readonly Rival[]): Set<string> => new Set([...new Set(some.map(({ name }) => name))].sort());
  return searchForNames(namesOf(rivals.filter(({ areMethods }) => areMethods)), namesOf(rivals));
}

/** Gives, for each function of the crate, searches for the calls that can have two candidates there. */
export function contestedCalls(crate: Crate): (fn: Function) => Search[] {
  const index = cached(rivalries, crate.program, () => new Rivalries());
  const prelude = NO_TRAITS.with(preludeTraits(crate).map(({ trait }) => trait));
  const inPrelude = new Set(prelude.all());
  const known = cached(searchesByPrelude, prelude, () => new WeakMap<TraitSet, Search>());

  const forScope = (set: TraitSet): Search => {
    const traits = set.all().filter((trait) => !inPrelude.has(trait));
    // A trait in scope may be the `dyn` type of a field, and then ties with its supertraits.
    const inFamilies = traits.flatMap((trait) =>
      trait.scope.crate.isInRepository ? cached(familyRivals, trait, () => index.among(familyOf(trait))) : [],
    );
    return searchFor([...index.among(traits, [...traits, ...inPrelude]), ...inFamilies]);
  };

  const { twins } = nearbyOf(crate);
  const own = new Set([...inherentOnDyn(crate), ...withinPrelude(crate, inPrelude)]);
  const everywhere = [
    cached(searches, twins, () => searchForPaths(twins)),
    searchForPaths(ownTwins(crate)),
    searchForNames(own, own),
  ].filter(({ names }) => names.size > 0);

  return (fn) => {
    const { inScope, bounds } = poolOf(fn);
    return [
      cached(known, inScope, () => forScope(inScope)),
      cached(searches, bounds, () => searchFor(index.among(bounds.all()))),
      ...everywhere,
    ];
  };
}

/** `max` is called everywhere, but it takes a type that is both `Ord` and an `Iterator` to contest it. */
function withinPrelude(crate: Crate, prelude: ReadonlySet<Trait>): string[] {
  return [...ownTable(crate)].flatMap(([name, all]) => {
    const suppliers = all.filter(({ trait }) => trait.kind === 'trait' && prelude.has(trait) && takesSelf(trait, name));
    if (suppliers.length < 2) return [];
    const heads = suppliers.flatMap(({ impls }) => [...new Set(impls.map((impl) => headOf(selfOf(impl))?.key))]);
    return new Set(heads).size < heads.length ? name : [];
  });
}

/** An inherent method of `dyn Trait` ties with the trait's own. */
function inherentOnDyn(crate: Crate): string[] {
  const { all } = indexOf(crate, 'own').of(undefined);
  return all.flatMap((impl) => {
    const head = headOf(selfOf(impl));
    const family = head?.kind === 'dyn' && head.main ? familyOf(head.main) : [];
    return family.flatMap((trait) => [...methodsOf(impl.declared).keys()].filter((name) => methodsOf(trait).has(name)));
  });
}

/** Those of the crate's own types, which may be private or written by a macro. */
function ownTwins(crate: Crate): TypePath[] {
  const { all } = indexOf(crate, 'own').of(undefined);
  const members = all.flatMap((impl) => {
    const head = headOf(selfOf(impl));
    const isGeneric = head?.kind === 'adt' && head.adt.item.generics.params.some(({ kind }) => kind !== 'lifetime');
    return isGeneric ? [...methodsOf(impl.declared).keys()].map((name) => ({ type: head.adt.item.name, name })) : [];
  });
  return [...groupBy(members, ({ type, name }) => `${type} ${name}`).values()].flatMap((same) => same[1] ?? []);
}
