import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { pullRequest } from '../action/support/triggers.js';
import { placesOf } from '../support/cli.js';
import { createRepository, tempFolder } from '../support/repository.js';
import { BLANKET, ENCODES, app, appManifest, cargoEnvironment, checkWith, lockfile, test } from './support/fetch.js';

const CONFLICT = ['E0119 src/lib.rs:3:1'];
const AGAINST_HEAD = ['--fetch', '--base', 'HEAD'];

describe('only what a question needs', () => {
  test('one package of two is downloaded, and none without `--fetch`', async ({ mirror }) => {
    const [home, root] = [mirror.cargoHome(), tempFolder(app(mirror, '1.1.0'))];
    expect(placesOf(await checkWith(home, root, []))).toEqual([]);
    expect(mirror.requests).toEqual([]);

    const report = await checkWith(home, root, ['--fetch']);
    expect([placesOf(report), report.undecided, report.notices]).toEqual([CONFLICT, [], []]);
    expect(mirror.downloads).toEqual(['codec 1.1.0']);
  });

  test('a change that needs no dependency contacts nothing', async ({ mirror }) => {
    const lib = 'pub trait Tag {}\nimpl Tag for u8 {}\n';
    const { root } = createRepository(app(mirror, '1.0.0', lib)).write({ 'src/lib.rs': `${lib}impl Tag for u8 {}\n` });
    expect(placesOf(await checkWith(mirror.cargoHome(), root, AGAINST_HEAD))).toEqual(CONFLICT);
    expect(mirror.requests).toEqual([]);
  });

  test('a fault between features is checked against what an optional dependency refuses', async ({ mirror }) => {
    mirror.publish('refuser', '1.0.0', 'compile_error!("not supported");');
    const dependencies = 'other = "1"\nrefuser = { version = "1", optional = true }\n';
    const root = tempFolder({
      'Cargo.toml': appManifest(dependencies),
      'Cargo.lock': lockfile(mirror.locked('other', '1.0.0'), mirror.locked('refuser', '1.0.0')),
      'src/lib.rs': 'pub trait Tag {}\nimpl Tag for u8 {}\n#[cfg(feature = "refuser")]\nimpl Tag for u8 {}\n',
    });
    const { findings } = await checkWith(mirror.cargoHome(), root, ['--fetch']);
    expect([findings, mirror.downloads]).toEqual([[], ['refuser 1.0.0']]);
  });

  test("a dependency's own dependency follows", async ({ mirror }) => {
    mirror.publish('inner', '1.0.0', BLANKET);
    mirror.publish('codec', '1.2.0', 'pub use inner::Encode;', { dependencies: { inner: '1' } });
    const files = app(mirror, '1.2.0');
    const root = tempFolder({ ...files, 'Cargo.lock': files['Cargo.lock'] + mirror.locked('inner', '1.0.0') });
    expect(placesOf(await checkWith(mirror.cargoHome(), root, ['--fetch']))).toEqual(CONFLICT);
    expect(mirror.downloads).toEqual(['codec 1.2.0', 'inner 1.0.0']);
  });

  test('a yanked release that the lockfile names is downloaded', async ({ mirror }) => {
    const root = tempFolder(app(mirror.publish('codec', '1.2.0', BLANKET, { isYanked: true }), '1.2.0'));
    expect(placesOf(await checkWith(mirror.cargoHome(), root, ['--fetch']))).toEqual(CONFLICT);
  });

  test('archives that a cache restored are enough', async ({ mirror }) => {
    const [home, root] = [mirror.cargoHome(), tempFolder(app(mirror, '1.1.0'))];
    await checkWith(home, root, ['--fetch']);
    for (const folder of ['src', 'index']) rmSync(join(home, 'registry', folder), { recursive: true });
    mirror.requests.length = 0;

    expect(placesOf(await checkWith(home, root, ['--fetch']))).toEqual(CONFLICT);
    expect(placesOf(await checkWith(home, root, []))).toEqual(CONFLICT);
    expect([mirror.requests, readdirSync(join(home, 'registry')).includes('src')]).toEqual([[], false]);
  });
});

