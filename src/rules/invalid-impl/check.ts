// E0120 and E0207, after rustc's `impl_wf_check` and RFC 447.
import { withinLimits } from '../../base/limits.js';
import { and, anyOf, NEVER, type Condition } from '../../cfg/condition.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { membersOf, type Member } from '../../resolve/collect/members.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { spansOf, type Declared } from '../../resolve/def-map/model.js';
import type { GenericParam } from '../../syntax/item-tree/item-tree.js';
import { isAsync, returnTypeOf } from '../../syntax/item-tree/signature.js';
import { homeOf, isWhollyForeign } from '../../types/coherence/locality.js';
import { ownImpls } from '../../types/impl-index/own-impls.js';
import { areSame, findIn, findUnknown, forEachPart, partsOf, typesIn } from '../../types/ir/fold.js';
import { paramOf } from '../../types/ir/generics.js';
import { isLangTrait } from '../../types/ir/lang-items.js';
import { isSameTrait, selfOf, STATIC, type Equals, type Predicate, type Ty } from '../../types/ir/ty.js';
import { acrossBuilds, type Conditional } from '../../types/lower/conditional.js';
import { predicatesOf, type Impl } from '../../types/lower/impls.js';
import { lowerSignature } from '../../types/lower/signatures.js';
import { definedType } from '../../types/lower/types.js';
import { headerCauses } from '../causes.js';
import { markOf, newDiagnostic, nightlyDoubt, withDoubts, type Diagnostic } from '../diagnostic.js';
import { implIdentity } from '../identity.js';
import { INVALID_IMPL } from './definition.js';
import { explainInvalidDrop, explainUnconstrained } from './message.js';

/** `Drop` is only for this crate's own types, and an impl's header must determine all of its parameters. */
export function invalidImpls(crate: Crate): Diagnostic[] {
  return ownImpls(crate).flatMap((impl) => {
    if (impl.declared.derivedFrom) return [];
    const unconstrained = withinLimits(
      () => unconstrainedParams(impl),
      () => [],
    );
    const diagnostics = [...invalidDrop(crate, impl), ...unconstrained];
    return diagnostics.flatMap((diagnostic) => withDoubts(diagnostic, [nightlyDoubt(crate, ['lazy_type_alias'])]));
  });
}

export function whereDropIsInvalid(crate: Crate, impl: Impl): Condition {
  return anyOf(invalidDrop(crate, impl).flatMap(({ when, doubt }) => (doubt === undefined ? when : [])));
}

function invalidDrop(crate: Crate, impl: Impl): Diagnostic[] {
  if (!isLangTrait(impl.trait, 'Drop')) return [];
  const self = selfOf(impl);
  if (self.kind === 'rigid' && self.ctor.kind === 'adt' && homeOf(self.ctor) === crate) return [];
  const isUnknown = self.kind === 'rigid' && self.ctor.kind === 'unknown' && !isWhollyForeign(self, crate);
  return [
    newDiagnostic(INVALID_IMPL, 'E0120', {
      when: impl.when,
      doubt: isUnknown ? self.ctor.source.reason : undefined,
      marks: [markOf(impl.declared, 'the impl')],
      identity: () => [implIdentity(impl)],
      causes: () => headerCauses(impl),
      explain: (focus) => explainInvalidDrop(impl, focus),
    }),
  ];
}

function addParamsOutsideProjections(types: readonly Ty[], found: Set<Ty>): Set<Ty> {
  for (const type of types) {
    if (type.kind === 'param') found.add(type);
    else if (type.kind === 'rigid' && !(type.ctor.kind === 'unknown' && type.ctor.isOpaque))
      addParamsOutsideProjections(type.args, found);
  }
  return found;
}

/** Those in the header, and those that a binding such as `I: Iterator<Item = T>` then fixes. */
function constrainedBy({ trait, args }: Impl, predicates: readonly Predicate[]): Set<Ty> {
  const constrained = addParamsOutsideProjections(args, new Set());
  const isOwnTrait = ({ left }: Equals): boolean =>
    left.kind === 'projection' && !!trait && isSameTrait(left.trait, trait) && areSame(left.args, args);
  const bindings = predicates
    .filter((predicate) => predicate.kind === 'equals')
    .filter((binding) => !isOwnTrait(binding));
  // The lifetimes among an unknown trait's arguments are not recorded.
  const isLoose = (part: Ty): boolean =>
    part.kind === 'param' && !constrained.has(part) && !(part.sort === 'lifetime' && trait?.kind === 'unknown');
  for (let size = -1; size < constrained.size;) {
    size = constrained.size;
    for (const { left, right } of bindings)
      if (!findIn([left], isLoose)) addParamsOutsideProjections([right], constrained);
  }
  return constrained;
}

