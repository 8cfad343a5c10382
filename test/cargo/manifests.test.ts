import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { externsOf } from '../../src/cargo/workspace/externs.js';
import { loadWorkspaces } from '../../src/cargo/workspace/workspace.js';
import { RULE_NAMES } from '../../src/rules/registry.js';
import { memorySnapshot } from '../support/memory-snapshot.js';
import { tempFolder } from '../support/repository.js';
import { hasCargo, layoutByCargo, layoutOf } from './support/cargo.js';
import { library, load, member, NO_DOWNLOADS, targetOf } from './support/workspace.js';

const empty = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, '']));
const names = (packages) => packages.map((pkg) => pkg.name);
const loadAll = (files, ...roots: string[]) => loadWorkspaces(memorySnapshot(files), roots, NO_DOWNLOADS, RULE_NAMES);

const PLAIN = `[package]
name = "app"
version = "1.0.0"
edition = "2021"
[features]
json = ["dep:util"]
[dependencies]
util = { path = "util", optional = true, default-features = false }
[dev-dependencies]
log = "0.4"
[[bin]]
name = "tool"
path = "tool.rs"
`;
const SPELLINGS = {
  'dotted keys': `package.name = "app"\npackage.version = "1.0.0"\npackage . edition = "2021"\nfeatures.json = ["dep:util"]
dependencies.util.path = "util"\ndependencies.util.optional = true\ndependencies.util.default-features = false
dev-dependencies.log.version = "0.4"\nbin = [{ name = "tool", path = "tool.rs" }]`,
  'inline tables': `package = { name = "app", version = "1.0.0", edition = "2021" }\nfeatures = { json = ["dep:util"] }
dependencies = { util = { path = "util", optional = true, default-features = false } }
dev-dependencies = { log = "0.4" }\nbin = [{ name = "tool", path = "tool.rs" }]`,
  'a table for each dependency': PLAIN.replace(
    /\[dependencies\]\n.*/,
    '[dependencies.util]\npath = "util"\noptional = true\ndefault-features = false',
  ),
  'an inline table over several lines': PLAIN.replace('{ path = "util",', '{\n  path = "util", # here\n').replace(
    'false }',
    'false,\n}',
  ),
  'literal strings and quoted keys': PLAIN.replaceAll('"', "'").replace('[package]\nname', `[ "package" ]\n'name'`),
  'escapes and long strings': PLAIN.replace('"app"', '"""\n\\u0061pp"""').replace('"2021"', "'''2021'''"),
  'comments and strings that look like tables': PLAIN.replace(
    '[features]',
    '# [lib]\ndescription = """\n[workspace]\n"""\n[features] # ]',
  ),
  'underscores for dashes': PLAIN.replace('default-features', 'default_features').replace('dev-dep', 'dev_dep'),
  'the old [project] table': PLAIN.replace('[package]', '[project]'),
  'roundabout paths': PLAIN.replace('"util",', '"./src/../util/",').replace('"tool.rs"', '"./tool.rs"'),
  'a byte-order mark, CRLF, tabs and no last newline': `\uFEFF${PLAIN.replaceAll(' = ', '\t=\t').trimEnd().replaceAll('\n', '\r\n')}`,
  'metadata of every type': `${PLAIN}[package.metadata.x]\n__proto__ = { a = 1979-05-27T07:32:00Z }\nb = 9_223_372_036_854_775_807\nc = [inf, 0x1f, "é"]`,
};
const spelt = (text: string) => ({ 'Cargo.toml': text, ...empty('src/lib.rs', 'tool.rs'), ...library('util', 'util') });

test.each(Object.entries(SPELLINGS))('a manifest means the same with %s', (_, text) => {
  expect(layoutOf(load(spelt(text)))).toEqual(layoutOf(load(spelt(PLAIN))));
});

