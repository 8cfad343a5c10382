import { symlinkSync } from 'node:fs';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check } from '../../src/check/check.js';
import { openFolder } from '../../src/source/git/repository.js';
import { checkProgram, toolkit } from '../support/check.js';
import { memorySnapshot } from '../support/memory-snapshot.js';
import { tempFolder } from '../support/repository.js';
import { isOnUsualHost, shell } from './support/cargo.js';
import { library, load } from './support/workspace.js';

const CONFIG = '.cargo/config.toml';
const conflictUnder = (predicate: string) =>
  `pub trait T {}\nimpl<X> T for X {}\n#[cfg(${predicate})]\nimpl T for u8 {}\n`;
const app = (predicate: string, rest = '') => ({ ...library('', 'app', rest), 'src/lib.rs': conflictUnder(predicate) });
const inner = (predicate: string, folder = 'inner') => ({
  ...library(folder, 'inner', '[features]\nx = []\ny = []'),
  [`${folder}/src/lib.rs`]: conflictUnder(predicate),
});
const X = 'feature = "x"';

/** `upstream` has a blanket impl under its feature `x`, which the impl in `USER` then conflicts with. */
const upstream = (folder: string, version = '1.0.0', predicate = 'all()') => ({
  ...library(folder, 'upstream', '[features]\ndefault = []\nx = []', version),
  [`${folder}/src/lib.rs`]: `pub trait T {}\n#[cfg(${predicate})]\nimpl<X: Clone> T for X {}\n`,
});
const USER = '#[derive(Clone)]\npub struct Mine;\nimpl upstream::T for Mine {}\n';
const user = (requirement = '1') => ({
  ...library('', 'app', `[dependencies]\nupstream = "${requirement}"`),
  'src/lib.rs': USER,
});
const vendored = (folder: string, version: string, predicate?: string) => ({
  ...upstream(`third-party/${folder}`, version, predicate),
  [`third-party/${folder}/.cargo-checksum.json`]: '{"files":{},"package":null}',
  [CONFIG]: 'source.crates-io.replace-with = "v"\nsource.v.directory = "third-party"',
});
const threeMembers = (defaults: string) => ({
  'Cargo.toml': `[workspace]\nresolver = "2"\nmembers = ["app", "asks-x", "asks-y"]\nexclude = ["upstream"]\n${defaults}`,
  ...upstream('upstream', '1.0.0', 'all(feature = "x", not(feature = "default"))'),
  ...library('app', 'app', '[dependencies]\nupstream = { path = "../upstream", default-features = false }'),
  ...library(
    'asks-x',
    'asks-x',
    '[dependencies]\nupstream = { path = "../upstream", default-features = false, features = ["x"] }',
  ),
  ...library('asks-y', 'asks-y', '[dependencies]\nupstream.path = "../upstream"'),
  'app/src/lib.rs': USER,
});

