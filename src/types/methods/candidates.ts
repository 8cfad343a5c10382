import { attributeMacrosOf } from '../../resolve/attributes/attribute-macros.js';
import { isVisible } from '../../resolve/def-map/bindings.js';
import { privacyOf } from '../../resolve/collect/collect.js';
import { membersOf } from '../../resolve/collect/members.js';
import { join, type Declared, type Trail } from '../../resolve/def-map/model.js';
import type { Scope } from '../../resolve/def-map/item-scope.js';
import { readTypeLeniently } from '../../syntax/item-tree/fields.js';
import { selfParameterOf } from '../../syntax/item-tree/signature.js';
import { both, NO, undecided, type Answer } from '../solve/certainty.js';
import { predicatesOfDyn } from '../solve/elaborate.js';
import { fold, foldPredicate, substitution } from '../ir/fold.js';
import { environmentOf, paramsOf, parentOf } from '../ir/generics.js';
import { indexOf, stdImplsMatching } from '../impl-index/impl-index.js';
import { lowerImpl, predicatesOf, type Impl } from '../lower/impls.js';
import { headOf, implementsGoal, SELF, selfOf, type Applied, type Implements, type Ty } from '../ir/ty.js';
import { homeOf } from '../coherence/locality.js';
import { lowerType } from '../lower/types.js';
import { siteIn } from '../lower/context.js';
import type { Solver } from '../solve/solver.js';
import type { Body } from './body.js';
import { preludeTraits, scopesAround, survivesIn, traitsOfScope, type Brought, type Effort } from './scope/trait-candidates.js';
import { hasUnstableMethod, methodsNamed, methodsOf, type Method } from './table.js';
import { doubtAboutImpl, unseenMethodsOf } from './unknown-methods.js';

type Trait = Declared<'trait'>;

/** How a method comes to be considered. */
export type Source =
  | { readonly kind: 'inherent'; readonly impl: Impl }
  /** Through a parameter's bounds, or a `dyn` type's own traits. */
  | { readonly kind: 'bound'; readonly trait: Trait; readonly bound: Implements }
  | { readonly kind: 'in scope'; readonly trait: Trait; readonly trail: Trail };

export interface Candidate {
  readonly method: Method;
  readonly source: Source;
}

/** The candidates of one tier, and why there may be more. */
export interface Tier {
  readonly candidates: Candidate[];
  readonly doubts: string[];
}

