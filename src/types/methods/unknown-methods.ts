// What could give a lookup a candidate that we do not see. A tie is an error only if nothing comes before it, so every
// earlier step must be proved empty. Unknown code may write any impl that the orphan rules allow its crate: an inherent
// method for the crate's types, and an impl of its traits or for its types.
import { LimitReached, LIMITS } from '../../base/limits.js';
import { externsOf } from '../../cargo/workspace/externs.js';
import { anyOf } from '../../cfg/condition.js';
import { attributeMacrosOf } from '../../resolve/attributes/attribute-macros.js';
import { writesMore } from '../../resolve/attributes/proc-macros.js';
import { membersOf } from '../../resolve/collect/members.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared, Doubt } from '../../resolve/def-map/model.js';
import { homeOf, isOpen, peelFundamental } from '../coherence/locality.js';
import { unknownImplsIn } from '../impl-index/generated-impls.js';
import { keyOfTrait } from '../impl-index/impl-index.js';
import { ownImpls } from '../impl-index/own-impls.js';
import { visibleImpls } from '../impl-index/visible-impls.js';
import { canonicalKey, findIn, foldAll, foldPredicate, forEachPart, typesIn } from '../ir/fold.js';
import { stdPathOf } from '../ir/lang-items.js';
import {
  constructorOf,
  implementsGoal,
  selfOf,
  type Implements,
  type Predicate,
  type TypeConstructor,
  isLifetime,
} from '../ir/ty.js';
import { fieldTypes } from '../lower/fields.js';
import { predicatesOf } from '../lower/impls.js';
import type { Certainty } from '../solve/certainty.js';
import type { Solver } from '../solve/solver.js';
import { hiddenCodeIn, mayBeOf, type HiddenCode } from './hidden-impls.js';

/** The reason of a doubt that holds in this build. It splits the builds once, however many doubts there are. */
export function firstHolding({ cfg: { build } }: Solver, doubts: readonly Doubt[]): string | undefined {
  if (doubts.length === 0 || !build.holds(anyOf(doubts.map(({ when }) => when)))) return undefined;
  return doubts.find(({ when }) => build.allows(when))?.reason;
}

function whyImplsHidden(
  solver: Solver,
  crate: Crate | undefined,
  matters: (impl: NonNullable<HiddenCode['impl']>) => boolean,
): string | undefined {
  if (!crate || crate.isStd) return undefined;
  const hidden = (): HiddenCode[] =>
    hiddenCodeIn(crate, crate === solver.crate ? 'own' : 'dependent').filter(({ impl }) => !impl || matters(impl));
  return firstHolding(solver, unknownImplsIn(crate)) ?? firstHolding(solver, hidden());
}

/** Why the type may have an inherent method of this name that is not seen. */
export function whyMethodsUnknown(solver: Solver, ctor: TypeConstructor, name: string): string | undefined {
  if (ctor.kind === 'dyn' && ctor.main?.scope.crate.isStd) {
    return `the inherent methods of \`dyn ${ctor.main.item.name}\` are not known`;
  }
  return whyImplsHidden(solver, homeOf(ctor), ({ words }) => !words || words.has(name));
}

/** The builds in which a macro may give the trait or impl members that are not seen. */
export function unknownMembersOf(owner: Declared<'impl' | 'trait'>): Doubt[] {
  if (owner.scope.crate.isStd) return [];
  const { all, unchecked } = membersOf(owner);
  const attributes = [owner, ...all].flatMap(attributeMacrosOf);
  return [
    ...unchecked,
    ...attributes
      .filter(({ output }) => !output.keepsMembers || writesMore(output) || output.items.length > 0)
      .map(({ when }) => ({ when, reason: 'an attribute macro may add methods' })),
  ];
}

/** Why the solver's answer may not say whether a trait's method is a candidate. @throws LimitReached */
export function doubtAboutImpl(solver: Solver, goal: Implements, answer: Certainty): string | undefined {
  if (answer.kind === 'no') return whyMayHold(solver, goal, new Set());
  // `#[rustc_skip_during_method_dispatch]` hides it from arrays before 2021, and from boxed slices before 2024.
  const ctor = constructorOf(selfOf(goal));
  const isArrayOrBox = ctor?.kind === 'array' || (ctor?.kind === 'adt' && stdPathOf(ctor.adt) === 'alloc::boxed::Box');
  const isSkipped = isArrayOrBox && stdPathOf(goal.trait) === 'core::iter::traits::collect::IntoIterator';
  return isSkipped ? 'older editions pass over this `into_iter`' : undefined;
}

