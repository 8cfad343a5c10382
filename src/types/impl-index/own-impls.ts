// The impls of the crate that is being checked, in the order in which rustc would meet them.
import { Query } from '../../base/caches.js';
import { contentsOf, definitionOrder } from '../../resolve/crates/contents.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { lowerImpl, type Impl } from '../lower/impls.js';

const OWN_IMPLS = new Query<Crate, readonly Impl[]>();
const ORDERS = new Query<Declared, readonly number[]>();

/** Every impl of the crate, in each of its meanings. */
export function ownImpls(crate: Crate): readonly Impl[] {
  return crate.caches.get(OWN_IMPLS, crate, () => contentsOf(crate, 'own').impls.flatMap(lowerImpl));
}

/** Sorts items as rustc numbers them. */
export function byDefinitionOrder(a: Declared, b: Declared): number {
  const [left = [], right = []] = [a, b].map((item) =>
    item.scope.crate.caches.get(ORDERS, item, () => definitionOrder(item)),
  );
  const at = left.findIndex((step, index) => step !== right[index]);
  return at < 0 ? a.id - b.id : (left[at] ?? 0) - (right[at] ?? 0);
}
