import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LimitReached } from '../../src/base/limits.js';
import {
  allOf,
  ALWAYS,
  and,
  anyOf,
  branchOf,
  choose,
  implies,
  intersects,
  isSet,
  NEVER,
  newVariable,
  not,
  or,
  without,
  type Condition,
} from '../../src/cfg/condition.js';
import { explore } from '../../src/cfg/explore.js';
import {
  atMostOne,
  cheapestSolution,
  conditionOfCube,
  coverOf,
  forEvery,
  forSome,
  substitute,
  variablesOf,
} from '../../src/cfg/transform.js';

const RUNS = { seed: 1, numRuns: 300 };
const VARIABLES = Array.from({ length: 5 }, newVariable);
/** Bit i of a row is the value of the i-th variable. */
const ROWS = Array.from({ length: 2 ** VARIABLES.length }, (_, row) => row);
const bitOf = (variable: number) => 1 << VARIABLES.indexOf(variable);

interface Formula {
  condition: Condition;
  holds(row: number): boolean;
}

function tableOf(condition: Condition): boolean[] {
  return ROWS.map((row) => {
    let node = condition;
    while (node > ALWAYS) node = row & bitOf(branchOf(node).variable) ? branchOf(node).high : branchOf(node).low;
    return node === ALWAYS;
  });
}

const conditionsOf = (formulas: Formula[]) => formulas.map(({ condition }) => condition);
const variable = fc.constantFrom(...VARIABLES);
const formula: fc.Arbitrary<Formula> = fc.letrec<{ formula: Formula }>((tie) => {
  const part = tie('formula');
  const parts = fc.array(part, { maxLength: 4 });
  const operation = (arity: number, build, holds) =>
    fc.array(part, { minLength: arity, maxLength: arity }).map((all) => ({
      condition: build(...conditionsOf(all)),
      holds: (row) => holds(...all.map((it) => it.holds(row))),
    }));
  const counting = (build, holds) =>
    parts.map((all) => ({
      condition: build(conditionsOf(all)),
      holds: (row) => holds(all.filter((it) => it.holds(row)).length, all.length),
    }));
  return {
    formula: fc.oneof(
      { maxDepth: 4 },
      variable.map((it) => ({ condition: isSet(it), holds: (row) => (row & bitOf(it)) !== 0 })),
      operation(1, not, (a) => !a),
      operation(2, and, (a, b) => a && b),
      operation(2, or, (a, b) => a || b),
      operation(2, without, (a, b) => a && !b),
      operation(3, choose, (a, b, c) => (a ? b : c)),
      counting(allOf, (held, all) => held === all),
      counting(anyOf, (held) => held > 0),
      counting(atMostOne, (held) => held <= 1),
    ),
  };
}).formula;

