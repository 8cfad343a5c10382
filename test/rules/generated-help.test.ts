import { describe, expect, test } from 'vitest';
import { checkProgram } from '../support/check.js';
import { codesIn, rustcErrors, skipWithoutRustc } from '../support/rustc.js';

// The first fix offered should be the one that the author would make. Each test makes it, and asks rustc.

const ITEMS = 'pub trait Render {} pub struct Page;';
const MACRO = 'macro_rules! render { ($($t:ty),*) => { $(impl Render for $t {})* } }';
const FROM = 'impl From<u8> for Page { fn from(_: u8) -> Page { Page } }';
const TRY_FROM = 'impl TryFrom<u8> for Page { type Error = (); fn try_from(_: u8) -> Result<Page, ()> { Err(()) } }';

describe('the first fix', () => {
  test.for([
    ['remove this `render!` call', [MACRO, 'render!(u8);', 'render!(u8);'], [MACRO, 'render!(u8);']],
    [
      'remove one of the two arguments of this `render!` call that give these impls',
      [MACRO, 'render!(u8, u16, u8);'],
      [MACRO, 'render!(u8, u16);'],
    ],
    [
      'remove the impl at src/lib.rs:3, since this `render!` call writes one',
      [MACRO, 'impl Render for u8 {}', 'render!(u8, u16);'],
      [MACRO, 'render!(u8, u16);'],
    ],
    [
      'change `both!` (src/lib.rs:2), which writes both impls',
      ['macro_rules! both { ($t:ty) => { impl<T> Render for Vec<T> {} impl Render for Vec<$t> {} } }', 'both!(u8);'],
      ['macro_rules! both { ($t:ty) => { impl Render for Vec<$t> {} } }', 'both!(u8);'],
    ],
    ['remove the `From` impl at src/lib.rs:2, if the conversion can fail', [FROM, TRY_FROM], [TRY_FROM]],
    ['remove this impl', ['impl From<Page> for Option<Page> { fn from(_: Page) -> Self { None } }'], []],
  ] as const)('%s', ([advice, faulty, followed], context) => {
    const [before, after] = [faulty, followed].map((lines) => [ITEMS, ...lines].join('\n'));
    const finding = checkProgram(before).findings.at(-1)!;
    expect(finding.help[0]).toContain(advice);
    expect(finding.help.join()).not.toContain('wrapper');
    expect(checkProgram(after).findings).toEqual([]);
    skipWithoutRustc(context);
    expect(codesIn(rustcErrors(before))).toContain(finding.code);
    expect(rustcErrors(after)).toEqual([]);
  });
});

test('an orphan impl is told to move to the sibling crate, also where an unknown attribute is on the trait', () => {
  for (const attribute of ['', '#[outside::plugin]']) {
    const { findings } = checkProgram({
      'Cargo.toml': '[package]\nname = "demo"\nedition = "2021"\n[dependencies]\nupstream.path = "upstream"',
      'upstream/Cargo.toml': '[package]\nname = "upstream"\nedition = "2021"\n[dependencies]\noutside = "1"',
      'upstream/src/lib.rs': `${attribute} pub trait Tally {}`,
      'src/lib.rs': 'impl upstream::Tally for String {}',
    });
    expect(findings.map(({ help }) => help[0])).toEqual(['move the impl to the crate `upstream`']);
  }
});

test("a conversion from an error is not offered a wrapper, and a dependency's impl is named", () => {
  const [finding] = checkProgram({
    'upstream/src/lib.rs': `pub struct Error;
      impl<T: std::fmt::Display + Send + Sync + 'static> From<T> for Error { fn from(_: T) -> Error { Error } }`,
    'src/lib.rs': `pub struct Failure;
      impl std::fmt::Display for Failure { fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result { Ok(()) } }
      impl From<Failure> for upstream::Error { fn from(_: Failure) -> Self { Self } }`,
  }).findings;
  expect(finding!.help).toEqual([
    'remove this impl and use the one in `upstream`',
    'make it a function of its own, if the conversion must differ',
  ]);
  expect(finding!.notes).toEqual([
    expect.stringMatching(/because `Failure` implements `Display` \(src\/lib.rs:2\)\.$/),
  ]);
});

test('a blanket impl with many bounds gives a short note', () => {
  const traits = Array.from({ length: 12 }, (_, n) => `QueryFragmentNumber${n}`);
  const { findings } = checkProgram(`${ITEMS}
    ${traits.map((name) => `pub trait ${name} {} impl ${name} for Page {}`).join('\n')}
    impl<T: ${traits.join(' + ')}> Render for T {}
    impl Render for Page {}`);
  const [note] = findings[0]!.notes;
  expect(note).toMatch(/^`impl<T> Render for T where …` .* and the other bounds hold too\.$/);
  expect(note!.length).toBeLessThan(320);
});

describe('platforms are named in words', () => {
  test.for([
    ['windows', 'only on Windows'],
    ['not(target_os = "macos")', 'on every platform but macOS'],
    ['any(target_os = "linux", target_os = "macos")', 'only on Linux and macOS'],
    ['all(target_os = "linux", target_arch = "aarch64")', 'only on AArch64 Linux'],
    ['all(unix, not(target_os = "macos"))', 'only on Unix other than macOS'],
    ['target_pointer_width = "32"', 'only on 32-bit platforms'],
  ])('%s', ([cfg, words]) => {
    const { findings } = checkProgram(`${ITEMS} impl Render for Page {} #[cfg(${cfg})] impl Render for Page {}`);
    expect(findings.map(({ conditionText }) => conditionText)).toEqual([`It happens ${words}`]);
  });

  test('where `c_char` is unsigned, which takes a long formula', () => {
    const [finding] = checkProgram(`${ITEMS} impl Render for &[u8] {} impl Render for &[std::ffi::c_char] {}`).findings;
    expect(finding!.conditionText).toBe(
      'It happens only on some platforms (such as AArch64 Linux, but not x86-64 Linux)',
    );
    expect([...finding!.notes, ...finding!.help].join()).not.toContain('target_');
  });
});
