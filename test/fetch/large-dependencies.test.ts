import { expect } from 'vitest';
import { LIMITS } from '../../src/base/limits.js';
import { placesOf } from '../support/cli.js';
import { tempFolder } from '../support/repository.js';
import { BLANKET, ENCODES, app, checkWith, test } from './support/fetch.js';
import type { Mirror } from './support/mirror.js';

const each = (count: number, text: (at: number) => string) => Array.from({ length: count }, (_, at) => text(at));

function check(mirror: Mirror, lib: string, modules: string[], own: string, env = {}) {
  mirror.publish('codec', '1.2.0', lib, {
    modules: Object.fromEntries(modules.map((text, at) => [`src/m${at}.rs`, text])),
  });
  return checkWith(mirror.cargoHome(), tempFolder(app(mirror, '1.2.0', own)), ['--fetch'], env);
}

test('a huge dependency gives its names, and what rests on its impls is undecided', async ({ mirror }) => {
  const bulk = `// ${'x'.repeat(LIMITS['dependency size'])}\n`;
  const own = `${ENCODES}pub trait Own {}\nimpl Own for codec::Byte {}\nimpl Own for u8 {}\n`;
  const report = await check(mirror, `${BLANKET}pub type Byte = u8;\nmod m0;\n`, [bulk], own);
  expect(placesOf(report)).toEqual(['E0119 src/lib.rs:6:1']);
  expect(report.undecided).toMatchObject([{ line: 3, reason: expect.stringContaining('dependency size') }]);
});

test('a name behind too many globs of a dependency is unknown', async ({ mirror }) => {
  const count = LIMITS['dependency globs'] + 1;
  const lib = each(count, (at) => `mod m${at};\npub use m${at}::*;\n`).join('');
  const modules = each(count, (at) => `pub type Byte${at} = u8;\n`);
  const report = await check(
    mirror,
    lib,
    modules,
    'pub trait Own {}\nimpl Own for u8 {}\nimpl Own for codec::Byte7 {}\n',
  );
  expect(report.findings).toEqual([]);
  expect(report.undecided).toMatchObject([{ reason: expect.stringContaining('dependency globs') }]);
});

test('a dependency that would fill the heap is left unread, and the run goes on', async ({ mirror }) => {
  const module = each(4000, (at) => `pub struct S${at}(u8,u8,u8,u8,u8,u8);`).join('\n');
  const lib = `${BLANKET}${each(50, (at) => `mod m${at};\n`).join('')}`;
  const env = { NODE_OPTIONS: '--max-old-space-size=200' };
  const report = await check(mirror, lib, Array(50).fill(module), ENCODES, env);
  expect(placesOf(report)).toEqual(['E0119 src/lib.rs:3:1']);
});

test('imports behind many features of their own are resolved', async ({ mirror }) => {
  const names = each(60, (at) => `part${at}`);
  const files = Object.fromEntries(
    names.flatMap((name) => [
      [`${name}/Cargo.toml`, `[package]\nname = "${name}"\nversion = "1.0.0"\n`],
      [`${name}/src/lib.rs`, `pub type Of${name} = u8;\n`],
    ]),
  );
  const manifest = [
    '[package]\nname = "app"\nversion = "1.0.0"\nedition = "2021"\n[features]',
    ...names.map((name) => `with-${name} = ["dep:${name}"]`),
    '[dependencies]',
    ...names.map((name) => `${name} = { path = "${name}", optional = true }`),
  ];
  const lib = [
    'pub trait Own {}\nimpl Own for u8 {}\n#[cfg(feature = "with-part7")]\nimpl Own for Ofpart7 {}',
    ...names.map((name) => `#[cfg(feature = "with-${name}")]\npub use ${name}::*;`),
  ];
  const folder = tempFolder({ ...files, 'Cargo.toml': manifest.join('\n'), 'src/lib.rs': lib.join('\n') });
  expect(placesOf(await checkWith(mirror.cargoHome(), folder, []))).toEqual(['E0119 src/lib.rs:4:1']);
});