describe('against truth tables', () => {
  test('a diagram has the table of its formula', () => {
    fc.assert(
      fc.property(formula, (it) => void expect(tableOf(it.condition)).toEqual(ROWS.map(it.holds))),
      RUNS,
    );
  });

  test('formulas with one table are one number', () => {
    const ofRow = (row: number) => allOf(VARIABLES.map((it) => (row & bitOf(it) ? isSet(it) : not(isSet(it)))));
    fc.assert(
      fc.property(formula, (it) => anyOf(ROWS.filter(it.holds).map(ofRow)) === it.condition),
      RUNS,
    );
  });

  test('implication', () => {
    fc.assert(
      fc.property(
        formula,
        formula,
        (a, b) => implies(a.condition, b.condition) === ROWS.every((row) => !a.holds(row) || b.holds(row)),
      ),
      RUNS,
    );
  });

  test('intersection', () => {
    fc.assert(
      fc.property(
        formula,
        formula,
        (a, b) => intersects(a.condition, b.condition) === ROWS.some((row) => a.holds(row) && b.holds(row)),
      ),
      RUNS,
    );
  });

  test('quantifiers, substitution and the variables that matter', () => {
    fc.assert(
      fc.property(formula, variable, formula, ({ condition, holds }, chosen, other) => {
        const low = (row: number) => holds(row & ~bitOf(chosen));
        const high = (row: number) => holds(row | bitOf(chosen));
        const isChosen = (it: number) => it === chosen;
        expect(tableOf(forSome(condition, isChosen))).toEqual(ROWS.map((row) => low(row) || high(row)));
        expect(tableOf(forEvery(condition, isChosen))).toEqual(ROWS.map((row) => low(row) && high(row)));
        const replaced = substitute(condition, (it) => (isChosen(it) ? other.condition : undefined));
        expect(tableOf(replaced)).toEqual(ROWS.map((row) => (other.holds(row) ? high(row) : low(row))));
        expect(variablesOf(condition).includes(chosen)).toBe(ROWS.some((row) => low(row) !== high(row)));
      }),
      RUNS,
    );
  });

  test('the cheapest solution is a solution, and none is cheaper', () => {
    const costs = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 5, maxLength: 5 });
    fc.assert(
      fc.property(formula, costs, ({ condition, holds }, prices) => {
        fc.pre(condition !== NEVER);
        const priceOf = (row: number) => prices.reduce((sum, price, bit) => sum + ((row >> bit) & 1) * price, 0);
        const solution = cheapestSolution(condition, (it) => priceOf(bitOf(it)));
        const row = solution.reduce((bits, it) => bits | bitOf(it), 0);
        expect(holds(row)).toBe(true);
        expect(priceOf(row)).toBe(Math.min(...ROWS.filter(holds).map(priceOf)));
      }),
      RUNS,
    );
  });

  test('a cover is exact, with no term to spare', () => {
    fc.assert(
      fc.property(formula, ({ condition }) => {
        const terms = coverOf(condition, 32)!.map(conditionOfCube);
        expect(anyOf(terms)).toBe(condition);
        terms.forEach((_, index) => expect(anyOf(terms.toSpliced(index, 1))).not.toBe(condition));
      }),
      RUNS,
    );
  });

  test('exploring gives each assumed build the one outcome that it would compute', () => {
    fc.assert(
      fc.property(formula, formula, formula, (assumed, first, second) => {
        const compute = (holds) => (holds(first) ? 'first' : holds(second) ? 'second' : 'neither');
        const outcomes = explore(assumed.condition, (build) => compute((it) => build.holds(it.condition)));
        const tables = outcomes.map(({ when }) => tableOf(when));
        for (const row of ROWS) {
          const values = outcomes.filter((_, index) => tables[index][row]).map(({ value }) => value);
          expect(values).toEqual(assumed.holds(row) ? [compute((it) => it.holds(row))] : []);
        }
      }),
      RUNS,
    );
  });
});

describe('limits', () => {
  const fresh = (count: number) => Array.from({ length: count }, () => isSet(newVariable()));

  test('a formula with no small diagram stops, and earlier formulas keep their numbers', () => {
    const [left, right] = [fresh(40), fresh(40)];
    const before = and(left[0], or(right[0], right[1]));
    expect(() => anyOf(left.map((it, index) => and(it, right[index])))).toThrow(LimitReached);
    expect(or(and(left[0], right[0]), and(right[1], left[0]))).toBe(before);
  });

  test('a formula over more variables than the stack could walk stops', () => {
    expect(() => not(allOf(fresh(50_000)))).toThrow(LimitReached);
  });

  test('a formula over 2,000 variables can be walked', () => {
    const all = allOf(fresh(2_000));
    expect(cheapestSolution(all, () => 1)).toHaveLength(2_000);
    expect(substitute(not(all), () => undefined)).toBe(not(all));
    expect(coverOf(all, 1)![0]).toHaveLength(2_000);
  });

  test('exploring stops rather than enumerate', () => {
    const questions = fresh(30);
    expect(() => explore(ALWAYS, (build) => questions.map((it) => build.holds(it)))).toThrow(/build branches/);
  });
});
