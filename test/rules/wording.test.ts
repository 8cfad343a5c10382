import { describe, expect, test } from 'vitest';
import { checkChange, checkProgram, type Options, type Program } from '../support/check.js';

function only<T>(all: readonly T[]): T {
  expect(all).toHaveLength(1);
  return all[0]!;
}

const errorsIn = ({ findings }: ReturnType<typeof checkProgram>) =>
  findings.filter(({ severity }) => severity === 'error');
const findingIn = (program: Program, options?: Options) => only(errorsIn(checkProgram(program, options)));
const newFinding = (base: Program, head: Program) => only(errorsIn(checkChange(base, head)));
const lines = (...code: string[]) => code.join('\n');

const RENDER = 'pub trait Render {} pub trait Text {} pub struct Page;';
const BLANKET = 'impl<T: Text> Render for T {}';

describe('why two impls meet', () => {
  test('the bound that holds, with its place, and the features to keep apart', () => {
    const finding = findingIn(
      {
        'src/lib.rs': `${RENDER} mod page; #[cfg(feature = "html")] mod html; #[cfg(feature = "pdf")] mod pdf;`,
        'src/page.rs': 'impl crate::Text for crate::Page {}',
        'src/html.rs': `use crate::*;\n${BLANKET}`,
        'src/pdf.rs': 'use crate::*;\nimpl Render for Page {}',
      },
      { features: ['html', 'pdf'] },
    );
    expect(finding.title).toBe('this impl conflicts with another impl of `Render` for `Page`');
    expect(finding.notes).toEqual([
      '`impl<T: Text> Render for T` (src/html.rs:2) already covers `Page`, because `Page` implements `Text` (src/page.rs:1).',
    ]);
    expect(finding.related.map(({ file, message }) => `${file}: ${message}`)).toEqual([
      'src/html.rs: the other impl',
      'src/page.rs: `Page` gets `Text` here',
    ]);
    expect(finding.help).toContain('put it behind `#[cfg(not(feature = "html"))]`');
  });

  test('a chain of impls, without `Sized` or allocators', () => {
    const { notes } = findingIn(
      lines(
        'pub trait Render {} #[derive(Clone)] pub struct Page;',
        'impl<T: Clone> Render for T {}',
        'impl Render for Box<Page> {}',
      ),
    );
    expect(notes).toEqual([
      '`impl<T: Clone> Render for T` (src/lib.rs:2) already covers `Box<Page>`, because `Box<Page>` implements `Clone`.',
      '`Box<Page>` gets `Clone` from `impl<T: Clone> Clone for Box<T>` (in the standard library), because `Page` derives `Clone` (src/lib.rs:1).',
    ]);
  });

  test.for([
    ['Vec<u8>', 'a later release of the standard library could implement `Display` for `Vec<u8>`'],
    ['upstream::Id', 'a later release of the crate `upstream` could implement `Display` for `Id`'],
    ['String', 'already covers `String`, because `String` implements `Display` (in the standard library)'],
  ])('who has or could add the impl for %s', ([type, expected]) => {
    const { notes } = findingIn({
      'upstream/src/lib.rs': 'pub struct Id;',
      'src/lib.rs': lines(RENDER, 'impl<T: std::fmt::Display> Render for T {}', `impl Render for ${type} {}`),
    });
    expect(notes[0]).toContain(expected);
  });

  test.for([
    ['impl<T> Render for &T {}', 'another crate could implement `Text` for `&T` (with a type of its own as `T`)'],
    ['impl<T: Copy> Render for T {}', '`T` can be a type that implements both `Copy` and `Text`'],
  ])('a type that is still open: %s', ([impl, expected]) => {
    expect(findingIn(lines(RENDER, BLANKET, impl!)).notes[0]).toContain(expected);
  });

  test.for([
    ['type Id = u64; impl Render for u64 {} impl Render for Id {}', '`Id` (src/lib.rs:2) is an alias of `u64`'],
    ['use Page as Sheet; impl Render for Page {} impl Render for Sheet {}', '`Sheet` is `Page`, imported under'],
    ["impl Render for &'static Page {} impl<'a> Render for &'a Page {}", 'Lifetimes never keep two impls apart'],
    [
      'impl<I: Iterator<Item = u8>> Render for I {} impl<I: Iterator<Item = char>> Render for I {}',
      'The associated type `Item` does not keep the impls apart',
    ],
    [
      'pub struct Raw(*const u8); impl<T: Send> Render for T {} impl Render for Raw {}',
      'could implement `Send` for `*const u8`',
    ],
  ])('headers that only look different: %s', ([code, expected]) => {
    expect(findingIn(lines(RENDER, code!)).notes.join('\n')).toContain(expected);
  });
});

