import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ALWAYS, NEVER } from '../../src/cfg/condition.js';
import { lowerPredicate, parsePredicate, type CfgExpr } from '../../src/cfg/predicate.js';

const option = (name: string, value?: string) => ({ kind: 'option', name, value });

test.each([
  ['unix', option('unix')],
  ['r#unix,', option('unix')],
  ['größe', option('größe')],
  ['all', option('all')],
  ['r#true', option('true')],
  ['true', { kind: 'constant', value: true }],
  ['feature="a"', option('feature', 'a')],
  ['feature /* ) */ = // "b"\n "a"', option('feature', 'a')],
  ['feature = r##"a"#b"##', option('feature', 'a"#b')],
  [String.raw`feature = "\x61\u{6_2}\"\\\n"`, option('feature', 'ab"\\\n')],
  ['feature = "a\\\n   b"', option('feature', 'ab')],
  ['any()', { kind: 'any', parts: [] }],
  ['not(unix,)', { kind: 'not', part: option('unix') }],
  ['any(version("1.80"), a)', { kind: 'any', parts: [{ kind: 'unknown', text: 'version("1.80")' }, option('a')] }],
])('reads %j', (text, expected) => {
  expect(parsePredicate(text)).toEqual(expected);
});

test.each(['', 'a b', 'a, b', 'not()', 'not(a, b)', 'all(a', 'all(a,,b)', 'a = 1', 'a = "b', 'a = b"c"', 'a::b', '$a'])(
  '%j is unknown',
  (text) => expect(parsePredicate(text).kind).toBe('unknown'),
);

test.each(['not(', '(', '"', '/*', 'r#', 'r#"', '\\', 'version('])('100,000 times %j is unknown', (piece) => {
  expect(parsePredicate(piece.repeat(100_000)).kind).toBe('unknown');
});

const predicate = fc.letrec<{ predicate: CfgExpr }>((tie) => ({
  predicate: fc.oneof(
    { maxDepth: 4 },
    fc.record({
      kind: fc.constant('option' as const),
      name: fc.constantFrom('unix', 'feature', '_a1', 'r'),
      value: fc.option(fc.string(), { nil: undefined }),
    }),
    fc.record({ kind: fc.constant('constant' as const), value: fc.boolean() }),
    fc.record({ kind: fc.constant('not' as const), part: tie('predicate') }),
    fc.record({
      kind: fc.constantFrom('all' as const, 'any' as const),
      parts: fc.array(tie('predicate'), { maxLength: 3 }),
    }),
  ),
})).predicate;

function tokensOf(it): string[] {
  if (it.kind === 'constant') return [String(it.value)];
  if (it.kind === 'option') return it.value === undefined ? [it.name] : [it.name, '=', JSON.stringify(it.value)];
  return [it.kind, '(', ...(it.parts ?? [it.part]).flatMap((part) => [...tokensOf(part), ',']), ')'];
}

test('a predicate survives printing with any spacing', () => {
  const gap = fc.constantFrom('', ' ', '\n\t', '/* ", */', '// )\n');
  fc.assert(
    fc.property(predicate, gap, (it, between) => void expect(parsePredicate(tokensOf(it).join(between))).toEqual(it)),
    { seed: 1, numRuns: 500 },
  );
});

test('mutated text always gives a predicate that can be lowered', () => {
  const piece = fc.oneof(
    fc.constantFrom(...'()",=\\#r', '/*', '*/', '//', '\\u{110000}', '\\u{_}', ''),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), piece), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(predicate, edits, (it, changes) => {
      const text = changes.reduce((before, [place, removed, added]) => {
        const at = place % (before.length + 1);
        return before.slice(0, at) + added + before.slice(at + removed);
      }, tokensOf(it).join(''));
      const lowered = lowerPredicate(parsePredicate(text), { option: () => ALWAYS, unknown: () => NEVER });
      expect([ALWAYS, NEVER]).toContain(lowered);
    }),
    { seed: 1, numRuns: 3000 },
  );
});
