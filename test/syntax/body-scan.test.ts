import fc from 'fast-check';
import { expect, test } from 'vitest';
import { itemTreeData } from '../../scripts/support/item-tree-data.js';
import { editedBodiesOf } from '../../src/syntax/lexer/same-tokens.js';
import { checkProgram, toolkit } from '../support/check.js';

const { grammar } = toolkit;
const SEEDED = { seed: 1, numRuns: 300 };

/** Each holds a brace or a quote that a careless scan would count. */
const TRAPS = [
  '"}"',
  '"\\"}"',
  '"\\\\"',
  'r"\\"',
  'r#"}"{"#',
  'br##"#"#}"##',
  'c"{"',
  "'}'",
  "'\\''",
  "'\"'",
  "b'{'",
  "'\\u{7d}'",
  "'😀'",
  "'a: loop {}",
  "&'a b",
  '// }"\n',
  '/* } /* { */ " */',
  '/// {\n',
  'r#fn',
  'bar"}"',
  'a / b',
  '1.0',
  ';',
];

const { code } = fc.letrec<{ code: string; piece: string }>((tie) => ({
  code: fc.array(tie('piece'), { maxLength: 5 }).map((pieces) => pieces.join(' ')),
  piece: fc.oneof(
    { depthSize: 'small' },
    fc.constantFrom(...TRAPS),
    fc
      .tuple(fc.constantFrom('{#}', '(#)', '[#]', 'm!{#}', 'fn g() {#}', 'impl Tr for S { fn h() {#} }'), tie('code'))
      .map(([shell, inside]) => shell.replace('#', () => inside)),
  ),
}));

const file = fc
  .array(
    fc.tuple(
      fc.constantFrom(
        'fn f() {#}',
        'fn f<const N: usize>() -> A<{ N }> where [u8; N]: Sized {#}',
        'impl S { const fn f(g: fn(u8) -> u8) {#} }',
        'trait T { fn a(); fn b() {#} }',
        'm! { fn f() {#} }',
      ),
      code,
    ),
    { maxLength: 4 },
  )
  .map((items) =>
    items
      .map(([shell, body], at) => shell.replace(/fn f|trait T/, `$&${at}`).replace('#', () => body))
      .join('\nimpl Tr for u8 {}\n'),
  );

const mutated = fc
  .tuple(
    file,
    fc.array(fc.tuple(fc.nat(), fc.nat(4), fc.constantFrom('', ...'{}()[]"\'\\#/*<>!;\0é')), { maxLength: 4 }),
  )
  .map(([text, edits]) =>
    edits.reduce((edited, [place, length, put]) => {
      const at = place % (edited.length + 1);
      return edited.slice(0, at) + put + edited.slice(at + length);
    }, text),
  );

test('the outline is the same with and without the fast scan', () => {
  fc.assert(
    fc.property(file, (text) => {
      const source = { path: 'lib.rs', text };
      expect(itemTreeData(grammar, source, true)).toBe(itemTreeData(grammar, source, false));
    }),
    SEEDED,
  );
});

test('a comment in a body changes no token, and a statement does', () => {
  const withBody = (body: string) => ({ path: 'lib.rs', text: `fn f() { ${body} }` });
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...TRAPS)), (pieces) => {
      const body = pieces.join(' ');
      expect(editedBodiesOf(withBody(body), withBody(`/* } */ ${body}`))).toEqual([]);
      expect(editedBodiesOf(withBody(body), withBody(`${body}; value.name()`))).toHaveLength(1);
    }),
    SEEDED,
  );
});

test('a mutated module costs no other file, unless it defines a name twice', () => {
  fc.assert(
    fc.property(mutated, (text) => {
      const lib = 'mod other;\ntrait Found {}\nimpl Found for u8 {}\nimpl Found for u8 {}';
      const { findings, undecided } = checkProgram({ 'src/lib.rs': lib, 'src/other.rs': text });
      const found = findings.filter(({ location }) => location.file === 'src/lib.rs');
      const stopped = undecided.filter(({ file, reason }) => file === 'src/lib.rs' && reason.includes('defined twice'));
      expect(found.length + stopped.length).toBe(1);
    }),
    SEEDED,
  );
});
