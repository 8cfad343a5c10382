import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROJECT_ROOT, cliBundle, node24 } from '../support/bundle.js';
import { cli, cliEnvironment } from '../support/cli.js';
import { createRepository, tempFolder } from '../support/repository.js';
import { CLASH, CLEAN, CONFLICT, site } from './projects.js';

test.each([
  ['no findings', CLEAN, [0, 0, 0, 0]],
  ['a warning', CLASH, [0, 0, 1, 0]],
  ['an error', CONFLICT, [1, 1, 1, 0]],
])('with %s, the exit code follows --fail-on', (_, lib, expected) => {
  const root = tempFolder(site(lib));
  const runs = [[], ['--fail-on', 'error'], ['--fail-on=warning'], ['--fail-on', 'never']].map((args) =>
    cli(root, args),
  );
  expect(runs.map((run) => run.status)).toEqual(expected);
  expect(runs.map((run) => run.stderr).join('')).toBe('');
});

describe('exit code 2 comes with one line that names the cause', () => {
  function expectRefusal(run: ReturnType<typeof cli>, cause: RegExp) {
    expect(run).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(/^error: .+\n$/) });
    expect(run.stderr).toMatch(cause);
    expect(run.stderr).not.toContain('internal fault');
  }

  test.each([
    ['--bsae main', /unknown option --bsae; the nearest is --base/],
    ['--base', /--base needs a value/],
    ['--base --head main', /--base needs a value/],
    ['--verbose=yes', /--verbose takes no value/],
    ['--format xml', /--format cannot be 'xml'; use one of text, json, sarif/],
    ['--fail-on errors', /--fail-on cannot be 'errors'; use one of error, warning, never/],
    ['--trait Render', /--trait does not apply to check/],
    ['impls --format sarif', /use one of text, json\n/],
    ['. src', /unexpected argument 'src'/],
    ['explain', /needs a rule or a code/],
    ['explain orphan-impls', /the nearest is 'orphan-impl'/],
    ['explain E0308', /'E0308' is not a rule or a code that is checked/],
    ['nowhere', /nowhere is not a folder/],
    ['src/lib.rs', /is not a folder/],
    ['--base nope', /unknown revision 'nope'; check its spelling/],
    ['--head nope', /unknown revision 'nope'/],
    ['--with nope', /unknown revision 'nope'/],
    ['nowhere --head main', /nowhere/],
  ])('%s', (args, cause) => {
    expectRefusal(cli(createRepository(site(CLEAN)).root, args.split(' ')), cause);
  });

  const settings = (text: string) => site(CLEAN, { toml: `[package.metadata.rust-coherence]\n${text}\n` });
  test.each([
    ['no crate', { 'notes.txt': '' }, /Cargo\.toml/],
    ['a manifest that is not TOML', { 'Cargo.toml': '[workspace\n' }, /Cargo\.toml/],
    ['an unknown setting', settings('ignroe = []'), /`ignroe`.*`ignore`/],
    ['an unknown rule', settings('rules = { orphan = "off" }'), /`orphan`.*`orphan-impl`/],
    ['an unknown level', settings('rules = { orphan-impl = "warn" }'), /`warn`.*nearest/],
    ['a macro without its crate', settings('macros = { Record = {} }'), /"Record".*with its crate/],
    ['an unknown key of a macro', settings('macros."a::B" = { implement = [] }'), /"a::B".*`implement`.*`implements`/],
    ['a macro that declares no name', settings('macros."a::B" = { declares = ["a b"] }'), /"a::B".*`declares`.*"a b"/],
    [
      'a trait that is no list',
      settings('macros."a::B" = { implements = "c::D" }'),
      /"a::B".*`implements` must be a list/,
    ],
  ])('%s, even with --fail-on never', (_, files, cause) => {
    expectRefusal(cli(tempFolder(files), ['--fail-on', 'never']), cause);
  });

  test('a revision outside a repository', () => {
    expectRefusal(cli(tempFolder(site(CLEAN)), ['--base', 'main']), /not in a git repository; use a git clone/);
  });

  test('a revision with git not installed', () => {
    const run = cli(createRepository(site(CLEAN)).root, ['--base', 'main'], { PATH: tempFolder() });
    expectRefusal(run, /git is not installed/);
  });

  test('a base beyond a shallow clone', () => {
    const origin = createRepository(site(CLEAN));
    origin.commit();
    expectRefusal(cli(origin.clone('--depth=1').root, ['--base', 'HEAD~1']), /git fetch --unshallow/);
  });

  test('a base from another history', () => {
    const repository = createRepository(site(CLEAN));
    repository.git('checkout', '--quiet', '--orphan', 'apart');
    repository.commit({}, 'Apart');
    expectRefusal(cli(repository.root, ['--base', 'main']), /no common ancestor/);
  });

  test('an argument that holds a line break', () => {
    expectRefusal(cli(tempFolder(), ['a\n::error::b']), /is not a folder/);
  });

  test.runIf(existsSync('/dev/full'))('output that cannot be written', () => {
    const full = openSync('/dev/full', 'w');
    const { status, stderr } = spawnSync(process.execPath, [cliBundle(), '--help'], {
      stdio: ['ignore', full, 'pipe'],
      encoding: 'utf8',
    });
    closeSync(full);
    expectRefusal({ status, stdout: '', stderr }, /cannot write the output/);
  });
});

test("--version is the package's", () => {
  const { version } = JSON.parse(readFileSync(join(PROJECT_ROOT, 'package.json'), 'utf8'));
  expect(cli(tempFolder(), ['--version'])).toEqual({ status: 0, stdout: `rust-coherence ${version}\n`, stderr: '' });
});

test('Node 24 gives the same answer', () => {
  const cwd = tempFolder(site(CONFLICT));
  const run = spawnSync(node24(), [cliBundle()], { cwd, env: cliEnvironment(), encoding: 'utf8' });
  expect(run).toMatchObject({ status: 1, stdout: cli(cwd).stdout, stderr: '' });
});
