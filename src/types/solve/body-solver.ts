// The solver for code inside an item, where its parameters are fixed and its bounds are assumed: rustc's `ParamEnv`.
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { findIn, foldPredicate, type Replacer } from '../ir/fold.js';
import { rigidType, selfOf, STATIC, type Predicate } from '../ir/ty.js';
import type { CfgContext } from '../lower/conditional.js';
import { predicatesOf } from '../lower/impls.js';
import { Solver } from './solver.js';

let lastPlaceholder = 0;

/** Holds each parameter fixed, so that it equals only itself. */
export const fixParams: Replacer = (type) => {
  if (type.kind !== 'param') return undefined;
  if (type.sort === 'lifetime') return STATIC;
  return (type.fixed ??= rigidType({ kind: 'placeholder', key: `rigid ${++lastPlaceholder}`, name: type.name }));
};

/** A solver for code inside an impl or a trait, which may rely on its bounds and on `more`. Give it fixed types. */
export function solverInside(
  crate: Crate,
  cfg: CfgContext,
  owner: Declared<'impl' | 'trait'> | undefined,
  more: readonly Predicate[] = [],
): Solver {
  const bounds = (owner && cfg.pick(predicatesOf(owner))?.value) ?? [];
  return new Solver(crate, cfg, { kind: 'body', assumptions: assumptionsFrom(crate, cfg, [...bounds, ...more]) });
}

/** With `S: Source<Row = R>`, a bound on `S::Row` is a bound on `R`. */
export function assumptionsFrom(crate: Crate, cfg: CfgContext, bounds: readonly Predicate[]): Predicate[] {
  const assumptions = bounds.map((predicate) => foldPredicate(predicate, fixParams));
  const isOnProjection = (given: Predicate): boolean =>
    given.kind === 'implements' && selfOf(given).kind === 'projection';
  if (!assumptions.some(isOnProjection)) return assumptions;
  const solver = new Solver(crate, cfg, { kind: 'body', assumptions });
  return assumptions.map((given) => {
    if (given.kind !== 'implements' || !isOnProjection(given)) return given;
    const { type, answer } = solver.normalise(selfOf(given));
    const isSettled = answer.kind === 'yes' && !findIn([type], ({ kind }) => kind === 'variable');
    return isSettled ? { ...given, args: [type, ...given.args.slice(1)] } : given;
  });
}
