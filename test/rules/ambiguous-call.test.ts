import { expect, test } from 'vitest';
import { Random } from '../../scripts/support/random.js';
import { checkProgram } from '../support/check.js';
import { rustcLines, skipWithoutRustc } from '../support/rustc.js';

const MODULES = 30;
const SELF_FORMS = ['&self', '&self', '&self', 'self', '&mut self', 'self: Box<Self>', ''];
const IMPLEMENTORS = [
  'impl # for S {}',
  'impl # for S {}',
  'impl # for &S {}',
  'impl # for Inner {}',
  'impl # for Box<S> {}',
  'impl<T> # for T {}',
  'impl<T: Copy> # for T {}',
  'impl<T: Marker> # for G<T> {}',
  'impl # for G<u8> {}',
  'impl # for [S] {}',
  'impl # for <u8 as Has>::Part {}',
  'impl<T: Has> # for T where T::Part: Marker {}',
  'impl<T: Iterator> # for T {}',
  'impl<T: Send + Default> # for T {}',
];
const RECEIVERS = [
  'S',
  '&S',
  '&mut S',
  '&&S',
  'Box<S>',
  'std::rc::Rc<S>',
  'G<u8>',
  '&G<S>',
  '[S; 2]',
  'Vec<S>',
  'Inner',
  '&<u8 as Has>::Part',
  'G<<u8 as Has>::Part>',
  '<&S as std::ops::Deref>::Target',
];

/** Traits, inherent methods and `Deref`s that compete for the name `m`, then one call on each line. */
function randomModule(random: Random, name: string): string[] {
  const some = (odds: number, text: () => string) => (random.chance(odds) ? text() : '');
  const method = () => `fn m(${random.pick(SELF_FORMS)}) where Self: Sized {}`;
  const inherent = (type: string) =>
    some(0.2, () => `impl ${type} { ${random.pick(['pub ', 'pub ', ''])}fn m(${random.pick(SELF_FORMS)}) {} }`);
  const traits = ['A', 'B', 'C'];
  const imports = traits.map((trait) => random.pick([`${trait}, `, `${trait}, `, `${trait} as _, `, '']));
  const calls = [
    () => `fn #(mut x: ${random.pick(RECEIVERS)}) { x.m(); }`,
    () => `fn #(x: u8) { let mut x: ${random.pick(RECEIVERS)} = loop {}; x.m(); }`,
    () => `fn #(x: ${random.pick(RECEIVERS)}) { let x = Holder { s: S }; x.m(); }`,
    () => `fn #(x: &mut Holder) { x.s.m(); }`,
    () =>
      `fn #<T: defs::${random.pick(traits)}${some(0.6, () => ` + defs::${random.pick(traits)}`)}>(x: &T) { x.m(); }`,
    () => `fn #() { let _ = ${random.pick(['S', '<G<u8>>', 'Inner', '<&S>'])}::m; }`,
    () => `fn #<T: Has>(x: &T::Part, y: G<T::Part>) { ${random.pick(['x', 'y'])}.m(); }`,
    () => `impl Holder { fn #(&self) { self.s.m(); } }`,
    () => `fn #(x: S) { use defs::${random.pick(traits)}; x.m(); }`,
  ];
  return [
    `mod ${name} { mod defs { pub trait Marker {} ${some(0.5, () => 'impl Marker for S {}')}`,
    `${some(0.4, () => '#[derive(Clone, Copy)]')} pub struct S; pub struct Inner; pub struct G<T>(pub T);`,
    'pub struct Holder { pub s: S } pub trait Has { type Part; } impl Has for u8 { type Part = S; }',
    some(0.4, () => 'impl std::ops::Deref for S { type Target = Inner; fn deref(&self) -> &Inner { &Inner } }'),
    ['S', 'Inner', 'G<u8>'].map(inherent).join(' '),
    ...traits.map((trait) => `pub trait ${trait} { ${method()} } ${random.pick(IMPLEMENTORS).replace('#', trait)}`),
    `} use defs::${random.chance(0.3) ? '*' : `{${imports.join('')}S, Inner, G, Holder, Has}`};`,
    ...Array.from({ length: 8 }, (_, index) => random.pick(calls)().replace('#', `f${index}`)),
    '}',
  ];
}

test.for([0, 1, 2, 3, 4])('on generated calls, it reports what rustc does (seed %i)', (seed, context) => {
  const lines = Array.from({ length: MODULES }, (_, at) =>
    randomModule(new Random('calls', seed, at), `m${at}`),
  ).flat();
  const program = lines.join('\n');
  const errors = checkProgram(program).findings.filter(({ severity }) => severity === 'error');
  expect(new Set(errors.map(({ code }) => code))).toEqual(new Set(['E0034']));

  skipWithoutRustc(context);
  const [ours, theirs] = [errors.map(({ location }) => location.line), rustcLines(program, 'E0034')];
  const shown = (line: number) => [
    ...lines.slice(lines.findLastIndex((it, at) => at < line && /^mod /.test(it))).slice(0, 9),
    lines[line - 1],
  ];
  expect(ours.filter((line) => !theirs.includes(line)).map(shown)).toEqual([]);
  // An untyped `let` does not say what it is, and the bounds of an associated type are not followed.
  const findable = theirs.filter((line) => !/let x = |T::Part/.test(lines[line - 1]));
  expect(findable.filter((line) => !ours.includes(line)).map(shown)).toEqual([]);
});
