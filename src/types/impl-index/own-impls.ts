import { cached } from '../../base/collections.js';
import { contentsOf, definitionOrder } from '../../resolve/crates/contents.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { lowerImpl, type Impl } from '../lower/impls.js';

const implsByCrate = new WeakMap<Crate, readonly Impl[]>();
const orders = new WeakMap<Declared, readonly number[]>();

/** Every impl of the crate, in each of its meanings. */
export function ownImpls(crate: Crate): readonly Impl[] {
  return cached(implsByCrate, crate, () => contentsOf(crate, 'own').impls.flatMap(lowerImpl));
}

/** Sorts items as rustc numbers them. */
export function byDefinitionOrder(a: Declared, b: Declared): number {
  const [left = [], right = []] = [a, b].map((item) => cached(orders, item, () => definitionOrder(item)));
  const at = left.findIndex((step, index) => step !== right[index]);
  return at < 0 ? a.id - b.id : (left[at] ?? 0) - (right[at] ?? 0);
}
