import { describe, expect, test } from 'vitest';
import { checkChange, type Options, type Program } from '../support/check.js';
import { codesIn, downstreamErrors, rustcErrors, skipWithoutRustc } from '../support/rustc.js';

function warnings(base: Program, head: Program, options?: Options) {
  return checkChange(base, head, options).findings.filter(({ rule }) => rule === 'breaking-impl');
}

/** What both trees have, what only base has, and what only head has. */
type Change = [name: string, shared: string, removed: string, added: string];

const JOB = 'pub trait Job { fn run(&self, times: u8) -> bool; fn name(&self) -> &str { "" } }';
const RUN = '{ fn run(&self, _: u8) -> bool { true } }';
const TAG = 'pub trait Tag {}';
const SEALED = 'mod private { pub trait Sealed {} impl Sealed for u8 {} }';

const BREAKING: Change[] = [
  ['a blanket impl', JOB, '', `impl<T: std::fmt::Display> Job for T ${RUN}`],
  ['a reference', JOB, '', `impl<'a, T: Job> Job for &'a mut T ${RUN}`],
  ['a box', JOB, '', `impl<T: Job + ?Sized> Job for Box<T> ${RUN}`],
  ['a pin', JOB, '', `impl<P: std::ops::Deref> Job for std::pin::Pin<P> where P::Target: Job ${RUN}`],
  ['a closure', JOB, '', `impl<F: Fn(&str) -> bool + Send + Sync> Job for F ${RUN}`],
  [
    'a closure that returns a future',
    TAG,
    '',
    'impl<F, R> Tag for F where F: FnMut(u8) -> R + Clone, R: std::future::Future<Output = u8> {}',
  ],
  [
    'a generic `From`',
    'pub struct Topic;',
    '',
    'impl<T: Into<String>> From<T> for Topic { fn from(_: T) -> Self { Topic } }',
  ],
  [
    'a generic `PartialEq`',
    "pub struct Word<'a, const N: usize>(pub &'a str);",
    '',
    "impl<'a, T: AsRef<str>, const N: usize> PartialEq<T> for Word<'a, N> { fn eq(&self, _: &T) -> bool { true } }",
  ],
  ['a bound with supertraits', TAG, '', 'impl<T: std::error::Error + Copy + Ord + std::hash::Hash> Tag for T {}'],
  ['a bound on an associated type', TAG, '', 'impl<I: ExactSizeIterator> Tag for I where I::Item: Tag + Default {}'],
  ['a binding', TAG, '', 'impl<P: std::ops::Deref<Target = [u8]>> Tag for P {}'],
  ['an associated type with bounds', TAG, '', 'impl<T: IntoIterator<Item = u8>> Tag for T {}'],
  ['a bound from std::io', TAG, '', 'impl<T: std::io::Read + std::io::Write> Tag for T {}'],
  [
    'a higher-ranked bound',
    `${TAG} pub trait Parse<'de>: Sized { fn parse(text: &'de str) -> Option<Self>; }`,
    '',
    "impl<T: for<'de> Parse<'de>> Tag for T {}",
  ],
  ['a removed bound', TAG, 'impl<T: std::fmt::Debug + Copy> Tag for T {}', 'impl<T: std::fmt::Debug> Tag for T {}'],
  ['a weaker bound', TAG, 'impl<T: Copy> Tag for T {}', 'impl<T: Clone> Tag for T {}'],
  ['a removed binding', TAG, 'impl<T: Iterator<Item = u8>> Tag for T {}', 'impl<T: Iterator> Tag for T {}'],
  ['a relaxed `Sized`', JOB, `impl<T: Job> Job for &T ${RUN}`, `impl<T: Job + ?Sized> Job for &T ${RUN}`],
  [
    'a new private bound that a blanket impl supplies',
    TAG,
    '',
    'trait Shown {} impl<T: std::fmt::Debug> Shown for T {} impl<T: Shown> Tag for T {}',
  ],
  [
    'a sealed bound beside a free parameter',
    `${SEALED} pub trait Encode<F> {}`,
    '',
    'impl<T: private::Sealed, F> Encode<F> for T {}',
  ],
  [
    'an associated type in the header',
    'struct Padding;',
    '',
    `trait Knob { type Value; } impl Knob for Padding { type Value = u8; }
     impl From<Padding> for <Padding as Knob>::Value { fn from(_: Padding) -> u8 { 0 } }`,
  ],
  [
    'a trait that is public under another name',
    'mod inner { pub trait Key { fn key(&self) -> Id; } pub struct Id; } pub mod api { pub use crate::inner::{Key as CacheKey, *}; }',
    '',
    'impl<T: AsRef<[u8]>> inner::Key for T { fn key(&self) -> inner::Id { inner::Id } }',
  ],
  [
    'a trait with every kind of item',
    `use std::{fmt, io::Result as Outcome};
     #[derive(Debug)] pub struct Limits;
     pub unsafe trait Store<K: Clone>: fmt::Debug + Send + 'static {
       const SIZE: usize;
       type Error: std::error::Error;
       type View<'a> where Self: 'a;
       fn open(limits: &crate::Limits, _: (u8, K)) -> Result<Self, Self::Error> where Self: Sized;
       fn each<'a, F>(&'a mut self, visit: F) -> Outcome<()> where F: FnMut(&K) -> Option<Self::View<'a>>, K: Ord;
       unsafe fn raw(self: Box<Self>, out: *mut [u8; 4], sink: &mut dyn fmt::Write);
       async fn flush(&self);
       fn keys(&self) -> impl Iterator<Item = K>;
       fn close(&self) -> impl std::future::Future<Output = ()> + Send;
     }`,
    '',
    `unsafe impl<K: Clone> Store<K> for Limits {
       const SIZE: usize = 0;
       type Error = fmt::Error;
       type View<'a> = ();
       fn open(_: &Limits, _: (u8, K)) -> Result<Self, fmt::Error> { todo!() }
       fn each<'a, F>(&'a mut self, _: F) -> Outcome<()> where F: FnMut(&K) -> Option<Self::View<'a>> { todo!() }
       unsafe fn raw(self: Box<Self>, _: *mut [u8; 4], _: &mut dyn fmt::Write) {}
       async fn flush(&self) {}
       fn keys(&self) -> impl Iterator<Item = K> { None.into_iter() }
       fn close(&self) -> impl std::future::Future<Output = ()> + Send { async {} }
     }`,
  ],
  [
    'one macro call that writes several impls',
    `${TAG} macro_rules! forward { ($($t:ty),*) => { $(impl<T: Tag> Tag for $t {})* } }`,
    '',
    'forward!(&T, &mut T, Box<T>);',
  ],
];

