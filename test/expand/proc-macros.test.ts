import { describe, expect, test } from 'vitest';
import { filesOf, MACRO_PROGRAMS } from '../../scripts/macros/programs.js';
import { samplesOf } from '../../scripts/macros/real/samples.js';
import { claimFor } from '../../scripts/macros/compare/compare.js';
import { entriesOf } from '../../src/expand/proc-macros/schema.js';
import { modelledPackages, readModelFile } from '../../src/host/macro-models.js';
import { checkProgram, toolkit, type Files } from '../support/check.js';

function run(files: Files) {
  const { findings, undecided } = checkProgram(files);
  const errors = findings.filter(({ severity }) => severity === 'error');
  return {
    errors: errors.map(({ code, condition }) => ({ code, condition })),
    reasons: undecided.map(({ reason }) => reason).join('\n'),
  };
}

const crate = (dependencies: string, code: string) => filesOf({ name: '', conflicts: 'never', dependencies, code });
const CONFLICT = { code: 'E0119', condition: null };
const EXPECTED = {
  always: [CONFLICT],
  'with x': [{ code: 'E0119', condition: 'feature = "x"' }],
  'without x': [{ code: 'E0119', condition: 'not(feature = "x")' }],
  never: [],
};
const DISPLAY = 'impl ::std::fmt::Display for S {}';

describe('programs whose verdicts `verify:macros` confirms with cargo', () => {
  test.each(MACRO_PROGRAMS)('$name', (program) => {
    const { errors, reasons } = run(filesOf(program));
    expect(errors).toEqual(program.isUndecided ? [] : EXPECTED[program.conflicts]);
    if (program.isUndecided) expect(reasons).not.toBe('');
  });
});

test.each(modelledPackages())('the models of %s were checked, and their templates can be filled in', (name) => {
  const file = readModelFile(name);
  const newest = file.checked.tried.at(-1) ?? '';
  expect(newest).not.toBe('');
  const parts = entriesOf(file)
    .flatMap(samplesOf)
    .flatMap((sample) => claimFor(toolkit, file, sample, newest, file.verify.features).parts);
  expect(parts.filter((part) => part.kind === 'unknown' && part.problem.includes('cannot be read'))).toEqual([]);
});

describe('a macro that no model covers', () => {
  const BLANKET = 'trait P {}\nimpl<T: ::std::fmt::Display> P for T {}\nimpl P for S {}';
  const locked = (version: string, source = 'registry+https://registry.example/index') => ({
    ...crate(`strum = "${version}"`, `#[derive(strum::Display)] enum S { A }\n${BLANKET}`),
    'Cargo.lock': `version = 4
[[package]]\nname = "probe"\nversion = "0.0.0"\ndependencies = ["strum"]
[[package]]\nname = "strum"\nversion = "${version}"\nsource = "${source}"`,
  });

  test('a well-known name proves nothing', () => {
    expect(run(crate('other = "1"', `#[derive(other::Display)] enum S { A }\n${DISPLAY}`)).errors).toEqual([]);
  });

  test('a release that was not checked is unknown, and the reason names it and the setting', () => {
    expect(run(locked('0.27.0')).errors).toEqual([CONFLICT]);
    const { errors, reasons } = run(locked('9.0.0'));
    expect(errors).toEqual([]);
    expect(reasons).toContain('has no model for `strum` 9.0.0');
    expect(reasons).toContain('the `macros` setting can describe `strum::Display`');
  });

  test('an unknown derive has one row, which names it and counts its uses', () => {
    const code =
      'use other::Show;\n#[derive(Show)] struct A;\n#[derive(other::Show)] struct B;\n#[derive(Show)] struct C;';
    expect(checkProgram(crate('other = "1"', code)).undecided).toMatchObject([
      {
        file: 'src/lib.rs',
        line: 2,
        reason: '`derive(Show)` has no model; the `macros` setting can describe `other::Show` (3 uses)',
      },
    ]);
  });

  test('an option that the model does not list makes the use unknown', () => {
    const code = `#[derive(strum::Display)] #[strum(invented)] enum S { A }\n${BLANKET}`;
    const { errors, reasons } = run(crate('strum = "0.27"', code));
    expect(errors).toEqual([]);
    expect(reasons).toContain('`#[strum(invented)]`, which its model does not cover');
  });

  test('an impl under an unknown attribute is undecided, and the reason suggests the setting', () => {
    const { errors, reasons } = run(
      crate('other = "1"', 'trait P {}\n#[other::traced] impl P for u8 {}\nimpl P for u8 {}'),
    );
    expect(errors).toEqual([]);
    expect(reasons).toContain('the `macros` setting can describe `other::traced`');
  });
});

describe('a model is found', () => {
  test('through a package that re-exports the macro of another', () => {
    const code = 'trait P {}\n#[rocket::async_trait] impl P for u8 {}\nimpl P for u8 {}';
    expect(run(crate('rocket = "0.5"', code)).errors).toEqual([CONFLICT]);
  });

  test('beside an unknown import of its name, which must then be of another namespace', () => {
    const code = `use other::Display;\nuse strum_macros::Display;\n#[derive(Display)] enum S { A }\n${DISPLAY}`;
    expect(run(crate('other = "1"\nstrum_macros = "0.27"', code)).errors).toEqual([CONFLICT]);
  });

  test('where the modules that a glob re-exports import the macro themselves, in only some builds', () => {
    const module = (name: string) => `mod ${name} { use crate::Display; } pub use ${name}::*;`;
    const code = `#[cfg(feature = "x")] pub use strum_macros::Display;
mod traits { pub trait Display {} } pub use traits::*;\n${['a', 'b', 'c'].map(module).join('\n')}
#[cfg_attr(feature = "x", derive(crate::Display))] enum S { A }\n${DISPLAY}`;
    expect(run(crate('strum_macros = "0.27"', code))).toEqual({ errors: EXPECTED['with x'], reasons: '' });
  });
});

describe('the `macros` setting', () => {
  const described = (entry: string, code: string) =>
    run(crate(`other = "1"\n[package.metadata.rust-coherence.macros]\n${entry}`, code));

  test('`implements` gives impls', () => {
    const code = `#[derive(other::Show)] enum S { A }\n${DISPLAY}`;
    expect(described('"other::Show" = { implements = ["std::fmt::Display"] }', code).errors).toEqual([CONFLICT]);
  });

  test('`declares` gives local types', () => {
    const code = '#[derive(other::Build)] struct S;\nimpl Default for SBuilder {}\nimpl Default for SBuilder {}';
    expect(described('"other::Build" = { declares = ["{}Builder"] }', code)).toEqual({
      errors: [CONFLICT],
      reasons: '',
    });
  });

  test('`keeps-item` leaves the item as it is written', () => {
    const code = 'trait P {}\n#[other::traced] impl P for u8 {}\nimpl P for u8 {}';
    expect(described('"other::traced" = { keeps-item = true }', code).errors).toEqual([CONFLICT]);
    expect(described('"other::traced" = {}', code).errors).toEqual([]);
  });

  test('a described macro does no more than its entry says', () => {
    const code = '#[derive(other::Show)] struct S;\ntrait P {}\nimpl<T: Copy> P for T {}\nimpl P for S {}';
    expect(described('"other::Show" = {}', code)).toEqual({ errors: [], reasons: '' });
  });
});
