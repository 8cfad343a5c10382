import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { externByLibName, externsOf } from '../../src/cargo/workspace/externs.js';
import { changedLockedPackages, lockedDependencyNames } from '../../src/cargo/lockfile/lock-changes.js';
import { meetsRequirement } from '../../src/cargo/lockfile/requirement.js';
import { openCargoHome } from '../../src/source/cargo/cargo-home.js';
import { tempFolder } from '../support/repository.js';
import { library, load, member, targetOf, verdictOn } from './support/workspace.js';

const REGISTRY = 'registry+https://registry.invalid/index';
const COMMIT = '0123456789abcdef0123456789abcdef01234567';
const GIT = `git+https://git.invalid/tools.git?branch=main#${COMMIT}`;

/** Each package is `name version`, then a source unless it is local, then its dependencies as `name version`. */
type Locked = [id: string, source?: string, ...dependencies: string[]];

function lockfile(packages: Locked[], format = 4): { 'Cargo.lock': string } {
  const reference = (id: string) => {
    const [name] = id.split(' ');
    const source = packages.find(([other]) => other === id)?.[1];
    if (format === 1) return source ? `${id} (${source.replace(/#.*/, '')})` : id;
    return packages.filter(([other]) => other.startsWith(`${name} `)).length > 1 ? id : name;
  };
  const tables = packages.map(([id, source, ...dependencies]) => {
    const [name, version] = id.split(' ').map((it) => JSON.stringify(it));
    return `[[package]]\nname = ${name}\nversion = ${version}\n${source ? `source = "${source}"\n` : ''}dependencies = ${JSON.stringify(dependencies.map(reference))}\n`;
  });
  const metadata = format === 1 ? `[metadata]\n"checksum log 0.4.8 (${REGISTRY})" = "00"\n` : '';
  return { 'Cargo.lock': `${format >= 3 ? `version = ${format}\n` : ''}${tables.join('\n')}${metadata}` };
}

const APP = library(
  '',
  'app',
  `[dependencies]\nlog = "0.4"\nold = { package = "log", version = "0.3" }
tool = { git = "https://git.invalid/tools", branch = "main" }`,
);
const LOCKED: Locked[] = [
  ['app 0.1.0', undefined, 'log 0.3.9', 'log 0.4.8', 'tool 1.0.0'],
  ['log 0.3.9', REGISTRY, 'log 0.4.8'],
  ['log 0.4.8', REGISTRY],
  ['tool 1.0.0', GIT, 'inner 1.0.0'],
  ['inner 1.0.0', GIT],
  ['unused 1.0.0', REGISTRY],
];
const resolved = (workspace) => member(workspace, 'app').dependencies.map((it) => it.resolve());
const summary = (workspace) =>
  resolved(workspace).map((it) => (it.kind === 'read' ? `read ${it.package.version}` : `unseen ${it.version}`));

