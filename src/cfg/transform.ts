// Operations on whole conditions: substitution, quantifiers, cheapest solutions and covers.
import { Query } from '../base/caches.js';
import { cached } from '../base/collections.js';
import { LIMITS, LimitReached } from '../base/limits.js';
import {
  ALWAYS,
  and,
  branchOf,
  choose,
  diagramCaches,
  isSet,
  NEVER,
  not,
  or,
  without,
  type Condition,
} from './condition.js';

export type VariableTest = (variable: number) => boolean;

/** What each node has become. */
type Done = Map<Condition, Condition>;

/** Rebuilds a diagram from its leaves up, visiting each node once. */
function rebuild(
  condition: Condition,
  combine: (variable: number, low: Condition, high: Condition) => Condition,
  done = new Map<Condition, Condition>(),
): Condition {
  if (condition <= ALWAYS) return condition;
  let result = done.get(condition);
  if (result === undefined) {
    const { variable, low, high } = branchOf(condition);
    result = combine(variable, rebuild(low, combine, done), rebuild(high, combine, done));
    done.set(condition, result);
  }
  return result;
}

/** The variables that `condition` depends on, in the diagram's order. The nodes of `skipped` are not entered. */
export function variablesOf(condition: Condition, skipped?: ReadonlyMap<Condition, unknown>): number[] {
  const variables = new Set<number>();
  const nodes = new Set([condition]);
  for (const node of nodes) {
    if (node <= ALWAYS || skipped?.has(node)) continue;
    const { variable, low, high } = branchOf(node);
    variables.add(variable);
    nodes.add(low).add(high);
  }
  return [...variables].sort((a, b) => a - b);
}

/** Replaces variables by formulas, all at once. A variable for which `formulaOf` gives nothing stays. */
export function substitute(
  condition: Condition,
  formulaOf: (variable: number) => Condition | undefined,
  done?: Map<Condition, Condition>,
): Condition {
  if (condition <= ALWAYS) return condition;
  // Asking in order gives the variables that `formulaOf` creates the same order, which keeps the result small.
  const formulas = new Map(variablesOf(condition, done).map((variable) => [variable, formulaOf(variable)]));
  return rebuild(
    condition,
    (variable, low, high) => choose(formulas.get(variable) ?? isSet(variable), high, low),
    done,
  );
}

const RESTRICTED = { set: new Query<Condition, Done>(), unset: new Query<Condition, Done>() };

/** `condition` with one variable, given as the condition that it is set, fixed at a value. */
export function restrict(condition: Condition, literal: Condition, value: boolean): Condition {
  const fixed = branchOf(literal).variable;
  const { variable, low, high } = branchOf(condition);
  if (variable >= fixed) return variable > fixed ? condition : value ? high : low;
  const done = diagramCaches.get(RESTRICTED[value ? 'set' : 'unset'], literal, (): Done => new Map());
  return cached(done, condition, () =>
    choose(isSet(variable), restrict(high, literal, value), restrict(low, literal, value)),
  );
}

export function withUnset(condition: Condition, isChosen: VariableTest): Condition {
  return substitute(condition, (variable) => (isChosen(variable) ? NEVER : undefined));
}

/** Where some value of the chosen variables makes `condition` hold. */
export function forSome(condition: Condition, isChosen: VariableTest): Condition {
  return rebuild(condition, (variable, low, high) =>
    isChosen(variable) ? or(low, high) : choose(isSet(variable), high, low),
  );
}

/** Where `condition` holds whatever the chosen variables are. */
export function forEvery(condition: Condition, isChosen: VariableTest): Condition {
  return not(forSome(not(condition), isChosen));
}

export function atMostOne(conditions: readonly Condition[]): Condition {
  let none = ALWAYS;
  let result = ALWAYS;
  for (const condition of conditions.toSorted((a, b) => branchOf(b).variable - branchOf(a).variable)) {
    result = choose(condition, none, result);
    none = without(none, condition);
  }
  return result;
}

/** The cheapest variables to set, with all others unset, so that `condition` holds. It must be satisfiable. */
export function cheapestSolution(condition: Condition, costOf: (variable: number) => number): number[] {
  const costs = new Map([
    [NEVER, Infinity],
    [ALWAYS, 0],
  ]);
  const cost = (node: Condition): number => {
    let least = costs.get(node);
    if (least === undefined) {
      const { variable, low, high } = branchOf(node);
      least = Math.min(cost(low), cost(high) + costOf(variable));
      costs.set(node, least);
    }
    return least;
  };
  const solution: number[] = [];
  for (let node = condition; node > ALWAYS;) {
    const { variable, low, high } = branchOf(node);
    const isNeeded = cost(high) + costOf(variable) <= cost(low);
    if (isNeeded) solution.push(variable);
    node = isNeeded ? high : low;
  }
  return solution;
}

export interface Literal {
  readonly variable: number;
  readonly isSet: boolean;
}

/** A conjunction. */
export type Cube = readonly Literal[];

export function conditionOfCube(cube: Cube): Condition {
  return cube.reduceRight((rest, literal) => (literal.isSet ? and : without)(rest, isSet(literal.variable)), ALWAYS);
}

/**
 * Conjunctions whose union is `condition`, with none, and no literal, to spare (Minato and Morreale's method).
 * Undefined if that takes more than `most`.
 */
export function coverOf(condition: Condition, most: number): Cube[] | undefined {
  const cubes: Cube[] = [];
  let stepsLeft: number = LIMITS['formula size'];
  const cover = (needed: Condition, allowed: Condition, prefix: Cube): Condition => {
    if (needed === NEVER || cubes.length > most) return NEVER;
    if (--stepsLeft < 0) throw new LimitReached('formula size');
    if (allowed === ALWAYS) {
      cubes.push(prefix);
      return ALWAYS;
    }
    const variable = Math.min(branchOf(needed).variable, branchOf(allowed).variable);
    const [neededLow, neededHigh] = split(needed, variable);
    const [allowedLow, allowedHigh] = split(allowed, variable);
    const high = cover(without(neededHigh, allowedLow), allowedHigh, [...prefix, { variable, isSet: true }]);
    const low = cover(without(neededLow, allowedHigh), allowedLow, [...prefix, { variable, isSet: false }]);
    const rest = cover(or(without(neededLow, low), without(neededHigh, high)), and(allowedLow, allowedHigh), prefix);
    return or(choose(isSet(variable), high, low), rest);
  };
  cover(condition, condition, []);
  return cubes.length > most ? undefined : cubes;
}

function split(condition: Condition, variable: number): [Condition, Condition] {
  const branch = branchOf(condition);
  return branch.variable === variable ? [branch.low, branch.high] : [condition, condition];
}
