import { append, cached, groupBy } from '../../base/collections.js';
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

/** A trait that supplies a name, and the impls through which it does. */
export interface Supplier {
  readonly trait: Trait;
  readonly impls: readonly TraitImpl[];
}

export type MethodTable = ReadonlyMap<string, readonly Supplier[]>;

const methods = new WeakMap<Owner, ReadonlyMap<string, readonly Method[]>>();
const tables = new WeakMap<Crate, MethodTable>();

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
  return cached(methods, owner, () => {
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

/** Who supplies each name, provided methods included. */
export function tableOf(impls: readonly TraitImpl[]): MethodTable {
  const table = new Map<string, Supplier[]>();
  const positive = impls.filter(({ declared }) => !declared.item.isNegative);
  for (const group of groupBy(positive, ({ trait }) => keyOfTrait(trait)).values()) {
    const { trait } = group[0] as TraitImpl;
    const owners = trait.kind === 'trait' ? [trait] : group.map(({ declared }) => declared);
    const names = new Set(owners.flatMap((owner) => [...methodsOf(owner).keys()]));
    for (const name of names) append(table, name, { trait, impls: group });
  }
  return table;
}

export function ownTable(crate: Crate): MethodTable {
  return cached(tables, crate, () => tableOf(ownImpls(crate).filter(isTraitImpl)));
}
