// Whether two impls overlap, after rustc's `coherence::overlap`. Each build that gives another answer is tried apart.
import { withinLimits } from '../../base/limits.js';
import type { Condition } from '../../cfg/condition.js';
import { explore } from '../../cfg/explore.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Provenance } from '../../resolve/def-map/model.js';
import { foldAll, foldPredicate } from '../ir/fold.js';
import { boundsOtherTypes } from '../ir/generics.js';
import type { Predicate, Ty } from '../ir/ty.js';
import { CfgContext } from '../lower/conditional.js';
import { predicatesOf, type Impl } from '../lower/impls.js';
import { both, NO, undecided, type Certainty } from '../solve/certainty.js';
import { Solver } from '../solve/solver.js';

/** The nightly features under which rustc may keep apart two headers that meet here. */
export const CHANGES_UNIFICATION = [
  'with_negative_coherence',
  'lazy_type_alias',
  'fundamental',
  'rustc_attrs',
  'generic_const_exprs',
  'min_generic_const_args',
];

/** Two impls meet, or may, in the builds where `when` holds. */
export interface Overlap {
  readonly when: Condition;
  readonly answer: Exclude<Certainty, { kind: 'no' }>;
  /** The header that both cover. */
  readonly args: readonly Ty[];
  readonly provenance: Provenance;
}

/** rustc's test, in the builds `among`: the headers unify, and no bound of either impl certainly fails. */
export function overlapsOf(crate: Crate, a: Impl, b: Impl, among: Condition): Overlap[] {
  return withinLimits(
    () =>
      explore(among, (build) => compareIn(crate, new CfgContext(build), a, b)).flatMap(({ when, value }) => {
        const { answer, args, provenance } = value;
        return answer.kind === 'no' ? [] : { when, answer, args, provenance };
      }),
    (reason) => [undecidedOverlap(a, among, reason)],
  );
}

export function undecidedOverlap({ args }: Impl, when: Condition, reason: string): Overlap {
  return { when, answer: { kind: 'undecided', reason }, args, provenance: undefined };
}

function compareIn(
  crate: Crate,
  cfg: CfgContext,
  a: Impl,
  b: Impl,
): Omit<Overlap, 'when' | 'answer'> & { answer: Certainty } {
  const headers: { trait: Impl['trait']; args: Ty[] }[] = [];
  const solver = new Solver(crate, cfg, { kind: 'coherence', headers });
  const { unifier } = solver;
  const sides = [a, b].map((impl) => ({ impl, fresh: unifier.freshParams() }));
  const [left = [], right = []] = sides.map(({ impl, fresh }) => {
    const args = foldAll(impl.args, fresh);
    if (!boundsOtherTypes(impl.declared.item.generics)) headers.push({ trait: impl.trait, args });
    return args;
  });
  const finish = (answer: Certainty): ReturnType<typeof compareIn> => ({
    answer,
    args: left,
    provenance: cfg.provenance,
  });

  // An unseen trait's defaults are not known, so arguments that only one impl writes cannot be compared.
  const shared = Math.min(left.length, right.length);
  const unified = unifier.unify(left.slice(0, shared), right.slice(0, shared), a.trait === undefined);
  if (!unified) return finish(NO);
  const doubt = left.length !== right.length && a.trait?.kind === 'unknown' ? a.trait.reason : unified.doubt;
  const goals: Predicate[] = [...unified.goals];
  for (const { impl, fresh } of sides) {
    const bounds = cfg.pick(predicatesOf(impl.declared));
    if (!bounds) return finish(NO);
    for (const predicate of bounds.value) goals.push(foldPredicate(predicate, fresh));
  }
  const isImplicit = (goal: Predicate): number => Number(goal.kind === 'implements' && !!goal.isImplicit);
  const answer = solver.solve(goals.sort((first, second) => isImplicit(first) - isImplicit(second)));
  return finish(doubt === undefined ? answer : both(undecided(doubt), answer));
}
