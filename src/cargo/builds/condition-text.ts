// A condition over atoms as people read it: as a short `cfg` predicate, and in words.
import { listInWords } from '../../base/words.js';
import { unreachable } from '../../base/errors.js';
import { ALWAYS, and, anyOf, implies, not, type Condition } from '../../cfg/condition.js';
import { platformPredicates } from '../../cfg/platform-text.js';
import { platformsInWords } from '../../cfg/platform-words.js';
import { everyPlatform, onPlatforms, splitByPlatform, type PlatformSet } from '../../cfg/platforms.js';
import { printList, printOption } from '../../cfg/predicate.js';
import {
  cheapestSolution,
  conditionOfCube,
  coverOf,
  variablesOf,
  type Cube,
  type Literal,
} from '../../cfg/transform.js';
import { meaningOf } from '../features/variables.js';
import type { Package } from '../model.js';

const MOST_TERMS = 24;
const LONGEST_FORMULA = 120;

interface Term {
  readonly platforms: PlatformSet;
  readonly cube: Cube;
}

/** Undefined where the formula takes too many terms to be worth reading. */
function termsOf(atoms: Condition): Term[] | undefined {
  const split = [...splitByPlatform(atoms)];
  const terms = new Map<Condition, Term>();
  for (const [rest] of split) {
    const cubes = coverOf(rest, MOST_TERMS);
    if (!cubes) return undefined;
    for (const cube of cubes) {
      const holds = conditionOfCube(cube);
      const platforms = split.reduce((all, [other, set]) => (implies(holds, other) ? all | set : all), 0n);
      terms.set(and(onPlatforms(platforms), holds), { platforms, cube });
    }
  }
  if (terms.size > MOST_TERMS) return undefined;
  for (const term of [...terms.keys()]) {
    if (implies(term, anyOf([...terms.keys()].filter((other) => other !== term)))) terms.delete(term);
  }
  return [...terms.values()];
}

/** Another package's feature is `package/feature`, as on a command line. */
function featureName(variable: number, viewer: Package): string | undefined {
  const meaning = meaningOf(variable);
  if (meaning.kind !== 'feature' && meaning.kind !== 'optional dependency') return undefined;
  const name = meaning.kind === 'feature' ? meaning.name : `dep:${meaning.key}`;
  return meaning.packageName === viewer.name ? name : `${meaning.packageName}/${name}`;
}

function printVariable(variable: number, viewer: Package): string {
  const meaning = meaningOf(variable);
  switch (meaning.kind) {
    case 'feature':
    case 'optional dependency':
      return printOption({ name: 'feature', value: featureName(variable, viewer) });
    case 'test':
      return 'test';
    case 'debug assertions':
      return 'debug_assertions';
    case 'codegen':
    case 'flag':
    case 'build script':
      return printOption(meaning.option);
    case 'unknown':
      return meaning.text;
    case 'platform':
    case 'requested':
    case 'whole workspace':
    case 'default members':
    case 'selected dependent':
    case 'dev-dependencies':
    case 'unit tests':
      throw new Error(`a ${meaning.kind} variable is not an atom`);
    default:
      return unreachable(meaning);
  }
}

function printLiteral({ variable, isSet }: Literal, viewer: Package): string {
  const text = printVariable(variable, viewer);
  return isSet ? text : `not(${text})`;
}

/** Sorted, since the order of variables depends on which files were read first. */
function partsOf({ platforms, cube }: Term, viewer: Package): string[] {
  const printed = (isSet: boolean): string[] =>
    cube
      .filter((literal) => literal.isSet === isSet)
      .map((literal) => printLiteral(literal, viewer))
      .sort();
  return [...platformPredicates(platforms), ...printed(true), ...printed(false)];
}

function printTerms(terms: readonly Term[], viewer: Package): string {
  const lists = terms.map((term) => partsOf(term, viewer));
  const common = (lists[0] ?? []).filter((part) => lists.every((list) => list.includes(part)));
  if (lists.length === 1) return printList('all', common);
  const rests = lists.map((list) =>
    printList(
      'all',
      list.filter((part) => !common.includes(part)),
    ),
  );
  return printList('all', [...common, printList('any', rests.sort())]);
}

/** One of the ways for a formula to hold. */
function exampleOf(atoms: Condition): Term[] {
  return [...splitByPlatform(atoms)].slice(0, 1).map(([rest, platforms]) => {
    const solution = cheapestSolution(rest, () => 1);
    let cube = variablesOf(rest).map((variable) => ({ variable, isSet: solution.includes(variable) }));
    for (const literal of [...cube]) {
      const shorter = cube.filter((other) => other !== literal);
      if (implies(conditionOfCube(shorter), rest)) cube = shorter;
    }
    return { platforms, cube };
  });
}

function exactString(atoms: Condition, viewer: Package): string | undefined {
  const terms = termsOf(atoms);
  const direct = terms && printTerms(terms, viewer);
  if (terms && terms.length <= 2) return direct;
  const opposite = termsOf(not(atoms));
  const negated = opposite && `not(${printTerms(opposite, viewer)})`;
  return direct === undefined || (negated !== undefined && negated.length < direct.length) ? negated : direct;
}

/**
 * A short `cfg` predicate for `atoms` as `viewer` would write it, or null if it always holds.
 * For a formula with no short form, it is one of the ways in which the formula holds.
 */
export function conditionString(atoms: Condition, viewer: Package): string | null {
  return atoms === ALWAYS ? null : (exactString(atoms, viewer) ?? printTerms(exampleOf(atoms), viewer));
}

function termInWords({ platforms, cube }: Term, viewer: Package): string {
  const features = (isSet: boolean): string[] =>
    cube
      .flatMap((literal) => (literal.isSet === isSet ? (featureName(literal.variable, viewer) ?? []) : []))
      .sort()
      .map((name) => `\`${name}\``);
  const [on, off] = [features(true), features(false)];
  const phrases: string[] = [];
  if (on.length > 0)
    phrases.push(on.length === 1 ? `with the feature ${on[0]}` : `with the features ${listInWords(on)} together`);
  if (off.length > 0) phrases.push(`without the feature${off.length === 1 ? '' : 's'} ${listInWords(off)}`);
  const others = cube
    .filter(({ variable }) => featureName(variable, viewer) === undefined)
    .map(({ variable, isSet }) => {
      const { kind } = meaningOf(variable);
      if (kind === 'test') return isSet ? 'in unit tests' : 'outside unit tests';
      if (kind === 'debug assertions') return isSet ? 'in debug builds' : 'in release builds';
      return `${isSet ? 'with' : 'without'} \`cfg(${printVariable(variable, viewer)})\``;
    });
  phrases.push(...others.sort());
  if (platforms !== everyPlatform()) phrases.push(`on ${platformsInWords(platforms)}`);
  return listInWords(phrases);
}

/** "It happens only with the features `html` and `pdf` together", or null if `atoms` always holds. */
export function conditionInWords(atoms: Condition, viewer: Package): string | null {
  if (atoms === ALWAYS) return null;
  const terms = termsOf(atoms);
  if (terms && terms.length > 0 && terms.length <= 3) {
    const words = terms.map((term) => termInWords(term, viewer)).sort();
    return `It happens ${words[0]?.startsWith('on every ') ? '' : 'only '}${words.join(', or ')}`;
  }
  const exact = exactString(atoms, viewer);
  if (exact !== undefined && exact.length <= LONGEST_FORMULA) return `It happens only where \`${exact}\` holds`;
  return `It happens only in some builds, such as ${exampleOf(atoms)
    .map((term) => termInWords(term, viewer))
    .join('')}`;
}