describe('the title fits the changed line', () => {
  const [TEXT, SPECIFIC] = ['impl Text for Page {}', 'impl Render for Page {}'];
  const CALL = 'macro_rules! render { ($t:ty) => { impl Render for $t {} } }';

  test.for([
    [[TEXT, BLANKET], SPECIFIC, 'this impl conflicts with another impl of `Render` for `Page`'],
    [[SPECIFIC, BLANKET], TEXT, 'this change makes two impls of `Render` for `Page` conflict'],
    [
      [CALL, SPECIFIC],
      'render!(Page);',
      'the impl that this `render!` call writes conflicts with another impl of `Render` for `Page`',
    ],
    [
      ['impl Clone for Id { fn clone(&self) -> Id { Id } }', 'pub struct Id;'],
      '#[derive(Clone)]',
      'this `derive(Clone)` conflicts with another impl of `Clone` for `Id`',
    ],
    [
      ['#[derive(Clone, Copy)] pub struct Id;'],
      'impl Drop for Id { fn drop(&mut self) {} }',
      'this impl gives `Id` a destructor, but it is `Copy`',
    ],
    [
      ['impl Page { fn size() {} }'],
      'impl Page { fn size(&self) {} }',
      'this `size` has the same name as another item of `Page`',
    ],
  ] as [string[], string, string][])('%s, and then %s', ([[first, ...rest], added, title]) => {
    const finding = newFinding(lines(RENDER, first!, ...rest), lines(RENDER, first!, added, ...rest));
    expect(finding).toMatchObject({ title, location: { line: 3 } });
  });

  test('the earlier of two impls is the one to change, if it is the new one', () => {
    const finding = newFinding(lines(RENDER, TEXT, SPECIFIC), lines(RENDER, BLANKET, TEXT, SPECIFIC));
    expect(finding.notes[0]).toBe(
      '`impl Render for Page` (src/lib.rs:4) is the impl for `Page`. This impl also covers it, because `Page` implements `Text` (src/lib.rs:3).',
    );
    expect(finding.help).toContain('give `T` a bound that `Page` does not meet');
  });

  test('an alias that makes an old impl an orphan', () => {
    const tree = (type: string) =>
      lines(RENDER, `type Id = ${type};`, 'impl AsRef<u8> for Id { fn as_ref(&self) -> &u8 { &0 } }');
    expect(newFinding(tree('Page'), tree('u64')).title).toBe(
      "with this change, the impl at src/lib.rs:3 cannot implement `AsRef<u8>` for `u64`: neither the trait nor the type is this crate's own",
    );
  });
});

describe('messages tell apart the faults at one place', () => {
  test('types of one name from one macro call', () => {
    const report = checkProgram(
      lines('macro_rules! empty { ($($t:ty),*) => { $(impl $t {})* } }', 'empty!(std::fmt::Error, std::io::Error);'),
    );
    expect(report.findings.map(({ message }) => message).sort()).toEqual([
      'this crate cannot define an inherent impl for `fmt::Error`',
      'this crate cannot define an inherent impl for `io::Error`',
    ]);
  });

  test('two meanings of a name in one header', () => {
    const { message } = findingIn(
      'impl From<std::fmt::Error> for std::io::Error { fn from(_: std::fmt::Error) -> Self { todo!() } }',
    );
    expect(message).toBe('this crate cannot implement `From<fmt::Error>` for `io::Error`');
  });

  test('one parameter name in two impls', () => {
    const report = checkProgram(
      lines(
        'pub struct A; pub struct B;',
        'macro_rules! loose { ($($t:ty),*) => { $(impl<T> $t {})* } }',
        'loose!(A, B);',
      ),
    );
    expect(new Set(report.findings.map(({ message }) => message)).size).toBe(2);
  });
});

test('bounds past a limit do not cost an orphan its finding', () => {
  const aliases = Array.from({ length: 30 }, (_, at) => `type A${at + 1} = (A${at}, A${at});`);
  const finding = findingIn(lines('type A0 = u8;', ...aliases, 'impl Eq for Vec<f32> where A30: Copy {}'));
  expect(finding.code).toBe('E0117');
});

describe('a move is proposed only to a crate that can name the whole header', () => {
  test.for([
    ['impl upstream::Store for String {}', true],
    ['impl upstream::Id {}', true],
    ['impl upstream::Store for Vec<Page> {}', false],
    ['impl<T: Text> upstream::Store for T {}', false],
  ] as [string, boolean][])('%s', ([impl, isProposed]) => {
    const { help } = findingIn({
      'upstream/src/lib.rs': 'pub trait Store {} pub struct Id;',
      'src/lib.rs': lines(RENDER, impl),
    });
    expect(help.includes('move the impl to the crate `upstream`')).toBe(isProposed);
  });
});
