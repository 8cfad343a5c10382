// rustc's `trait_ref_is_knowable` (RFC 1023): coherence may rely on an impl's absence only if no other crate could add it.
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { isFundamental, isLangTrait } from '../ir/lang-items.js';
import type { Ty } from '../ir/ty.js';
import { inputsOf, localityOf, peelFundamental } from './locality.js';

/** Whether this crate can know every impl that will ever meet a bound, and if not, who can add one. */
export type Knowability =
  { readonly kind: 'knowable' | 'downstream' | 'upstream' } | { readonly kind: 'unknown'; readonly reason: string };

export function knowabilityOf(
  crate: Crate,
  trait: Declared<'trait'>,
  args: readonly Ty[],
  normalise: (type: Ty) => Ty,
): Knowability {
  const inputs = inputsOf(args).map((input) => localityOf(peelFundamental(input, normalise), crate));
  if (inputs.some(({ kind }) => kind === 'uncovered' || kind === 'open projection')) return { kind: 'downstream' };
  const unknown = inputs.find((input) => input.kind === 'unknown');
  // `Sized` on a variable is open in any case, so the built-in rule can answer.
  if (unknown && !isLangTrait(trait, 'Sized')) return { kind: 'unknown', reason: unknown.source.reason };
  const isOurs = trait.scope.crate === crate || isFundamental(trait);
  return { kind: isOurs || inputs.some(({ kind }) => kind === 'local') ? 'knowable' : 'upstream' };
}
