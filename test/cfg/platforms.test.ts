import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allOf, NEVER, PLATFORM_BITS } from '../../src/cfg/condition.js';
import { platformPredicates } from '../../src/cfg/platform-text.js';
import {
  allTriples,
  DEFAULT_TRIPLES,
  onPlatforms,
  platformsNamed,
  platformsOf,
  platformsWith,
  triplesIn,
} from '../../src/cfg/platforms.js';
import { lowerPredicate, parsePredicate } from '../../src/cfg/predicate.js';

const lower = (text: string) =>
  lowerPredicate(parsePredicate(text), {
    option: ({ name, value }) => onPlatforms(platformsWith(name, value)),
    unknown: () => expect.unreachable(text),
  });
const defaultsWith = (text: string) => triplesIn(platformsOf(lower(text)) & platformsNamed(DEFAULT_TRIPLES));

test('the data has every default platform, and fits the bits kept for it', () => {
  expect(allTriples()).toEqual(expect.arrayContaining([...DEFAULT_TRIPLES]));
  expect(allTriples().length).toBeLessThanOrEqual(2 ** PLATFORM_BITS);
});

test('platform cfgs depend on each other as they do in rustc', () => {
  expect(lower('all(unix, windows)')).toBe(NEVER);
  expect(lower('all(target_os = "macos", not(unix))')).toBe(NEVER);
  expect(lower('all(target_pointer_width = "32", target_pointer_width = "64")')).toBe(NEVER);
  expect(triplesIn(platformsOf(lower('all(unix, target_arch = "wasm32")')))).toContain('wasm32-unknown-emscripten');
  expect(defaultsWith('target_pointer_width = "32"')).toEqual(['i686-unknown-linux-gnu', 'wasm32-unknown-unknown']);
  expect(lower('constructor')).toBe(NEVER);
});

test('any set of platforms survives becoming a condition', () => {
  fc.assert(
    fc.property(fc.subarray([...allTriples()]), (triples) => {
      expect(triplesIn(platformsOf(onPlatforms(platformsNamed(triples))))).toEqual(triples);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test.each([
  ['all(unix, target_os = "freebsd")', ['target_os = "freebsd"']],
  ['not(not(windows))', ['windows']],
  ['any(unix, not(unix))', []],
  ['all(unix, target_pointer_width = "32")', ['unix', 'target_pointer_width = "32"']],
])('%s is written simply', (text, expected) => {
  expect(platformPredicates(platformsOf(lower(text)))).toEqual(expected);
});

test('the text for a set of platforms means that set', () => {
  const atom = fc.constantFrom(
    'unix',
    'windows',
    'target_os = "linux"',
    'target_os = "macos"',
    'target_arch = "x86"',
    'target_family = "wasm"',
    'target_endian = "big"',
    'target_env = "musl"',
    'target_has_atomic = "64"',
  );
  const literal = fc.oneof(
    atom,
    atom.map((it) => `not(${it})`),
  );
  const terms = fc.array(fc.array(literal, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 2 });
  fc.assert(
    fc.property(terms, (lists) => {
      const condition = lower(`any(${lists.map((list) => `all(${list.join()})`).join()})`);
      expect(allOf(platformPredicates(platformsOf(condition)).map(lower))).toBe(condition);
    }),
    { seed: 1, numRuns: 40 },
  );
});