/** The files, and the arguments of the command that shows the conflict, or null if no build has it. */
const PROJECTS: Record<string, [Record<string, string>, string | null]> = {
  'a path dependency that is no member': [
    { ...library('', 'app', '[dependencies]\ninner.path = "inner"'), ...inner('all()') },
    '-p app',
  ],
  'a feature that its dependent forwards': [
    { ...library('', 'app', '[features]\nmore = ["inner/x"]\n[dependencies]\ninner.path = "inner"'), ...inner(X) },
    '-p app --no-default-features --features more',
  ],
  'a feature that no dependent asks for': [
    { ...library('', 'app', '[dependencies]\ninner = { path = "inner", features = ["y"] }'), ...inner(X) },
    null,
  ],
  'its unit tests': [{ ...library('', 'app', '[dependencies]\ninner.path = "inner"'), ...inner('test') }, null],
  'a platform on which it is not used, under resolver 1': [
    {
      ...library('', 'app', `resolver = "1"\n[target.'cfg(windows)'.dependencies]\ninner.path = "inner"`),
      ...inner('unix'),
    },
    null,
  ],
  'a build dependency, which no bare platform runs': [
    {
      ...library('', 'app', '[build-dependencies]\ninner.path = "inner"'),
      'build.rs': 'fn main() {}',
      ...inner('target_os = "unknown"'),
    },
    null,
  ],
  'a dev-dependency': [
    { ...library('', 'app', '[dev-dependencies]\ninner.path = "inner"'), ...inner('all()') },
    '-p app --all-targets',
  ],
  'an excluded package, for the second of its dependents': [
    {
      'Cargo.toml': '[workspace]\nresolver = "2"\nmembers = ["a", "b"]\nexclude = ["inner"]',
      ...library('a', 'a', '[dependencies]\ninner = { path = "../inner", features = ["y"] }'),
      ...library('b', 'b', '[dependencies]\ninner = { path = "../inner", features = ["x"] }'),
      ...inner(`all(${X}, not(feature = "y"))`),
    },
    '-p b',
  ],
  'a patch that nothing uses': [
    { ...library('', 'app', '[patch.crates-io]\ninner.path = "inner"'), ...inner('all()') },
    null,
  ],
  "a package that the root's settings ignore": [
    {
      ...library(
        '',
        'app',
        '[package.metadata.rust-coherence]\nignore = ["inner"]\n[dependencies]\ninner.path = "inner"',
      ),
      ...inner('all()'),
    },
    null,
  ],
  'features that only the default members unify': [threeMembers('default-members = ["app", "*-x"]'), ''],
  'the same members with no defaults': [threeMembers(''), null],
  'a configured cfg': [{ ...app('modern'), [CONFIG]: 'build.rustflags = "--cfg modern"' }, '-p app'],
  'its negation': [{ ...app('not(mode = "a")'), [CONFIG]: `build.rustflags = ['--cfg=mode="a"']` }, null],
  'a cfg from a file that an included file includes': [
    {
      ...app('all(one, two)'),
      [CONFIG]:
        'include = [{ path = "absent.toml", optional = true }, "more/a.toml"]\nbuild.rustflags = ["--cfg", "one"]',
      '.cargo/more/a.toml': 'include = ["b.toml"]',
      '.cargo/more/b.toml': 'build.rustflags = ["--cfg", "two"]',
    },
    '-p app',
  ],
  "a platform's flags, which replace the general ones": [
    {
      ...app(
        'all(unix, any(general, not(special)))',
        '[package.metadata.rust-coherence]\ntargets = ["x86_64-unknown-linux-gnu"]',
      ),
      [CONFIG]: `build.rustflags = ["--cfg", "general"]\ntarget.'cfg(unix)'.rustflags = ["--cfg", "special"]`,
    },
    null,
  ],
  "another platform's flags, which leave them": [
    {
      ...app(
        'all(general, loom)',
        `[lints.rust]\nunexpected_cfgs = { level = "warn", check-cfg = ['cfg(loom)'] }\n[package.metadata.rust-coherence]\ntargets = ["x86_64-unknown-linux-gnu"]`,
      ),
      [CONFIG]: `build.rustflags = ["--cfg", "general"]\ntarget.'cfg(windows)'.rustflags = ["--cfg", "special"]`,
    },
    `-p app --config 'build.rustflags=["--cfg","loom"]'`,
  ],
  'a configuration file that the one with no extension hides': [
    { ...app('hidden'), '.cargo/config': '', [CONFIG]: 'build.rustflags = ["--cfg", "hidden"]' },
    null,
  ],
  'a dependency that a configured cfg turns on': [
    {
      ...library('', 'app', `[target.'cfg(modern)'.dependencies]\ninner.path = "inner"`),
      ...inner('all()'),
      [CONFIG]: 'build.rustflags = ["--cfg", "modern"]',
    },
    '-p app',
  ],
  "a subfolder's configuration": [
    { ...inner('modern', 'rust'), 'rust/.cargo/config.toml': 'build.rustflags = ["--cfg", "modern"]' },
    '--manifest-path rust/Cargo.toml -p inner --config rust/.cargo/config.toml',
  ],
  'a patch in the configuration': [
    { ...user(), ...upstream('fork'), [CONFIG]: 'patch.crates-io.upstream.path = "fork"' },
    '-p app',
  ],
  'a path override of a vendored package': [
    {
      ...user(),
      ...upstream('fork'),
      ...vendored('upstream', '1.0.0', 'any()'),
      [CONFIG]: 'paths = ["fork"]\nsource.crates-io.replace-with = "v"\nsource.v.directory = "third-party"',
    },
    '-p app',
  ],
  'a vendored package with no lockfile, in a folder of any name': [
    { ...user(), ...vendored('other', '1.2.0') },
    '-p app',
  ],
  'the highest vendored version that fits': [
    { ...user('>=1, <3'), ...vendored('a', '1.0.0'), ...vendored('b', '2.0.0', 'any()'), ...vendored('c', '3.0.0') },
    null,
  ],
};

describe.each(Object.entries(PROJECTS))('%s', (_, [files, words]) => {
  const command = `cargo check ${words}`.trim();

  test(words === null ? 'is no error' : 'is an error', () => {
    const { findings } = check({ head: memorySnapshot(files), roots: [''], toolkit });
    expect(findings.map(({ reproduce }) => reproduce)).toEqual(words === null ? [] : [command]);
  });

  test.runIf(isOnUsualHost && words !== null)('which Cargo shows (needs cargo on x86-64 Linux)', () => {
    expect(shell(command, tempFolder(files)).stderr).toContain('error[E0119]');
  });
});

