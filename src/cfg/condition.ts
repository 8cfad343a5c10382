import { LIMITS, LimitReached } from '../base/limits.js';

/**
 * A boolean formula, as a node of one shared reduced ordered decision diagram. Equal formulas are the same number,
 * so `=== NEVER` is the satisfiability test and no feature set is ever enumerated.
 */
export type Condition = number & { readonly brand: 'Condition' };

export const NEVER = 0 as Condition;
export const ALWAYS = 1 as Condition;

export interface Branch {
  /** Variables are numbered in order of creation, and lower ones are tested first. */
  readonly variable: number;
  readonly low: Condition;
  readonly high: Condition;
}

/** The first variables spell a platform's index in binary, so that every diagram tests the platform first. */
export const PLATFORM_BITS = 9;

const LEAF = Number.MAX_SAFE_INTEGER;
const branches: Branch[] = [
  { variable: LEAF, low: NEVER, high: NEVER },
  { variable: LEAF, low: ALWAYS, high: ALWAYS },
];
const nodesByVariable = Array.from({ length: PLATFORM_BITS }, () => new Map<number, Condition>());
const conjunctions = new Map<number, Condition>();
const negations = new Map<Condition, Condition>();
const PAIR = 2 ** 26;
let stepsLeft = 0;

export function branchOf(condition: Condition): Branch {
  return branches[condition] as Branch;
}

export function newVariable(): number {
  return nodesByVariable.push(new Map()) - 1;
}

export function isSet(variable: number): Condition {
  return node(variable, NEVER, ALWAYS);
}

function node(variable: number, low: Condition, high: Condition): Condition {
  if (low === high) return low;
  const nodes = nodesByVariable[variable] as Map<number, Condition>;
  let found = nodes.get(low * PAIR + high);
  if (found === undefined) {
    found = (branches.push({ variable, low, high }) - 1) as Condition;
    nodes.set(low * PAIR + high, found);
  }
  return found;
}

export function not(condition: Condition): Condition {
  if (condition <= ALWAYS) return condition === NEVER ? ALWAYS : NEVER;
  let result = negations.get(condition);
  if (result === undefined) {
    const { variable, low, high } = branchOf(condition);
    result = node(variable, not(low), not(high));
    negations.set(condition, result).set(result, condition);
  }
  return result;
}

function conjoin(a: Condition, b: Condition): Condition {
  if (a === b || b === ALWAYS || a === NEVER) return a;
  if (a === ALWAYS || b === NEVER) return b;
  const key = a < b ? a * PAIR + b : b * PAIR + a;
  let result = conjunctions.get(key);
  if (result === undefined) {
    if (--stepsLeft < 0) throw new LimitReached('formula size');
    const left = branchOf(a);
    const right = branchOf(b);
    const variable = Math.min(left.variable, right.variable);
    const splitsLeft = left.variable === variable;
    const splitsRight = right.variable === variable;
    result = node(
      variable,
      conjoin(splitsLeft ? left.low : a, splitsRight ? right.low : b),
      conjoin(splitsLeft ? left.high : a, splitsRight ? right.high : b),
    );
    conjunctions.set(key, result);
  }
  return result;
}

/** @throws LimitReached, as do all the operations built on it. */
export function and(a: Condition, b: Condition): Condition {
  stepsLeft = LIMITS['formula size'];
  return conjoin(a, b);
}

export function or(a: Condition, b: Condition): Condition {
  return not(and(not(a), not(b)));
}

export function without(a: Condition, b: Condition): Condition {
  return and(a, not(b));
}

export function choose(test: Condition, then: Condition, otherwise: Condition): Condition {
  return then === otherwise ? then : or(and(test, then), without(otherwise, test));
}

export function implies(a: Condition, b: Condition): boolean {
  return without(a, b) === NEVER;
}

export function allOf(conditions: readonly Condition[]): Condition {
  return conditions.reduceRight(and, ALWAYS);
}

export function anyOf(conditions: readonly Condition[]): Condition {
  return conditions.reduceRight(or, NEVER);
}
