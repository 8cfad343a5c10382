import { cached } from '../base/collections.js';
import { packagesBelow } from '../cargo/packages-below.js';
import type { Extern, Target } from '../cargo/model.js';
import { and, NEVER, type Condition } from '../cfg/condition.js';
import type { Crate } from '../resolve/crate.js';
import { loadedCrates } from '../resolve/loaded-crates.js';
import { mayContain } from '../resolve/texts.js';
import { indexOf } from './impl-index.js';
import type { Impl, TraitImpl } from './impl.js';
import { headOf } from './ir.js';
import { homeOf, inputsOf, peel } from './locality.js';

const PROJECTION_IN_HEADER =
  /\bimpl\b(?:(?!\bwhere\b)[^{;]){0,400}?(?:\bfor\s+|[<,]\s*)<(?:(?!\bwhere\b)[^{;]){1,200}?\bas\b/;

const suspects = new WeakMap<Target, boolean>();
const loaded = new WeakMap<Crate, Map<Crate, Condition>>();

export function hasProjectionInput({ args }: Impl): boolean {
  return inputsOf(args).some((input) => peel(input).kind === 'projection');
}

/**
 * A dependency's impl for a projection can meet impls that name nothing of that dependency. Such impls are sought in
 * the repository's crates and in the external ones that the program watches.
 */
export function projectionImplsNear(crate: Crate, impl: TraitImpl): Impl[] {
  const { trait, args } = impl;
  if (trait.kind === 'trait' && trait.scope.crate === crate) return [];
  const canMeetForeignType = inputsOf(args).some((input) => {
    const head = headOf(peel(input));
    const home = head && homeOf(head);
    return !head || (!!home && home !== crate && !home.isStd);
  });
  if (!canMeetForeignType) return [];
  return [...cached(loaded, crate, () => dependenciesWithProjections(crate))].flatMap(([dependency, isLoaded]) =>
    [...indexOf(dependency, 'dependent').of(trait).matching(args, 'certain')].flatMap((other) => {
      const when = hasProjectionInput(other) ? and(other.when, isLoaded) : NEVER;
      return when === NEVER ? [] : { ...other, when };
    }),
  );
}

function dependenciesWithProjections(crate: Crate): Map<Crate, Condition> {
  const { watched } = crate.program;
  const ours = new Set(crate.target ? [...packagesBelow(crate.target)].map(({ name }) => name) : []);
  const mayLead = (extern: Extern): boolean => ours.has(extern.packageName) || watched.leadsTo(extern.packageName);
  const isWanted = (library: Target): boolean =>
    (library.package.origin === 'repository' || watched.has(library.package.name)) &&
    cached(suspects, library, () => mayContain(library, PROJECTION_IN_HEADER));
  return loadedCrates(crate, mayLead, isWanted);
}