describe('an update of the lockfile', () => {
  test('that brings a conflict is blocked by the one-step workflow', async ({ mirror, start }) => {
    const project = await start(app(mirror, '1.0.0'));
    const trigger = pullRequest(project.origin.open(app(mirror, '1.1.0')));
    const env = cargoEnvironment(mirror.cargoHome());
    const without = await project.run(trigger, { env, inputs: { 'fetch-dependencies': 'false' } });
    expect([without.exitCode, mirror.requests]).toEqual([0, []]);
    expect(without.summary).toContain('fetch-dependencies: true');

    const run = await project.run(trigger, { env });
    expect([run.exitCode, placesOf(run.report())], run.log).toEqual([1, ['E0119 Cargo.lock:8:1']]);
    expect(mirror.downloads).toEqual(['codec 1.0.0', 'codec 1.1.0']);
    expect(run.log).toMatch(/Downloaded 2 packages/);
  });

  test('is not blamed for a conflict that the old version had too', async ({ mirror }) => {
    const { root } = createRepository(app(mirror, '1.1.0')).write(app(mirror, '1.1.1'));
    const report = await checkWith(mirror.cargoHome(), root, AGAINST_HEAD);
    expect([report.findings, mirror.downloads]).toEqual([[], ['codec 1.1.0', 'codec 1.1.1']]);
  });

  test('only warns when the old version cannot be had', async ({ mirror }) => {
    const files = app(mirror, '1.1.0');
    const gone = { ...files, 'Cargo.lock': files['Cargo.lock']!.replace('"1.1.0"', '"1.0.9"') };
    const { root } = createRepository(gone).write(files);
    const { findings } = await checkWith(mirror.cargoHome(), root, AGAINST_HEAD);
    expect(findings).toMatchObject([{ code: 'E0119', severity: 'warning' }]);
    expect(findings[0]!.notes.join('\n')).toContain('`codec`');
  });
});

describe('where the lockfile does not say', () => {
  const pinned = (requirement: string) => ({ 'Cargo.toml': appManifest(`codec = "${requirement}"\n`) });

  test('Cargo resolves, the finding names the version, and the checkout stays as it was', async ({ mirror }) => {
    const repository = createRepository({ ...pinned('1'), 'src/lib.rs': ENCODES });
    const report = await checkWith(mirror.cargoHome(), repository.root, ['--fetch']);
    expect(placesOf(report)).toEqual(CONFLICT);
    expect(report.findings[0]!.notes.join('\n')).toMatch(/codec.* 1\.1\.1/);
    expect(repository.git('status', '--porcelain', '--ignored')).toBe('');
  });

  test('both sides get the same version of a requirement that they share', async ({ mirror }) => {
    const repository = createRepository({ ...pinned('1'), 'src/lib.rs': ENCODES });
    repository.write({ 'Cargo.toml': appManifest(), 'src/lib.rs': `pub struct New;\n${ENCODES}` });
    const report = await checkWith(mirror.cargoHome(), repository.root, AGAINST_HEAD);
    expect([report.findings, mirror.downloads]).toEqual([[], ['codec 1.1.1']]);
  });

  test.for(['none', 'stale', 'ignored'])('a raised requirement is checked (lockfile: %s)', async (kind, { mirror }) => {
    const lock = { 'Cargo.lock': kind === 'none' ? null : lockfile(mirror.locked('codec', '1.0.0')) };
    const ignore = { '.gitignore': kind === 'ignored' ? 'Cargo.lock\n' : '' };
    const { root } = createRepository({ ...pinned('=1.0.0'), 'src/lib.rs': ENCODES, ...lock, ...ignore }).write(
      pinned('1.1'),
    );
    const { findings } = await checkWith(mirror.cargoHome(), root, AGAINST_HEAD);
    expect(findings).toMatchObject([{ code: 'E0119', severity: 'error', location: { file: 'Cargo.toml', line: 7 } }]);
  });

  test('an ignored lockfile serves both sides, so an old fault stays old', async ({ mirror }) => {
    const repository = createRepository({ ...app(mirror, '1.1.0'), '.gitignore': 'Cargo.lock\n' });
    repository.write({ 'src/lib.rs': `pub struct New;\n${ENCODES}` });
    const report = await checkWith(mirror.cargoHome(), repository.root, AGAINST_HEAD);
    expect([report.findings, mirror.downloads]).toEqual([[], ['codec 1.1.0']]);
  });
});