const LAYOUTS = {
  discovered: {
    ...library('', 'my-app'),
    ...empty(
      'src/main.rs',
      'src/bin/a.rs',
      'src/bin/b/main.rs',
      'src/bin/.hidden.rs',
      'tests/t.rs',
      'tests/common/mod.rs',
      'examples/e.rs',
      'benches/b/main.rs',
      'build.rs',
    ),
  },
  listed: {
    ...library(
      '',
      'app',
      `build = "make/gen.rs"\nautotests = false\n[features]\nx = []\n[lib]\nname = "core2"\npath = "lib.rs"\ncrate-type = ["proc-macro"]
[[bin]]\nname = "renamed"\npath = "src/main.rs"\nrequired-features = ["x"]\n[[example]]\nname = "e"\nedition = "2018"`,
    ),
    ...empty('lib.rs', 'src/main.rs', 'tests/t.rs', 'examples/e/main.rs', 'examples/f.rs', 'make/gen.rs', 'build.rs'),
  },
  legacy: {
    'Cargo.toml': '[package]\nname = "old"\nbuild = false\n[lib]\n[[bin]]\nname = "one"\n[[bench]]\nname = "bench"',
    ...empty('src/old.rs', 'src/main.rs', 'src/bin/unlisted.rs', 'src/bench.rs', 'tests/t.rs', 'build.rs'),
  },
  workspace: {
    'Cargo.toml': `[workspace]\nmembers = ["./crates/*/", "tools/**/cli", "my café"]\nexclude = ["crates/old"]
[workspace.package]\nversion = "2.0.0"\nedition = "2024"\npublish = false
[workspace.dependencies]\nalias = { package = "pulled-in", path = "other/pulled", features = ["x"], default-features = false }\nlog = "0.4"`,
    'crates/a/Cargo.toml': `[package]\nname = "a"\nversion.workspace = true\nedition = { workspace = true }\npublish.workspace = true
[dependencies]\nalias = { workspace = true, features = ["y"], optional = true }\nold = { path = "../old" }
[target.'cfg(unix)'.build-dependencies]\nlog.workspace = true`,
    ...empty('crates/a/src/lib.rs', 'crates/README.md'),
    ...library('crates/old', 'old'),
    ...library('tools/x/y/cli', 'cli', 'publish = []'),
    ...library('my café', 'cafe'),
    ...library('other/pulled', 'pulled-in', '[features]\nx = []\ny = []'),
    ...library('other/stray', 'stray'),
  },
};
const targetsIn = (files) =>
  load(files).members[0].targets.map((it) => `${it.kind} ${it.name} ${it.path} ${it.edition}`);

describe('targets', () => {
  test('are found in the usual folders', () => {
    expect(targetsIn(LAYOUTS.discovered)).toEqual([
      'lib my_app src/lib.rs 2021',
      'bin my-app src/main.rs 2021',
      'bin a src/bin/a.rs 2021',
      'bin b src/bin/b/main.rs 2021',
      'test t tests/t.rs 2021',
      'example e examples/e.rs 2021',
      'bench b benches/b/main.rs 2021',
      'build build-script-build build.rs 2021',
    ]);
  });

  test('that are listed replace those found', () => {
    expect(targetsIn(LAYOUTS.listed)).toEqual([
      'lib core2 lib.rs 2021',
      'bin renamed src/main.rs 2021',
      'example e examples/e/main.rs 2018',
      'example f examples/f.rs 2021',
      'build build-script-gen make/gen.rs 2021',
    ]);
  });

  test('follow the older rules in the 2015 edition', () => {
    expect(targetsIn(LAYOUTS.legacy)).toEqual([
      'lib old src/old.rs 2015',
      'bin one src/main.rs 2015',
      'test t tests/t.rs 2015',
      'bench bench src/bench.rs 2015',
    ]);
  });
});

