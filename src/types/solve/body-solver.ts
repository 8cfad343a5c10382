import { cached } from '../../base/collections.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { foldPredicate, type Replacer } from '../ir/fold.js';
import { rigidType, STATIC, type Param, type Predicate, type Ty } from '../ir/ty.js';
import type { CfgContext } from '../lower/conditional.js';
import { predicatesOf } from '../lower/impls.js';
import { Solver } from './solver.js';

const placeholders = new WeakMap<Param, Ty>();
let lastPlaceholder = 0;

/** Holds each parameter fixed, so that it equals only itself. */
export const fixParams: Replacer = (type) => {
  if (type.kind !== 'param') return undefined;
  if (type.sort === 'lifetime') return STATIC;
  return cached(placeholders, type, () =>
    rigidType({ kind: 'placeholder', key: `rigid ${++lastPlaceholder}`, name: type.name }),
  );
};

/** A solver for code inside an impl or a trait, which may rely on its bounds and on `more`. Give it fixed types. */
export function solverInside(
  crate: Crate,
  cfg: CfgContext,
  owner: Declared<'impl' | 'trait'> | undefined,
  more: readonly Predicate[] = [],
): Solver {
  const bounds = (owner && cfg.pick(predicatesOf(owner))?.value) ?? [];
  const assumptions = [...bounds, ...more].map((predicate) => foldPredicate(predicate, fixParams));
  return new Solver(crate, cfg, { kind: 'body', assumptions });
}
