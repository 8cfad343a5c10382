import type { Crate } from '../../resolve/def-map/crate.js';
import { derivesOf } from '../../resolve/attributes/derives.js';
import type { Unseen } from '../../resolve/def-map/model.js';
import { indexOf, openImplsOf, stdImplsMatching } from './impl-index.js';
import { lowerImpl, type Impl } from '../lower/impls.js';
import { headOf, isSameTrait, type Head, type Trait, type Ty } from '../ir/ty.js';
import { homeOf, inputsOf, peel } from '../coherence/locality.js';

export interface Visible {
  readonly impls: readonly Impl[];
  /** A crate that cannot be read may have more. */
  readonly unseen: Unseen | undefined;
}

/** The outermost types of the inputs before the first local one. Only their crates and the trait's can have an impl. */
function headsBeforeLocal(crate: Crate, args: readonly Ty[]): { heads: Head[]; hasLocal: boolean } {
  const heads = inputsOf(args).flatMap((input) => headOf(peel(input)) ?? []);
  const firstLocal = heads.findIndex((head) => homeOf(head) === crate);
  return { heads: firstLocal < 0 ? heads : heads.slice(0, firstLocal), hasLocal: firstLocal >= 0 };
}

function isLocal(crate: Crate, trait: Trait): boolean {
  return trait.kind === 'trait' && trait.scope.crate === crate;
}

/** Something unseen whose crate may have an impl that applies to `args`. */
export function unseenUpstream(crate: Crate, trait: Trait, args: readonly Ty[]): Unseen | undefined {
  if (trait.kind === 'unseen') return trait;
  if (isLocal(crate, trait)) return undefined;
  return headsBeforeLocal(crate, args).heads.find((head) => head.kind === 'unseen')?.source;
}

/** The impls outside `crate` that might apply to `args`. A dependency is read only if the orphan rules let it have one. */
export function upstreamImpls(crate: Crate, trait: Trait, args: readonly Ty[]): Impl[] {
  if (isLocal(crate, trait)) return [];
  const { heads, hasLocal } = headsBeforeLocal(crate, args);
  const impls = stdImplsMatching(crate.program, trait, args);
  for (const home of new Set([trait.kind === 'trait' ? trait.scope.crate : undefined, ...heads.map(homeOf)])) {
    if (!home || home.isStd) continue;
    const index = hasLocal ? openImplsOf(home) : indexOf(home, 'dependent');
    for (const impl of index.of(trait).matching(args, 'possible')) impls.push(impl);
  }
  const derived = (hasLocal ? heads : []).flatMap((head) => (head.kind === 'adt' ? derivesOf(head.adt).impls : []));
  return [...impls, ...derived.flatMap(lowerImpl).filter((impl) => impl.trait && isSameTrait(impl.trait, trait))];
}

/** The same with the crate's own. */
export function visibleImpls(crate: Crate, trait: Trait, args: readonly Ty[]): Visible {
  const own = indexOf(crate, 'own').of(trait).matching(args, 'possible');
  return { impls: [...own, ...upstreamImpls(crate, trait, args)], unseen: unseenUpstream(crate, trait, args) };
}
