import { and, NEVER, or, without, type Condition } from '../cfg/condition.js';
import type { Crate } from '../resolve/crate.js';
import { doubtOf } from '../resolve/procedural.js';
import { canonicalKey } from '../traits/fold.js';
import type { Impl } from '../traits/impl.js';
import { overlapsOf, type Overlap } from '../traits/overlap.js';

/** How many more impls one is compared with once it conflicts in every build. More could only repeat the news. */
const MOST_EXTRA = 16;

export interface Rival {
  readonly impl: Impl;
  /** The builds in which it takes part. */
  readonly when: Condition;
}

export interface Meeting<R extends Rival> {
  readonly rival: R;
  /** The builds in which the two overlap. */
  readonly when: Condition;
  /** One of the ways in which they overlap. */
  readonly overlap: Overlap;
  readonly doubt: string | undefined;
}

/** Compares an impl with its rivals in order. Of several with the very same header as its own, it meets the first. */
export function meetingsOf<R extends Rival>(crate: Crate, own: Rival, rivals: Iterable<R>): Meeting<R>[] {
  const meetings: Meeting<R>[] = [];
  const header = canonicalKey(own.impl.args);
  let [met, metCopy, extra] = [NEVER, NEVER, 0];
  for (const rival of rivals) {
    const isCopy = canonicalKey(rival.impl.args) === header;
    const shared = and(own.when, rival.when);
    const open = isCopy ? without(shared, metCopy) : shared;
    if (without(own.when, met) === NEVER && ++extra > MOST_EXTRA) break;
    if (open === NEVER) continue;
    const found = overlapsOf(crate, own.impl, rival.impl, open);
    for (const isProved of [true, false]) {
      const overlaps = found.filter(({ answer }) => (answer.kind !== 'undecided') === isProved);
      const [overlap] = overlaps;
      if (!overlap) continue;
      const when = overlaps.reduce((all, next) => or(all, next.when), NEVER);
      const doubt = overlap.answer.kind === 'undecided' ? overlap.answer.reason : undefined;
      meetings.push({ rival, when, overlap, doubt });
      const certain = isProved ? without(when, doubtOf(rival.impl.declared)?.when ?? NEVER) : NEVER;
      met = or(met, certain);
      if (isCopy) metCopy = or(metCopy, certain);
    }
  }
  return meetings;
}

/** The first overlap that cannot be decided. One is enough to call the impl undecided. */
export function firstDoubt<R extends Rival>(crate: Crate, own: Rival, rivals: Iterable<R>): Meeting<R> | undefined {
  for (const rival of rivals) {
    const meeting = meetingsOf(crate, own, [rival]).find(({ doubt }) => doubt !== undefined);
    if (meeting) return meeting;
  }
  return undefined;
}
