// The code that a diagnostic rests on besides its own places, so that check/diff/blame.ts can name the changed line.
import { spansOf } from '../resolve/def-map/model.js';
import type { Overlap } from '../types/overlap/overlap.js';
import type { Impl } from '../types/lower/impls.js';
import { implsBehind } from '../types/solve/certainty.js';
import type { Cause } from './diagnostic.js';

/** The code that gives the impls' headers their meaning. */
export function headerCauses(...impls: readonly Impl[]): Cause[] {
  return impls.flatMap(({ provenance }) => spansOf(provenance));
}

/** The impls that make the bounds hold, and then all the code that was read to compare the two impls. */
export function overlapCauses({ answer, provenance }: Overlap, a: Impl, b: Impl): Cause[] {
  const used = implsBehind(answer.kind === 'undecided' ? [] : answer.reasons);
  return [
    ...used.map(({ declared }) => declared),
    ...headerCauses(a, b),
    ...spansOf(provenance),
    ...headerCauses(...used),
  ];
}
