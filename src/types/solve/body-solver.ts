import { cached } from '../../base/collections.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { foldPredicate, type Replacer } from '../ir/fold.js';
import { predicatesOf } from '../lower/impls.js';
import { apply, STATIC, type Param, type Predicate, type Ty } from '../ir/ty.js';
import { Solver } from './solver.js';
import type { Reading } from '../lower/conditional.js';

const rigids = new WeakMap<Param, Ty>();
let lastRigid = 0;

/** Holds each parameter fixed, so that it equals only itself. */
export const fixParams: Replacer = (type) => {
  if (type.kind !== 'param') return undefined;
  if (type.sort === 'lifetime') return STATIC;
  return cached(rigids, type, () => apply({ kind: 'rigid', key: `rigid ${++lastRigid}`, name: type.name }));
};

/** A solver for code inside an impl or a trait, which may rely on its bounds and on `more`. Give it fixed types. */
export function solverInside(
  crate: Crate,
  reading: Reading,
  owner: Declared<'impl' | 'trait'> | undefined,
  more: readonly Predicate[] = [],
): Solver {
  const bounds = (owner && reading.pick(predicatesOf(owner))?.value) ?? [];
  const assumptions = [...bounds, ...more].map((predicate) => foldPredicate(predicate, fixParams));
  return new Solver(crate, reading, { kind: 'body', assumptions });
}