/** An unknown type may be an alias that drops its arguments. */
function mentions(type: Ty, param: Ty): boolean {
  if (type.kind === 'rigid' && type.ctor.kind === 'unknown') return false;
  return type === param || partsOf(type).some((part) => mentions(part, param));
}

/** A lifetime may stay unconstrained in the builds where no associated type uses it. */
function whereItMatters({ declared, trait, when }: Impl, param: GenericParam): Condition {
  if (param.kind !== 'lifetime') return when;
  const uses = (trait ? membersOf(declared).all : []).flatMap((member) =>
    member.kind === 'alias' && member.item.type ? definedType(member, member.item.type) : [],
  );
  const hidden = trait?.kind === 'trait' ? membersOf(declared).all.flatMap((member) => hiddenTypes(trait, member)) : [];
  return anyOf([...uses, ...hidden].flatMap((use) => (mentions(use.value, paramOf(param)) ? use.when : [])));
}

/** Where the trait's method returns `impl Trait`, the type that the impl's method returns is an associated type too. */
function hiddenTypes(trait: Declared<'trait'>, member: Member): Conditional<Ty>[] {
  const { grammar } = member.scope.crate.analysis;
  if (member.kind !== 'function' || isAsync(member.item)) return [];
  return membersOf(trait).all.flatMap((declared) => {
    if (declared.kind !== 'function' || declared.item.name !== member.item.name || isAsync(declared.item)) return [];
    if (returnTypeOf(grammar, declared.item)?.kind !== 'impl' || doubtOf(declared) || doubtOf(member)) return [];
    return acrossBuilds(and(declared.when, member.when), (cfg) => lowerSignature(cfg, member)?.output ?? STATIC);
  });
}

function unconstrainedParams(impl: Impl): Diagnostic[] {
  const { params } = impl.declared.item.generics;
  if (params.length === 0) return [];
  const inHeader = addParamsOutsideProjections(impl.args, new Set());
  const suspects = params.filter((param) => !inHeader.has(paramOf(param)));
  if (suspects.length === 0) return [];
  return predicatesOf(impl.declared).flatMap(({ when: bounded, value: predicates, provenance }) => {
    const constrained = constrainedBy(impl, predicates);
    return suspects.flatMap((param) => {
      const when = constrained.has(paramOf(param)) ? NEVER : and(and(impl.when, bounded), whereItMatters(impl, param));
      if (when === NEVER) return [];
      return newDiagnostic(INVALID_IMPL, 'E0207', {
        when,
        detail: param.name,
        doubt: hiddenUse(impl, predicates, param),
        marks: [markOf(impl.declared, 'the impl')],
        identity: () => [implIdentity(impl), `${param.kind} parameter`],
        causes: () => [...headerCauses(impl), ...spansOf(provenance)],
        explain: (focus) => explainUnconstrained(impl, param, focus),
      });
    });
  });
}

/** Why something unseen may constrain the parameter after all. An unknown type may hide a lifetime. */
function hiddenUse({ trait, args }: Impl, predicates: readonly Predicate[], param: GenericParam): string | undefined {
  const isLifetime = param.kind === 'lifetime';
  let reason = isLifetime && trait?.kind === 'unknown' ? trait.reason : undefined;
  forEachPart([...args, ...predicates.filter(({ kind }) => kind === 'equals').flatMap(typesIn)], (part) => {
    if (part.kind !== 'rigid' || part.ctor.kind !== 'unknown') return;
    if (isLifetime || part.ctor.isOpaque) reason ??= part.ctor.source.reason;
  });
  // An unknown alias may drop the argument that keeps a binding from counting.
  const bindings = predicates.filter((predicate) => predicate.kind === 'equals');
  const binding = bindings.find(
    ({ left, right }) => findUnknown([left]) && findIn([right], (part) => part === paramOf(param)),
  );
  return reason ?? (binding && findUnknown([binding.left])?.source.reason);
}