describe('a workspace', () => {
  test('has its listed members and their path dependencies, less the excluded', () => {
    expect(names(load(LAYOUTS.workspace).members).sort()).toEqual(['a', 'cafe', 'cli', 'pulled-in']);
  });

  test('passes down fields and dependencies', () => {
    const workspace = load(LAYOUTS.workspace);
    const a = member(workspace, 'a');
    expect([a.version, a.isPublished, a.targets[0].edition]).toEqual(['2.0.0', false, 2024]);
    expect(a.dependencies[0]).toMatchObject({ features: ['x', 'y'], isOptional: true, usesDefaultFeatures: false });
    expect(a.dependencies[0].inRepository()).toBe(member(workspace, 'pulled-in'));
    expect(names(externsOf(targetOf(workspace, 'a')))).toEqual(['alias', 'old']);
  });

  test('checks only the members at the paths asked for', () => {
    const [workspace, ...others] = loadAll(LAYOUTS.workspace, 'crates/a/Cargo.toml', 'tools');
    expect([names(workspace.checked), workspace.members.length, others]).toEqual([['a', 'cli'], 4, []]);
  });

  test('leaves an excluded package to stand alone', () => {
    expect(loadAll(LAYOUTS.workspace, 'crates/old')[0].manifestPath).toBe('crates/old/Cargo.toml');
  });

  test('is searched for where the root has no manifest', () => {
    const files = {
      ...library('a', 'a'),
      ...library('a/fuzz', 'fuzz'),
      ...library('x/b', 'b'),
      ...library('vendor/c', 'c'),
      ...library('target/package/d', 'd'),
    };
    expect(loadAll(files).map((it) => it.manifestPath)).toEqual(['a/Cargo.toml', 'x/b/Cargo.toml']);
  });

  test.each(['../outside', '/outside', 'C:\\outside'])('does not follow the path dependency %s', (path) => {
    const [dependency] = load(library('', 'app', `[dependencies]\nout = { path = '${path}' }`)).members[0].dependencies;
    expect(dependency.resolve()).toMatchObject({ kind: 'unknown', isFetchable: false });
  });
});

describe('a broken manifest', () => {
  const BROKEN = '[workspace]\n[package\n';

  test('among the fixtures of a package is never read', () => {
    const workspace = load({ ...library('', 'app'), 'tests/fixtures/bad/Cargo.toml': BROKEN });
    expect([names(workspace.members), workspace.problems]).toEqual([['app'], []]);
  });

  test('among fixtures that the search finds is named and skipped', () => {
    const workspace = load({ ...library('rust', 'app'), 'tests/fixtures/bad/Cargo.toml': BROKEN });
    expect(names(workspace.members)).toEqual(['app']);
    expect(workspace.problems).toEqual([
      { file: 'tests/fixtures/bad/Cargo.toml', reason: expect.stringMatching(/not valid TOML \(line 2/) },
    ]);
  });

  test.each([
    ['[package', /not valid TOML/],
    [Buffer.from([0xff, 0xfe, 0x41]), /not UTF-8/],
    ['[package]\nname = 1', /no package name/],
    ['[package]\nname = "b"\nedition = "2031"', /edition/],
    ['[package]\nname = "b"\nversion.workspace = true', /inherits `version`/],
    [`a = ${'['.repeat(100_000)}`, /not valid TOML/],
  ])('of one member costs only that member (%#)', (text, reason) => {
    const workspace = load({
      'Cargo.toml': '[workspace]\nmembers = ["*"]',
      ...library('a', 'a'),
      'b/Cargo.toml': text,
    });
    expect(names(workspace.members)).toEqual(['a']);
    expect(workspace.problems).toEqual([{ file: 'b/Cargo.toml', reason: expect.stringMatching(reason) }]);
  });

  test.each([
    [{ 'Cargo.toml': BROKEN }, /^Cargo.toml is not valid TOML \(line 2: .*\); fix it[^\n]*$/],
    [{ ...library('a', 'a'), 'b/Cargo.toml': BROKEN }, /^b\/Cargo.toml is not valid TOML/],
    [{ 'Cargo.toml': '[workspace]\nmembers = ["gone"]' }, /^gone\/Cargo.toml does not exist/],
    [{ 'README.md': '' }, /^found no crate in the repository; give the path/],
  ])('stops the run where a workspace would go unchecked (%#)', (files, message) => {
    expect(() => load(files)).toThrow(InputError);
    expect(() => load(files)).toThrow(message);
  });
});

describe.skipIf(!hasCargo)('cargo metadata agrees (needs cargo)', () => {
  const spellings = Object.entries(SPELLINGS).map(([name, text]) => [name, spelt(text)] as const);
  test.each([...Object.entries(LAYOUTS), ...spellings])('%s', (_, files) => {
    const workspace = load(files);
    expect(layoutOf(workspace)).toEqual(layoutByCargo(tempFolder(files), workspace));
  });
});
