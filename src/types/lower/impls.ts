import { cached } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import type { Condition } from '../../cfg/condition.js';
import type { Declared, Trail } from '../../resolve/def-map/model.js';
import { environmentOf } from '../ir/generics.js';
import type { Predicate, Trait, Ty } from '../ir/ty.js';
import { lowerGenerics, lowerTraitRef } from './bounds.js';
import { lowerSelf } from './types.js';
import { siteIn } from './context.js';
import { variantsIn, type Variant } from './conditional.js';

/** An impl's header, as it reads in the builds where `when` holds. */
export interface Impl {
  readonly declared: Declared<'impl'>;
  readonly when: Condition;
  /** Undefined for an inherent impl. */
  readonly trait: Trait | undefined;
  /** `Self`, then the trait's arguments. */
  readonly args: readonly Ty[];
  readonly trail: Trail;
}

export interface TraitImpl extends Impl {
  readonly trait: Trait;
}

const headers = new WeakMap<Declared, readonly Impl[]>();
const limitsMet = new WeakMap<Declared, string>();
const bounds = new WeakMap<Declared, Variant<Predicate[]>[]>();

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
  return variantsIn(declared.when, (reading) => {
    const site = siteIn(reading, environmentOf(declared));
    const self = lowerSelf(site);
    return path ? lowerTraitRef(site, path, self) : { trait: undefined, args: [self] };
  }).map(({ when, value: { trait, args }, trail }) => ({ declared, when, trait, args, trail }));
}

/** @throws LimitReached */
export function predicatesOf(declared: Declared<'impl' | 'adt' | 'trait'>): Variant<Predicate[]>[] {
  return cached(bounds, declared, () =>
    variantsIn(declared.when, (reading) =>
      lowerGenerics(siteIn(reading, environmentOf(declared)), declared.item.generics),
    ),
  );
}

export function isTraitImpl(impl: Impl): impl is TraitImpl {
  return impl.trait !== undefined;
}
