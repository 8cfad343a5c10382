import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { membersOf } from '../../resolve/collect/members.js';
import { identityOf, nameOf } from '../../resolve/def-map/bindings.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { knowabilityOf } from '../coherence/knowability.js';
import { visibleImpls } from '../impl-index/visible-impls.js';
import { canonicalKey, fold, foldAll, foldPredicate } from '../ir/fold.js';
import { paramsOf } from '../ir/generics.js';
import { hasAttribute, isLangTrait } from '../ir/lang-items.js';
import {
  rigidType,
  equalsGoal,
  constructorOf,
  isLifetime,
  isSameTrait,
  selfOf,
  type RigidType,
  type Implements,
  type Param,
  type Predicate,
  type Ty,
} from '../ir/ty.js';
import { freshUnknownType } from '../lower/context.js';
import { predicatesOf, type Impl } from '../lower/impls.js';
import { definedType } from '../lower/types.js';
import { autoImpl, builtInImpl, type BuiltIn } from './built-in.js';
import { because, both, MAYBE, NO, undecided, YES, type Certainty, type Ground } from './certainty.js';
import { directSupertraits, predicatesOfDyn } from './elaborate.js';
import { headerNeedsSized, whereUsedByValue } from './sizedness.js';
import type { Solver } from './solver.js';
import type { Bindings } from './unify.js';

/** An associated type to be found along with the impl. */
export interface NormalizesTo {
  readonly name: string;
  readonly ownArgs: readonly Ty[];
  readonly value: Ty;
}

/** A bound whose `Self` is known at its outermost. */
interface Question {
  readonly solver: Solver;
  readonly goal: Implements;
  readonly self: RigidType;
  readonly wanted: NormalizesTo | undefined;
}

type Candidate = () => Certainty;

/** Finds what can make a bound hold, in rustc's order. */
export function select(question: Question): Certainty {
  const { solver, goal, self } = question;
  const { trait } = goal;
  const assumed = choose(question, assumptionCandidates(question, solver.assumptions, { kind: 'assumed' }));
  if (assumed.kind !== 'no') return assumed;
  if (trait.kind === 'unknown' && solver.mode.kind === 'coherence') return undecided(trait.reason);
  const open = trait.kind === 'trait' && solver.mode.kind === 'coherence' ? unknowable(question, trait) : NO;
  if (open.kind !== 'no') return open;

  const answer = choose(question, candidatesFor(question));
  if (answer.kind === 'undecided' && isLangTrait(trait, 'Sized') && isSizedByUse(question)) return YES;
  if (answer.kind !== 'no' || self.ctor.kind !== 'placeholder') return answer;
  return placeholderAnswer(question);
}

/** A bound that another crate could make true is "maybe", unless one of its supertraits certainly fails. */
function unknowable({ solver, goal }: Question, trait: Declared<'trait'>): Certainty {
  const { unifier } = solver;
  const mark = unifier.mark();
  let normalising = YES;
  const knowability = knowabilityOf(solver.crate, trait, goal.args, (written) => {
    const { type, answer } = solver.normalise(written);
    if (answer.kind === 'no' || answer.kind === 'undecided') normalising = both(normalising, answer);
    return type.kind === 'rigid' ? type : written;
  });
  const answer =
    knowability.kind === 'knowable' || normalising.kind === 'no'
      ? NO
      : both(normalising, solver.solveNested(directSupertraits(solver.cfg, goal)));
  if (answer.kind === 'no' || knowability.kind === 'knowable') {
    unifier.undo(mark);
    return NO;
  }
  if (knowability.kind === 'unknown') return undecided(knowability.reason);
  return answer.kind === 'undecided' ? answer : because(goal, { kind: knowability.kind }, MAYBE);
}