/** One name being looked up at one place. */
export interface Query {
  readonly body: Body;
  readonly scope: Scope;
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
  findSource: () => Source | undefined,
): void {
  const { build } = query.body.solver.reading;
  if (query.effort === 'all' && !owner.scope.crate.isStd) {
    const isRewritten = attributeMacrosOf(owner).some(({ known }) => !known?.keepsMemberNames || known.writesMore);
    if (isRewritten) tier.doubts.push('an attribute macro may add methods');
    for (const { when, reason } of membersOf(owner).gaps) if (build.allows(when)) tier.doubts.push(reason);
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

function inherentImpls({ crate }: Solver, type: Applied): Impl[] {
  const home = homeOf(type.head);
  if (!home || home.isStd) return stdImplsMatching(crate.program, undefined, [type]);
  const impls = indexOf(home, home === crate ? 'own' : 'dependent').of(undefined);
  return [...impls.matching([type], 'possible')];
}

/** Inherent impls, a parameter's bounds, and a `dyn` type's own traits. */
export function inherentTier(query: Query, type: Applied): Tier {
  const { solver } = query.body;
  const { head } = type;
  const tier: Tier = { candidates: [], doubts: [] };
  for (const impl of inherentImpls(solver, type)) {
    addMethods(tier, query, impl.declared, () =>
      solver.reading.build.holds(impl.when) ? { kind: 'inherent', impl } : undefined,
    );
  }
  const given =
    head.kind === 'dyn' ? predicatesOfDyn(solver.reading, type, head) : head.kind === 'rigid' ? solver.assumptions : [];
  for (const bound of given) {
    if (bound.kind !== 'implements' || headOf(selfOf(bound))?.key !== head.key) continue;
    const { trait } = bound;
    if (trait.kind === 'unseen') tier.doubts.push(trait.reason);
    else addMethods(tier, query, trait, () => ({ kind: 'bound', trait, bound }));
  }
  const unseen = query.effort === 'all' ? unseenMethodsOf(head, query.name) : undefined;
  if (unseen !== undefined) tier.doubts.push(unseen);
  return tier;
}

/** The traits in scope. */
export function traitTier(query: Query): Tier {
  const { body, scope, effort } = query;
  const { reading, crate } = body.solver;
  const tier: Tier = { candidates: [], doubts: [] };
  const add = (trait: Trait, trail: Trail, isPresent: () => boolean | 'unsure'): void =>
    addMethods(tier, query, trait, () => {
      if (tier.candidates.some(({ source }) => source.kind === 'in scope' && source.trait === trait)) return undefined;
      const presence = isPresent();
      if (presence === 'unsure') tier.doubts.push(`it is not known whether \`${trait.item.name}\` is in scope`);
      return presence === true ? { kind: 'in scope', trait, trail } : undefined;
    });

  const mayMatter = (all: readonly Brought[]): readonly Brought[] =>
    effort === 'all' ? all : all.filter(({ trait }) => methodsOf(trait).has(query.name));

  // rustc keeps an impl's trait in scope for some of the items inside its methods.
  for (let item: Declared | undefined = body.fn; item; item = item.context.owner) {
    if (item.kind !== 'impl' || !item.item.trait) continue;
    const { trait, trail } = reading.pick(lowerImpl(item)) ?? {};
    if (trait?.kind === 'trait')
      add(trait, join(trail, { span: item.item.span, rest: undefined }), () => item === parentOf(body.fn) || 'unsure');
    else if (trait) tier.doubts.push(trait.reason);
  }
  for (const level of scopesAround(scope)) {
    const { traits, doubts } = traitsOfScope(level, 'own', effort);
    for (const brought of mayMatter(traits)) {
      add(
        brought.trait,
        brought.trail,
        () => reading.build.holds(brought.when) && survivesIn(level, brought, reading.build),
      );
    }
    tier.doubts.push(...doubts.filter(({ when }) => reading.build.allows(when)).map(({ reason }) => reason));
  }
  const mayLackPrelude = (): boolean =>
    effort === 'all' && [...crate.files.values()].some(({ text }) => text.includes('no_implicit_prelude'));
  for (const { trait, when } of mayMatter(preludeTraits(crate))) {
    add(trait, undefined, () => reading.build.holds(when) && (mayLackPrelude() ? 'unsure' : true));
  }
  return tier;
}

/** The type of the method's `self`, or for a path, the type that it belongs to. */
function selfTypeOf({ body, isPath }: Query, { method, source }: Candidate): Ty {
  const parameter = method.kind === 'function' && !isPath ? selfParameterOf(method.item) : undefined;
  if (!parameter) return source.kind === 'inherent' ? selfOf(source.impl) : SELF;
  const written = readTypeLeniently(method.scope.crate.program.grammar, parameter.type);
  return lowerType(siteIn(body.solver.reading, environmentOf(method)), written);
}

/** Whether the impl covers `type`, where `pattern` says how the type is made of the impl's own parameters. */
export function implApplies(solver: Solver, impl: Impl, type: Ty, pattern = selfOf(impl)): Answer {
  const fresh = solver.unifier.freshParams();
  return solver.equate([type], [fold(pattern, fresh)], () => {
    const bounds = solver.reading.build.holds(impl.when) ? solver.reading.pick(predicatesOf(impl.declared)) : undefined;
    return bounds?.value.map((bound) => foldPredicate(bound, fresh)) ?? NO;
  });
}

/** Whether the candidate takes a receiver of exactly this type. It leaves variables bound. */
export function accepts(query: Query, candidate: Candidate, type: Applied): Answer {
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
