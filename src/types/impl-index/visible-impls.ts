// The impls that could apply to a bound. The orphan rules say which crates can have one, and only those are read.
import { derivesOf } from '../../resolve/attributes/derives.js';
import { whyNotSearched } from '../../resolve/crates/contents.js';
import { isTooLargeToSearch } from '../../resolve/crates/texts.js';
import { localUnknown } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Unknown } from '../../resolve/def-map/model.js';
import { homeOf, inputsOf, peelFundamental } from '../coherence/locality.js';
import { constructorOf, isSameTrait, type Trait, type Ty, type TypeConstructor } from '../ir/ty.js';
import { lowerImpl, type Impl } from '../lower/impls.js';
import { indexOf, stdImplsMatching, writtenImplsOf } from './impl-index.js';

export interface Visible {
  readonly impls: readonly Impl[];
  /** A crate that cannot be read may have more. */
  readonly unknown: Unknown | undefined;
}

/** The outermost types of the inputs before the first local one. Only their crates and the trait's can have an impl. */
function headsBeforeLocal(crate: Crate, args: readonly Ty[]): { heads: TypeConstructor[]; hasLocal: boolean } {
  const heads = inputsOf(args).flatMap((input) => constructorOf(peelFundamental(input)) ?? []);
  const firstLocal = heads.findIndex((ctor) => homeOf(ctor) === crate);
  return { heads: firstLocal < 0 ? heads : heads.slice(0, firstLocal), hasLocal: firstLocal >= 0 };
}

function isLocal(crate: Crate, trait: Trait): boolean {
  return trait.kind === 'trait' && trait.scope.crate === crate;
}

/** Something unseen whose crate may have an impl that applies to `args`. */
export function unknownUpstream(crate: Crate, trait: Trait, args: readonly Ty[]): Unknown | undefined {
  if (trait.kind === 'unknown') return trait;
  if (isLocal(crate, trait)) return undefined;
  const { heads } = headsBeforeLocal(crate, args);
  const unknown = heads.find((ctor) => ctor.kind === 'unknown')?.source;
  const large = [trait.scope.crate, ...heads.map(homeOf)].find(
    (home) => home?.target && isTooLargeToSearch(home.target),
  );
  return unknown ?? (large && localUnknown(large.root, 'impl', whyNotSearched(large)));
}

/** The impls outside `crate` that might apply to `args`. A dependency is read only if the orphan rules let it have one. */
export function upstreamImpls(crate: Crate, trait: Trait, args: readonly Ty[]): Impl[] {
  if (isLocal(crate, trait)) return [];
  const { heads, hasLocal } = headsBeforeLocal(crate, args);
  const impls = stdImplsMatching(crate.analysis, trait, args);
  for (const home of new Set([trait.kind === 'trait' ? trait.scope.crate : undefined, ...heads.map(homeOf)])) {
    if (!home || home.isStd) continue;
    const index = hasLocal ? writtenImplsOf(home) : indexOf(home, 'dependent');
    for (const impl of index.of(trait).matching(args, 'possible')) impls.push(impl);
  }
  const derived = (hasLocal ? heads : []).flatMap((ctor) => (ctor.kind === 'adt' ? derivesOf(ctor.adt).impls : []));
  return [...impls, ...derived.flatMap(lowerImpl).filter((impl) => impl.trait && isSameTrait(impl.trait, trait))];
}

/** The same with the crate's own. */
export function visibleImpls(crate: Crate, trait: Trait, args: readonly Ty[]): Visible {
  const own = indexOf(crate, 'own').of(trait).matching(args, 'possible');
  return { impls: [...own, ...upstreamImpls(crate, trait, args)], unknown: unknownUpstream(crate, trait, args) };
}
