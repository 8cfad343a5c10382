// Assembles the candidates of a method lookup, and tests each against a receiver type. The functions are named after
// their counterparts in rustc_hir_typeck's method/probe.rs. Each list of candidates comes with the reasons why it may
// be incomplete.
import { activate, findAttribute } from '../../resolve/attributes/active-attributes.js';
import { isVisible, privacyOf } from '../../resolve/def-map/bindings.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import { join, type Declared, type Provenance } from '../../resolve/def-map/model.js';
import { readTypeLeniently } from '../../syntax/item-tree/fields.js';
import { selfParameterOf } from '../../syntax/item-tree/signature.js';
import { homeOf } from '../coherence/locality.js';
import { indexOf, stdImplsMatching } from '../impl-index/impl-index.js';
import { fold, foldPredicate, substitution, findIn } from '../ir/fold.js';
import { resolverOf, paramsOf, parentOf } from '../ir/generics.js';
import { constructorOf, implementsGoal, SELF, selfOf, type RigidType, type Implements, type Ty } from '../ir/ty.js';
import { loweringContext } from '../lower/context.js';
import { lowerImpl, predicatesOf, type Impl } from '../lower/impls.js';
import { lowerType } from '../lower/types.js';
import { both, NO, undecided, type Certainty } from '../solve/certainty.js';
import { predicatesOfDyn } from '../solve/elaborate.js';
import type { Solver } from '../solve/solver.js';
import { hasUnstableMethod, methodsNamed, methodsOf, type Method } from './assoc-items.js';
import { scopesAround, type Body } from '../body/body.js';
import {
  preludeTraits,
  survivesIn,
  traitsOfScope,
  type TraitCandidate,
  type Precision,
  withoutPrelude,
} from './traits-in-scope.js';
import { doubtAboutImpl, firstHolding, unknownMembersOf, whyMethodsUnknown } from './unknown-methods.js';

type Trait = Declared<'trait'>;

/** How a method comes to be considered. */
export type CandidateSource =
  | { readonly kind: 'inherent impl'; readonly impl: Impl }
  /** Through a parameter's bounds, or a `dyn` type's own traits. */
  | { readonly kind: 'where clause'; readonly trait: Trait; readonly bound: Implements }
  | { readonly kind: 'trait in scope'; readonly trait: Trait; readonly provenance: Provenance };

export interface Candidate {
  readonly method: Method;
  readonly source: CandidateSource;
}

/** The inherent candidates or the extension candidates, and why there may be more. */
export interface Candidates {
  readonly candidates: Candidate[];
  readonly doubts: string[];
}

/** One name being looked up at one place. */
export interface ProbeContext {
  readonly body: Body;
  readonly scope: ItemScope;
  readonly name: string;
  readonly isPath: boolean;
  readonly precision: Precision;
}

/** Several impls or bounds of one trait are a single candidate. */
export function ownerOf({ source }: Candidate): Declared {
  return source.kind === 'inherent impl' ? source.impl.declared : source.trait;
}

/** A path reaches any function or constant, and `receiver.name(…)` only a function that takes `self`. */
export function hasApplicableSelf({ isPath, body }: ProbeContext, method: Method): boolean {
  if (isPath) return true;
  const self = method.kind === 'function' ? selfParameterOf(method.item) : undefined;
  if (!self || self.attributes.length === 0) return !!self;
  return body.solver.cfg.build.holds(activate(self.attributes, method.scope.crate, method.when).when);
}

function addDoubt({ doubts }: Candidates, reason: string | undefined): void {
  if (reason !== undefined) doubts.push(reason);
}

function addMethods(
  found: Candidates,
  probe: ProbeContext,
  owner: Declared<'impl' | 'trait'>,
  findSource: () => CandidateSource | undefined,
): void {
  const { solver } = probe.body;
  const { build } = solver.cfg;
  if (probe.precision === 'exact') {
    addDoubt(found, firstHolding(solver, unknownMembersOf(owner)));
    const mayBeUsable = (): boolean => owner.kind === 'impl' || !!findAttribute(solver.crate.attributes, 'feature');
    if (hasUnstableMethod(owner, probe.name) && mayBeUsable()) {
      found.doubts.push(`the standard library's own \`${probe.name}\` may be usable in another release`);
    }
  }
  for (const method of methodsNamed(owner, probe.name)) {
    const { visibility } = (owner.kind === 'trait' ? owner : method).item;
    if (!isVisible(privacyOf(visibility, owner.scope), probe.scope)) continue;
    if (!hasApplicableSelf(probe, method)) continue;
    const source = build.holds(method.when) ? findSource() : undefined;
    if (source) found.candidates.push({ method, source });
  }
}

function inherentImpls({ crate }: Solver, type: RigidType): Impl[] {
  const home = homeOf(type.ctor);
  if (!home || home.isStd) return stdImplsMatching(crate.analysis, undefined, [type]);
  const impls = indexOf(home, home === crate ? 'own' : 'dependent').of(undefined);
  return [...impls.matching([type], 'possible')];
}

