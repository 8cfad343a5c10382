// Programs that are built to reach a limit, or to come near one. Each ends with a plain conflict that must still be found.

export interface HardInput {
  readonly name: string;
  /** What the reason for the undecided part must say, or undefined if the answer must be exact. */
  readonly reason: RegExp | undefined;
  readonly files: () => Record<string, string>;
}

const CONFLICT = '\npub trait Found {}\nimpl Found for u8 {}\nimpl Found for u8 {}\n';

function times(count: number, line: (index: number) => string, separator = '\n'): string {
  return Array.from({ length: count }, (_, index) => line(index)).join(separator);
}

function input(
  name: string,
  reason: RegExp | undefined,
  code: () => string,
  more = (): Record<string, string> => ({}),
): HardInput {
  const manifest = (): string =>
    `[package]\nname = "demo"\nversion = "1.0.0"\nedition = "2021"\n[features]\n${times(80, (n) => `f${n} = []`)}\n`;
  return {
    name,
    reason,
    files: () => ({ 'Cargo.toml': manifest(), 'src/lib.rs': `pub trait Tr {}\n${code()}${CONFLICT}`, ...more() }),
  };
}

export const HARD_INPUTS: readonly HardInput[] = [
  input(
    'a file of 17 MB',
    /file size|larger than/,
    () => 'mod big;',
    () => ({ 'src/big.rs': `// ${'x'.repeat(17 << 20)}` }),
  ),
  input('brackets 100,000 deep', /nesting limit/, () => `const X: u8 = ${'('.repeat(1e5)}1${')'.repeat(1e5)};`),
  input(
    'brackets 100,000 deep in a body',
    undefined,
    () => `fn f() { struct S; ${'{'.repeat(1e5)}${'}'.repeat(1e5)} }`,
  ),
  input('generics 20,000 deep', /nesting limit/, () => `impl Tr for ${'Vec<'.repeat(2e4)}u8${'>'.repeat(2e4)} {}`),
  input('references 20,000 deep', /nesting limit/, () => `impl Tr for ${'& '.repeat(2e4)}u8 {}`),
  input('a path of 20,000 segments', /nesting limit/, () => `impl Tr for ${'a::'.repeat(2e4)}S {}`),
  input(
    'a sum of 20,000 terms',
    /limit|not evaluated/,
    () => `impl Tr for [u8; ${'1 + '.repeat(2e4)}1] {}\nimpl Tr for [u8; 1] {}`,
  ),
  input('modules 1,000 deep', /nesting limit/, () => `${'mod a {'.repeat(1000)}${'}'.repeat(1000)}`),
  input('a module that includes itself', /includes itself/, () => '#[path = "lib.rs"] mod again;'),
  input(
    'modules that double 30 times',
    /module files limit/,
    () => '#[path = "m0.rs"] mod a;',
    () =>
      Object.fromEntries(
        Array.from({ length: 31 }, (_, n) => [
          `src/m${n}.rs`,
          n < 30 ? `#[path = "m${n + 1}.rs"] mod a; #[path = "m${n + 1}.rs"] mod b;` : '',
        ]),
      ),
  ),
  input('a macro that never ends', /macro depth limit/, () => 'macro_rules! m { () => { m!(); }; }\nm!();'),
  input(
    'a macro that calls itself twice',
    /macro (?:depth|output) limit/,
    () => 'macro_rules! m { () => { m!(); m!(); }; }\nm!();',
  ),
  input(
    'a macro that doubles its input',
    /macro output limit/,
    () => 'macro_rules! m { ($($t:tt)*) => { m!($($t)* $($t)*); }; }\nm!(a);',
  ),
  input(
    'a macro that writes a billion impls',
    /macro output limit/,
    () =>
      `macro_rules! m { () => { impl Tr for u8 {} }; (a $($t:tt)*) => { m!($($t)*); m!($($t)*); }; }\nm!(${'a '.repeat(30)});`,
  ),
  input(
    'a thousand runaway macro calls',
    /macro output (?:per crate )?limit/,
    () => `macro_rules! m { ($($t:tt)*) => { m!($($t)* $($t)*); }; }\n${times(1000, () => 'm!(a);')}`,
  ),
  input(
    'a macro that nests modules for ever',
    /(?:nesting|macro depth) limit/,
    () => 'macro_rules! m { () => { mod a { m!(); } }; }\nm!();',
  ),
  input(
    'a macro that nests functions for ever',
    /(?:nesting|macro depth) limit/,
    () => 'macro_rules! m { () => { fn a() { impl Tr for u8 {} m!(); } }; }\nm!();',
  ),
  input(
    'a type macro that never ends',
    /(?:nesting|macro depth) limit/,
    () => 'macro_rules! t { () => { Vec<t!()> }; }\nimpl Tr for t!() {}',
  ),
  input(
    'a matcher whose readings double at each token',
    /macro output limit/,
    () => `macro_rules! m { ($($(a)+)+ ; !) => {}; }\nm!(${'a '.repeat(60)});`,
  ),
  input(
    'an alias that doubles 40 times',
    /type size limit/,
    () => `type A0 = u8;\n${times(40, (n) => `type A${n + 1} = (A${n}, A${n});`)}\nimpl Tr for A40 {}`,
  ),
  input(
    'a chain of 5,000 aliases',
    /nesting limit/,
    () => `type A0 = u8;\n${times(5000, (n) => `type A${n + 1} = A${n};`)}\nimpl Tr for A5000 {}`,
  ),
  input('aliases in a cycle', /nesting limit/, () => 'type A = (B, B);\ntype B = (A, A);\nimpl Tr for A {}'),
  input('constants in a cycle', /nesting limit/, () => 'const A: usize = A + A;\nimpl Tr for [u8; A] {}'),
  input(
    'a chain of 5,000 imports',
    /import depth limit/,
    () => `pub struct A0;\n${times(5000, (n) => `use A${n} as A${n + 1};`)}\nimpl Tr for A5000 {}\nimpl Tr for u8 {}`,
  ),
  input(
    'a ring of 3,000 globs',
    /limit/,
    () =>
      `${times(3000, (n) => `pub mod m${n} { pub use crate::m${(n + 1) % 3000}::*; ${n === 2999 ? 'pub struct S;' : ''} }`)}\nimpl Tr for m0::S {}\nimpl Tr for u8 {}`,
  ),
  input(
    'a hundred modules that all glob each other',
    undefined,
    () =>
      `${times(100, (n) => `pub use m${n}::*;\npub mod m${n} { ${times(100, (k) => `pub use crate::m${k}::*;`, ' ')} pub struct S${n}; impl crate::Tr for Vec<S${(n + 1) % 100}> {} }`)}`,
  ),
  input(
    'a bound that grows for ever',
    /solver depth limit/,
    () =>
      'pub struct W<T>(T);\npub trait G {}\nimpl<T> G for T where W<T>: G {}\nimpl<T: G> Tr for T {}\nimpl Tr for u8 {}',
  ),
  input(
    'a call whose bound follows associated types for ever',
    undefined,
    () =>
      'pub trait A { fn m(&self) {} }\npub trait B { fn m(&self) {} }\nimpl<T> B for T {}\n' +
      'impl<I: A + ?Sized, P: std::ops::Deref<Target = I>> A for P {}\npub fn f<T: unseen::Bound>(x: T) { x.m() }',
  ),
  input(
    'bounds that double 40 times',
    /solver steps limit/,
    () =>
      `pub trait B0 {}\nimpl B0 for u8 {}\n${times(40, (n) => `pub trait B${n + 1} {}\nimpl<T> B${n + 1} for T where T: B${n}, T: B${n} {}`)}\nimpl<T: B40> Tr for T {}\nimpl Tr for u8 {}`,
  ),
  input(
    '500 impls whose bounds double 40 times',
    /solver steps per crate limit/,
    () =>
      `pub trait B0 {}\nimpl<T> B0 for T {}\n${times(40, (n) => `pub trait B${n + 1} {}\nimpl<T> B${n + 1} for T where T: B${n}, T: B${n} {}`)}\nimpl<T: B40> Tr for T {}\n${times(500, (n) => `impl Tr for [u8; ${n}] {}`)}`,
  ),
  input(
    '300 impls whose bounds may hold of an unseen type',
    /may rewrite/,
    () =>
      `#[unseen::rewrite] pub struct Hidden<T>(T);\npub trait Part {}\nimpl<T: Part> Tr for T {}\nimpl Tr for Hidden<u8> {}\n${times(300, (n) => `pub struct S${n}<T>(T);\nimpl<T> Part for S${n}<T> where Hidden<S${n}<T>>: Part {}`)}`,
  ),
  input(
    '2,000 modules, each behind a cfg and a glob',
    undefined,
    () =>
      `${times(2000, (n) => `#[cfg(c${n})] mod m${n} { pub struct S${n}; }\n#[cfg(c${n})] pub use m${n}::*;`)}\nimpl Tr for S7 {}`,
  ),
  input(
    'unification that doubles 40 times',
    /type size limit/,
    () =>
      `impl<${times(41, (n) => `T${n}`, ', ')}> Tr for ((${times(40, (n) => `T${n + 1}`, ', ')}), (${times(40, (n) => `(T${n}, T${n})`, ', ')})) {}\nimpl<T> Tr for (T, T) {}`,
  ),
  input(
    'supertraits in a cycle',
    undefined,
    () =>
      'pub trait A: B { type X; }\npub trait B: A {}\npub struct S;\nimpl<T: A> Tr for Vec<T> where T::X: B {}\nimpl Tr for Vec<S> {}\nimpl Tr for dyn B {}',
  ),
  input(
    'a formula that is too hard',
    /formula size limit/,
    () =>
      `#[cfg(any(${times(80, (n) => `feature = "f${n}"`, ', ')}))] pub struct Order;\n#[cfg(any(${times(40, (n) => `all(feature = "f${n}", feature = "f${n + 40}")`, ', ')}))]\nimpl Tr for u8 {}\nimpl Tr for u8 {}`,
  ),
  input(
    'a header with a million meanings',
    /build branches limit/,
    () =>
      `${times(20, (n) => `#[cfg(feature = "f${n}")] type A${n} = u8;\n#[cfg(not(feature = "f${n}"))] type A${n} = i8;`)}\nimpl Tr for (${times(20, (n) => `A${n}`, ', ')}) {}`,
  ),
  input(
    'a cfg 20,000 deep',
    /nesting limit/,
    () => `#[cfg(${'not('.repeat(2e4)}unix${')'.repeat(2e4)})]\nimpl Tr for u8 {}`,
  ),
  input('200,000 items in one module', undefined, () => times(2e5, (n) => `pub struct S${n};`)),
  input('an import of 200,000 names', undefined, () => `use std::{${times(2e5, (n) => `fmt as f${n}`, ',')}};`),
  input('3,000 copies of one impl', undefined, () => times(3000, () => 'impl Tr for u16 {}')),
  input('3,000 copies of one method', undefined, () => `pub struct S;\n${times(3000, () => 'impl S { fn f() {} }')}`),
  input('3,000 impls on one line', undefined, () => times(3000, (n) => `impl [u8; ${n}] {}`, ' ')),
  input('1,000 blanket impls beside 1,000 others', /limit/, () =>
    times(
      1000,
      (n) => `pub trait B${n} {}\npub struct S${n};\nimpl<T: B${n}> Tr for Vec<T> {}\nimpl Tr for Vec<S${n}> {}`,
    ),
  ),
  input('5,000 traits with one method name', undefined, () =>
    times(
      5000,
      (n) =>
        `pub trait M${n} { fn m(&self) {} }\npub struct S${n};\nimpl${n % 2 ? `<T: Copy> M${n} for T` : ` M${n} for S${n}`} {}`,
    ),
  ),
  input(
    '100,000 unclosed comments',
    /syntax error/,
    () => 'mod open;',
    () => ({ 'src/open.rs': times(1e5, () => 'pub struct S; /*') }),
  ),
  input(
    '100,000 unclosed generics',
    /syntax error/,
    () => 'mod open;',
    () => ({ 'src/open.rs': times(1e5, () => 'impl<T Tr for T {}') }),
  ),
  input(
    '100,000 unended imports',
    /syntax error/,
    () => 'mod open;',
    () => ({ 'src/open.rs': times(1e5, () => 'pub use a') }),
  ),
];
