import { beforeEach, expect, test } from 'vitest';
import { objectionsTo } from '../../scripts/cases/markers.js';
import { parseCase } from '../support/case-file.js';
import { skipWithoutRustc } from '../support/rustc.js';

beforeEach((context) => skipWithoutRustc(context));

const objections = (...lines: string[]) => objectionsTo(parseCase(`${lines.join('\n')}\n`));
const ONE_IMPL = 'pub trait Code {} impl Code for u8 {}';
const AGAIN = 'impl Code for u8 {}';

test('finds an error that only one feature set has, and a marker on the wrong line', () => {
  expect(
    objections('# Features: wide', '--- src/lib.rs', `${ONE_IMPL} //~ E0119`, '#[cfg(feature = "wide")]', AGAIN),
  ).toEqual([
    'not reported: E0119 at src/lib.rs:1',
    expect.stringMatching(/^unmarked: E0119 at src\/lib.rs:3: .*--features wide/),
  ]);
});

test('builds for the listed platforms and no other', () => {
  const lines = ['--- src/lib.rs', ONE_IMPL, '#[cfg(windows)]', `${AGAIN} //~ E0119`];
  expect(objections('# Targets: x86_64-pc-windows-msvc', ...lines)).toEqual([]);
  expect(objections('# Targets: aarch64-apple-darwin', ...lines)).toEqual(['not reported: E0119 at src/lib.rs:3']);
});

test('tells an old error from a new one', () => {
  const head = ['--- head:src/lib.rs', ONE_IMPL];
  expect(objections('--- base:src/lib.rs', ONE_IMPL, ...head, `${AGAIN} //~ old E0119`)).toEqual([
    'old, but the base compiles: E0119 at src/lib.rs:2',
  ]);
  expect(objections('--- base:src/lib.rs', ONE_IMPL, AGAIN, ...head, `${AGAIN} //~ E0119`)).toEqual([
    'the base has it too: E0119 at src/lib.rs:2',
  ]);
});

test('refuses a witness that the change does not break', () => {
  const change = ['--- base:src/lib.rs', 'pub trait Code {}', '--- head:src/lib.rs', ONE_IMPL];
  expect(objections(...change, '--- witness.rs', 'struct Mine; impl demo::Code for Mine {}')).toEqual([
    'the witness gives no E0119 against head',
  ]);
});

test('gives Cargo the registry packages', () => {
  const manifest = (name: string) => `[package]\nname = "${name}"\nversion = "1.0.0"\nedition = "2021"`;
  expect(
    objections(
      ...['--- Cargo.toml', manifest('demo'), '[workspace]', '[dependencies]', 'codes = "1"'],
      ...['--- src/lib.rs', 'pub struct Mine;', 'impl codes::Code for Mine {} //~ E0119'],
      ...['--- registry:codes/Cargo.toml', manifest('codes')],
      ...['--- registry:codes/src/lib.rs', 'pub trait Code {} impl<T> Code for T {}'],
    ),
  ).toEqual([]);
});

test('does not pass a case that Cargo cannot read', () => {
  expect(objections('--- Cargo.toml', '[package')).toEqual([expect.stringMatching(/^cargo cannot build it: error/)]);
});