describe('lockfiles', () => {
  test.each([1, 2, 3, 4])('version %i gives each dependency its version', (format) => {
    const workspace = load({ ...APP, ...lockfile(LOCKED, format) });
    expect(summary(workspace)).toEqual(['unseen 0.4.8', 'unseen 0.3.9', 'unseen 1.0.0']);
    expect(lockedDependencyNames(member(workspace, 'app'), workspace)).toEqual(new Set(['log', 'tool', 'inner']));
    expect(changedLockedPackages(load({ ...APP, ...lockfile(LOCKED) }), workspace)).toEqual(new Set());
  });

  test('the oldest form keeps the package in [root]', () => {
    const workspace = load({
      ...APP,
      'Cargo.lock': lockfile(LOCKED, 1)['Cargo.lock'].replace('[[package]]', '[root]'),
    });
    expect(member(workspace, 'app').locked()?.dependencies()).toHaveLength(3);
  });

  test.each(['<<<<<<< HEAD', 'package = 1', '[[package]]\nname = 1'])('%j counts as no lockfile', (text) => {
    expect(summary(load({ ...APP, 'Cargo.lock': text }))).toEqual(['unseen 0.4.0', 'unseen 0.3.0', 'unseen undefined']);
  });

  test('a version that the manifest no longer allows is not used', () => {
    const files = { ...library('', 'app', '[dependencies]\nlog = "0.5"'), ...lockfile(LOCKED) };
    expect(summary(load(files))).toEqual(['unseen 0.5.0']);
  });

  test.each([
    ['another branch', 'tool = { git = "https://git.invalid/tools", branch = "next" }'],
    ['a tag of the same name', 'tool = { git = "https://git.invalid/tools", tag = "main" }'],
    ['a fork', 'tool = { git = "https://git.invalid/fork", branch = "main" }'],
    ['the registry in place of git', 'tool = "1"'],
    ['a patch from git', 'log = "0.4"\n[patch.crates-io]\nlog.git = "https://git.invalid/log"'],
    ['a patch outside the repository', 'log = "0.4"\n[patch.crates-io]\nlog.path = "../log"'],
  ])('nor is the locked package once the manifest asks for %s', (_, dependency) => {
    const workspace = load({ ...library('', 'app', `[dependencies]\n${dependency}`), ...lockfile(LOCKED) });
    expect(member(workspace, 'app').dependencies[0].locked()).toBeUndefined();
  });

  test('a dependency that only the manifest has yet still counts as one', () => {
    const workspace = load({ ...library('', 'app', '[dependencies]\nunused = "1"'), ...lockfile(LOCKED) });
    expect(lockedDependencyNames(member(workspace, 'app'), workspace)).toContain('unused');
  });

  test.each([
    ['a version', 'version = "0.3.9"', 'version = "0.3.10"', ['log']],
    ['a commit', /#0123/g, '#ffff', ['tool', 'inner']],
    ['a dependency list', '["inner"]', '["inner", "unused"]', ['tool']],
    ['a new package', '"unused"', '"fresh"', ['fresh']],
    ['only a member', 'version = "0.1.0"', 'version = "0.2.0"', []],
  ])('changing %s', (_, from, to, changed) => {
    const base = lockfile(LOCKED)['Cargo.lock'];
    const [before, after] = [base, base.replace(from, to)].map((text) => load({ ...APP, 'Cargo.lock': text }));
    expect(changedLockedPackages(before, after)).toEqual(new Set(changed));
  });
});

test.each([
  ['1.2', '1.9.0', '2.0.0'],
  ['0.2', '0.2.7', '0.3.0'],
  ['0.0.3', '0.0.3', '0.0.4'],
  ['= 1.2.3', '1.2.3+build', '1.2.4'],
  ['~1.2', '1.2.9', '1.3.0'],
  ['1.2.*', '1.2.9', '1.3.0'],
  ['>= 1, < 3', '2.0.0', '3.0.0'],
  ['*', '0.1.0', '1.0.0-rc.1'],
  ['1.0.0-rc.1', '1.0.0-rc.2', '1.0.0-beta'],
])('the requirement %s allows %s and not %s', (requirement, allowed, refused) => {
  expect([allowed, refused].map((version) => meetsRequirement(version, requirement))).toEqual([true, false]);
});

describe('sources', () => {
  const CHECKOUT = `git/checkouts/tools-0a1b/${COMMIT.slice(0, 7)}`;
  const downloads = (files) => openCargoHome({ CARGO_HOME: join(tempFolder(files), 'home') });

  test("are read from Cargo's registry folders and git checkouts", () => {
    const store = downloads({
      ...library('home/registry/src/registry.invalid-0a1b/log-0.4.8', 'log', '[lib]\nname = "logging"', '0.4.8'),
      ...library('home/registry/src/registry.invalid-0a1b/log-0.3.0', 'log', '', '0.3.0'),
      [`home/${CHECKOUT}/Cargo.toml`]: '[workspace]\nmembers = ["crates/*"]\npackage.version = "1.0.0"',
      [`home/${CHECKOUT}/crates/t/Cargo.toml`]:
        '[package]\nname = "tool"\nversion.workspace = true\n[dependencies]\ninner.path = "../i"',
      ...library(`home/${CHECKOUT}/crates/i`, 'inner', '', '1.0.0'),
    });
    const workspace = load({ ...APP, ...lockfile(LOCKED) }, store);
    expect(summary(workspace)).toEqual(['read 0.4.8', 'unseen 0.3.9', 'read 1.0.0']);
    expect(resolved(workspace)[2].package.dependencies[0].resolve().package.manifestPath).toBe('crates/i/Cargo.toml');
    expect(externByLibName(targetOf(workspace, 'app'), 'logging')?.packageName).toBe('log');
  });

  test.each([
    ['vendor', {}],
    ['third party', { '.cargo/config.toml': '[source.vendored]\ndirectory = "third party"' }],
  ])('are read from the vendor folder %j', (folder, config) => {
    const workspace = load({
      ...APP,
      ...lockfile(LOCKED),
      ...config,
      ...library(`${folder}/log`, 'log', '', '0.4.8'),
      ...library(`${folder}/log-0.3.9`, 'log', '', '0.3.9'),
      ...library(`${folder}/tool`, 'tool', '', '0.9.0'),
    });
    expect(summary(workspace)).toEqual(['read 0.4.8', 'read 0.3.9', 'unseen 1.0.0']);
    const { files } = resolved(workspace)[0].package;
    expect(files.isFile('src/lib.rs')).toBe(true);
    for (const path of ['../../Cargo.toml', 'src/../../../Cargo.toml', '..\\..\\Cargo.toml'])
      expect(files.isFile(path)).toBe(false);
  });

  test.each([
    ['../../../../secret', '1.0.0', REGISTRY],
    ['../secret', '1.0.0', REGISTRY],
    ['secret', '1.0.0/../../../../../secret-1.0.0', REGISTRY],
    ['secret', '1.0.0', 'registry+https://../../../'],
    ['secret', '1.0.0', 'git+https://git.invalid/tools#../../../../secret-1.0.0'],
  ])('the locked package %s %s (%s) leads nowhere outside them', (name, version, source) => {
    const secret = library('secret-1.0.0', name, '', version);
    const store = downloads({ ...secret, 'home/registry/src/registry.invalid-0a1b/x': '', [`home/${CHECKOUT}/x`]: '' });
    const workspace = load({ ...APP, ...secret, 'vendor/x': '', ...lockfile([[`${name} ${version}`, source]]) }, store);
    expect(workspace.open(workspace.lockfile().get(name)![0])).toBeUndefined();
  });

  test('a patch stands in only for the versions that it fits', () => {
    const workspace = load({
      ...library(
        '',
        'app',
        '[dependencies]\nlog = "0.4"\nold = { package = "log", version = "0.3" }\n[patch.crates-io]\nlog.path = "fork"',
      ),
      ...library('fork', 'log', '', '0.4.9'),
    });
    expect(summary(workspace)).toEqual(['read 0.4.9', 'unseen 0.3.0']);
  });

  test('unlocked dependencies are one package only where Cargo must pick one version', () => {
    const rest = '[dependencies]\na = "1.2"\nb = "1"\n[dev-dependencies]\na = "1.5"\nb = "2"';
    const externs = externsOf(targetOf(load(library('', 'app', rest)), 'app'));
    expect(externs.map(({ name }) => name)).toEqual(['a', 'b', 'b']);
  });
});

describe('a feature of an external package', () => {
  const files = {
    ...library('', 'app', '[dependencies]\nbase = "1"\nuser = "1"'),
    ...lockfile([
      ['app 0.1.0', undefined, 'base 1.0.0', 'user 1.0.0'],
      ['base 1.0.0', REGISTRY],
      ['user 1.0.0', REGISTRY, 'base 1.0.0'],
    ]),
    ...library('vendor/base', 'base', '[features]\nblanket = []', '1.0.0'),
  };
  const user = (features: string) =>
    library('vendor/user', 'user', `[dependencies]\nbase = { version = "1", features = [${features}] }`, '1.0.0');

  test.each([
    ['is on when another dependency asks for it', user('"blanket"'), 'proved'],
    ['is off when nothing asks for it', user(''), 'none'],
    [
      'is undecided while the lockfile lacks a dependency',
      { ...user(''), ...library('', 'app', '[dependencies]\nbase = "1"\nuser = "1"\nnew = "1"') },
      'undecided',
    ],
    ['is undecided while a package that could ask for it is absent', {}, 'undecided'],
  ])('%s', (_, more, kind) => {
    const workspace = load({ ...files, ...more });
    const base = resolved(workspace)[0].package.targets[0];
    expect(verdictOn(workspace, targetOf(workspace, 'app'), ['feature = "blanket"'], { seenFrom: base }).kind).toBe(
      kind,
    );
  });
});
