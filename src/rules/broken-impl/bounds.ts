// E0277 and E0271 for the bounds that a trait puts on its impls: supertraits, its `where` clause, and the bounds of its
// associated types. After rustc's `check_impl` and `check_type_bounds`.
import { Query } from '../../base/caches.js';
import { and, NEVER } from '../../cfg/condition.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { membersOf } from '../../resolve/collect/members.js';
import { spansOf, type Declared, type Provenance } from '../../resolve/def-map/model.js';
import { foldPredicate, substitution } from '../../types/ir/fold.js';
import { paramsOf, resolverOf } from '../../types/ir/generics.js';
import { langTrait } from '../../types/ir/lang-items.js';
import { implementsGoal, type Param, type Predicate } from '../../types/ir/ty.js';
import { lowerBound, lowerGenerics, supertraitsOf, traitBounds } from '../../types/lower/bounds.js';
import { acrossBuilds, type Conditional } from '../../types/lower/conditional.js';
import { loweringContext } from '../../types/lower/context.js';
import { predicatesOf } from '../../types/lower/impls.js';
import { definedType } from '../../types/lower/types.js';
import { elaborate } from '../../types/solve/elaborate.js';
import type { Unmet } from '../../types/unmet/unmet.js';
import { headerCauses } from '../causes.js';
import { markOf, newDiagnostic, type Diagnostic } from '../diagnostic.js';
import { implIdentity } from '../identity.js';
import { explainUnmetBound } from './bound-messages.js';
import { BROKEN_IMPL } from './definition.js';
import { boundIdentity, causesOf, decided, firstInEachBuild, unmetInside, type KnownImpl } from './suspects.js';

/** Stands for an associated type's value in its bounds. */
const VALUE: Param = { kind: 'param', sort: 'type', name: '_' };

interface TypeBounds {
  readonly bounds: readonly Predicate[];
  /** Its own `where` clause, which its value may rely on. */
  readonly given: readonly Predicate[];
}

const TRAIT_BOUNDS = new Query<Declared<'trait'>, Conditional<Predicate[]>[]>();
const TYPE_BOUNDS = new Query<Declared<'alias'>, Conditional<TypeBounds>[]>();

export function unmetBounds(impl: KnownImpl): Diagnostic[] {
  const values = impl.declared.derivedFrom ? [] : membersOf(impl.declared).all;
  return [
    ...firstInEachBuild(unmetByHeader(impl)),
    ...values.flatMap((member) => (member.kind === 'alias' ? firstInEachBuild(unmetByValue(impl, member)) : [])),
  ];
}

/** With all that they imply, since rustc asks for the supertraits of supertraits too. */
function boundsOfTrait(trait: Declared<'trait'>): Conditional<Predicate[]>[] {
  return trait.scope.crate.caches.get(TRAIT_BOUNDS, trait, () =>
    acrossBuilds(trait.when, (cfg) => {
      const lists = [supertraitsOf(trait), predicatesOf(trait)].map((list) => cfg.pick(list)?.value);
      cfg.isBroken ||= lists.includes(undefined);
      const direct = lists.flatMap((list) => list ?? []);
      return elaborate(cfg, direct);
    }),
  );
}

function unmetByHeader(impl: KnownImpl): Diagnostic[] {
  const replace = substitution(paramsOf(impl.trait), impl.args);
  return boundsOfTrait(impl.trait).flatMap(({ when, value: bounds, provenance }) =>
    bounds
      .flatMap((bound) => unmetInside(impl, { goal: foldPredicate(bound, replace), when }))
      .flatMap((unmet) => diagnosticsOf(impl, impl.declared, impl.trait, unmet, provenance)),
  );
}

function boundsOfType(declared: Declared<'alias'>): Conditional<TypeBounds>[] {
  const { scope, item } = declared;
  return scope.crate.caches.get(TYPE_BOUNDS, declared, () =>
    acrossBuilds(declared.when, (cfg) => {
      const lowering = loweringContext(cfg, resolverOf(declared));
      const bounds = traitBounds(item.bounds).flatMap((bound) => lowerBound(lowering, VALUE, bound));
      const mayBeUnsized = item.bounds.some((bound) => bound.kind === 'trait' && bound.isRelaxed);
      if (!mayBeUnsized) bounds.push(implementsGoal(langTrait(scope.crate.analysis, 'Sized'), [VALUE]));
      return { bounds, given: lowerGenerics(lowering, item.generics) };
    }),
  );
}

function unmetByValue(impl: KnownImpl, member: Declared<'alias'>): Diagnostic[] {
  const { name, type } = member.item;
  const own = paramsOf(member);
  return membersOf(impl.trait).all.flatMap((declared) => {
    if (!type || declared.kind !== 'alias' || declared.item.name !== name || doubtOf(declared)) return [];
    if (paramsOf(declared).length !== own.length) return [];
    const params = [...paramsOf(impl.trait), ...paramsOf(declared), VALUE];
    return boundsOfType(declared).flatMap(({ when: bounded, value: { bounds, given }, provenance }) =>
      definedType(member, type).flatMap(({ when: meant, value }) => {
        const when = and(bounded, meant);
        const replace = substitution(params, [...impl.args, ...own, value]);
        const assumed = given.map((bound) => foldPredicate(bound, replace));
        return (when === NEVER ? [] : bounds)
          .flatMap((bound) => unmetInside(impl, { goal: foldPredicate(bound, replace), when }, assumed))
          .flatMap((unmet) => diagnosticsOf(impl, member, declared, unmet, provenance));
      }),
    );
  });
}

/** `source` is the trait or the associated type that states the bound, and `subject` what must meet it. */
function diagnosticsOf(
  impl: KnownImpl,
  subject: Declared<'impl' | 'alias'>,
  source: Declared<'trait' | 'alias'>,
  unmet: Unmet,
  provenance: Provenance,
): Diagnostic[] {
  const { when, doubt, goal, culprit, holdsElsewhere } = unmet;
  const diagnostic = newDiagnostic(BROKEN_IMPL, culprit.kind === 'equals' ? 'E0271' : 'E0277', {
    when,
    doubt,
    detail: boundIdentity(goal),
    marks: [markOf(subject, subject.kind === 'alias' ? 'the associated type' : 'the impl')],
    identity: () => [implIdentity(impl), boundIdentity(goal)],
    causes: () => [source, ...causesOf(impl, unmet), ...spansOf(provenance), ...headerCauses(impl)],
    explain: (focus) => explainUnmetBound(impl, subject, source, unmet, focus),
  });
  return decided(diagnostic, holdsElsewhere);
}
