import { allOf, anyOf, NEVER, type Condition } from '../../cfg/condition.js';

/** One way for a fact to hold: `when` holds, and so does each of `given`. */
export interface Implication {
  readonly when: Condition;
  readonly given: readonly Fact[];
}

/** Holds exactly when one of its rules makes it. Rules may form cycles. */
export interface Fact {
  rules(): readonly Implication[];
  solved?: Condition;
}

/** The unsolved facts that `goal` rests on, each after those that it rests on, cycles aside. */
function factsBehind(goal: Fact): Map<Fact, readonly Implication[]> {
  const ordered = new Map<Fact, readonly Implication[]>();
  const entered = new Map<Fact, readonly Implication[]>();
  const stack = [{ fact: goal, isLeaving: false }];
  for (let step = stack.pop(); step; step = stack.pop()) {
    const { fact, isLeaving } = step;
    if (isLeaving) ordered.set(fact, entered.get(fact) ?? []);
    if (fact.solved !== undefined || entered.has(fact)) continue;
    const rules = fact.rules().filter((rule) => rule.when !== NEVER);
    entered.set(fact, rules);
    stack.push({ fact, isLeaving: true });
    for (const rule of rules) for (const given of rule.given) stack.push({ fact: given, isLeaving: false });
  }
  return ordered;
}

/** When `goal` holds: the least fixed point, computed over only the facts that can lead to it. */
export function solve(goal: Fact): Condition {
  const facts = factsBehind(goal);
  const values = new Map<Fact, Condition>();
  const valueOf = (fact: Fact): Condition => fact.solved ?? values.get(fact) ?? NEVER;
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (const [fact, rules] of facts) {
      const value = anyOf(rules.map(({ when, given }) => allOf([when, ...given.map(valueOf)])));
      if (value !== valueOf(fact)) hasChanged = true;
      values.set(fact, value);
    }
  }
  for (const [fact, value] of values) fact.solved = value;
  return valueOf(goal);
}
