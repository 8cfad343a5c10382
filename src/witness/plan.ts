// Works out which impls a downstream crate must write to make some bounds hold. It is a backtracking search: a bound
// that the solver cannot prove is implemented directly if the orphan rules allow it, or else met through the bounds of
// a blanket impl. Each new impl is assumed from then on, and brings obligations of its own.
import type { Crate } from '../resolve/def-map/crate.js';
import type { Declared } from '../resolve/def-map/model.js';
import { homeOf, inputsOf, peelFundamental } from '../types/coherence/locality.js';
import { visibleImpls } from '../types/impl-index/visible-impls.js';
import { canonicalKey, findIn, fold, foldAll, foldPredicate, typesIn } from '../types/ir/fold.js';
import { constructorOf, project, selfOf, tupleType, type Implements, type Predicate, type Ty } from '../types/ir/ty.js';
import type { CfgContext } from '../types/lower/conditional.js';
import { predicatesOf } from '../types/lower/impls.js';
import { Solver } from '../types/solve/solver.js';
import { ifWritable, type CodeWriter } from './code-writer.js';
import { headerObligations, valueObligations } from './obligations.js';
import { requiredMembers } from './stubs.js';

const MOST_DEPTH = 8;
const MOST_GOALS = 300;

export interface PlannedImpl extends Implements {
  readonly trait: Declared<'trait'>;
  readonly associatedTypes: ReadonlyMap<string, Ty>;
}

/** What a plan starts from. */
export interface PlanContext {
  /** The dependent crate, with its types and no impls. */
  readonly crate: Crate;
  readonly cfg: CfgContext;
  readonly code: CodeWriter;
  /** The types that count as its own though they are only text (see `verbatimType`). */
  readonly verbatim: readonly Ty[];
  /** What is known of those. */
  readonly given: readonly Predicate[];
  /** One of its own types, for an associated type that needs impls. */
  readonly auxiliary: Ty;
  /** The bounds still to be met, which may constrain the associated types chosen now. */
  readonly pending: readonly Predicate[];
}

/** The impls that a dependent crate must write so that some bounds hold. */
export class Plan {
  readonly impls: PlannedImpl[] = [];
  private readonly facts: Predicate[] = [];
  private readonly pending: Predicate[];
  private goalsLeft = MOST_GOALS;

  constructor(private readonly context: PlanContext) {
    this.pending = [...context.pending];
  }

  /** Adds impls until the bound holds. If it cannot be made to, nothing is added. */
  meet(bound: Predicate, depth = 0): boolean {
    if (this.holds(bound)) return true;
    if (bound.kind === 'equals' || depth > MOST_DEPTH || --this.goalsLeft < 0) return false;
    const goal = { ...bound, args: bound.args.map((arg) => this.normalise(arg)) };
    return this.implement(goal, depth) || this.meetThroughImpl(goal, depth);
  }

  /** Adds this very impl, after those that it needs. */
  implement(goal: Implements, depth = 0): boolean {
    const { cfg, code } = this.context;
    const { trait, args } = goal;
    if (trait.kind !== 'trait' || trait.item.isAuto || isCompilerTrait(trait) || !this.hasOwnInput(args)) return false;
    if (ifWritable(() => code.type(selfOf(goal)) + code.trait(goal)) === undefined) return false;
    return this.attempt(() => {
      if (!this.meetAll(headerObligations(cfg, trait, args), depth)) return false;
      const associatedTypes = new Map<string, Ty>();
      this.impls.push({ ...goal, trait, associatedTypes });
      this.facts.push(goal);
      return requiredMembers(trait, cfg.build).every((member) => {
        if (member.kind !== 'alias') return true;
        const { name } = member.item;
        return this.valuesFor(goal, name).some((value) =>
          this.attempt(() => {
            associatedTypes.set(name, value);
            this.facts.push({ kind: 'equals', left: project(goal, name), right: value, binder: goal.binder });
            return this.meetAll(valueObligations(cfg, trait, args, member, value), depth);
          }),
        );
      });
    });
  }

  holds(bound: Predicate): boolean {
    return this.solver().solve([bound]).kind === 'yes';
  }

  /** With the associated types that are known put in. */
  normalise(written: Ty): Ty {
    return fold(written, (type) => {
      if (type.kind !== 'projection') return undefined;
      const { type: value, answer } = this.solver().normalise(type);
      return answer.kind === 'yes' ? fold(value, () => undefined) : type;
    });
  }

  hasOwnInput(args: readonly Ty[]): boolean {
    const { crate, verbatim } = this.context;
    return inputsOf(args).some((input) => {
      const ctor = constructorOf(peelFundamental(input));
      return !!ctor && (homeOf(ctor) === crate || verbatim.some((own) => constructorOf(own)?.key === ctor.key));
    });
  }

  private meetAll(bounds: readonly Predicate[], depth: number): boolean {
    this.pending.push(...bounds);
    return bounds.every((bound) => this.meet(bound, depth + 1));
  }

  /** For a trait that only a blanket impl can supply. */
  private meetThroughImpl(goal: Implements, depth: number): boolean {
    const { crate, cfg } = this.context;
    return visibleImpls(crate, goal.trait, goal.args).impls.some((impl) => {
      const { unifier } = this.solver();
      const fresh = unifier.freshParams();
      if (impl.declared.item.isNegative || !unifier.unify(goal.args, foldAll(impl.args, fresh))) return false;
      const bounds = cfg.build.holds(impl.when) ? cfg.pick(predicatesOf(impl.declared))?.value : undefined;
      const needs = bounds?.map((bound) =>
        foldPredicate(foldPredicate(bound, fresh), (type) =>
          type.kind === 'variable' && type.sort === 'type' ? this.context.auxiliary : undefined,
        ),
      );
      return !!needs && this.attempt(() => this.meetAll(needs, depth));
    });
  }

  /** The value that a bound demands, or else `()`, unless other bounds will ask something of it. */
  private valuesFor(goal: Implements, name: string): Ty[] {
    const key = canonicalKey([project(goal, name)]);
    const isIt = (type: Ty): boolean => type.kind === 'projection' && canonicalKey([type]) === key;
    const demanded = this.pending.find((goal) => goal.kind === 'equals' && isIt(goal.left));
    if (demanded?.kind === 'equals') return [this.normalise(demanded.right)];
    const { auxiliary } = this.context;
    return findIn(this.pending.flatMap(typesIn), isIt) ? [auxiliary] : [tupleType([]), auxiliary];
  }

  private attempt(work: () => boolean): boolean {
    const [impls, facts] = [this.impls.length, this.facts.length];
    if (work()) return true;
    this.impls.length = impls;
    this.facts.length = facts;
    return false;
  }

  private solver(): Solver {
    const { crate, cfg, given } = this.context;
    return new Solver(crate, cfg, { kind: 'body', assumptions: [...given, ...this.facts] });
  }
}

function isCompilerTrait({ scope, item }: Declared<'trait'>): boolean {
  return scope.crate.isStd && /^(?:Sized|(?:Async)?Fn(?:Mut|Once)?)$/.test(item.name);
}