function candidatesFor(question: Question): Candidate[] {
  const { solver, goal, self, wanted } = question;
  const { crate, cfg, unifier } = solver;
  const { trait, args } = goal;
  const { impls, unknown } = isLangTrait(trait, 'Sized')
    ? { impls: [], unknown: undefined }
    : visibleImpls(crate, trait, args);
  const candidates = impls
    .filter(({ when, declared }) => !declared.item.isNegative && cfg.build.allows(when))
    .map(
      (impl): Candidate =>
        () =>
          tryImpl(question, impl),
    );
  if (unknown) candidates.push(() => undecided(unknown.reason));
  if (self.ctor.kind === 'dyn' && !isLangTrait(trait, 'Sized')) {
    const own = predicatesOfDyn(cfg, self, self.ctor);
    candidates.push(...assumptionCandidates(question, own, { kind: 'built in' }));
    const hidden = own.find((predicate) => predicate.kind === 'implements' && predicate.trait.kind === 'unknown');
    const source = hidden?.kind === 'implements' ? hidden.trait : undefined;
    if (source?.kind === 'unknown' && trait.kind === 'trait' && trait.scope.crate !== crate) {
      candidates.push(() => undecided(source.reason));
    }
  }
  if (trait.kind === 'unknown') return candidates;
  const query = { trait, self, args, cfg, unifier };
  const builtIn = trait.item.isAuto && !hasWrittenImpl(question) ? autoImpl(query) : builtInImpl(query);
  if (builtIn && (!wanted || builtIn.output || builtIn.doubt)) candidates.push(() => tryBuiltIn(question, builtIn));
  return candidates;
}

/** Any impl for the type's constructor replaces an auto trait's default, whatever its arguments. */
function hasWrittenImpl({ solver, goal: { trait }, self }: Question): boolean {
  const anyArguments = rigidType(
    self.ctor,
    self.args.map((arg) => (isLifetime(arg) ? arg : solver.unifier.variable())),
  );
  return visibleImpls(solver.crate, trait, [anyArguments]).impls.some(
    (impl) =>
      (constructorOf(selfOf(impl))?.key ?? self.ctor.key) === self.ctor.key && solver.cfg.build.holds(impl.when),
  );
}

function tryBuiltIn({ solver, goal, wanted }: Question, { needs, output, doubt, hasHiddenFields }: BuiltIn): Certainty {
  if (hasHiddenFields) {
    return solver.mode.kind === 'coherence'
      ? because(goal, { kind: 'built in' }, MAYBE)
      : undecided('the fields of a standard type are not known');
  }
  const answer = solver.solveNested(wanted && output ? [...needs, equalsGoal(wanted.value, output)] : needs);
  return because(goal, { kind: 'built in' }, doubt === undefined ? answer : both(undecided(doubt), answer));
}

function tryImpl({ solver, goal, wanted }: Question, impl: Impl): Certainty {
  const { cfg, unifier } = solver;
  const { declared } = impl;
  const given = new Map<Param, Ty>();
  const fresh = unifier.freshParams(given);
  const answer = solver.equate(goal.args, foldAll(impl.args, fresh), () => {
    const bounds = cfg.build.holds(impl.when) ? cfg.pick(predicatesOf(declared)) : undefined;
    if (!bounds) return NO;
    const needs = bounds.value.map((predicate) => foldPredicate(predicate, fresh));
    if (!wanted) return needs;
    return [...needs, equalsGoal(wanted.value, fold(associatedType(solver, impl, wanted, given), fresh))];
  });
  if (answer.kind === 'no') return NO;
  if (hasAttribute(declared, 'reservation')) return because(goal, { kind: 'reserved' }, both(answer, MAYBE));
  const doubt = doubtOf(declared);
  if (doubt && cfg.build.holds(doubt.when)) return undecided(doubt.reason);
  return because(goal, { kind: 'impl', impl }, answer);
}

/** Adds the associated type's own parameters to `given`. */
function associatedType({ cfg }: Solver, { declared, trait }: Impl, wanted: NormalizesTo, given: Map<Param, Ty>): Ty {
  const member = membersOf(declared).all.find(
    ({ kind, item, when }) => kind === 'alias' && item.name === wanted.name && cfg.build.holds(when),
  );
  const written = member?.kind === 'alias' && !member.item.isDefault && !doubtOf(member) ? member.item.type : undefined;
  const meaning = member && written && cfg.pick(definedType(member, written));
  if (member?.kind !== 'alias' || !meaning) {
    return freshUnknownType(`the \`${wanted.name}\` of an impl of \`${trait ? nameOf(trait) : ''}\` is not known`);
  }
  cfg.relyOn(member.item.span);
  for (const [at, param] of paramsOf(member).entries()) {
    const arg = wanted.ownArgs[at];
    if (arg) given.set(param, arg);
  }
  return meaning.value;
}

