// Installs the package as users do, and runs the commands that it brings.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { PROJECT_ROOT, cliBundle } from '../support/bundle.js';
import { cliEnvironment } from '../support/cli.js';
import { type TestRepository, createRepository, tempFolder } from '../support/repository.js';
import { skipWithoutRustc } from '../support/rustc.js';
import { CLEAN, CONFLICT, site } from './projects.js';

let published: TestRepository;

beforeAll(() => {
  published = createRepository();
  for (const name of ['package.json', 'bin']) {
    cpSync(join(PROJECT_ROOT, name), join(published.root, name), { recursive: true });
  }
  cpSync(dirname(cliBundle()), join(published.root, 'dist'), { recursive: true });
  published.commit();
});

/** Offline with an empty cache, so an install that needed any other package would fail. */
function npm(cwd: string, ...args: string[]): string {
  const env = cliEnvironment({ HOME: tempFolder() });
  return execFileSync('npm', [...args, '--offline', '--no-audit'], {
    cwd,
    env,
    encoding: 'utf8',
    stdio: 'pipe',
  }).trim();
}

const SOURCES = {
  'a tarball': () => {
    const folder = tempFolder();
    return join(folder, npm(published.root, 'pack', '--pack-destination', folder));
  },
  'a git URL': () => `git+${pathToFileURL(published.root).href}`,
};

describe.skipIf(process.platform === 'win32').each(Object.entries(SOURCES))('installed from %s', (_, source) => {
  let run: (cwd: string, command: string) => { status: number | null; stdout: string };

  beforeAll(() => {
    const prefix = tempFolder();
    npm(prefix, 'install', '--global', '--prefix', prefix, source());
    const { HOME = '', RUSTUP_HOME = join(HOME, '.rustup') } = process.env;
    const env = cliEnvironment({ PATH: `${join(prefix, 'bin')}${delimiter}${process.env.PATH}`, RUSTUP_HOME });
    run = (cwd, command) => spawnSync(command, { cwd, env, shell: true, encoding: 'utf8' });
  });

  const found = { status: 1, stdout: expect.stringContaining('error[E0119]') };

  test.for(['rust-coherence', 'cargo-coherence'])('%s checks a crate', (command) => {
    expect(run(tempFolder(site(CONFLICT)), command)).toMatchObject(found);
    expect(run(tempFolder(site(CLEAN)), command).status).toBe(0);
  });

  test('cargo runs it as a subcommand', (context) => {
    skipWithoutRustc(context);
    const folder = tempFolder({ ...site(CONFLICT, { folder: 'bad/' }), ...site(CLEAN, { folder: 'good/' }) });
    expect(run(folder, 'cargo coherence bad')).toMatchObject(found);
    expect(run(folder, 'cargo coherence --manifest-path good/Cargo.toml').status).toBe(0);
    expect(run(folder, 'cargo coherence impls good').stdout).toContain('impl Render for Page');
  });

  test('the pre-commit hooks stop a new fault, also in a first commit, and one stops an old fault too', () => {
    const [added, all] = parse(readFileSync(join(PROJECT_ROOT, '.pre-commit-hooks.yaml'), 'utf8'));
    const repository = createRepository().write(site(CONFLICT));
    expect(run(repository.root, added.entry)).toMatchObject(found);
    repository.commit();
    expect(run(repository.root, added.entry).status).toBe(0);
    expect(run(repository.root, all.entry)).toMatchObject(found);
    repository.write({ 'src/lib.rs': `${CONFLICT}impl Clone for u8 {}\n` });
    expect(run(repository.root, added.entry)).toMatchObject({ status: 1, stdout: expect.stringContaining('E0117') });

    const files = ['src/lib.rs', 'a/Cargo.toml', 'Cargo.lock', '.cargo/config.toml', 'README.md'];
    for (const hook of [added, all])
      expect(files.filter((file) => !RegExp(hook.files).test(file))).toEqual(['README.md']);
  });
});
