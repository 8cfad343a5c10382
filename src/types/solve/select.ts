// Selection: the candidates that can make one bound hold, and the choice among them, after rustc's
// `assemble_and_evaluate_candidates`. A candidate is an assumption, an impl, or a rule of the language.
import { identityOf } from '../../resolve/def-map/bindings.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { knowabilityOf } from '../coherence/knowability.js';
import { whyImplDisguised } from '../impl-index/disguised-impls.js';
import { visibleImpls } from '../impl-index/visible-impls.js';
import { canonicalKey, findIn, fold, foldAll, foldPredicate } from '../ir/fold.js';
import { isLangTrait } from '../ir/lang-items.js';
import {
  constructorOf,
  equalsGoal,
  isLifetime,
  isSameTrait,
  rigidType,
  selfOf,
  type Implements,
  type Param,
  type Predicate,
  type RigidType,
  type Ty,
} from '../ir/ty.js';
import { freshUnknownType } from '../lower/context.js';
import { associatedValueOf, doubtAbout, hasOutlives, predicatesOf, type Impl } from '../lower/impls.js';
import { aliasBounds } from './alias-bounds.js';
import { autoImpl, builtInImpl, type BuiltIn } from './built-in.js';
import { because, both, MAYBE, NO, undecided, YES, type Certainty, type Ground } from './certainty.js';
import { directSupertraits, predicatesOfDyn } from './elaborate.js';
import { headerNeedsSized, isUsedByValue } from './sizedness.js';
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
  const promised = choose(question, assumptionCandidates(question, aliasBounds(solver.cfg, self), { kind: 'assumed' }));
  if (promised.kind !== 'no') return promised;
  if (trait.kind === 'unknown' && solver.mode.kind === 'coherence') return undecided(trait.reason);
  const open = trait.kind === 'trait' && solver.mode.kind === 'coherence' ? unknowable(question, trait) : NO;
  if (open.kind !== 'no') return open;

  const answer = choose(question, candidatesFor(question));
  if (answer.kind === 'undecided' && isLangTrait(trait, 'Sized') && isSizedByUse(question)) return YES;
  return answer.kind === 'no' && solver.mode.kind === 'body' ? withoutCandidate(question) : answer;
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
    .filter(({ when, polarity }) => polarity !== 'negative' && cfg.build.allows(when))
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
  const isDefault = trait.item.isAuto && !hasWrittenImpl(question);
  const disguised =
    isDefault && self.ctor.kind === 'adt'
      ? whyImplDisguised(self.ctor.adt.scope.crate, cfg, trait, anyArguments(question))
      : undefined;
  if (disguised !== undefined) return [...candidates, () => undecided(disguised)];
  const builtIn = isDefault ? autoImpl(query) : builtInImpl(query);
  if (builtIn && (!wanted || builtIn.output || builtIn.doubt)) candidates.push(() => tryBuiltIn(question, builtIn));
  return candidates;
}

function anyArguments({ solver, self }: Question): Ty {
  return rigidType(
    self.ctor,
    self.args.map((arg) => (isLifetime(arg) ? arg : solver.unifier.variable())),
  );
}

/** Any impl for the type's constructor replaces an auto trait's default, whatever its arguments. */
function hasWrittenImpl(question: Question): boolean {
  const { solver, goal, self } = question;
  return visibleImpls(solver.crate, goal.trait, [anyArguments(question)]).impls.some(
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
  const given = new Map<Param, Ty>();
  const fresh = unifier.freshParams(given);
  let bounds: Predicate[] = [];
  let ceiling = YES;
  const answer = solver.equate(goal.args, foldAll(impl.args, fresh), () => {
    const written = cfg.build.holds(impl.when) ? cfg.pick(predicatesOf(impl.declared)) : undefined;
    if (!written) return NO;
    bounds = written.value.map((predicate) => foldPredicate(predicate, fresh));
    if (!wanted) return bounds;
    const value = associatedValueOf(cfg, impl, wanted.name);
    if (value.kind === 'omitted') {
      ceiling = solver.mode.kind === 'coherence' ? MAYBE : undecided(`an impl leaves out \`${wanted.name}\``);
      return bounds;
    }
    if (value.kind === 'unknown')
      return [...bounds, equalsGoal(wanted.value, freshUnknownType(solver.crate, value.reason))];
    for (const [at, param] of value.params.entries())
      given.set(param, wanted.ownArgs[at] ?? unifier.variable(param.sort));
    return [...bounds, equalsGoal(wanted.value, fold(value.type, fresh))];
  });
  if (answer.kind === 'no') return answer;
  if (impl.polarity === 'reservation') return because(goal, { kind: 'reserved' }, both(answer, MAYBE));
  // The leak check also looks at bounds between lifetimes, which are not followed here.
  const mayLeak =
    hasOutlives(impl) && !!findIn(goal.args, (part) => part.kind === 'lifetime' && part.form === 'placeholder');
  const doubt = mayLeak ? 'a bound between lifetimes meets a higher-ranked one' : doubtAbout(cfg, impl);
  return doubt === undefined ? because(goal, { kind: 'impl', impl, bounds }, both(answer, ceiling)) : undecided(doubt);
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

/** Inside a body, what is left when no candidate applies. */
function withoutCandidate({ solver, goal, self, wanted }: Question): Certainty {
  const isPlaceholder = self.ctor.kind === 'placeholder';
  if (wanted && (isPlaceholder || solver.assumptions.length > 0 || self.ctor.kind === 'dyn')) {
    // The bound is assumed and its associated type is not, so that is a type of its own.
    const holds = solver.solve([goal]);
    const name = `${self.ctor.kind === 'placeholder' ? self.ctor.name : '_'}::${wanted.name}`;
    const key = `rigid ${identityOf(goal.trait)}::${wanted.name}`;
    const alias = { trait: goal.trait, name: wanted.name };
    const rigid = rigidType({ kind: 'placeholder', key, name, alias }, [...goal.args, ...wanted.ownArgs]);
    return holds.kind === 'no' ? holds : both(holds, solver.equate([wanted.value], [rigid]));
  }
  if (isPlaceholder && self.args.length > 0) return undecided('the bounds of an associated type are not followed');
  // An unknown trait may have any supertraits.
  for (const given of solver.assumptions) {
    if (given.kind !== 'implements' || given.trait.kind !== 'unknown') continue;
    const mark = solver.unifier.mark();
    const subject = fold(selfOf(given), solver.unifier.openBinder(given.binder, 'for some'));
    const mayBeSelf = subject.kind === 'projection' || !!solver.unifier.unify([self], [subject]);
    solver.unifier.undo(mark);
    if (mayBeSelf) return undecided(given.trait.reason);
  }
  const reason = solver.mode.kind === 'body' ? solver.mode.whyMayHold?.(solver, goal) : undefined;
  return reason === undefined ? NO : undecided(reason);
}

function isSizedByUse({ solver: { mode, cfg }, self }: Question): boolean {
  if (mode.kind === 'coherence' && mode.headers.some((header) => headerNeedsSized(cfg, header, self))) return true;
  return self.ctor.kind === 'adt' && isUsedByValue(cfg, self.ctor.adt);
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
