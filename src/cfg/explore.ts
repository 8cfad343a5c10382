import { LIMITS, LimitReached } from '../base/limits.js';
import { and, intersects, NEVER, without, type Condition } from './condition.js';

/** A build whose conditions are decided only when something asks about them. */
export interface Build {
  holds(condition: Condition): boolean;
  /** Whether `condition` can still hold. Decides nothing. */
  allows(condition: Condition): boolean;
}

export interface Outcome<T> {
  readonly when: Condition;
  readonly value: T;
}

/**
 * Runs `compute` once for each way of answering the questions that it asks. The outcomes' conditions partition
 * `assumed`. `compute` must ask the same questions whenever it gets the same answers.
 */
export function explore<T>(assumed: Condition, compute: (build: Build) => T): Outcome<T>[] {
  const outcomes: Outcome<T>[] = [];
  const waiting = assumed === NEVER ? [] : [assumed];
  for (let start = waiting.pop(); start !== undefined; start = waiting.pop()) {
    if (outcomes.length >= LIMITS['build branches']) throw new LimitReached('build branches');
    let when = start;
    const value = compute({
      allows: (condition) => intersects(when, condition),
      holds(condition) {
        const holding = and(when, condition);
        if (holding === NEVER) return false;
        if (holding !== when) waiting.push(without(when, condition));
        when = holding;
        return true;
      },
    });
    outcomes.push({ when, value });
  }
  return outcomes;
}
