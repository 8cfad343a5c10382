import { cached } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import type { Condition } from '../../cfg/condition.js';
import type { Declared, Provenance } from '../../resolve/def-map/model.js';
import { resolverOf } from '../ir/generics.js';
import type { Predicate, Trait, Ty } from '../ir/ty.js';
import { lowerGenerics, lowerTraitRef } from './bounds.js';
import { acrossBuilds, type Conditional } from './conditional.js';
import { loweringContext } from './context.js';
import { lowerSelf } from './types.js';

/** An impl's header, as it reads in the builds where `when` holds. */
export interface Impl {
  readonly declared: Declared<'impl'>;
  readonly when: Condition;
  /** Undefined for an inherent impl. */
  readonly trait: Trait | undefined;
  /** `Self`, then the trait's arguments. */
  readonly args: readonly Ty[];
  readonly provenance: Provenance;
}

export interface TraitImpl extends Impl {
  readonly trait: Trait;
}

const headers = new WeakMap<Declared, readonly Impl[]>();
const limitsMet = new WeakMap<Declared, string>();
const bounds = new WeakMap<Declared, Conditional<Predicate[]>[]>();

/** One for each meaning that the header has. None if a limit was met, which `limitMetBy` then names. */
export function lowerImpl(declared: Declared<'impl'>): readonly Impl[] {
  return cached(headers, declared, () =>
    withinLimits(
      () => readHeader(declared),
      (reason) => {
        limitsMet.set(declared, reason);
        return [];
      },
    ),
  );
}

export function limitMetBy(declared: Declared<'impl'>): string | undefined {
  return lowerImpl(declared).length === 0 ? limitsMet.get(declared) : undefined;
}

function readHeader(declared: Declared<'impl'>): Impl[] {
  const { trait: path } = declared.item;
  return acrossBuilds(declared.when, (cfg) => {
    const lowering = loweringContext(cfg, resolverOf(declared));
    const self = lowerSelf(lowering);
    return path ? lowerTraitRef(lowering, path, self) : { trait: undefined, args: [self] };
  }).map(({ when, value: { trait, args }, provenance }) => ({ declared, when, trait, args, provenance }));
}

/** @throws LimitReached */
export function predicatesOf(declared: Declared<'impl' | 'adt' | 'trait'>): Conditional<Predicate[]>[] {
  return cached(bounds, declared, () =>
    acrossBuilds(declared.when, (cfg) =>
      lowerGenerics(loweringContext(cfg, resolverOf(declared)), declared.item.generics),
    ),
  );
}

export function isTraitImpl(impl: Impl): impl is TraitImpl {
  return impl.trait !== undefined;
}