describe('warns, with code that rustc accepts before and rejects after', () => {
  test.for(BREAKING)('%s', ([, shared, removed, added], context) => {
    const [base, head] = [`${shared}\n${removed}\n`, `${shared}\n${added}\n`];
    const found = warnings(base, head);
    expect(found).toHaveLength(1);
    expect(found[0]).toMatchObject({ severity: 'warning', code: null });
    expect(found[0]!.location.line).toBeGreaterThan(shared.split('\n').length);
    skipWithoutRustc(context);
    const { code } = found[0]!.example!;
    expect(downstreamErrors(base, code), code).toEqual([]);
    expect(codesIn(downstreamErrors(head, code)), code).toEqual(['E0119']);
  });

  test('under a feature', (context) => {
    const head = `${TAG}\n#[cfg(feature = "boxed")]\nimpl<T: Tag> Tag for Box<T> {}`;
    const options = { features: ['boxed'] };
    const [finding] = warnings(TAG, head, options);
    expect(finding?.condition).toBe('feature = "boxed"');
    skipWithoutRustc(context);
    expect(downstreamErrors(TAG, finding!.example!.code, options)).toEqual([]);
    expect(codesIn(downstreamErrors(head, finding!.example!.code, options))).toEqual(['E0119']);
  });

  test('in an unchanged file that a new `mod` line brings in', (context) => {
    const file = { 'src/boxed.rs': 'impl<T: crate::Tag> crate::Tag for Box<T> {}' };
    const [base, head] = [TAG, `${TAG}\nmod boxed;`].map((root) => ({ ...file, 'src/lib.rs': root }));
    const [finding] = warnings(base!, head!);
    expect(finding?.location).toMatchObject({ file: 'src/lib.rs', line: 2 });
    expect(finding?.title).toBe('with this change, the impl at src/boxed.rs:1 can break crates that depend on `demo`');
    skipWithoutRustc(context);
    expect(downstreamErrors(base!, finding!.example!.code)).toEqual([]);
    expect(codesIn(downstreamErrors(head!, finding!.example!.code))).toEqual(['E0119']);
  });
});

const BLANKET = 'impl<T: Copy> Tag for T {}';

