// The functions and constants of impls and traits, indexed by name.
import { Query } from '../../base/caches.js';
import { append, groupBy } from '../../base/collections.js';
import { membersOf } from '../../resolve/collect/members.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { NONE } from '../../syntax/item-tree/attributes.js';
import { keyOfTrait } from '../impl-index/impl-index.js';
import { ownImpls } from '../impl-index/own-impls.js';
import { hasAttribute } from '../ir/lang-items.js';
import type { Trait } from '../ir/ty.js';
import { isTraitImpl, type TraitImpl } from '../lower/impls.js';

/** What a call or a path can name. */
export type Method = Declared<'function' | 'constant'>;

type Owner = Declared<'impl' | 'trait'>;

/** A trait, with some of its impls. */
export interface TraitImpls {
  readonly trait: Trait;
  readonly impls: readonly TraitImpl[];
}

export type TraitsByMethod = ReadonlyMap<string, readonly TraitImpls[]>;

const METHODS = new Query<Owner, ReadonlyMap<string, readonly Method[]>>();
const OWN_TRAITS_BY_METHOD = new Query<Crate, TraitsByMethod>();

function isUnstable(item: Declared): boolean {
  return item.scope.crate.isStd && hasAttribute(item, 'unstable');
}

export function hasUnstableMethod(owner: Owner, name: string): boolean {
  return (
    owner.scope.crate.isStd && membersOf(owner).all.some((member) => member.item.name === name && isUnstable(member))
  );
}

/** By name. The unstable ones of std are left out, as rustc leaves them out of a lookup. */
export function methodsOf(owner: Owner): ReadonlyMap<string, readonly Method[]> {
  return owner.scope.crate.caches.get(METHODS, owner, () => {
    const all = isUnstable(owner) ? NONE : membersOf(owner).all;
    const stable = all.filter((member): member is Method => member.kind !== 'alias' && !isUnstable(member));
    return groupBy(stable, ({ item }) => item.name);
  });
}

export function methodsNamed(owner: Owner, name: string): readonly Method[] {
  return methodsOf(owner).get(name) ?? NONE;
}

/** Where the impl's method of this name is declared: in the trait, or if that cannot be read, in the impl. */
export function declarationsOf({ trait, declared }: TraitImpl, name: string): readonly Method[] {
  return methodsNamed(trait.kind === 'trait' ? trait : declared, name);
}

/** The impls' traits under each name that they declare, provided methods included. */
export function traitsByMethod(impls: readonly TraitImpl[]): TraitsByMethod {
  const table = new Map<string, TraitImpls[]>();
  const positive = impls.filter(({ declared }) => !declared.item.isNegative);
  for (const group of groupBy(positive, ({ trait }) => keyOfTrait(trait)).values()) {
    const { trait } = group[0] as TraitImpl;
    const owners = trait.kind === 'trait' ? [trait] : group.map(({ declared }) => declared);
    const names = new Set(owners.flatMap((owner) => [...methodsOf(owner).keys()]));
    for (const name of names) append(table, name, { trait, impls: group });
  }
  return table;
}

export function ownTraitsByMethod(crate: Crate): TraitsByMethod {
  return crate.caches.get(OWN_TRAITS_BY_METHOD, crate, () => traitsByMethod(ownImpls(crate).filter(isTraitImpl)));
}
