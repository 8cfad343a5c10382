// Compares one impl with many rivals, within limits, and gathers the builds in which each pair overlaps.
import { Query } from '../../base/caches.js';
import { limitReason, LIMITS } from '../../base/limits.js';
import { and, anyOf, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { canonicalKey } from '../ir/fold.js';
import type { Impl } from '../lower/impls.js';
import { overlapsOf, undecidedOverlap, type Overlap } from './overlap.js';

/** How many more impls one is compared with once it conflicts in every build. More could only repeat the news. */
const MOST_EXTRA = 16;

export interface Rival {
  readonly impl: Impl;
  /** The builds in which it takes part. */
  readonly when: Condition;
}

export interface OverlapPair<R extends Rival> {
  readonly rival: R;
  /** The builds in which the two overlap. */
  readonly when: Condition;
  /** One of the ways in which they overlap. */
  readonly overlap: Overlap;
  readonly doubt: string | undefined;
}

const HEADER_KEYS = new Query<Impl, string>();

function headerKey(impl: Impl): string {
  return impl.declared.scope.crate.caches.get(HEADER_KEYS, impl, () => canonicalKey(impl.args));
}

/** Compares the impls of one trait, or those that supply one name to one type. */
export class Comparisons {
  private left: number = LIMITS['impl comparisons'];

  constructor(private readonly crate: Crate) {}

  /** Compares an impl with its rivals in order. Of several with the very same header as its own, it meets the first. */
  pairsOf<R extends Rival>(own: Rival, rivals: Iterable<R>): OverlapPair<R>[] {
    const pairs: OverlapPair<R>[] = [];
    let [met, metCopy, extra] = [NEVER, NEVER, 0];
    for (const rival of rivals) {
      const isCopy = headerKey(rival.impl) === headerKey(own.impl);
      const shared = and(own.when, rival.when);
      const open = isCopy ? without(shared, metCopy) : shared;
      if (without(own.when, met) === NEVER && ++extra > MOST_EXTRA) break;
      if (open === NEVER) continue;
      const found = this.meet(own, rival, open);
      pairs.push(...found);
      if (this.left < 0) break;
      const proved = found.find(({ doubt }) => doubt === undefined)?.when ?? NEVER;
      const certain = without(proved, doubtOf(rival.impl.declared)?.when ?? NEVER);
      met = or(met, certain);
      if (isCopy) metCopy = or(metCopy, certain);
    }
    return pairs;
  }

  /** The first overlap that cannot be decided. One is enough to call the impl undecided. */
  firstDoubt<R extends Rival>(own: Rival, rivals: Iterable<R>): OverlapPair<R> | undefined {
    for (const rival of rivals) {
      const pair = this.meet(own, rival, and(own.when, rival.when)).find(({ doubt }) => doubt !== undefined);
      if (pair) return pair;
    }
    return undefined;
  }

  /** At most one meeting that is proved, and one that is not. */
  private meet<R extends Rival>(own: Rival, rival: R, among: Condition): OverlapPair<R>[] {
    const found =
      --this.left < 0 && among !== NEVER
        ? [undecidedOverlap(own.impl, among, limitReason('impl comparisons'))]
        : overlapsOf(this.crate, own.impl, rival.impl, among);
    return [true, false].flatMap((isProved) => {
      const overlaps = found.filter(({ answer }) => (answer.kind !== 'undecided') === isProved);
      const [overlap] = overlaps;
      const doubt = overlap?.answer.kind === 'undecided' ? overlap.answer.reason : undefined;
      return overlap ? { rival, when: anyOf(overlaps.map(({ when }) => when)), overlap, doubt } : [];
    });
  }
}
