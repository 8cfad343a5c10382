import { describe, expect, test } from 'vitest';
import { USUAL_TRIPLE } from '../../src/cargo/builds/reproduce.js';
import { tempFolder } from '../support/repository.js';
import { isOnUsualHost, shell } from './support/cargo.js';
import { library, load, targetOf, verdictOn } from './support/workspace.js';

const FEATURES = '[features]\ndefault = ["a"]\na = []\nb = []\n';
const app = (rest = '', folder = '') => library(folder, 'app', FEATURES + rest);
const B = 'feature = "b"';
const LOOM = `--config 'build.rustflags=["--cfg","loom"]'`;
const user = (table: string) => library('user', 'user', `[${table}]\napp = { path = "../app", features = ["b"] }`);
const OLDER_LOCK = `version = 4
package = [
  { name = "app", version = "0.0.1", source = "registry+https://registry.invalid/index" },
  { name = "app", version = "0.1.0", dependencies = ["app 0.0.1"] },
]`;
const published = (version: string) => ({
  '.cargo/config.toml':
    'registries.own.index = "https://registry.invalid/index"\nsource.own = { registry = "https://registry.invalid/index", replace-with = "local" }\nsource.local.directory = "vendor"',
  'vendor/app/.cargo-checksum.json': '{"files":{},"package":null}',
  ...library('vendor/app', 'app', '', version),
  ...app(`[dependencies]\nold = { package = "app", version = "${version}", registry = "own" }`),
});

