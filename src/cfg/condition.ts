// Conditions: sets of builds, held as binary decision diagrams (Bryant, 1986). Every item, name and fault has one.
import { Caches } from '../base/caches.js';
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

/** Every walk of a diagram recurses once for each variable on a path, and must stay inside the stack. */
const LONGEST_PATH = 2_500;

// Typed arrays, because millions of objects would burden the collector, and a Map keyed by three numbers is slow.
const [VARIABLE, LOW, HIGH, HEIGHT] = [0, 1, 2, 3];
/** NEVER until it is asked for. */
const NEGATION = 4;
const FIELDS = 5;

const LEAF = 2 ** 30 - 1;
/** The fields of each node in turn. */
let nodes = new Int32Array(FIELDS << 13);
nodes.set([LEAF, NEVER, NEVER, 0, ALWAYS, LEAF, ALWAYS, ALWAYS, 0, NEVER]);
let nodeCount = 2;
/** An open-addressed set of all the nodes but the leaves, at most half full. */
let slots = new Int32Array(1 << 14);
/** Recent results of `choose`, each after its three arguments. A newer one overwrites an older. */
let results = new Int32Array(slots.length * 4);
let variableCount = PLATFORM_BITS;
let stepsLeft = 0;

/** For facts about conditions and platforms alone. They last as long as the diagram, so must refer to nothing else. */
export const diagramCaches = new Caches();

const variableOf = (node: Condition): number => nodes[node * FIELDS + VARIABLE] as number;
const lowOf = (node: Condition): Condition => nodes[node * FIELDS + LOW] as Condition;
const highOf = (node: Condition): Condition => nodes[node * FIELDS + HIGH] as Condition;
const heightOf = (node: Condition): number => nodes[node * FIELDS + HEIGHT] as number;

export function branchOf(condition: Condition): Branch {
  return { variable: variableOf(condition), low: lowOf(condition), high: highOf(condition) };
}

export function newVariable(): number {
  return variableCount++;
}

export function isSet(variable: number): Condition {
  return intern(variable, NEVER, ALWAYS);
}

function hash(a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35);
  return (mixed ^ (mixed >>> 15)) & (slots.length - 1);
}

/** The slot that holds this node, or else the empty one where it belongs. */
function slotOf(variable: number, low: Condition, high: Condition): number {
  for (let slot = hash(variable, low, high); ; slot = (slot + 1) & (slots.length - 1)) {
    const held = slots[slot] as Condition;
    if (held === NEVER || (variableOf(held) === variable && lowOf(held) === low && highOf(held) === high)) return slot;
  }
}

function grow(): void {
  const before = nodes;
  nodes = new Int32Array(before.length * 2);
  nodes.set(before);
  slots = new Int32Array(slots.length * 2);
  if (slots.length <= 1 << 20) results = new Int32Array(slots.length * 4);
  for (let node = 2 as Condition; node < nodeCount; node++) {
    slots[slotOf(variableOf(node), lowOf(node), highOf(node))] = node;
  }
}

function intern(variable: number, low: Condition, high: Condition): Condition {
  if (low === high) return low;
  const slot = slotOf(variable, low, high);
  if (slots[slot] !== NEVER) return slots[slot] as Condition;
  const height = 1 + Math.max(heightOf(low), heightOf(high));
  if (height > LONGEST_PATH) throw new LimitReached('formula size');
  const made = nodeCount++;
  nodes[made * FIELDS + VARIABLE] = variable;
  nodes[made * FIELDS + LOW] = low;
  nodes[made * FIELDS + HIGH] = high;
  nodes[made * FIELDS + HEIGHT] = height;
  slots[slot] = made;
  if (nodeCount * 2 === slots.length) grow();
  return made as Condition;
}

export function not(condition: Condition): Condition {
  let negation = nodes[condition * FIELDS + NEGATION] as Condition;
  if (negation === NEVER && condition !== ALWAYS) {
    negation = intern(variableOf(condition), not(lowOf(condition)), not(highOf(condition)));
    nodes[condition * FIELDS + NEGATION] = negation;
    nodes[negation * FIELDS + NEGATION] = condition;
  }
  return negation;
}

function combine(test: Condition, then: Condition, otherwise: Condition, depth: number): Condition {
  if (test === ALWAYS || then === otherwise) return then;
  if (test === NEVER) return otherwise;
  if ((then === ALWAYS || then === test) && (otherwise === NEVER || otherwise === test)) return test;
  const at = (hash(test, then, otherwise) * 4) & (results.length - 1);
  if (results[at] === test && results[at + 1] === then && results[at + 2] === otherwise) {
    return results[at + 3] as Condition;
  }
  if (--stepsLeft < 0 || depth > LONGEST_PATH) throw new LimitReached('formula size');
  const a = variableOf(test);
  const b = variableOf(then);
  const c = variableOf(otherwise);
  const top = Math.min(a, b, c);
  const low = combine(
    a === top ? lowOf(test) : test,
    b === top ? lowOf(then) : then,
    c === top ? lowOf(otherwise) : otherwise,
    depth + 1,
  );
  const high = combine(
    a === top ? highOf(test) : test,
    b === top ? highOf(then) : then,
    c === top ? highOf(otherwise) : otherwise,
    depth + 1,
  );
  const result = intern(top, low, high);
  results[at] = test;
  results[at + 1] = then;
  results[at + 2] = otherwise;
  results[at + 3] = result;
  return result;
}

/** @throws LimitReached, as do all the operations built on it. */
export function choose(test: Condition, then: Condition, otherwise: Condition): Condition {
  stepsLeft = LIMITS['formula size'];
  return combine(test, then, otherwise, 0);
}

export function and(a: Condition, b: Condition): Condition {
  if (a === ALWAYS || a === b) return b;
  if (b === ALWAYS) return a;
  return a < b ? choose(a, b, NEVER) : choose(b, a, NEVER);
}

export function or(a: Condition, b: Condition): Condition {
  return a < b ? choose(a, ALWAYS, b) : choose(b, ALWAYS, a);
}

export function without(a: Condition, b: Condition): Condition {
  return a === b ? NEVER : choose(b, NEVER, a);
}

/** Whether both can hold at once. It first follows one likely path, which usually answers with no new node. */
export function intersects(a: Condition, b: Condition): boolean {
  let left = a;
  let right = b;
  while (left > ALWAYS && right > ALWAYS) {
    const one = branchOf(left);
    const other = branchOf(right);
    const top = Math.min(one.variable, other.variable);
    const isHigh = (one.variable !== top || one.high !== NEVER) && (other.variable !== top || other.high !== NEVER);
    if (one.variable === top) left = isHigh ? one.high : one.low;
    if (other.variable === top) right = isHigh ? other.high : other.low;
  }
  return (left !== NEVER && right !== NEVER) || and(a, b) !== NEVER;
}

export function implies(a: Condition, b: Condition): boolean {
  return without(a, b) === NEVER;
}

/** Working from the last variable to the first adds each operand on top, instead of copying all that came before. */
function lastFirst(conditions: readonly Condition[]): readonly Condition[] {
  return conditions.length < 3 ? conditions : conditions.toSorted((a, b) => variableOf(b) - variableOf(a));
}

export function allOf(conditions: readonly Condition[]): Condition {
  return lastFirst(conditions).reduce(and, ALWAYS);
}

export function anyOf(conditions: readonly Condition[]): Condition {
  return lastFirst(conditions).reduce(or, NEVER);
}
