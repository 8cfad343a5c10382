import { attributeMacrosOf } from '../../resolve/attributes/attribute-macros.js';
import { privacyOf } from '../../resolve/collect/collect.js';
import { membersOf } from '../../resolve/collect/members.js';
import { isVisible } from '../../resolve/def-map/bindings.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import { join, type Declared, type Provenance } from '../../resolve/def-map/model.js';
import { readTypeLeniently } from '../../syntax/item-tree/fields.js';
import { selfParameterOf } from '../../syntax/item-tree/signature.js';
import { homeOf } from '../coherence/locality.js';
import { indexOf, stdImplsMatching } from '../impl-index/impl-index.js';
import { fold, foldPredicate, substitution } from '../ir/fold.js';
import { resolverOf, paramsOf, parentOf } from '../ir/generics.js';
import { constructorOf, implementsGoal, SELF, selfOf, type RigidType, type Implements, type Ty } from '../ir/ty.js';
import { loweringContext } from '../lower/context.js';
import { lowerImpl, predicatesOf, type Impl } from '../lower/impls.js';
import { lowerType } from '../lower/types.js';
import { both, NO, undecided, type Certainty } from '../solve/certainty.js';
import { predicatesOfDyn } from '../solve/elaborate.js';
import type { Solver } from '../solve/solver.js';
import type { Body } from './body.js';
import {
  preludeTraits,
  scopesAround,
  survivesIn,
  traitsOfScope,
  type TraitCandidate,
  type Effort,
} from './traits-in-scope.js';
import { hasUnstableMethod, methodsNamed, methodsOf, type Method } from './assoc-items.js';
import { doubtAboutImpl, unknownMethodsOf } from './unknown-methods.js';

type Trait = Declared<'trait'>;

/** How a method comes to be considered. */
export type CandidateSource =
  | { readonly kind: 'inherent'; readonly impl: Impl }
  /** Through a parameter's bounds, or a `dyn` type's own traits. */
  | { readonly kind: 'bound'; readonly trait: Trait; readonly bound: Implements }
  | { readonly kind: 'in scope'; readonly trait: Trait; readonly provenance: Provenance };

export interface Candidate {
  readonly method: Method;
  readonly source: CandidateSource;
}

/** The candidates of one tier, and why there may be more. */
export interface Tier {
  readonly candidates: Candidate[];
  readonly doubts: string[];
}

/** One name being looked up at one place. */
export interface Query {
  readonly body: Body;
  readonly scope: ItemScope;
  readonly name: string;
  readonly isPath: boolean;
  readonly effort: Effort;
}

/** Several impls or bounds of one trait are a single candidate. */
export function ownerOf({ source }: Candidate): Declared {
  return source.kind === 'inherent' ? source.impl.declared : source.trait;
}

export function canBeReached({ isPath }: Query, method: Method): boolean {
  return isPath || (method.kind === 'function' && !!selfParameterOf(method.item));
}

function addMethods(
  tier: Tier,
  query: Query,
  owner: Declared<'impl' | 'trait'>,
  findSource: () => CandidateSource | undefined,
): void {
  const { build } = query.body.solver.cfg;
  if (query.effort === 'all' && !owner.scope.crate.isStd) {
    const isRewritten = attributeMacrosOf(owner).some(({ known }) => !known?.keepsMemberNames || known.writesMore);
    if (isRewritten) tier.doubts.push('an attribute macro may add methods');
    for (const { when, reason } of membersOf(owner).unchecked) if (build.allows(when)) tier.doubts.push(reason);
  }
  if (query.effort === 'all' && owner.kind === 'impl' && hasUnstableMethod(owner, query.name)) {
    tier.doubts.push(`the standard library's own \`${query.name}\` may be stable in a newer release`);
  }
  for (const method of methodsNamed(owner, query.name)) {
    const { visibility } = (owner.kind === 'trait' ? owner : method).item;
    if (!isVisible(privacyOf(visibility, owner.scope), query.scope)) continue;
    if (!canBeReached(query, method)) continue;
    const source = build.holds(method.when) ? findSource() : undefined;
    if (source) tier.candidates.push({ method, source });
  }
}

function inherentImpls({ crate }: Solver, type: RigidType): Impl[] {
  const home = homeOf(type.ctor);
  if (!home || home.isStd) return stdImplsMatching(crate.analysis, undefined, [type]);
  const impls = indexOf(home, home === crate ? 'own' : 'dependent').of(undefined);
  return [...impls.matching([type], 'possible')];
}

