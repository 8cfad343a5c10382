// A projection in an impl's header is stuck in the crates that depend on it, and so may equal their own types there.
import { Query } from '../../base/caches.js';
import type { Extern } from '../../cargo/model.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import { and, NEVER } from '../../cfg/condition.js';
import { cratesBelow, whereLoaded } from '../../resolve/crates/loaded-crates.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { homeOf, inputsOf, peelFundamental } from '../coherence/locality.js';
import { constructorOf } from '../ir/ty.js';
import type { Impl, TraitImpl } from '../lower/impls.js';
import { writtenImplsOf } from './impl-index.js';

interface Search {
  readonly suspects: readonly Crate[];
  readonly follows: (extern: Extern) => boolean;
}

const SEARCHES = new Query<Crate, Search>();

function hasProjectionInput({ args }: Impl): boolean {
  return inputsOf(args).some((input) => peelFundamental(input).kind === 'projection');
}

/**
 * A dependency's impl for a projection can meet impls that name nothing of that dependency. Such impls are sought in
 * the repository's crates and in the external ones that the program watches.
 */
export function projectionImplsNear(crate: Crate, impl: TraitImpl): Impl[] {
  const { trait, args } = impl;
  if (impl.declared.derivedFrom || (trait.kind === 'trait' && trait.scope.crate === crate)) return [];
  const canMeetForeignType = inputsOf(args).some((input) => {
    const ctor = constructorOf(peelFundamental(input));
    const home = ctor && homeOf(ctor);
    return !ctor || (!!home && home !== crate && !home.isStd);
  });
  if (!canMeetForeignType) return [];
  const { suspects, follows } = crate.caches.get(SEARCHES, crate, () => searchBelow(crate));
  return suspects.flatMap((dependency) => {
    const near = [...writtenImplsOf(dependency).of(trait).matching(args, 'certain')].filter(hasProjectionInput);
    const isLoaded = near.length > 0 ? whereLoaded(crate, dependency, follows) : NEVER;
    return near.map((other) => ({ ...other, when: and(other.when, isLoaded) })).filter(({ when }) => when !== NEVER);
  });
}

function searchBelow(crate: Crate): Search {
  const { watched } = crate.analysis;
  const ours = new Set(crate.target ? [...packagesBelow(crate.target)].map(({ name }) => name) : []);
  const follows = ({ packageName }: Extern): boolean => ours.has(packageName) || watched.leadsTo(packageName);
  const isSuspect = ({ target, isInRepository }: Crate): boolean =>
    !!target && (isInRepository || watched.has(target.package.name));
  return { suspects: cratesBelow(crate, follows).filter(isSuspect), follows };
}
