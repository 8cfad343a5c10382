// The solver's answers. rustc has three (yes, maybe and no); the fourth, undecided, is for what unknown code decides.
// An answer carries its reasons, from which messages are written.
import type { Implements, Predicate } from '../ir/ty.js';
import type { Impl } from '../lower/impls.js';

/** Why a bound holds, or why rustc will not rule it out. */
export type Ground =
  /** `bounds` are the impl's own, for the arguments at hand. */
  | { readonly kind: 'impl'; readonly impl: Impl; readonly bounds: readonly Predicate[] }
  /** By the language's own rules: `Sized`, tuples, function pointers, `dyn`, the fields under an auto trait. */
  | { readonly kind: 'built in' }
  | { readonly kind: 'assumed' }
  /** A type is still open, so a crate that depends on this one can choose one that meets the bound. */
  | { readonly kind: 'downstream' }
  /** Neither the trait nor a type is local, so their crate may add the impl in a later release. */
  | { readonly kind: 'upstream' }
  | { readonly kind: 'several impls'; readonly impls: readonly Impl[] }
  | { readonly kind: 'reserved' }
  | { readonly kind: 'cycle' };

export interface Reason {
  /** Its variables show what was learnt in the end. */
  readonly goal: Implements;
  readonly ground: Ground;
  /** The bounds that the ground itself needed. */
  readonly needs: readonly Reason[];
}

/** `maybe` is rustc's own, and counts against an impl just as `yes` does. `undecided` is ours, and never does. */
export type Certainty =
  | { readonly kind: 'yes' | 'maybe'; readonly reasons: readonly Reason[] }
  | { readonly kind: 'no' }
  | { readonly kind: 'undecided'; readonly reason: string };

export const YES: Certainty = { kind: 'yes', reasons: [] };
export const MAYBE: Certainty = { kind: 'maybe', reasons: [] };
export const NO: Certainty = { kind: 'no' };

export function undecided(reason: string): Certainty {
  return { kind: 'undecided', reason };
}

export function both(a: Certainty, b: Certainty): Certainty {
  if (a.kind === 'no') return a;
  if (b.kind === 'no') return b;
  if (a.kind === 'undecided') return a;
  if (b.kind === 'undecided' || a === YES) return b;
  if (b === YES) return a;
  return { kind: a.kind === 'yes' ? b.kind : a.kind, reasons: [...a.reasons, ...b.reasons] };
}

/** The answer for `goal`, given the answer for what its ground needs. */
export function because(goal: Implements, ground: Ground, needed: Certainty): Certainty {
  if (needed.kind === 'no' || needed.kind === 'undecided') return needed;
  return { kind: needed.kind, reasons: [{ goal, ground, needs: needed.reasons }] };
}

/** The impls that the reasons rest on, outermost first. */
export function implsBehind(reasons: readonly Reason[]): Impl[] {
  return allReasons(reasons).flatMap(({ ground }) =>
    ground.kind === 'impl' ? [ground.impl] : ground.kind === 'several impls' ? ground.impls : [],
  );
}

/** Every reason, outermost first. */
export function allReasons(reasons: readonly Reason[]): Reason[] {
  return reasons.flatMap((reason) => [reason, ...allReasons(reason.needs)]);
}
