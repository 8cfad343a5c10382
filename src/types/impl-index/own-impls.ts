import { cached } from '../../base/collections.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { spansOf, type Declared } from '../../resolve/def-map/model.js';
import { contentsOf, definitionOrder } from '../../resolve/crates/contents.js';
import { implsBehind } from '../solve/certainty.js';
import { lowerImpl, type Impl } from '../lower/impls.js';
import type { Overlap } from '../coherence/overlap.js';
import type { Cause } from '../../rules/diagnostic.js';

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

/** The code that gives the impls' headers their meaning. */
export function headerCauses(...impls: readonly Impl[]): Cause[] {
  return impls.flatMap(({ provenance }) => spansOf(provenance));
}

/** The impls that make the bounds hold, and then all the code that was read to compare the two impls. */
export function overlapCauses({ answer, provenance }: Overlap, a: Impl, b: Impl): Cause[] {
  const used = implsBehind(answer.kind === 'undecided' ? [] : answer.reasons);
  return [
    ...used.map(({ declared }) => declared),
    ...headerCauses(a, b),
    ...spansOf(provenance),
    ...headerCauses(...used),
  ];
}
