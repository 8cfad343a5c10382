// Finds the builds in which a bound fails. A first pass asks only the visible impls, and nearly always ends it. Where
// that says no, a second pass proves that no unseen impl can say yes, and finds the innermost bound to blame.
import { Query } from '../../base/caches.js';
import { withinLimits } from '../../base/limits.js';
import { ALWAYS, and, anyOf, NEVER, type Condition } from '../../cfg/condition.js';
import { explore } from '../../cfg/explore.js';
import { identityOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Provenance } from '../../resolve/def-map/model.js';
import { visibleImpls } from '../impl-index/visible-impls.js';
import { canonicalKey, findIn, foldAll, foldPredicate, typesIn } from '../ir/fold.js';
import { isAutoTrait, isLangTrait } from '../ir/lang-items.js';
import {
  constructorOf,
  implementsGoal,
  isPlain,
  NO_BINDER,
  selfOf,
  type Implements,
  type Predicate,
  type Ty,
} from '../ir/ty.js';
import { CfgContext } from '../lower/conditional.js';
import { predicatesOf } from '../lower/impls.js';
import { assumptionsFrom, fixParams } from '../solve/body-solver.js';
import { autoImpl, builtInImpl } from '../solve/built-in.js';
import type { Certainty } from '../solve/certainty.js';
import { Solver } from '../solve/solver.js';
import { isBeyondProof, whyImplUnseen } from './unseen-impls.js';

/** A bound that must hold in the builds `when`, inside an item whose own bounds are `given`. */
export interface Obligation {
  readonly goal: Predicate;
  readonly given: readonly Predicate[];
  readonly when: Condition;
}

export interface Unmet {
  readonly when: Condition;
  /** The bound that was asked, with its parameters held fixed. */
  readonly goal: Predicate;
  /** The innermost bound that it fails for. */
  readonly culprit: Predicate;
  /** Why it may hold all the same. */
  readonly doubt: string | undefined;
  /** Whether the visible impls meet it in some other build, which points to a wrong gate. */
  readonly holdsElsewhere: boolean;
  readonly provenance: Provenance;
}

interface Survey {
  readonly fails: Condition;
  readonly holds: Condition;
}

const NOT_KNOWN: Survey = { fails: NEVER, holds: NEVER };
const SURVEYS = new Query<string, Survey>();
/** Deeper than any chain of wrappers that a reader would follow. */
const MOST_NESTED = 16;

/** A question that reaches a limit proves nothing, and gives nothing. */
export function whereUnmet(crate: Crate, { goal: written, given, when }: Obligation): Unmet[] {
  const goal = foldPredicate(written, fixParams);
  const solverFor = (cfg: CfgContext, isProving = false): Solver => {
    const mode = { kind: 'body', assumptions: assumptionsFrom(crate, cfg, given), isBrief: true } as const;
    return new Solver(crate, cfg, isProving ? { ...mode, whyMayHold: whyImplUnseen } : mode);
  };
  // A bound on types without parameters is met in many items, and their own bounds can only help it.
  const key = closedKey(goal);
  const { fails, holds } =
    key === undefined
      ? survey(crate, { goal, given, when })
      : crate.caches.get(SURVEYS, key, () => survey(crate, { goal, given: [], when: ALWAYS }));
  if (fails === NEVER) return [];
  const prove = (cfg: CfgContext): Omit<Unmet, 'when'>[] => {
    if (solverFor(cfg).solveNested([goal]).kind !== 'no') return [];
    const culprit = culpritOf(() => solverFor(cfg), goal, 0);
    if (!culprit) return [];
    const answer = solverFor(cfg, true).solveNested([goal]);
    if (answer.kind !== 'no' && answer.kind !== 'undecided') return [];
    const doubt = answer.kind === 'undecided' ? answer.reason : undefined;
    return [{ goal, culprit, doubt, holdsElsewhere: holds !== NEVER, provenance: cfg.provenance }];
  };
  return withinLimits(
    () =>
      explore(and(fails, when), (build) => prove(new CfgContext(build))).flatMap((outcome) =>
        outcome.value.map((unmet) => ({ ...unmet, when: outcome.when })),
      ),
    () => [],
  );
}