/** The files, the kind of `app`'s target that has the fault, its condition, and the command's arguments. */
const CASES: Record<string, [Record<string, string>, string, string, string]> = {
  'default features': [app(), 'lib', 'feature = "a"', '-p app'],
  'no features': [app(), 'lib', 'not(feature = "a")', '-p app --no-default-features'],
  'unit tests': [app(), 'lib', 'test', '-p app --lib --profile test'],
  release: [app(), 'lib', 'not(debug_assertions)', '-p app --release'],
  'unit tests without assertions': [
    app(),
    'lib',
    'all(test, not(debug_assertions))',
    '-p app --lib --profile test --config profile.test.debug-assertions=false',
  ],
  'a release profile with assertions': [
    app('[profile.release]\ndebug-assertions = true'),
    'lib',
    'not(debug_assertions)',
    '-p app --release --config profile.release.debug-assertions=false',
  ],
  'a dev profile without them': [
    app('[profile.dev]\ndebug-assertions = false'),
    'lib',
    'debug_assertions',
    '-p app --config profile.dev.debug-assertions=true',
  ],
  'a binary with required features': [
    { ...app('[[bin]]\nname = "tool"\nrequired-features = ["b"]'), 'src/bin/tool.rs': '' },
    'bin',
    'true',
    '-p app --no-default-features --features b --bin tool',
  ],
  "a dependency's required feature": [
    {
      ...app(
        'extra = ["util/x"]\n[dependencies]\nutil.path = "util"\n[[example]]\nname = "e"\nrequired-features = ["util/x"]',
      ),
      ...library('util', 'util', '[features]\nx = []'),
      'examples/e.rs': '',
    },
    'example',
    'true',
    '-p app --no-default-features --features extra --example e',
  ],
  'a test': [{ ...app(), 'tests/t.rs': '' }, 'test', 'test', '-p app --test t'],
  'a bench without a harness': [
    { ...app('[[bench]]\nname = "b"\nharness = false'), 'benches/b.rs': '' },
    'bench',
    'test',
    '-p app --bench b',
  ],
  "an example's unit tests": [
    { ...app(), 'examples/e.rs': '' },
    'example',
    'test',
    '-p app --example e --profile test',
  ],
  'a build script': [
    { ...app(), 'build.rs': '' },
    'build',
    `all(${B}, not(debug_assertions))`,
    '-p app --no-default-features --features b --release',
  ],
  'a path with spaces and a quote': [
    app('', "it's here"),
    'lib',
    'true',
    `--manifest-path 'it'\\''s here/Cargo.toml' -p app`,
  ],
  'a member under resolver 1': [
    { ...library('', 'root', '[workspace]\nresolver = "1"\nmembers = ["app"]'), ...app('', 'app') },
    'lib',
    B,
    '--manifest-path app/Cargo.toml -p app --no-default-features --features b',
  ],
  'a member that another uses': [
    { 'Cargo.toml': '[workspace]\nmembers = ["*"]\nexclude = ["target"]', ...app('', 'app'), ...user('dependencies') },
    'lib',
    B,
    '-p app --no-default-features --features b',
  ],
  'an older release of itself': [{ ...published('0.0.1'), 'Cargo.lock': OLDER_LOCK }, 'lib', 'true', '-p app@0.1.0'],
  'the same release of itself': [published('0.1.0'), 'lib', 'true', ''],
  'a custom cfg': [app(), 'lib', 'loom', `-p app ${LOOM}`],
  'a custom cfg with a value': [
    app(),
    'lib',
    'backend = "a b"',
    `-p app --config 'build.rustflags=["--cfg","backend=\\"a b\\""]'`,
  ],
  'a custom cfg in a macro crate': [app('[lib]\nproc-macro = true'), 'lib', 'loom', `-p app ${LOOM}`],
  'a custom cfg beside configured flags': [
    { ...app(), '.cargo/config.toml': 'build.rustflags = ["--cfg", "other"]' },
    'lib',
    'loom',
    `-p app ${LOOM}`,
  ],
  'a custom cfg beside flags in one string': [
    { ...app(), '.cargo/config.toml': 'build.rustflags = "--cfg other"' },
    'lib',
    'loom',
    `-p app --config 'target."cfg(all())".rustflags=["--cfg","other","--cfg","loom"]'`,
  ],
  "a custom cfg beside a platform's flags": [
    { ...app(), '.cargo/config.toml': `target.'cfg(unix)'.rustflags = ["--cfg", "other"]` },
    'lib',
    'loom',
    `-p app --config 'target."cfg(all())".rustflags=["--cfg","loom"]'`,
  ],
  'a target feature': [
    app(),
    'lib',
    'target_feature = "avx2"',
    `-p app --config 'build.rustflags=["-C","target-feature=+avx2"]'`,
  ],
  'another default platform': [
    { ...app(), '.cargo/config.toml': 'build.target = "thumbv7em-none-eabi"' },
    'lib',
    'unix',
    `-p app --target ${USUAL_TRIPLE}`,
  ],
};

describe.each(Object.entries(CASES))('%s', (_, [files, kind, predicate, words]) => {
  const command = `cargo check ${words}`.trim();

  test('has the simplest command', () => {
    const workspace = load(files);
    expect(verdictOn(workspace, targetOf(workspace, 'app', kind), [predicate, predicate]).reproduce).toBe(command);
  });

  test.skipIf(!isOnUsualHost)('which fails from the root (needs cargo on x86-64 Linux)', () => {
    const { path } = targetOf(load(files), 'app', kind);
    const source = `trait T {}\n${`#[cfg(${predicate})] impl T for u8 {}\n`.repeat(2)}fn main() {}`;
    expect(shell(command, tempFolder({ ...files, [path]: source })).stderr).toContain('error[E0119]');
  });
});

test('a feature that only another member turns on needs the whole workspace', () => {
  const workspace = load({
    'Cargo.toml': '[workspace]\nmembers = ["*"]',
    ...app('', 'app'),
    ...user('dependencies'),
    ...library('plain', 'plain', '[dependencies]\napp.path = "../app"'),
  });
  const { reproduce, condition } = verdictOn(workspace, targetOf(workspace, 'plain'), [B], {
    seenFrom: targetOf(workspace, 'app'),
  });
  expect([reproduce, condition]).toEqual(['cargo check --workspace', 'feature = "app/b"']);
});
