// What the solver may ask of one impl: its header, its bounds and its associated types.
import { Query } from '../../base/caches.js';
import { withinLimits } from '../../base/limits.js';
import type { Condition } from '../../cfg/condition.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { nameOf } from '../../resolve/def-map/bindings.js';
import type { Declared, Provenance } from '../../resolve/def-map/model.js';
import { paramsOf, resolverOf } from '../ir/generics.js';
import { hasAttribute } from '../ir/lang-items.js';
import { isLifetime, type Param, type Predicate, type Trait, type TraitRef, type Ty } from '../ir/ty.js';
import { lowerGenerics, lowerTraitRef } from './bounds.js';
import { acrossBuilds, type CfgContext, type Conditional } from './conditional.js';
import { loweringContext } from './context.js';
import { associatedTypeNamed, boundsOn, hasUnknownMembers } from './projections.js';
import { definedType, lowerSelf } from './types.js';

/** An impl's header, as it reads in the builds where `when` holds. */
export interface Impl {
  readonly declared: Declared<'impl'>;
  readonly when: Condition;
  /** A reservation is std's `impl<T> From<!> for T`, which conflicts with nothing and proves nothing. */
  readonly polarity: 'positive' | 'negative' | 'reservation';
  /** Undefined for an inherent impl. */
  readonly trait: Trait | undefined;
  /** `Self`, then the trait's arguments. */
  readonly args: readonly Ty[];
  readonly provenance: Provenance;
}

export interface TraitImpl extends Impl {
  readonly trait: Trait;
}

/** An impl's meanings, or the limit that was reached in reading them. */
const HEADERS = new Query<Declared, readonly Impl[] | string>();
const PREDICATES = new Query<Declared, Conditional<Predicate[]>[]>();

function headersOf(declared: Declared<'impl'>): readonly Impl[] | string {
  return declared.scope.crate.caches.get(HEADERS, declared, () =>
    withinLimits<readonly Impl[] | string>(
      () => readHeader(declared),
      (reason) => reason,
    ),
  );
}

/** One for each meaning that the header has. None if a limit was met, which `limitMetBy` then names. */
export function lowerImpl(declared: Declared<'impl'>): readonly Impl[] {
  const headers = headersOf(declared);
  return typeof headers === 'string' ? [] : headers;
}

export function limitMetBy(declared: Declared<'impl'>): string | undefined {
  const headers = headersOf(declared);
  return typeof headers === 'string' ? headers : undefined;
}

function readHeader(declared: Declared<'impl'>): Impl[] {
  const { trait: path, isNegative } = declared.item;
  const isReserved = declared.scope.crate.isStd && hasAttribute(declared, 'reservation');
  const polarity = isNegative ? 'negative' : isReserved ? 'reservation' : 'positive';
  return acrossBuilds(declared.when, (cfg) => {
    const lowering = loweringContext(cfg, resolverOf(declared));
    const self = lowerSelf(lowering);
    return path ? withoutUnknownLifetimes(lowerTraitRef(lowering, path, self)) : { trait: undefined, args: [self] };
  }).map(({ when, value: { trait, args }, provenance }) => ({ declared, when, polarity, trait, args, provenance }));
}

/** A header's own lifetimes are free, so they separate nothing, and those of an unknown trait could not be lined up. */
function withoutUnknownLifetimes({ trait, args }: TraitRef): TraitRef {
  return { trait, args: trait.kind === 'unknown' ? args.filter((arg) => !isLifetime(arg)) : args };
}

/** @throws LimitReached */
export function predicatesOf(declared: Declared<'impl' | 'adt' | 'trait'>): Conditional<Predicate[]>[] {
  return declared.scope.crate.caches.get(PREDICATES, declared, () =>
    acrossBuilds(declared.when, (cfg) =>
      lowerGenerics(loweringContext(cfg, resolverOf(declared)), declared.item.generics),
    ),
  );
}

/** Why the impl may not be what it reads as, in this build. */
export function doubtAbout(cfg: CfgContext, { declared }: Impl): string | undefined {
  const doubt = doubtOf(declared);
  return doubt && cfg.build.holds(doubt.when) ? doubt.reason : undefined;
}

/** What an impl says of one associated type. The type is in terms of the impl's parameters and of `params`. */
export type AssociatedValue =
  | { readonly kind: 'given'; readonly params: readonly Param[]; readonly type: Ty }
  /** An impl for an unsized type need not give one that is declared `where Self: Sized`. */
  | { readonly kind: 'omitted' }
  | { readonly kind: 'unknown'; readonly reason: string };

export function associatedValueOf(cfg: CfgContext, { declared, trait }: Impl, name: string): AssociatedValue {
  const member = associatedTypeNamed(cfg, declared, name);
  const written = member && !member.item.isDefault && !doubtOf(member) ? member.item.type : undefined;
  const meaning = member && written && cfg.pick(definedType(member, written));
  if (member && meaning) {
    cfg.relyOn(member.item.span);
    return { kind: 'given', params: paramsOf(member), type: meaning.value };
  }
  const isAbsent = !member && !hasUnknownMembers(cfg, declared);
  const inTrait = isAbsent && trait?.kind === 'trait' ? associatedTypeNamed(cfg, trait, name) : undefined;
  if (inTrait && !inTrait.item.type && boundsOn('Self', [inTrait.item.generics]).length > 0) return { kind: 'omitted' };
  return { kind: 'unknown', reason: `the \`${name}\` of an impl of \`${trait ? nameOf(trait) : ''}\` is not known` };
}

export function hasOutlives({ declared }: Impl): boolean {
  return declared.item.generics.hasOutlives === true;
}

export function isTraitImpl(impl: Impl): impl is TraitImpl {
  return impl.trait !== undefined;
}