const HARMLESS: Change[] = [
  ['covered and concrete types', `${TAG} pub struct Own;`, '', 'impl<T> Tag for Vec<T> {} impl Tag for &Own {}'],
  ['a moved impl', TAG, BLANKET, 'mod moved { use super::Tag as Mark; impl<T: Copy> Mark for T {} }'],
  ['a reformatted impl', TAG, BLANKET, 'impl<Item> Tag for Item\nwhere Item: core::marker::Copy + Clone {}'],
  ['an impl that a macro now writes', TAG, BLANKET, `macro_rules! all { () => { ${BLANKET} } } all!();`],
  ['a tightened bound', TAG, 'impl<T: Clone> Tag for T {}', BLANKET],
  [
    'a bound that is renamed',
    TAG,
    'trait A {} impl<T: Copy> A for T {} impl<T: A> Tag for T {}',
    'trait B {} impl<T: Copy> B for T {} impl<T: B> Tag for T {}',
  ],
  ['a private trait', 'pub(crate) trait Tag {}', '', BLANKET],
  ['an unreachable trait', `mod inner { ${TAG} } use inner::Tag;`, '', BLANKET],
  ['a sealed trait', `${SEALED} pub trait Tag: private::Sealed {}`, '', 'impl<T: private::Sealed> Tag for T {}'],
  ['a sealed bound', `${SEALED} ${TAG}`, '', 'impl<T: private::Sealed> Tag for T {}'],
  [
    'a trait sealed by a signature',
    'mod private { pub struct Token; } pub trait Tag { fn seal(_: private::Token); }',
    '',
    'impl<T: Copy> Tag for T { fn seal(_: private::Token) {} }',
  ],
  ['a hidden trait', `/// Not for you; {really}.\n#[doc(hidden)]\n#[allow(unused)]\n${TAG}`, '', BLANKET],
  ['a hidden module', `#[doc(hidden)] pub mod rt { ${TAG} } use rt::Tag;`, '', BLANKET],
  ['a hidden re-export', `mod rt { ${TAG} } #[doc(hidden)] pub use rt::Tag;`, '', BLANKET],
  ['a hidden required method', 'pub trait Tag { #[doc(hidden)] fn f(); }', '', 'impl<T: Copy> Tag for T { fn f() {} }'],
  ['a new trait', '', '', `${TAG} ${BLANKET}`],
  ['a trait that becomes public', '', 'trait Tag {}', `${TAG} ${BLANKET}`],
  ['a new type', 'pub trait Tag<T> {}', '', 'pub struct New; impl<T> Tag<New> for T {}'],
  ['a new trait as the bound', TAG, '', 'pub trait New {} impl<T: New> Tag for T {}'],
  ['a test', TAG, '', `#[cfg(test)] ${BLANKET}`],
];

describe('is quiet for', () => {
  test.for(HARMLESS)('%s', ([, shared, removed, added], context) => {
    const [base, head] = [`${shared}\n${removed}\n`, `${shared}\n${added}\n`];
    expect(warnings(base, head)).toEqual([]);
    skipWithoutRustc(context);
    expect([...rustcErrors(base), ...rustcErrors(head)]).toEqual([]);
  });

  test('a binary', () => {
    const tree = (code: string) => ({ 'src/main.rs': `${TAG} ${code} fn main() {}` });
    expect(warnings(tree(''), tree(BLANKET))).toEqual([]);
  });
});

test.for<[string, string, string, string | null]>([
  ['1.4.2', '1.4.2', '', '2.0.0'],
  ['1.4.2', '1.5.0', '', '2.0.0'],
  ['1.5.0-dev', '1.5.0-dev', '', '2.0.0'],
  ['0.3.1', '0.3.2', '', '0.4.0'],
  ['1.4.2', '2.0.0', '', null],
  ['0.3.7', '0.4.0', '', null],
  ['0.0.3', '0.0.3', '', null],
  ['2.0.0-rc.1', '2.0.0-rc.1', '', null],
  ['0.4.0-dev', '0.4.0', '', null],
  ['1.4.2', '1.4.2', 'publish = false', null],
])('from %s to %s %s', ([before, after, more, advised], context) => {
  const tree = (version: string, code: string) => ({
    'Cargo.toml': `[package]\nname = "demo"\nversion = "${version}"\nedition = "2021"\n${more}`,
    'src/lib.rs': `${TAG}\n${code}`,
  });
  const [base, head] = [tree(before, ''), tree(after, BLANKET)];
  const found = warnings(base, head);
  expect(found.map(({ help }) => help.at(-1))).toEqual(advised ? [`release it as version ${advised}`] : []);
  for (const { example } of found) {
    skipWithoutRustc(context);
    expect(downstreamErrors(base, example!.code)).toEqual([]);
    expect(codesIn(downstreamErrors(head, example!.code))).toEqual(['E0119']);
  }
});
