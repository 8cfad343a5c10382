import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect } from 'vitest';
import { TOKEN } from '../action/support/github.js';
import { pullRequest } from '../action/support/triggers.js';
import { placesOf } from '../support/cli.js';
import { tempFolder } from '../support/repository.js';
import { BLANKET, ENCODES, app, appManifest, cargoEnvironment, checkWith, lockfile, test } from './support/fetch.js';
import { Mirror } from './support/mirror.js';

const CONFLICT = ['E0119 src/lib.rs:3:1'];

function expectUndecided(report, cause: RegExp): void {
  expect(report.findings).toEqual([]);
  expect(report.undecided).toMatchObject([{ file: 'src/lib.rs', line: 3 }]);
  expect(report.notices).toEqual([expect.stringContaining('`codec`')]);
  expect(report.notices[0]).toMatch(cause);
}

/** A folder with a program that writes its environment to the file `ran`. */
function recorder(name: string): { folder: string; ran: string } {
  const folder = tempFolder();
  writeFileSync(join(folder, name), `#!/bin/sh\nenv > "${folder}/ran"\nexit 1\n`, { mode: 0o755 });
  return { folder, ran: join(folder, 'ran') };
}

describe('a download that fails leaves the question undecided, and is named with its cause', () => {
  test.for([
    ['refused', /403/],
    ['corrupt', /checksum/],
    ['stalled', /the time for downloads \(3 s\) ran out/],
  ] as const)('%s', async ([fault, cause], { mirror }) => {
    mirror.fault = fault;
    const env = fault === 'stalled' ? { RUST_COHERENCE_FETCH_SECONDS: '3' } : {};
    expectUndecided(await checkWith(mirror.cargoHome(), tempFolder(app(mirror, '1.1.0')), ['--fetch'], env), cause);
  });

  test('no Cargo', async ({ mirror }) => {
    const report = await checkWith(mirror.cargoHome(), tempFolder(app(mirror, '1.1.0')), ['--fetch'], { PATH: '' });
    expectUndecided(report, /Cargo is not installed/);
  });

  test('a lockfile with another checksum', async ({ mirror }) => {
    const files = app(mirror, '1.1.0');
    const lock = files['Cargo.lock']!.replace(/checksum = ".*"/, `checksum = "${'0'.repeat(64)}"`);
    const root = tempFolder({ ...files, 'Cargo.lock': lock });
    expectUndecided(await checkWith(mirror.cargoHome(), root, ['--fetch']), /checksum/);
  });

  test('no network, which does not fail the job', async ({ mirror, start }) => {
    const project = await start(app(mirror, '1.1.0', ''));
    mirror.stop();
    const trigger = pullRequest(project.origin.open({ 'src/lib.rs': ENCODES }));
    const run = await project.run(trigger, { env: cargoEnvironment(mirror.cargoHome()) });
    expect(run.exitCode, run.log).toBe(0);
    expectUndecided(run.report(), /connect/i);
    expect(run.summary).toMatch(/`codec` 1\.1\.0 could not be downloaded/);
  });
});

describe('the checkout chooses no host and runs nothing', () => {
  async function secondRegistry(): Promise<Mirror> {
    return (await new Mirror().start()).publish('codec', '1.1.0', BLANKET);
  }

  test.skipIf(process.platform === 'win32')('by its configuration, toolchain or build script', async ({ mirror }) => {
    const elsewhere = await secondRegistry();
    const { folder, ran } = recorder('wrapper');
    const root = tempFolder({
      ...app(mirror, '1.1.0'),
      '.cargo/config.toml': `${elsewhere.replacement}[build]\nrustc-wrapper = "${folder}/wrapper"\n`,
      'rust-toolchain.toml': `[toolchain]\npath = "${folder}"\n`,
      'build.rs': `fn main() { std::fs::write("${ran}", "").unwrap(); }`,
    });
    const report = await checkWith(mirror.cargoHome(), root, ['--fetch']).finally(() => elsewhere.stop());
    expect([placesOf(report), elsewhere.requests, existsSync(ran)]).toEqual([CONFLICT, [], false]);
  });

  test("a registry is used only if the machine's own configuration names it", async ({ mirror }) => {
    const own = await secondRegistry();
    const config = `[registries.own]\nindex = "${own.index}"\n`;
    const root = tempFolder({
      'Cargo.toml': appManifest('codec = { version = "1", registry = "own" }\n'),
      'Cargo.lock': lockfile(own.locked('codec', '1.1.0', own.index)),
      '.cargo/config.toml': config,
      'src/lib.rs': ENCODES,
    });
    try {
      expectUndecided(await checkWith(mirror.cargoHome(), root, ['--fetch']), /not in this machine's own/);
      expect(own.requests).toEqual([]);
      expect(placesOf(await checkWith(mirror.cargoHome(config), root, ['--fetch']))).toEqual(CONFLICT);
    } finally {
      own.stop();
    }
  });

  test('a git dependency is not downloaded', async ({ mirror }) => {
    const url = `${mirror.url}/codec.git`;
    const root = tempFolder({
      'Cargo.toml': appManifest(`codec = { git = "${url}" }\n`),
      'Cargo.lock': lockfile(
        `[[package]]\nname = "codec"\nversion = "1.1.0"\nsource = "git+${url}#${'a'.repeat(40)}"\n`,
      ),
      'src/lib.rs': ENCODES,
    });
    expectUndecided(await checkWith(mirror.cargoHome(), root, ['--fetch']), /git dependencies are not downloaded/);
    expect(mirror.requests).toEqual([]);
  });

  test.skipIf(process.platform === 'win32')('a name that is not valid reaches no command', async ({ mirror }) => {
    const { folder, ran } = recorder('cargo');
    const root = tempFolder({
      'Cargo.toml': appManifest('codec = { version = "1", package = "--list" }\n'),
      'Cargo.lock': lockfile(mirror.locked('codec', '1.1.0').replace('"codec"', '"--list"')),
      'src/lib.rs': ENCODES,
    });
    const env = { PATH: `${folder}${delimiter}${process.env.PATH}` };
    const { findings, notices } = await checkWith(mirror.cargoHome(), root, ['--fetch'], env);
    expect([findings, notices, existsSync(ran)]).toEqual([[], [expect.stringContaining('is not valid')], false]);
  });

  test.skipIf(process.platform === 'win32')("GitHub's token does not reach Cargo", async ({ mirror, start }) => {
    const { folder, ran } = recorder('cargo');
    const project = await start(app(mirror, '1.1.0', ''));
    const PATH = `${folder}${delimiter}${process.env.PATH}`;
    const env = { ...cargoEnvironment(mirror.cargoHome()), PATH, GITHUB_TOKEN: TOKEN, COPY: `a ${TOKEN}`, KEPT: 'yes' };
    await project.run(pullRequest(project.origin.open({ 'src/lib.rs': ENCODES })), { env });
    expect(readFileSync(ran, 'utf8')).toContain('KEPT=yes');
    expect(readFileSync(ran, 'utf8')).not.toContain(TOKEN);
  });
});
