// Doubt about names. An unknown macro may declare any name in its scope, and so shadow what a glob or a prelude
// supplies. Such a name gets two bindings, told apart by one condition variable as if it were a `cfg`:
//
// - In the strict reading it is an `Unknown`, which stands for whatever it may be. Only this reading proves anything.
// - In the presumed reading it means what the visible code says. What is found only here is listed as undecided.
//
// Every later stage handles conditions already, so none of them needs to know. `check` removes the variable.
import { STRICT_READING } from '../../cargo/features/variables.js';
import { and, or, without, type Condition } from '../../cfg/condition.js';
import { restrict } from '../../cfg/transform.js';
import type { Span } from '../../syntax/lexer/tokens.js';
import type { NameBinding, SpannedDoubt } from './model.js';

/** Stands in the provenance of a presumed meaning, to say what would make it wrong. */
export interface Presumption extends Span {
  readonly doubt: string;
}

export function onlyStrictly(when: Condition): Condition {
  return and(when, STRICT_READING);
}

/** The builds `when` in the strict reading. */
export function strictly(when: Condition): Condition {
  return restrict(when, STRICT_READING, true);
}

/** The builds `when` in the presumed reading. */
export function presumably(when: Condition): Condition {
  return restrict(when, STRICT_READING, false);
}

export function inEitherReading(when: Condition): Condition {
  return or(strictly(when), presumably(when));
}

/** Keeps a binding, in the builds of `doubt`, for the presumed reading alone. */
export function presumed(binding: NameBinding, doubt: SpannedDoubt): NameBinding {
  const when = without(binding.when, onlyStrictly(doubt.when));
  if (when === binding.when) return binding;
  const span: Presumption = { first: doubt.span.first, last: doubt.span.last, doubt: doubt.reason };
  return { ...binding, when, provenance: { span, rest: binding.provenance } };
}
