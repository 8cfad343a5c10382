// The trait solver, modelled on rustc's next-generation one, which coherence has used since 1.84. It evaluates goals in
// rounds until nothing more is learnt of their variables. select.ts answers one bound, and unify.ts matches types.
import { Query } from '../../base/caches.js';
import { LimitReached, LIMITS } from '../../base/limits.js';
import { identityOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { canonicalKey, foldPredicate, forEachPart } from '../ir/fold.js';
import {
  implementsGoal,
  isLifetime,
  isPlain,
  NO_BINDER,
  selfOf,
  shallow,
  type Equals,
  type Implements,
  type Predicate,
  type Ty,
} from '../ir/ty.js';
import type { CfgContext } from '../lower/conditional.js';
import type { Impl } from '../lower/impls.js';
import { allReasons, because, both, MAYBE, NO, undecided, YES, type Certainty } from './certainty.js';
import { elaborate } from './elaborate.js';
import { select, type NormalizesTo } from './select.js';
import { Unifier } from './unify.js';

/**
 * `coherence` allows for the impls that other crates may add, as rustc does when it compares impls. `body` takes the
 * impls that exist and the bounds that a function states, as rustc does inside that function.
 */
export type TypingMode =
  | { readonly kind: 'coherence'; readonly headers: readonly Pick<Impl, 'trait' | 'args'>[] }
  | {
      readonly kind: 'body';
      readonly assumptions: readonly Predicate[];
      /** Asked of each bound that no visible impl meets, at any depth. A reason makes that bound undecided. */
      readonly whyMayHold?: (solver: Solver, goal: Implements) => string | undefined;
      /** The bounds that are taken to hold unasked. The answer is then a hint, and no proof. */
      readonly grants?: (solver: Solver, goal: Implements) => boolean;
      /** For one of very many questions: it gets only the ordinary steps, and uses up none of its crate's. */
      readonly isBrief?: boolean;
    };

/** rustc gives up on a set of nested bounds after this many rounds. */
const MOST_ROUNDS = 8;

/** Only the steps beyond these count against a crate, so that ordinary questions are always answered. */
const ORDINARY_STEPS = 200;

const STEPS_CHARGED = new Query<Crate, { steps: number }>();

function chargeTo(crate: Crate): void {
  const charged = crate.caches.get(STEPS_CHARGED, crate, () => ({ steps: 0 }));
  if (++charged.steps > LIMITS['solver steps per crate']) throw new LimitReached('solver steps per crate');
}

/** A goal about every lifetime is not the goal about one, and so no cycle back to it. */
function placeholderKey(types: readonly Ty[]): string {
  if (types.every(isPlain)) return '';
  const stamps: number[] = [];
  let key = '';
  forEachPart(types, (part) => {
    if (part.kind !== 'lifetime' || part.form !== 'placeholder') key += isLifetime(part) ? '-' : '';
    else key += stamps.includes(part.id) ? stamps.indexOf(part.id) : stamps.push(part.id) - 1;
  });
  return stamps.length > 0 ? key : '';
}

function restsOnCycle(answer: Certainty): boolean {
  return answer.kind === 'maybe' && allReasons(answer.reasons).some(({ ground }) => ground.kind === 'cycle');
}

/** Answers bounds for one crate in one build. Every method can throw LimitReached. */
export class Solver {
  readonly unifier: Unifier;
  readonly assumptions: readonly Predicate[];
  private readonly stack: { readonly key: string; readonly isAuto: boolean }[] = [];
  private steps = 0;
  private isInDoubt = false;

  constructor(
    readonly crate: Crate,
    readonly cfg: CfgContext,
    readonly mode: TypingMode,
  ) {
    this.unifier = new Unifier(crate);
    this.assumptions = mode.kind === 'body' ? elaborate(cfg, mode.assumptions) : [];
  }

  /** Answers the goals together: what one binds reaches the others. Unless the answer is no, the bindings stay. */
  solve(goals: readonly Predicate[]): Certainty {
    const { unifier } = this;
    const answers = goals.map(() => MAYBE);
    for (let round = 0, hasLearnt = true; hasLearnt; round++) {
      if (round > MOST_ROUNDS * (1 + goals.length)) throw new LimitReached('solver steps');
      hasLearnt = false;
      for (const [at, goal] of goals.entries()) {
        if (answers[at]?.kind === 'yes') continue;
        const [mark, { stamp }] = [unifier.mark(), unifier];
        const answer = this.evaluate(goal);
        if (answer.kind === 'no') return answer;
        answers[at] = answer;
        // A bound that needs itself can make its variable grow for ever. rustc calls that ambiguous.
        const isEndless = round >= MOST_ROUNDS && restsOnCycle(answer);
        hasLearnt ||= goals.length > 1 && !isEndless && unifier.learntSince(mark, stamp);
      }
    }
    return answers.reduce(both, YES);
  }

  /** The same for the bounds of a candidate, in which rustc first gives each projection a variable. */
  solveNested(goals: readonly Predicate[]): Certainty {
    const extracted: Predicate[] = [];
    const replace = this.unifier.extractProjections(extracted);
    const rest = goals.map((goal) => (goal.kind === 'implements' ? foldPredicate(goal, replace) : goal));
    return this.solve([...extracted, ...rest]);
  }

  /** Makes the lists equal, and answers `goals` with them so. */
  equate(
    left: readonly Ty[],
    right: readonly Ty[],
    goals: () => readonly Predicate[] | Certainty = () => [],
  ): Certainty {
    const unified = this.unifier.unify(left, right);
    if (!unified) return NO;
    const { doubt } = unified;
    if (doubt !== undefined && this.isInDoubt) return undecided(doubt);
    const needed = goals();
    if ('kind' in needed) return needed;
    const solve = (): Certainty => this.solveNested([...unified.goals, ...needed]);
    return doubt === undefined ? solve() : both(undecided(doubt), this.inDoubt(solve));
  }

  /**
   * For work whose answer is in doubt already. An unseen type may match any impl, and trying the bounds of each, with
   * more unseen types in them, would take exponential time to come to the same doubt.
   */
  inDoubt(work: () => Certainty): Certainty {
    const { isInDoubt } = this;
    this.isInDoubt = true;
    try {
      return work();
    } finally {
      this.isInDoubt = isInDoubt;
    }
  }

  /** What the outermost projection stands for: a variable where it is stuck. */
  normalise(written: Ty): { readonly type: Ty; readonly answer: Certainty } {
    const type = shallow(written);
    if (type.kind !== 'projection') return { type, answer: YES };
    const wanted = { name: type.name, ownArgs: type.ownArgs, value: this.unifier.variable() };
    const answer = this.implements(implementsGoal(type.trait, type.args), wanted);
    return { type: shallow(wanted.value), answer };
  }

  private evaluate(written: Predicate): Certainty {
    const goal =
      written.binder === NO_BINDER
        ? written
        : foldPredicate(written, this.unifier.openBinder(written.binder, 'for all'));
    return goal.kind === 'implements' ? this.implements(goal, undefined) : this.equals(goal);
  }

  private equals(goal: Equals): Certainty {
    const { unifier } = this;
    const left = this.normalise(goal.left);
    if (left.answer.kind === 'no') return left.answer;
    const right = this.normalise(goal.right);
    if (right.answer.kind === 'no') return right.answer;
    const [mark, { stamp }] = [unifier.mark(), unifier];
    return this.within('', false, () => {
      const equal = this.equate([left.type], [right.type]);
      if (equal.kind === 'no' || !unifier.learntSince(mark, stamp)) return both(both(left.answer, right.answer), equal);
      return both(both(this.revisit(left.answer), this.revisit(right.answer)), equal);
    });
  }

  /**
   * An impl is chosen without regard to the value that is wanted of its associated type, but that value then reaches the
   * impl's own bounds: rustc's "nested normalization goals".
   */
  private revisit(normalised: Certainty): Certainty {
    const ground = normalised.kind === 'maybe' ? normalised.reasons.at(-1)?.ground : undefined;
    if (ground?.kind !== 'impl' || restsOnCycle(normalised)) return normalised;
    const again = this.solveNested(ground.bounds);
    return again.kind === 'no' || again.kind === 'undecided' ? again : normalised;
  }

  private implements(written: Implements, wanted: NormalizesTo | undefined): Certainty {
    const self = this.normalise(selfOf(written));
    if (self.answer.kind === 'no') return self.answer;
    const goal = self.answer === YES ? written : { ...written, args: [self.type, ...written.args.slice(1)] };
    if (self.type.kind !== 'rigid') return both(self.answer, because(written, { kind: 'downstream' }, MAYBE));
    if (!wanted && this.mode.kind === 'body' && this.mode.grants?.(this, goal)) return self.answer;

    const key = `${identityOf(goal.trait)} ${wanted?.name ?? ''} ${canonicalKey(goal.args)}${placeholderKey(goal.args)}`;
    const isAuto = goal.trait.kind === 'trait' && goal.trait.item.isAuto;
    const start = this.stack.findIndex((entry) => entry.key === key);
    if (start >= 0) {
      if (this.stack.slice(start).some((entry) => entry.isAuto)) return YES;
      return this.mode.kind === 'body' ? undecided('a bound needs itself') : because(goal, { kind: 'cycle' }, MAYBE);
    }
    const { type } = self;
    return both(
      self.answer,
      this.within(key, isAuto, () => select({ solver: this, goal, self: type, wanted })),
    );
  }

  private within(key: string, isAuto: boolean, work: () => Certainty): Certainty {
    if (++this.steps > LIMITS['solver steps']) throw new LimitReached('solver steps');
    if (this.steps > ORDINARY_STEPS) {
      if (this.mode.kind === 'body' && this.mode.isBrief) throw new LimitReached('solver steps');
      chargeTo(this.crate);
    }
    if (this.stack.length >= LIMITS['solver depth']) throw new LimitReached('solver depth');
    this.stack.push({ key, isAuto });
    try {
      return work();
    } finally {
      this.stack.pop();
    }
  }
}