function assumptionCandidates(
  { solver, goal, wanted }: Question,
  given: readonly Predicate[],
  ground: Ground,
): Candidate[] {
  return given.flatMap((written): Candidate[] => {
    const ref = written.kind === 'implements' ? written : written.left;
    const name = ref.kind === 'projection' ? ref.name : undefined;
    if (!('trait' in ref) || !isSameTrait(ref.trait, goal.trait) || name !== wanted?.name) return [];
    const candidate = (): Certainty => {
      const opened = foldPredicate(written, solver.unifier.openBinder(written.binder, 'for some'));
      if (opened.kind === 'implements') return solver.equate(goal.args, opened.args);
      if (opened.left.kind !== 'projection' || !wanted) return NO;
      return solver.equate([...goal.args, wanted.value], [...opened.left.args, opened.right]);
    };
    return [(): Certainty => because(goal, ground, candidate())];
  });
}

/** What is known of a fixed parameter that no assumption or impl covers. */
function placeholderAnswer({ solver, goal, self, wanted }: Question): Certainty {
  if (wanted) {
    const holds = solver.solve([goal]);
    const name = `${self.ctor.kind === 'placeholder' ? self.ctor.name : ''}::${wanted.name}`;
    const key = `rigid ${identityOf(goal.trait)}::${wanted.name}`;
    const rigid = rigidType({ kind: 'placeholder', key, name }, [...goal.args, ...wanted.ownArgs]);
    return holds.kind === 'no' ? NO : both(holds, solver.equate([wanted.value], [rigid]));
  }
  if (self.args.length > 0) return undecided('the bounds of an associated type are not followed');
  const hidden = solver.assumptions.find(
    (given) =>
      given.kind === 'implements' &&
      given.trait.kind === 'unknown' &&
      constructorOf(selfOf(given))?.key === self.ctor.key,
  );
  return hidden?.kind === 'implements' && hidden.trait.kind === 'unknown' ? undecided(hidden.trait.reason) : NO;
}

function isSizedByUse({ solver: { mode, cfg }, self }: Question): boolean {
  if (mode.kind === 'coherence' && mode.headers.some((header) => headerNeedsSized(cfg, header, self))) return true;
  return self.ctor.kind === 'adt' && cfg.build.allows(whereUsedByValue(self.ctor.adt));
}

interface Attempt {
  readonly answer: Certainty;
  readonly bindings: Bindings;
  /** What the goal's variables became. */
  readonly outcome: string;
}

/** A sole candidate binds variables. Several that differ leave them as they were. */
function choose({ solver, goal, wanted }: Question, candidates: readonly Candidate[]): Certainty {
  if (candidates.length === 0) return NO;
  const { unifier } = solver;
  const { stamp } = unifier;
  const outcomeNow = (): string =>
    candidates.length > 1 ? canonicalKey(wanted ? [...goal.args, wanted.value] : goal.args, (own) => own <= stamp) : '';
  const unchanged = outcomeNow();
  const attempts: Attempt[] = [];
  let doubt: Certainty | undefined;
  for (const candidate of candidates) {
    const mark = unifier.mark();
    const answer = doubt ? solver.inDoubt(candidate) : candidate();
    if (candidates.length === 1 && answer.kind !== 'no') return answer;
    const outcome = answer.kind === 'no' ? '' : outcomeNow();
    if (answer.kind === 'yes' && outcome === unchanged) return answer;
    const bindings = unifier.undo(mark);
    if (answer.kind === 'undecided') doubt ??= answer;
    else if (answer.kind !== 'no') attempts.push({ answer, bindings, outcome });
  }
  const [first] = attempts;
  if (!first) return doubt ?? NO;
  if (attempts.some(({ outcome, answer }) => outcome !== first.outcome || answer.kind !== first.answer.kind)) {
    const impls = attempts
      .flatMap(({ answer }) => ('reasons' in answer ? answer.reasons : []))
      .flatMap(({ ground }) => (ground.kind === 'impl' ? ground.impl : []));
    return because(goal, { kind: 'several impls', impls }, MAYBE);
  }
  if (doubt && first.outcome !== unchanged) return doubt;
  unifier.redo(first.bindings);
  return first.answer;
}