/** Inherent impls, a parameter's bounds, and a `dyn` type's own traits. */
export function assembleInherentCandidates(probe: ProbeContext, type: RigidType): Candidates {
  const { solver } = probe.body;
  const { ctor } = type;
  const found: Candidates = { candidates: [], doubts: [] };
  for (const impl of inherentImpls(solver, type)) {
    addMethods(found, probe, impl.declared, () =>
      solver.cfg.build.holds(impl.when) ? { kind: 'inherent impl', impl } : undefined,
    );
  }
  const given =
    ctor.kind === 'dyn'
      ? predicatesOfDyn(solver.cfg, type, ctor)
      : // The bounds of a parameter's associated type come only with their traits in scope.
        ctor.kind === 'placeholder' && type.args.length === 0
        ? solver.assumptions
        : [];
  for (const written of given) {
    if (written.kind !== 'implements') continue;
    // With `I: Iterator<Item = T>`, a bound on `I::Item` is a bound on `T`.
    const self = solver.normalise(selfOf(written)).type;
    const bound = { ...written, args: [self, ...written.args.slice(1)] };
    const { trait } = bound;
    const isOwn = (part: Ty): boolean => constructorOf(part)?.key === ctor.key;
    // An unknown trait's supertraits may also bound its other arguments.
    if (trait.kind === 'unknown') addDoubt(found, findIn(bound.args, isOwn) && trait.reason);
    else if (isOwn(self)) addMethods(found, probe, trait, () => ({ kind: 'where clause', trait, bound }));
  }
  if (probe.precision === 'exact') addDoubt(found, whyMethodsUnknown(solver, ctor, probe.name));
  return found;
}

/** The methods of the traits in scope. */
export function assembleExtensionCandidates(probe: ProbeContext): Candidates {
  const { body, scope, precision } = probe;
  const { cfg, crate } = body.solver;
  const found: Candidates = { candidates: [], doubts: [] };
  const add = (trait: Trait, provenance: Provenance, isPresent: () => boolean | 'unsure'): void =>
    addMethods(found, probe, trait, () => {
      if (found.candidates.some(({ source }) => source.kind === 'trait in scope' && source.trait === trait))
        return undefined;
      const presence = isPresent();
      if (presence === 'unsure') found.doubts.push(`it is not known whether \`${trait.item.name}\` is in scope`);
      return presence === true ? { kind: 'trait in scope', trait, provenance } : undefined;
    });

  const mayMatter = (all: readonly TraitCandidate[]): readonly TraitCandidate[] =>
    precision === 'exact' ? all : all.filter(({ trait }) => methodsOf(trait).has(probe.name));

  // rustc keeps an impl's trait in scope for some of the items inside its methods.
  for (let item: Declared | undefined = body.fn; item; item = item.context.owner) {
    if (item.kind !== 'impl' || !item.item.trait) continue;
    const { trait, provenance } = cfg.pick(lowerImpl(item)) ?? {};
    if (trait?.kind === 'trait')
      add(
        trait,
        join(provenance, { span: item.item.span, rest: undefined }),
        () => item === parentOf(body.fn) || 'unsure',
      );
    else if (trait) found.doubts.push(trait.reason);
  }
  for (const level of scopesAround(scope)) {
    const { traits, doubts } = traitsOfScope(level, 'own', precision);
    for (const candidate of mayMatter(traits)) {
      add(
        candidate.trait,
        candidate.provenance,
        () => cfg.build.holds(candidate.when) && survivesIn(level, candidate, cfg.build),
      );
    }
    addDoubt(found, firstHolding(body.solver, doubts));
  }
  const hasPrelude = !cfg.build.holds(withoutPrelude(body.fn));
  for (const { trait, when } of hasPrelude ? mayMatter(preludeTraits(crate)) : []) {
    add(trait, undefined, () => cfg.build.holds(when));
  }
  return found;
}

/** The type of the method's `self`, or for a path, the type that it belongs to. */
function xformSelfType({ body, isPath }: ProbeContext, { method, source }: Candidate): Ty {
  const parameter = method.kind === 'function' && !isPath ? selfParameterOf(method.item) : undefined;
  if (!parameter) return source.kind === 'inherent impl' ? selfOf(source.impl) : SELF;
  const written = readTypeLeniently(method.scope.crate.analysis.grammar, parameter.type);
  return lowerType(loweringContext(body.solver.cfg, resolverOf(method)), written);
}

/** Whether the impl covers `type`, where `pattern` says how the type is made of the impl's own parameters. */
export function implApplies(solver: Solver, impl: Impl, type: Ty, pattern = selfOf(impl)): Certainty {
  const fresh = solver.unifier.freshParams();
  return solver.equate([type], [fold(pattern, fresh)], () => {
    const bounds = solver.cfg.build.holds(impl.when) ? solver.cfg.pick(predicatesOf(impl.declared)) : undefined;
    return bounds?.value.map((bound) => foldPredicate(bound, fresh)) ?? NO;
  });
}

/** Whether the candidate takes a receiver of exactly this type. It leaves variables bound. */
export function considerProbe(probe: ProbeContext, candidate: Candidate, type: RigidType): Certainty {
  const { solver } = probe.body;
  const { source } = candidate;
  const pattern = xformSelfType(probe, candidate);
  if (source.kind === 'inherent impl') return implApplies(solver, source.impl, type, pattern);
  const params = paramsOf(source.trait);
  const args =
    source.kind === 'where clause' ? source.bound.args : params.map(({ sort }) => solver.unifier.variable(sort));
  // The trait is asked about only once `Self` is settled, since an open type may implement anything.
  const matched = solver.equate([type], [fold(pattern, substitution(params, args))]);
  if (source.kind === 'where clause' || matched.kind === 'no') return matched;
  const goal = implementsGoal(source.trait, args);
  const answer = solver.solve([goal]);
  const doubt = probe.precision === 'exact' ? doubtAboutImpl(solver, goal, answer) : undefined;
  return both(matched, doubt === undefined ? answer : undecided(doubt));
}
