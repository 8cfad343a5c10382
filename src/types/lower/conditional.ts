import { LIMITS, LimitReached } from '../../base/limits.js';
import type { Condition } from '../../cfg/condition.js';
import { explore, type Build } from '../../cfg/explore.js';
import { join, type Trail } from '../../resolve/def-map/model.js';
import type { Span } from '../../syntax/lexer/tokens.js';

/** What some code means in the builds where `when` holds. */
export interface Variant<T> {
  readonly when: Condition;
  readonly value: T;
  readonly trail: Trail;
}

/** One pass over some code, in a build that is decided as far as the code needs. */
export class Reading {
  /** The code that has been relied on. */
  trail: Trail;
  /** The code does not compile in this build, so it takes part in nothing. */
  isBroken = false;

  constructor(readonly build: Build) {}

  /** The alternative that this build has. */
  pick<T extends { readonly when: Condition; readonly trail: Trail }>(alternatives: readonly T[]): T | undefined {
    const chosen = alternatives.find(({ when }) => this.build.holds(when));
    this.trail = join(this.trail, chosen?.trail);
    return chosen;
  }

  relyOn(span: Span): void {
    this.trail = { span, rest: this.trail };
  }
}

let depth = 0;

/**
 * Reads code once for each meaning that it has among the builds `when`. Builds that it breaks get no variant.
 * @throws LimitReached, as a definition that needs itself does.
 */
export function variantsIn<T>(when: Condition, read: (reading: Reading) => T): Variant<T>[] {
  const variants: Variant<T>[] = [];
  for (const outcome of nested(() => explore(when, (build) => readIn(build, read)))) {
    const { reading, value } = outcome.value;
    if (!reading.isBroken) variants.push({ when: outcome.when, value, trail: reading.trail });
  }
  return variants;
}

function readIn<T>(build: Build, read: (reading: Reading) => T): { reading: Reading; value: T } {
  const reading = new Reading(build);
  return { reading, value: read(reading) };
}

/** Counts one level of definitions that lead to other definitions. */
export function nested<T>(work: () => T): T {
  if (depth >= LIMITS.nesting) throw new LimitReached('nesting');
  depth++;
  try {
    return work();
  } finally {
    depth--;
  }
}
