// Unification with an occurs check and rustc's leak check, over variables whose bindings can be undone. A projection is
// not matched here: it becomes a goal. An unknown type matches itself for certain, and anything else with a doubt.
import { LimitReached, LIMITS } from '../../base/limits.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { isForeignTo } from '../../resolve/def-map/model.js';
import { homeOf, isWhollyForeign } from '../coherence/locality.js';
import { findIn, fold, forEachPart, partsOf, type Replacer } from '../ir/fold.js';
import {
  equalsGoal,
  isLifetime,
  isPlain,
  NO_BINDER,
  shallow,
  type Equals,
  type Lifetime,
  type Param,
  type RigidType,
  type Sort,
  type Ty,
  type Variable,
} from '../ir/ty.js';

/** What remains to be shown once two lists of types have been matched. */
export interface Unified {
  /** Each involves a projection. */
  readonly goals: Equals[];
  /** Why the match is not certain. */
  doubt: string | undefined;
}

/** Two binders that are being compared, and which of their lifetimes have been paired. */
interface BinderPair {
  readonly left: number;
  readonly right: number;
  readonly paired: [string, string][];
}

export type Bindings = readonly (readonly [Variable, Ty])[];

/** The variables of one question, with the means to undo what was learnt of them. */
export class Unifier {
  /** Counts variables and placeholders. */
  stamp = 0;
  private readonly bound: Variable[] = [];
  private binders: BinderPair[] = [];
  private result: Unified = { goals: [], doubt: undefined };
  private ignoresLeaks = false;
  private steps = 0;

  constructor(private readonly crate: Crate) {}

  variable(sort: Sort = 'type', name = '_'): Variable {
    return { kind: 'variable', sort, name, stamp: ++this.stamp, value: undefined };
  }

  /** Gives each parameter a new variable, the same one each time. */
  freshParams(given = new Map<Param, Ty>()): Replacer {
    return (type) => {
      if (type.kind !== 'param') return undefined;
      const variable = given.get(type) ?? this.variable(type.sort, type.name);
      given.set(type, variable);
      return variable;
    };
  }

  /** Replaces a binder's lifetimes: by placeholders to prove something of all of them, or by variables to use it. */
  openBinder(binder: number, use: 'for all' | 'for some'): Replacer {
    const opened = new Map<string, Ty>();
    return (type) => {
      if (type.kind === 'rigid' && type.binder === binder) return type;
      if (type.kind !== 'lifetime' || type.form !== 'bound' || type.id !== binder) return undefined;
      const { name } = type;
      const lifetime: Ty =
        opened.get(name) ??
        (use === 'for some'
          ? this.variable('lifetime')
          : { kind: 'lifetime', form: 'placeholder', id: ++this.stamp, name });
      opened.set(name, lifetime);
      return lifetime;
    };
  }

  /** Puts a variable in each outermost projection's place, and adds the goal that defines it. */
  extractProjections(goals: { push(goal: Equals): unknown }): Replacer {
    return (type) => {
      if (type.kind !== 'projection' || hasEscapingLifetime(type)) return undefined;
      const variable = this.variable();
      goals.push(equalsGoal(type, variable));
      return variable;
    };
  }

  mark(): number {
    return this.bound.length;
  }

  /** Forgets what was learnt since `mark`, and returns it. */
  undo(mark: number): Bindings {
    return this.bound.splice(mark).map((variable) => {
      const value = variable.value as Ty;
      variable.value = undefined;
      return [variable, value];
    });
  }

  redo(bindings: Bindings): void {
    for (const [variable, value] of bindings) this.assign(variable, value);
  }

  /** Whether, since `mark`, something was learnt of a type or constant that existed at `stamp`. */
  learntSince(mark: number, stamp: number): boolean {
    for (let at = mark; at < this.bound.length; at++) {
      const variable = this.bound[at] as Variable;
      if (variable.stamp <= stamp && variable.sort !== 'lifetime') return true;
    }
    return false;
  }

  /** Undefined if the lists cannot be equal. A leak is a bound lifetime that would have to equal an outer one. */
  unify(left: readonly Ty[], right: readonly Ty[], ignoresLeaks = false): Unified | undefined {
    this.result = { goals: [], doubt: undefined };
    this.binders = [];
    this.ignoresLeaks = ignoresLeaks;
    this.steps = 0;
    return this.all(left, right) ? this.result : undefined;
  }

  private all(left: readonly Ty[], right: readonly Ty[]): boolean {
    return left.length === right.length && left.every((type, at) => this.pair(shallow(type), shallow(right[at] as Ty)));
  }

  private pair(left: Ty, right: Ty): boolean {
    if (++this.steps > 4 * LIMITS['type size']) throw new LimitReached('type size');
    if (left === right && left.kind !== 'projection' && this.binders.length === 0) return true;
    if (isLifetime(left) || isLifetime(right)) return this.lifetimes(left, right) || this.ignoresLeaks;
    if (left.kind === 'projection' || right.kind === 'projection') {
      this.result.goals.push(equalsGoal(left, right));
      return true;
    }
    if (left.kind === 'variable' || right.kind === 'variable') return this.bindEither(left, right);
    if (left.kind !== 'rigid' || right.kind !== 'rigid') return left === right;
    if (left.ctor.kind === 'unknown' || right.ctor.kind === 'unknown') return this.unknown(left, right);
    return left.ctor.key === right.ctor.key && this.arguments(left, right);
  }