/** Inherent impls, a parameter's bounds, and a `dyn` type's own traits. */
export function inherentTier(query: Query, type: RigidType): Tier {
  const { solver } = query.body;
  const { ctor } = type;
  const tier: Tier = { candidates: [], doubts: [] };
  for (const impl of inherentImpls(solver, type)) {
    addMethods(tier, query, impl.declared, () =>
      solver.cfg.build.holds(impl.when) ? { kind: 'inherent', impl } : undefined,
    );
  }
  const given =
    ctor.kind === 'dyn'
      ? predicatesOfDyn(solver.cfg, type, ctor)
      : ctor.kind === 'placeholder'
        ? solver.assumptions
        : [];
  for (const bound of given) {
    if (bound.kind !== 'implements' || constructorOf(selfOf(bound))?.key !== ctor.key) continue;
    const { trait } = bound;
    if (trait.kind === 'unknown') tier.doubts.push(trait.reason);
    else addMethods(tier, query, trait, () => ({ kind: 'bound', trait, bound }));
  }
  const unknown = query.effort === 'all' ? unknownMethodsOf(ctor, query.name) : undefined;
  if (unknown !== undefined) tier.doubts.push(unknown);
  return tier;
}

/** The traits in scope. */
export function traitTier(query: Query): Tier {
  const { body, scope, effort } = query;
  const { cfg, crate } = body.solver;
  const tier: Tier = { candidates: [], doubts: [] };
  const add = (trait: Trait, provenance: Provenance, isPresent: () => boolean | 'unsure'): void =>
    addMethods(tier, query, trait, () => {
      if (tier.candidates.some(({ source }) => source.kind === 'in scope' && source.trait === trait)) return undefined;
      const presence = isPresent();
      if (presence === 'unsure') tier.doubts.push(`it is not known whether \`${trait.item.name}\` is in scope`);
      return presence === true ? { kind: 'in scope', trait, provenance } : undefined;
    });

  const mayMatter = (all: readonly TraitCandidate[]): readonly TraitCandidate[] =>
    effort === 'all' ? all : all.filter(({ trait }) => methodsOf(trait).has(query.name));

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
    else if (trait) tier.doubts.push(trait.reason);
  }
  for (const level of scopesAround(scope)) {
    const { traits, doubts } = traitsOfScope(level, 'own', effort);
    for (const brought of mayMatter(traits)) {
      add(
        brought.trait,
        brought.provenance,
        () => cfg.build.holds(brought.when) && survivesIn(level, brought, cfg.build),
      );
    }
    tier.doubts.push(...doubts.filter(({ when }) => cfg.build.allows(when)).map(({ reason }) => reason));
  }
  const mayLackPrelude = (): boolean =>
    effort === 'all' && [...crate.files.values()].some(({ text }) => text.includes('no_implicit_prelude'));
  for (const { trait, when } of mayMatter(preludeTraits(crate))) {
    add(trait, undefined, () => cfg.build.holds(when) && (mayLackPrelude() ? 'unsure' : true));
  }
  return tier;
}

/** The type of the method's `self`, or for a path, the type that it belongs to. */
function selfTypeOf({ body, isPath }: Query, { method, source }: Candidate): Ty {
  const parameter = method.kind === 'function' && !isPath ? selfParameterOf(method.item) : undefined;
  if (!parameter) return source.kind === 'inherent' ? selfOf(source.impl) : SELF;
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
export function accepts(query: Query, candidate: Candidate, type: RigidType): Certainty {
  const { solver } = query.body;
  const { source } = candidate;
  const pattern = selfTypeOf(query, candidate);
  if (source.kind === 'inherent') return implApplies(solver, source.impl, type, pattern);
  const params = paramsOf(source.trait);
  const args = source.kind === 'bound' ? source.bound.args : params.map(({ sort }) => solver.unifier.variable(sort));
  // The trait is asked about only once `Self` is settled, since an open type may implement anything.
  const matched = solver.equate([type], [fold(pattern, substitution(params, args))]);
  if (source.kind === 'bound' || matched.kind === 'no') return matched;
  const goal = implementsGoal(source.trait, args);
  const answer = solver.solve([goal]);
  const doubt = query.effort === 'all' ? doubtAboutImpl(solver.crate, goal, answer) : undefined;
  return both(matched, doubt === undefined ? answer : undecided(doubt));
}
