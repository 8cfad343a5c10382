import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkProgram } from '../support/check.js';
import { rustcLines, skipWithoutRustc } from '../support/rustc.js';

/** Each fragment kind, with code that it takes whole. */
const SAMPLES = {
  ty: ['u8', 'Vec<Vec<u8>>', "&'a mut [u8; 2]", 'fn(u8) -> u8', '<T as A<B>>::C', "dyn Fn(u8) -> u8 + 'static"],
  expr: ['1', 'a < b', 'f::<A, B>(c)', '|a, b| a + b', 'if a { 1 } else { 2 }', 'S { a: 1 }', '-x as u8', '..'],
  ident: ['a', 'r#type', 'fn'],
  path: ['a', '::a::B<C, D>', 'Fn(u8) -> u8'],
  pat: ['_', 'Some(a) | None', '&mut (a, b)', 'a @ 1..=2'],
  literal: ['1', '-1.5', '"a"', 'true'],
  lifetime: ["'a", "'static"],
  block: ['{}', '{ let a = 1; a }'],
  item: ['struct S;', '#[a] pub(crate) fn f<A, B>() {}', 'impl<A, B> T for S<A, B> {}', 'm!();'],
  meta: ['a', 'a::b(c, d)', 'a = "b"'],
  tt: ['a', '(a, b)', '=>', "'a", '::'],
};

interface Pair {
  matcher: string;
  input: string;
}

const { pair } = fc.letrec<{ pair: Pair; single: Pair; repeated: Pair; row: Pair }>((tie) => ({
  pair: fc.oneof({ depthSize: 'small' }, tie('single'), tie('repeated'), tie('row')),
  single: fc
    .constantFrom(...Object.entries(SAMPLES))
    .chain(([kind, samples]) => fc.constantFrom(...samples).map((input) => ({ matcher: `$@:${kind}`, input }))),
  repeated: fc.tuple(tie('pair'), fc.nat(3), fc.constantFrom(',', '=>')).map(([{ matcher, input }, count, mark]) => ({
    matcher: `[$(${matcher})${mark}*]`,
    input: `[${Array(count).fill(input).join(` ${mark} `)}]`,
  })),
  row: fc.tuple(tie('pair'), tie('pair')).map(([a, b]) => ({
    matcher: `(${a.matcher}, ${b.matcher})`,
    input: `(${a.input}, ${b.input})`,
  })),
}));

/** One line that has a conflict exactly when the first rule matches. */
function program({ matcher, input }: Pair, index = 0): string {
  let variables = 0;
  const named = matcher.replaceAll('@:', () => `v${variables++}:`);
  return `mod m${index} { trait T {} impl T for u8 {} macro_rules! m { (${named}) => { impl T for u8 {} }; ($($other:tt)*) => {}; } m!(${input}); }`;
}

test('a matcher takes the input that was made for it, and no more, as in rustc', (context) => {
  const pairs = fc.sample(pair, { seed: 1, numRuns: 200 });
  const tooLong = pairs.map(({ matcher, input }) => ({ matcher: `{${matcher}}`, input: `{${input}} more` }));
  const text = [...pairs, ...tooLong].map(program).join('\n');
  const expected = pairs.map((_, at) => at + 1);
  expect(checkProgram(text).findings.map(({ location }) => location.line)).toEqual(expected);
  skipWithoutRustc(context);
  expect(rustcLines(text, 'E0119').sort((a, b) => a - b)).toEqual(expected);
});

// Each row is a fragment kind and some inputs.
const NEAR_MISSES = `expr: a b | a: b | a in b | a if b | x @ y | f() g | a as u8 b | a 'b | a #[b] | a -> b | ref a | raw b
pat: a b | a: b | S {} x | a if b | a = 1 | 1 + 1
ty: 1 | u8 u8 | {} | u8, | mut
tt: -1 | a.0 | 1..2 | > > | &'a
literal: a | 1 + 1
ident: _ | 'a`;
const WHOLE = `expr: a?.b.0.await | async move { 1 } | &raw const a | break 'a 1 | 'a: loop {} | a.. | <A as B>::c()
expr: a as usize + 1 | match a {} + 1 | move || -> u8 { 1 } | a <<= 1 | #[a] 1 | for (a, b) in c {} | a = _
expr: if let A { b } = c {} else if d {} | while let a @ 1 = b {} | a.b::<C>() | m![] | a & &b | if a { } else { }.b
pat: ref mut a | -1..=1 | A::<B>::C(d) | <A>::B | &&[a, ..] | m!() | a @ S { .. }
ty: ?Sized | 'a + A | A + 'a | <<A as B>::C as D>::E | unsafe extern "C" fn()
stmt: let a: u8 = 1 | let Some(a) = b else { return } | #[a] b | fn f() {} | ;
tt: >> | <<= | <- | ..=`;

test.for([
  ['are taken whole', WHOLE, true],
  ['are passed on to the next rule', NEAR_MISSES, false],
] as const)('inputs that %s by rustc are here too', ([, table, isTaken], context) => {
  const lines = table.split('\n').flatMap((row) => {
    const [, kind, inputs] = /^(\w+): (.*)/.exec(row)!;
    return inputs.split(' | ').map((input) => ({ matcher: `$@:${kind}`, input }));
  });
  const text = lines.map(program).join('\n');
  const inputsAt = (found: number[]) => found.sort((a, b) => a - b).map((line) => lines[line - 1].input);
  const expected = isTaken ? lines.map(({ input }) => input) : [];
  expect(inputsAt(checkProgram(text).findings.map(({ location }) => location.line))).toEqual(expected);
  skipWithoutRustc(context);
  expect(inputsAt(rustcLines(text, 'E0119'))).toEqual(expected);
});

test('a mutated matcher or input costs no other code', () => {
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(3),
    fc.constantFrom('', '$', '$(', ')*', ')+', '$()*', ':', '<', '|', ',', '#'),
  );
  const mutate = (text: string, [place, length, put]: [number, number, string]) =>
    text.slice(0, place % text.length) + put + text.slice((place % text.length) + length);
  fc.assert(
    fc.property(pair, edit, edit, ({ matcher, input }, first, second) => {
      const { findings } = checkProgram({
        'src/lib.rs': 'mod other;\ntrait Found {}\nimpl Found for u8 {}\nimpl Found for u8 {}',
        'src/other.rs': program({ matcher: mutate(matcher, first), input: mutate(input, second) }),
      });
      expect(findings.filter(({ location }) => location.file === 'src/lib.rs')).toHaveLength(1);
    }),
    { seed: 1, numRuns: 300 },
  );
});
