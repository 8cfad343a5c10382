import { and, NEVER, not, type Condition } from '../cfg/condition.js';
import type { Build } from '../cfg/explore.js';
import type { Crate } from '../resolve/def-map/crate.js';

/** One build of a library as a dependency, in which all that is asked for is present if it can be. */
export class OneBuild implements Build {
  /** What has been decided so far. */
  when: Condition;

  constructor(library: Crate, among: Condition) {
    this.when = and(among, not(library.condition('test')));
  }

  allows(condition: Condition): boolean {
    return and(this.when, condition) !== NEVER;
  }

  holds(condition: Condition): boolean {
    if (!this.allows(condition)) return false;
    this.when = and(this.when, condition);
    return true;
  }
}
