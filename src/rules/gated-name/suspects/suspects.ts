// Says of one word, with no name resolution, in which builds of a crate a use of it could fail.
import { Query } from '../../../base/caches.js';
import { cached } from '../../../base/collections.js';
import { withinLimits } from '../../../base/limits.js';
import { ALWAYS, anyOf, type Condition } from '../../../cfg/condition.js';
import type { Crate } from '../../../resolve/def-map/crate.js';
import { CFG_WORDS } from '../../../syntax/body/word-search.js';
import { gatedMembersNamed } from '../names/members.js';
import { GATED_WORDS } from './gated-words.js';

const SUSPECTS = new Query<Crate, Suspects>();

export function suspectsOf(crate: Crate): Suspects {
  return crate.caches.get(SUSPECTS, crate, () => new Suspects(crate));
}

export class Suspects {
  private readonly gaps = new Map<string, Condition>();

  constructor(private readonly crate: Crate) {}

  /** `!` stands for any macro that is called by a bare name. */
  gapOf(word: string): Condition {
    return this.gaps.get(word) ?? cached(this.gaps, word, () => this.search(word));
  }

  hasGatedArguments(word: string): boolean {
    return GATED_WORDS.named(this.crate, word).some(({ kind }) => kind === 'arguments');
  }

  private search(start: string): Condition {
    const gaps: Condition[] = [];
    const words = new Set([start]);
    for (const word of words) {
      if (CFG_WORDS.has(word)) return ALWAYS;
      for (const { absent } of gatedMembersNamed(this.crate, word)) gaps.push(absent);
      for (const entry of GATED_WORDS.named(this.crate, word)) {
        if (entry.kind === 'link') for (const next of entry.words()) words.add(next);
        else if (entry.kind === 'arguments' || entry.absent === ALWAYS) return ALWAYS;
        else gaps.push(entry.absent);
      }
    }
    return withinLimits(
      () => anyOf(gaps),
      () => ALWAYS,
    );
  }
}
