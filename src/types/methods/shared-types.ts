// Finds the types that certainly implement two traits, by asking whether an impl of one covers every type that an impl
// of the other is written for.
import { Query } from '../../base/caches.js';
import { groupBy } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { and, anyOf, NEVER, type Condition } from '../../cfg/condition.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { homeOf, isOpen } from '../coherence/locality.js';
import { findIn, fold } from '../ir/fold.js';
import { constructorOf, selfOf } from '../ir/ty.js';
import { acrossBuilds } from '../lower/conditional.js';
import type { Impl, TraitImpl } from '../lower/impls.js';
import { fixParams, solverInside } from '../solve/body-solver.js';
import type { TraitImpls } from './assoc-items.js';
import { implApplies } from './candidates.js';

/** Two impls that cover one type. */
export interface SharedType {
  /** The one that names the type comes first. */
  readonly impls: readonly [TraitImpl, TraitImpl];
  readonly when: Condition;
}

const BY_CONSTRUCTOR = new Query<readonly TraitImpl[], Map<string | undefined, TraitImpl[]>>();

/** The builds in which `wider` certainly covers every type that `impl` is written for. */
export function whereCovered(crate: Crate, impl: Impl, wider: Impl): Condition {
  const find = (): Condition => {
    const outcomes = acrossBuilds(and(impl.when, wider.when), (cfg) => {
      const solver = solverInside(crate, cfg, impl.declared);
      return implApplies(solver, wider, fold(selfOf(impl), fixParams)).kind === 'yes';
    });
    return anyOf(outcomes.flatMap(({ when, value }) => (value ? when : [])));
  };
  return withinLimits(find, () => NEVER);
}

/** Impls for `&T`, `Box<T>` or tuples only pass on what their parts have, so they stand for no type of their own. */
function namesType(impl: Impl): boolean {
  const ctor = constructorOf(selfOf(impl));
  return !!ctor && (!!homeOf(ctor)?.isInRepository || !findIn([selfOf(impl)], isOpen));
}

function coveredBy(crate: Crate, own: TraitImpls, other: TraitImpls): SharedType[] {
  const rivals = crate.caches.get(BY_CONSTRUCTOR, other.impls, () =>
    groupBy(other.impls, (impl) => constructorOf(selfOf(impl))?.key),
  );
  const blankets = rivals.get(undefined) ?? [];
  return own.impls.flatMap((impl) => {
    const candidates = [...(rivals.get(constructorOf(selfOf(impl))?.key) ?? []), ...blankets];
    return (candidates.length > 0 && namesType(impl) ? candidates : []).flatMap((rival): SharedType[] => {
      const when = whereCovered(crate, impl, rival);
      return when === NEVER ? [] : [{ impls: [impl, rival], when }];
    });
  });
}

/** The types that have both traits. */
export function typesWithBoth(crate: Crate, a: TraitImpls, b: TraitImpls): SharedType[] {
  const found = coveredBy(crate, b, a);
  const isNew = ({ impls: [impl, rival] }: SharedType): boolean =>
    !found.some(({ impls }) => impls[0] === rival && impls[1] === impl);
  return [...found, ...coveredBy(crate, a, b).filter(isNew)];
}
