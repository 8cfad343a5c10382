import { describe, expect, test } from 'vitest';
import { filesOf, MACRO_PROGRAMS } from '../scripts/macros/programs.js';
import { samplesOf } from '../scripts/macros/samples.js';
import { check } from '../src/check/check.js';
import { MACRO_PACKAGES } from '../src/expand/proc-macros/known-macros.js';
import { loadToolkit } from '../src/host/toolkit.js';
import { memorySnapshot } from './support/memory-snapshot.js';

const toolkit = { ...(await loadToolkit({})), dependencies: { open: () => undefined } };

function run(files: Record<string, string>) {
  const report = check({ head: memorySnapshot(files), roots: [''], toolkit });
  expect(report.failures).toEqual([]);
  const errors = report.findings.filter(({ severity }) => severity === 'error');
  return { errors: errors.map(({ code, condition }) => ({ code, condition })), undecided: report.undecided };
}

const crate = (dependencies: string, code: string) => filesOf({ name: '', conflicts: 'never', dependencies, code });
const CONFLICT = { code: 'E0119', condition: null };
const EXPECTED = {
  always: [CONFLICT],
  'with x': [{ code: 'E0119', condition: 'feature = "x"' }],
  'without x': [{ code: 'E0119', condition: 'not(feature = "x")' }],
  never: [],
};

describe('programs whose verdicts `verify:macros` confirms with cargo', () => {
  test.each(MACRO_PROGRAMS)('$name', (program) => {
    const { errors, undecided } = run(filesOf(program));
    expect(errors).toEqual(program.isUndecided ? [] : EXPECTED[program.conflicts]);
    if (program.isUndecided) expect(undecided).not.toEqual([]);
  });
});

describe('the table', () => {
  const derives = MACRO_PACKAGES.flatMap(({ name, releases, macros }) =>
    Object.entries(macros)
      .filter(([, macro]) => macro.kind === 'derive' && macro.impls.length > 0)
      .map(([macro]) => ({ name, release: releases.at(-1), macro })),
  );

  test.each(derives)('$name $release: $macro conflicts with itself', ({ name, release, macro }) => {
    const path = `${name}::${macro}`;
    const { errors } = run(
      crate(`${name} = "${release}"`, `#[derive(${path}, ${path})] ${samplesOf(name, macro)[0].code}`),
    );
    expect(errors).toContainEqual(CONFLICT);
  });
});

describe('macros outside the table', () => {
  const DISPLAY = 'impl std::fmt::Display for S {}';

  test('a derive with a well-known name adds nothing', () => {
    expect(run(crate('other = "1"', `#[derive(other::Display)] enum S { A }\n${DISPLAY}`)).errors).toEqual([]);
  });

  test('a release that the table does not list adds nothing', () => {
    const locked = (version: string) => ({
      ...crate(`strum = "${version}"`, `#[derive(strum::Display)] enum S { A }\n${DISPLAY}`),
      'Cargo.lock': `version = 4
[[package]]\nname = "probe"\nversion = "0.0.0"\ndependencies = ["strum"]
[[package]]\nname = "strum"\nversion = "${version}"\nsource = "registry+https://registry.example/index"`,
    });
    expect(run(locked('0.27.0')).errors).toEqual([CONFLICT]);
    expect(run(locked('9.0.0')).errors).toEqual([]);
  });

  test('an impl under an unknown attribute is undecided', () => {
    const { errors, undecided } = run(
      crate('other = "1"', 'trait P {}\n#[other::async_trait] impl P for u8 {}\nimpl P for u8 {}'),
    );
    expect(errors).toEqual([]);
    expect(undecided.map(({ reason }) => reason).join()).toContain('other::async_trait');
  });
});