/** Why a bound that the visible impls do not meet may hold all the same, by an impl for it or for a bound it needs. */
function whyMayHold(solver: Solver, goal: Implements, seen: Set<string>, depth = 0): string | undefined {
  const key = `${keyOfTrait(goal.trait)} ${canonicalKey(goal.args)}`;
  if (seen.has(key)) return undefined;
  seen.add(key);
  if (depth > LIMITS['solver depth']) throw new LimitReached('solver depth');
  const { unifier, cfg } = solver;
  const among = (needs: readonly Predicate[]): string | undefined => {
    for (const need of needs.flatMap(goalsIn)) {
      const mark = unifier.mark();
      const isMet = solver.solve([need]).kind === 'yes';
      unifier.undo(mark);
      const reason = isMet ? undefined : whyMayHold(solver, need, seen, depth + 1);
      if (reason !== undefined) return reason;
    }
    return undefined;
  };
  let reason = whyImplMayExist(solver, goal) ?? among(fieldGoalsOf(solver, goal));
  // A bound on a type that is still open is never what fails.
  if (selfOf(goal).kind !== 'rigid') return reason;
  for (const impl of visibleImpls(solver.crate, goal.trait, goal.args).impls) {
    if (reason !== undefined) break;
    const mark = unifier.mark();
    const fresh = unifier.freshParams();
    const unified = cfg.build.allows(impl.when) && unifier.unify(goal.args, foldAll(impl.args, fresh));
    const bounds = unified ? (cfg.pick(predicatesOf(impl.declared))?.value ?? []) : [];
    reason = among([...(unified ? unified.goals : []), ...bounds.map((bound) => foldPredicate(bound, fresh))]);
    unifier.undo(mark);
  }
  return reason;
}

/** The bound itself, and those of the associated types in it. */
function goalsIn(predicate: Predicate): Implements[] {
  const goals = predicate.kind === 'implements' ? [predicate] : [];
  forEachPart(typesIn(predicate), (part) => {
    if (part.kind === 'projection') goals.push(implementsGoal(part.trait, part.args));
  });
  return goals;
}

/** An auto trait is passed on from a type's parts. */
function fieldGoalsOf({ cfg }: Solver, goal: Implements): Implements[] {
  const self = selfOf(goal);
  if (goal.trait.kind !== 'trait' || !goal.trait.item.isAuto || self.kind !== 'rigid') return [];
  const parts = self.ctor.kind === 'adt' ? [...fieldTypes(cfg, self.ctor.adt, self.args), ...self.args] : self.args;
  return parts.filter(({ kind }) => kind !== 'lifetime').map((part) => implementsGoal(goal.trait, [part]));
}

function whyImplMayExist(solver: Solver, goal: Implements): string | undefined {
  const { crate, cfg } = solver;
  const { trait, args } = goal;
  if (trait.kind === 'unknown') return trait.reason;
  if (stdPathOf(trait) === 'core::marker::Sized') return undefined;
  const home = trait.scope.crate;
  const crates = new Set<Crate | undefined>([home]);
  forEachPart(args, (part) => void (part.kind === 'rigid' && crates.add(homeOf(part.ctor))));

  // A crate that puts a type of its own for an open argument may implement the trait for any type that it can name.
  const self = constructorOf(peelFundamental(selfOf(goal)));
  if (home !== crate && self && findIn(args.slice(1), (part) => isOpen(part) && !isLifetime(part))) {
    crates.add(crate);
    const others = (crate.target ? externsOf(crate.target) : []).filter(
      ({ packageName, when }) => packageName !== home.target?.package.name && cfg.build.allows(when),
    );
    if (others[0] && self.kind !== 'placeholder' && homeOf(self) !== crate) {
      return `a dependency such as \`${others[0].packageName}\` may implement \`${trait.item.name}\` with an argument of its own`;
    }
  }
  // An unknown trait may be this one under another name, or have it as a supertrait.
  const key = constructorOf(selfOf(goal))?.key;
  const given = solver.assumptions.filter((bound) => bound.kind === 'implements');
  const written = home === crate ? [] : ownImpls(crate).filter(({ when }) => cfg.build.allows(when));
  for (const other of [...given, ...written]) {
    if (other.trait?.kind === 'unknown' && constructorOf(selfOf(other))?.key === key) return other.trait.reason;
  }
  for (const owner of crates) {
    const reason = whyImplsHidden(solver, owner, (impl) => mayBeOf(trait, impl));
    if (reason !== undefined) return reason;
  }
  return undefined;
}
