import { describe, expect, test, type TestContext } from 'vitest';
import type { Finding } from '../../src/check/findings/report.js';
import { checkProgram, type Options } from '../support/check.js';
import { codesIn, rustcErrors, skipWithoutRustc } from '../support/rustc.js';

// Each test follows a finding's advice as a reader would, and asks rustc about the result.

const UPSTREAM = 'pub trait Store {} pub trait Encode<F> {} pub struct Id;';
const RENDER = 'pub trait Render {} pub trait Text {} pub struct Page; impl Text for Page {}';
const BLANKET = `${RENDER} impl<T: Text> Render for T {}`;

const program = (...lines: string[]) => ({ 'upstream/src/lib.rs': UPSTREAM, 'src/lib.rs': lines.join('\n') });

function findingIn(lines: string[], options?: Options): Finding {
  const errors = checkProgram(program(...lines), options).findings.filter(({ severity }) => severity === 'error');
  expect(errors.length).toBeGreaterThan(0);
  return errors.at(-1)!;
}

function expectFixed(context: TestContext, finding: Finding, before: string[], after: string[], options?: Options) {
  expect(checkProgram(program(...after), options).findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  skipWithoutRustc(context);
  expect(codesIn(rustcErrors(program(...before), options))).toContain(finding.code);
  expect(rustcErrors(program(...after), options), after.join('\n')).toEqual([]);
}

/** The code that stays, the impl that the example replaces, and the items to put in place of its comment. */
type Rewrite = [rest: string, impl: string, items?: string];

function testExamples(caption: string, rewrites: Rewrite[]) {
  test.for(rewrites)('%s %s', ([rest, impl, items = ''], context) => {
    const finding = findingIn([rest, impl]);
    expect(finding.example?.caption).toContain(caption);
    expectFixed(context, finding, [rest, impl], [rest, finding.example!.code.replace(/\/\/.*/, items)]);
  });
}

describe('a wrapper type', () => {
  const NEXT = 'type Item = u8; fn next(&mut self) -> Option<u8> { None }';
  const DROP = 'fn drop(&mut self) {}';
  testExamples('wrapper', [
    [BLANKET, 'impl Render for Page {}'],
    [BLANKET, 'impl<T: Copy> Render for T {}'],
    [BLANKET, 'impl<T: ?Sized> Render for &T {}'],
    [`${BLANKET} pub struct PageWrapper;`, 'impl Render for Page {}'],
    [`${RENDER} impl Render for Page {}`, 'impl<T> Render for T where T: Text {}'],
    [`${RENDER} impl<T> Render for Option<T> {}`, 'impl<T> Render for Option<Vec<T>> {}'],
    [RENDER, `impl Iterator for Vec<Page> { ${NEXT} }`, NEXT],
    [RENDER, "impl upstream::Store for (&str, std::slice::Iter<'_, Page>) {}"],
    [RENDER, 'impl upstream::Store for fn(&str) -> Page {}'],
    [RENDER, 'impl<T: Text, const N: usize> upstream::Store for [T; N] {}'],
    [RENDER, "impl<'a, T: ToOwned + ?Sized> upstream::Store for std::borrow::Cow<'a, T> {}"],
    [RENDER, 'impl<K> upstream::Encode<K> for String {}'],
    [RENDER, 'impl<T> upstream::Encode<Page> for Box<T> {}'],
    [RENDER, `impl Drop for dyn Text { ${DROP} }`, DROP],
  ]);

  test.for([
    `${RENDER} impl<T> Render for T {}`,
    `${RENDER} impl<T: Send> Render for T {}`,
    `${RENDER} impl<T: std::any::Any> Render for T {}`,
  ])('is not proposed where the other impl would cover it too: %s', (rest) => {
    expect(findingIn([rest, 'impl Render for Page {}']).help.join()).not.toContain('wrapper');
  });
});

describe('a bound to add', () => {
  test.for(['impl<T> Render for T {}', "impl<T> Render for T where T: Send + 'static {}"])('%s', (blanket, context) => {
    const rest = `${RENDER} impl Render for Page {}`;
    const finding = findingIn([blanket, rest]);
    expect(finding.help).toContain('give `T` in the impl at src/lib.rs:1 a bound that `Page` does not meet');
    expectFixed(context, finding, [blanket, rest], [finding.example!.code, rest]);
  });
});

describe('an extension trait', () => {
  const inherent = (header: string, items: string): Rewrite => [
    RENDER,
    `${header} { ${items} }`,
    items.replace(/pub (const (?=fn))?/g, ''),
  ];
  testExamples('extension trait', [
    inherent(
      'impl String',
      'pub const MOST: usize = 9; pub fn shout(mut self, (a, b): (u8, u8)) -> Option<Self> { None }',
    ),
    inherent('impl str', 'pub const fn same(&self) -> &Self { self }'),
    inherent(
      'impl<T> Vec<T> where T: Ord',
      'pub fn top<F>(\n&self,\nmut keep: F, // which\n) -> Option<&T> where F: Fn(&T), { None }',
    ),
    inherent('impl<T: Text> T', 'pub async fn area(&self) -> f64 { 0.0 }'),
    inherent("impl<'a> &'a Page", 'pub fn title(self) -> &\'a str { "" }'),
    inherent('impl dyn Send', ''),
    inherent('impl upstream::Id', 'pub fn new() -> Self { upstream::Id }'),
  ]);
});

describe('`From` in place of `Into`', () => {
  testExamples('`From`', [
    [
      RENDER,
      'impl<T: std::error::Error> Into<Page> for T { fn into(self) -> Page { Page } }',
      'fn from(value: T) -> Self { Page }',
    ],
  ]);
});

describe('a `cfg` to add', () => {
  const [HTML, PDF] = ['#[cfg(feature = "html")]', '#[cfg(feature = "pdf")]'];
  const options = { features: ['html', 'pdf'] };

  test.for([
    [`${RENDER} ${HTML} impl<T: Text> Render for T {}`, `${PDF} impl Render for Page {}`, 'not(feature = "html")'],
    [
      `${RENDER} ${HTML} ${PDF} impl Render for Page {}`,
      `${PDF} impl Render for self::Page {}`,
      'not(feature = "html")',
    ],
    [`${RENDER} impl Page { ${HTML} fn size(&self) {}`, `${PDF} fn size() {} }`, 'not(feature = "html")'],
    [`${BLANKET} pub struct Id; ${PDF} impl Text for Id {}`, 'impl Render for Id {}', 'not(feature = "pdf")'],
  ])('%s %s', ([rest, item, predicate], context) => {
    const finding = findingIn([rest!, item!], options);
    const attribute = /behind `(#\[cfg.*\])`/.exec(finding.help.join('\n'))?.[1];
    expect(attribute).toBe(`#[cfg(${predicate})]`);
    expectFixed(context, finding, [rest!, item!], [rest!, attribute!, item!], options);
  });

  test('for a derive', (context) => {
    const rest = `${HTML} impl Default for Id { fn default() -> Id { Id } }`;
    const finding = findingIn([rest, '#[derive(Default)] pub struct Id;'], options);
    const predicate = /conditional on `(.*)` with `cfg_attr`/.exec(finding.help.join('\n'))?.[1];
    expect(finding.suggestion).toBeNull();
    const after = [rest, `#[cfg_attr(${predicate}, derive(Default))] pub struct Id;`];
    expectFixed(context, finding, [rest, '#[derive(Default)] pub struct Id;'], after, options);
  });
});

describe('a suggestion', () => {
  const CLONE = 'impl Clone for Id { fn clone(&self) -> Id { Id } }';

  test.for([
    [CLONE, '#[derive(Clone, Debug)] pub struct Id;', '#[derive(Debug)] pub struct Id;'],
    [CLONE, '#[derive(Debug, core::clone::Clone)] pub struct Id;', '#[derive(Debug)] pub struct Id;'],
    [CLONE, '#[derive(Clone)] pub struct Id;', 'pub struct Id;'],
    [`${RENDER} impl Render for Page {}`, 'impl  Render for Page { }', ''],
    [`${RENDER} impl Page { fn size() {} }`, 'impl Page { fn size() {} }', 'impl Page {  }'],
    [RENDER, 'impl Text for dyn Text {}', ''],
    [RENDER, 'impl<T: Copy> Render for Page {}', 'impl Render for Page {}'],
    [RENDER, 'impl<T, U> Render for Vec<T> where U: Copy, T: Text {}', 'impl<T> Render for Vec<T> where T: Text {}'],
  ])('%s %s', ([rest, line, replacement], context) => {
    const finding = findingIn([rest!, line!]);
    expect(finding.suggestion).toEqual({ line: 2, endLine: 2, replacement });
    expectFixed(context, finding, [rest!, line!], [rest!, replacement!]);
  });

  test.for([
    [
      'the other impl is for fewer types',
      'impl Clone for Id<u8> { fn clone(&self) -> Self { todo!() } }',
      '#[derive(Clone)] pub struct Id<T>(T);',
    ],
    [
      '`#[default]` needs the derive',
      'impl Default for Id { fn default() -> Id { Id::A } }',
      '#[derive(Default)] pub enum Id { #[default] A }',
    ],
    ['the bodies differ', `${RENDER} impl Page { fn size() -> u8 { 1 } }`, 'impl Page { fn size() -> u8 { 2 } }'],
    ['a comment would be left behind', `${RENDER} impl Render for Page {}\n/// Again.`, 'impl Render for Page {}'],
    ['the body uses the parameter', RENDER, 'impl<T> Page { fn put(_: T) {} }'],
  ])('is not made where %s', ([, rest, line]) => {
    expect(findingIn([rest!, line!]).suggestion).toBeNull();
  });
});

describe('advice in words', () => {
  const FROM = 'impl From<u8> for Page { fn from(_: u8) -> Page { Page } }';
  const TRY = 'type Error = (); fn try_from(_: &str) -> Result<Page, ()> { Err(()) }';
  const ERROR = 'impl<E: std::error::Error> From<E> for Page { fn from(_: E) -> Page { Page } }';

  test.for([
    ['keep its logic in the `From` impl', FROM, 'impl Into<Page> for u8 { fn into(self) -> Page { Page } }', ''],
    [
      'implement `TryFrom` for each source type by name in place of `T`',
      '',
      'impl<T: AsRef<str>> TryFrom<T> for Page { type Error = (); fn try_from(_: T) -> Result<Page, ()> { Err(()) } }',
      `impl TryFrom<&str> for Page { ${TRY} }`,
    ],
    [
      'use a wrapper type of your own in place of `String`',
      ERROR,
      'impl From<String> for Page { fn from(_: String) -> Page { Page } }',
      'pub struct Reason(String); impl From<Reason> for Page { fn from(_: Reason) -> Page { Page } }',
    ],
    [
      'write the type that `<Vec<u8> as IntoIterator>::Item` stands for by name',
      'impl Render for u16 {}',
      'impl Render for <Vec<u8> as IntoIterator>::Item {}',
      'impl Render for u8 {}',
    ],
    [
      'declare `T` on `put` in place of the impl',
      '',
      'impl<T> Page { fn put(_: T) {} }',
      'impl Page { fn put<T>(_: T) {} }',
    ],
    [
      'make `T` a parameter of `Id` (a `PhantomData<T>` field can hold it)',
      '',
      'pub struct Id; impl<T> std::ops::Not for Id { type Output = Vec<T>; fn not(self) -> Vec<T> { vec![] } }',
      'pub struct Id<T>(std::marker::PhantomData<T>); impl<T> std::ops::Not for Id<T> { type Output = Vec<T>; fn not(self) -> Vec<T> { vec![] } }',
    ],
    [
      "implement the trait for `&'a Page`",
      '',
      "impl<'a> std::ops::Not for Page { type Output = &'a str; fn not(self) -> &'a str { \"\" } }",
      "impl<'a> std::ops::Not for &'a Page { type Output = &'a str; fn not(self) -> &'a str { \"\" } }",
    ],
    [
      'write the impl for `Page` and take `self: Box<Page>`',
      '',
      'impl Box<Page> { fn open(self) {} }',
      'impl Page { fn open(self: Box<Page>) {} }',
    ],
    ['implement `Sync` for `Page` itself', '', "unsafe impl Send for &'static Page {}", 'unsafe impl Sync for Page {}'],
    [
      'write `dyn Text + Send` where it is needed',
      'pub fn send(_: Box<impl Send + ?Sized>) {}',
      'unsafe impl Send for dyn Text {}',
      'pub fn pass(text: Box<dyn Text + Send>) { send(text) }',
    ],
    [
      'remove `Copy` from the derives of `Id` and call `clone()` where a copy is needed',
      'impl Drop for Id { fn drop(&mut self) {} }',
      '#[derive(Clone, Copy)] pub struct Id;',
      '#[derive(Clone)] pub struct Id; pub fn two(id: Id) -> [Id; 2] { [id.clone(), id] }',
    ],
  ])('%s', ([advice, rest, faulty, followed], context) => {
    const finding = findingIn([RENDER, rest!, faulty!]);
    expect(finding.help.join('\n')).toContain(advice);
    expectFixed(context, finding, [RENDER, rest!, faulty!], [RENDER, rest!, followed!]);
  });
});