function closedKey(goal: Predicate): string | undefined {
  if (goal.kind !== 'implements' || !goal.args.every(isPlain) || findIn(goal.args, isFixed)) return undefined;
  return `${identityOf(goal.trait)} ${canonicalKey(goal.args)}`;
}

function isFixed(type: Ty): boolean {
  return type.kind === 'rigid' && type.ctor.kind === 'placeholder';
}

/** Spares the bounds that could neither be proved to fail nor point to a gate, and a struct's size, which is seldom in question. */
function isNotWorthAsking(solver: Solver, goal: Implements): boolean {
  return (
    (isLangTrait(goal.trait, 'Sized') && constructorOf(selfOf(goal))?.kind === 'adt') || isBeyondProof(solver, goal)
  );
}

function survey(crate: Crate, { goal, given, when }: Obligation): Survey {
  const ask = (cfg: CfgContext): Certainty => {
    const assumptions = assumptionsFrom(crate, cfg, given);
    return new Solver(crate, cfg, { kind: 'body', assumptions, isBrief: true, grants: isNotWorthAsking }).solveNested([
      goal,
    ]);
  };
  return withinLimits(
    () => {
      const outcomes = explore(when, (build) => ask(new CfgContext(build)).kind);
      const where = (kind: 'yes' | 'no'): Condition =>
        anyOf(outcomes.flatMap((outcome) => (outcome.value === kind ? outcome.when : [])));
      return { fails: where('no'), holds: where('yes') };
    },
    () => NOT_KNOWN,
  );
}

/**
 * As in rustc's messages, a failure is blamed on a nested bound only if one candidate leads to it. Undefined where the
 * fault is not this bound's: a projection in it names a missing impl, or its value rests on bounds that are not followed.
 */
function culpritOf(newSolver: () => Solver, goal: Predicate, depth: number): Predicate | undefined {
  const fails = (predicate: Predicate): boolean => newSolver().solveNested([predicate]).kind === 'no';
  const isStuck = (part: Ty): boolean => part.kind === 'projection' && fails(implementsGoal(part.trait, part.args));
  if (findIn(typesIn(goal), isStuck)) return undefined;
  if (goal.kind === 'equals') return findIn(typesIn(goal), isFixed) ? undefined : goal;
  const solver = newSolver();
  const normal = { ...goal, args: [solver.normalise(selfOf(goal)).type, ...goal.args.slice(1)] };
  const needs = depth < MOST_NESTED && goal.binder === NO_BINDER ? needsOf(solver, normal) : [];
  // The bounds of one impl share variables, so each is asked after those before it.
  for (const need of needs) {
    const mark = solver.unifier.mark();
    if (solver.solveNested([need]).kind !== 'no') continue;
    solver.unifier.undo(mark);
    const settled = foldPredicate(need, () => undefined);
    const isOpen = findIn(typesIn(settled), (part) => part.kind === 'variable' && part.sort !== 'lifetime');
    if (isOpen) return need.kind === 'equals' ? undefined : normal;
    return culpritOf(newSolver, settled, depth + 1);
  }
  return normal;
}

/** What the only candidate for the bound asks in turn. */
function needsOf({ crate, cfg, unifier }: Solver, goal: Implements): readonly Predicate[] {
  const { trait, args } = goal;
  const self = selfOf(goal);
  if (trait.kind === 'unknown' || self.kind !== 'rigid' || isLangTrait(trait, 'Sized')) return [];
  const candidates = visibleImpls(crate, trait, args).impls.filter((impl) => {
    const mark = unifier.mark();
    const fits = !!unifier.unify(args, foldAll(impl.args, unifier.freshParams()));
    unifier.undo(mark);
    return fits && impl.polarity !== 'reservation' && cfg.build.holds(impl.when);
  });
  const [only, other] = candidates;
  const query = { trait, self, args, cfg, unifier };
  if (!only) return (isAutoTrait(trait) ? autoImpl(query) : builtInImpl(query))?.needs ?? [];
  if (other || only.polarity === 'negative') return [];
  const fresh = unifier.freshParams();
  unifier.unify(args, foldAll(only.args, fresh));
  return (cfg.pick(predicatesOf(only.declared))?.value ?? []).map((bound) => foldPredicate(bound, fresh));
}