  private arguments(left: RigidType, right: RigidType): boolean {
    if (left.binder === NO_BINDER && right.binder === NO_BINDER) return this.all(left.args, right.args);
    this.binders.push({ left: left.binder, right: right.binder, paired: [] });
    const isEqual = this.all(left.args, right.args);
    this.binders.pop();
    return isEqual;
  }

  /** An unseen name equals itself. Otherwise it may be an alias of anything that its crate can name. */
  private unknown(left: RigidType, right: RigidType): boolean {
    if (left.ctor.key === right.ctor.key) {
      const mark = this.mark();
      const { length } = this.result.goals;
      if (this.arguments(left, right)) return true;
      this.undo(mark);
      this.result.goals.length = length;
    }
    if (this.cannotName(left, right) || this.cannotName(right, left)) return false;
    const ctor = left.ctor.kind === 'unknown' ? left.ctor : right.ctor;
    if (ctor.kind === 'unknown') this.result.doubt ??= ctor.source.reason;
    return true;
  }

  private cannotName(unknown: RigidType, other: RigidType): boolean {
    const { ctor } = unknown;
    if (ctor.kind !== 'unknown' || !isForeignTo(ctor.source, this.crate)) return false;
    const isOutOfReach = (part: Ty): boolean => {
      const home = part.kind === 'rigid' ? homeOf(part.ctor) : undefined;
      const isDownstream = home === this.crate || (!!ctor.source.package && !!home?.isInRepository);
      return !!home && isDownstream && isWhollyForeign(unknown, home);
    };
    return !!findIn([other], isOutOfReach);
  }

  private lifetimes(left: Ty, right: Ty): boolean {
    if (left.kind === 'variable' || right.kind === 'variable') return this.bindEither(left, right);
    if (left.kind !== 'lifetime' || right.kind !== 'lifetime') return isFree(left) && isFree(right);
    if (left.isUnknownDefault !== right.isUnknownDefault) {
      this.result.doubt ??= 'the default lifetime of a `dyn` type is not known';
      return true;
    }
    if (left.form !== right.form) return false;
    return left.form === 'bound' ? this.pairBound(left, right) : left.id === right.id;
  }

  private pairBound(left: Lifetime, right: Lifetime): boolean {
    const binders = this.binders.findLast((pair) => pair.left === left.id || pair.right === right.id);
    if (binders?.left !== left.id || binders.right !== right.id) return false;
    const known = binders.paired.find(([a, b]) => a === left.name || b === right.name);
    if (!known) binders.paired.push([left.name, right.name]);
    return !known || (known[0] === left.name && known[1] === right.name);
  }

  /** Of two variables the younger is bound, so that no placeholder reaches one that is older than it. */
  private bindEither(left: Ty, right: Ty): boolean {
    if (left === right) return true;
    const bindsLeft = left.kind === 'variable' && (right.kind !== 'variable' || left.stamp > right.stamp);
    const [variable, value] = (bindsLeft ? [left, right] : [right, left]) as [Variable, Ty];
    if (isPlain(value) || value.kind === 'variable') return this.assign(variable, value);
    const hasProjection = findIn([value], (part) => part.kind === 'projection');
    const type = hasProjection ? fold(value, this.extractProjections(this.result.goals)) : value;
    if (findIn([type], (part) => part === variable)) {
      const reduced = fold(type, this.extractBoundProjections(variable));
      if (findIn([reduced], (part) => part === variable)) return this.occursInUnknown(variable, type);
      return this.bindEither(variable, reduced);
    }
    const isTooNew = (part: Ty): boolean =>
      part.kind === 'lifetime' && part.form === 'placeholder' && part.id > variable.stamp;
    const leaks = hasEscapingLifetime(type) || !!findIn([type], isTooNew);
    return (!leaks || this.ignoresLeaks) && this.assign(variable, type);
  }

  /** A variable can equal a type that holds it only inside a projection under a binder, which may reduce without it. */
  private extractBoundProjections(variable: Variable): Replacer {
    return (type) => {
      if (type.kind !== 'projection') return undefined;
      const binders = new Set<number>();
      forEachPart([type], (part) => part.kind === 'lifetime' && part.form === 'bound' && binders.add(part.id));
      const [binder = NO_BINDER] = binders;
      if (binders.size > 1 || !findIn([type], (part) => part === variable)) return type;
      const value = this.variable();
      this.result.goals.push({ ...equalsGoal(type, value), binder });
      return value;
    };
  }

  /** `T` can equal `Alias<T>`, and `N` an expression in `N`. */
  private occursInUnknown(variable: Variable, type: Ty): boolean {
    if (type.kind !== 'rigid' || type.ctor.kind !== 'unknown') return false;
    this.result.doubt ??= type.ctor.source.reason;
    return true;
  }

  private assign(variable: Variable, value: Ty): true {
    variable.value = value;
    this.bound.push(variable);
    return true;
  }
}

function isFree(lifetime: Ty): boolean {
  return lifetime.kind !== 'lifetime' || lifetime.form === 'free';
}

function hasEscapingLifetime(written: Ty, inside: readonly number[] = []): boolean {
  const type = shallow(written);
  if (isPlain(type)) return false;
  if (type.kind === 'lifetime') return type.form === 'bound' && !inside.includes(type.id);
  const binders = type.kind === 'rigid' && type.binder !== NO_BINDER ? [...inside, type.binder] : inside;
  return partsOf(type).some((part) => hasEscapingLifetime(part, binders));
}