test('`build.target` joins the checked platforms, unless `targets` replaces them', () => {
  const files = (rest: string) => ({
    ...library('', 'app', rest),
    'src/lib.rs':
      'trait T {}\n#[cfg(target_os = "none")]\nimpl T for u8 {}\n#[cfg(target_arch = "arm")]\nimpl T for u8 {}',
  });
  const commands = (rest: string, config: string) =>
    checkProgram({ ...files(rest), [CONFIG]: config }).findings.map(({ reproduce }) => reproduce);
  const target = 'build.target = "thumbv7em-none-eabi"';
  expect(commands('', '')).toEqual([]);
  expect(commands('', target)).toEqual(['cargo check -p app --target thumbv7em-none-eabi']);
  expect(commands('[package.metadata.rust-coherence]\ntargets = ["wasm32-wasip1"]', target)).toEqual([]);
});

test('a configuration that cannot be read may set any cfg', () => {
  const { findings, undecided } = checkProgram({ ...app('not(modern)'), [CONFIG]: 'include = ["../../shared.toml"]' });
  expect(findings).toEqual([]);
  expect(undecided.map(({ reason }) => reason).join()).toContain('the Cargo configuration');
});

test.each([
  ['2021', true],
  ['2024', false],
])('in the %s edition, a member that turns off inherited default features has them: %s', (edition, has) => {
  const { members } = load({
    'Cargo.toml': `[workspace.dependencies]\nlog = "0.4"\n[package]\nname = "app"\nedition = "${edition}"
[dependencies]\nlog = { workspace = true, default-features = false }`,
  });
  expect(members[0].dependencies[0].usesDefaultFeatures).toBe(has);
});

test.skipIf(process.platform === 'win32')('a member glob follows a link to a folder', () => {
  const root = tempFolder({
    'Cargo.toml': '[workspace]\nmembers = ["crates/*"]',
    'crates/README': '',
    ...inner('all()', 'real'),
  });
  symlinkSync('../real', join(root, 'crates/linked'));
  const { findings } = check({ head: openFolder(root).workingTree(), roots: [''], toolkit });
  expect(findings.map(({ location }) => location.file)).toEqual(['crates/linked/src/lib.rs']);
});

test.each([
  [['src/Util.rs'], ['src/Util.rs']],
  [['src/UTIL/Mod.rs'], ['src/UTIL/Mod.rs']],
  [['src/Util.rs', 'src/util.rs'], ['src/util.rs']],
  [['src/Util.rs', 'src/UTIL.rs'], []],
])('among %j, `mod util;` is %j', (paths, checked) => {
  const modules = Object.fromEntries(paths.map((path) => [path, conflictUnder('all()')]));
  const { findings } = checkProgram({ ...library('', 'app'), 'src/lib.rs': 'mod util;', ...modules });
  expect(findings.map(({ location }) => location.file)).toEqual(checked);
});

describe('a vendor folder that the configuration does not use', () => {
  const checksum = 'a'.repeat(64);
  const copy = upstream('vendor/upstream');
  const sha256 = (path: string) => createHash('sha256').update(copy[`vendor/upstream/${path}`]).digest('hex');
  const files = (archive: string, lib: string) => ({
    ...user(),
    ...copy,
    'Cargo.lock': `[[package]]\nname = "upstream"\nversion = "1.0.0"\nsource = "registry+https://registry.invalid/index"\nchecksum = "${checksum}"`,
    'vendor/upstream/.cargo-checksum.json': JSON.stringify({
      package: archive,
      files: { 'Cargo.toml': sha256('Cargo.toml'), 'src/lib.rs': lib },
    }),
  });

  test.each([
    ['shows the published package', files(checksum, sha256('src/lib.rs')), 1],
    ['shows nothing once it is edited', files(checksum, sha256('Cargo.toml')), 0],
    ['shows nothing if it is of another archive', files('b'.repeat(64), sha256('src/lib.rs')), 0],
  ])('%s', (_, project, errors) => {
    expect(checkProgram(project).findings).toHaveLength(errors);
  });
});

test.each([
  ['prints other things', 'println!("cargo:rerun-if-changed={}", "modern"); // println!("cargo:rustc-cfg=modern")', 1],
  ['sets another cfg', 'println!("cargo::rustc-cfg=other=\\"{}\\"", 1);', 1],
  ['computes the key', 'println!("cargo:{}=mod{}", "rustc-".to_owned() + "cfg", "ern");', 0],
  ['prints a line in pieces', 'print!("cargo:rustc-"); println!("cfg=modern");', 0],
  ['joins literals', 'println!(concat!("cargo:rustc-", "cfg=mod", "ern"));', 0],
  ['runs a program', 'std::process::Command::new("./probe").status().unwrap();', 0],
])('a build script that %s', (_, body, errors) => {
  const { findings } = checkProgram({ ...app('not(modern)'), 'build.rs': `fn main() {\n${body}\n}` });
  expect(findings).toHaveLength(errors);
});
