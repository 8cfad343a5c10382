// One piece of code can mean different things in different builds. It is read once for each meaning: the reader asks
// its `CfgContext` about conditions as it meets them, and `explore` runs it again for each other answer.
import { LimitReached, LIMITS } from '../../base/limits.js';
import type { Condition } from '../../cfg/condition.js';
import { explore, type Build } from '../../cfg/explore.js';
import { join, type Provenance } from '../../resolve/def-map/model.js';
import type { Span } from '../../syntax/lexer/tokens.js';

/** What some code means in the builds where `when` holds. */
export interface Conditional<T> {
  readonly when: Condition;
  readonly value: T;
  readonly provenance: Provenance;
}

/** One pass over some code, in a build that is decided as far as the code needs. */
export class CfgContext {
  /** The code that has been relied on. */
  provenance: Provenance;
  /** The code does not compile in this build, so it takes part in nothing. */
  isBroken = false;

  constructor(readonly build: Build) {}

  /** The alternative that this build has. */
  pick<T extends { readonly when: Condition; readonly provenance: Provenance }>(
    alternatives: readonly T[],
  ): T | undefined {
    const chosen = alternatives.find(({ when }) => this.build.holds(when));
    this.provenance = join(this.provenance, chosen?.provenance);
    return chosen;
  }

  relyOn(span: Span): void {
    this.provenance = { span, rest: this.provenance };
  }
}

let depth = 0;

/**
 * Reads code once for each meaning that it has among the builds `when`. Builds that it breaks get no meaning.
 * @throws LimitReached, as a definition that needs itself does.
 */
export function acrossBuilds<T>(when: Condition, read: (cfg: CfgContext) => T): Conditional<T>[] {
  const meanings: Conditional<T>[] = [];
  for (const outcome of nested(() => explore(when, (build) => readIn(build, read)))) {
    const { cfg, value } = outcome.value;
    if (!cfg.isBroken) meanings.push({ when: outcome.when, value, provenance: cfg.provenance });
  }
  return meanings;
}

function readIn<T>(build: Build, read: (cfg: CfgContext) => T): { cfg: CfgContext; value: T } {
  const cfg = new CfgContext(build);
  return { cfg, value: read(cfg) };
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
