import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { manifest, tempFolder, writeFiles } from '../support/repository.js';
import { git } from './support/origin.js';
import { test } from './support/project.js';
import { placesOf } from './support/runner.js';
import { CARGO_TOML, CONFLICT, PDF, SITE, lines, under } from './support/site.js';
import { pullRequest } from './support/triggers.js';

test('works in a container, where the clone belongs to another user', async ({ start }) => {
  const project = await start();
  const env = { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' };
  const run = await project.run(pullRequest(project.origin.open(CONFLICT)), { env });
  expect(project.github.commented, run.log).toEqual(['src/pdf.rs:4']);
});

test('works when the checkout step had no git and left only files', async ({ start }) => {
  const project = await start();
  const workspace = tempFolder({ ...SITE, ...CONFLICT });
  const run = await project.run(pullRequest(project.origin.open(CONFLICT)), { workspace });
  expect(project.github.commented, run.log).toEqual(['src/pdf.rs:4']);
});

test('a full clone needs no fetch, and stays whole', async ({ start }) => {
  const project = await start();
  const pull = project.origin.open(CONFLICT);
  const workspace = project.checkout(pull.merge!, { depth: 0 });
  project.github.servesGit = false;
  const run = await project.run(pullRequest(pull), { workspace });
  expect(project.github.commented, run.log).toEqual(['src/pdf.rs:4']);
  expect(git(workspace, ['rev-parse', '--is-shallow-repository'])).toBe('false');
});

test('works after a sparse checkout that stored no credentials', async ({ start }) => {
  const project = await start();
  const pull = project.origin.open(CONFLICT);
  const workspace = project.checkout(pull.merge!, { sparse: 'docs', persistCredentials: false });
  const run = await project.run(pullRequest(pull), { workspace });
  expect(project.github.commented, run.log).toEqual(['src/pdf.rs:4']);
});

test('checks the test merge, whatever earlier steps checked out or changed', async ({ start }) => {
  const project = await start();
  const pull = project.origin.open(CONFLICT);
  const workspace = project.checkout(pull.head, { path: 'code' });
  writeFiles(workspace, { 'code/src/pdf.rs': PDF });
  rmSync(join(workspace, 'code/src/html.rs'));
  const run = await project.run(pullRequest(pull), { workspace });
  expect(project.github.commented, run.log).toEqual(['src/pdf.rs:4']);
});

test('finds a crate in a subfolder by itself, and names a changed file of no crate', async ({ start }) => {
  const project = await start(under('rust/site', SITE));
  const pull = project.origin.open({ ...under('rust/site', CONFLICT), 'notes/sketch.rs': 'struct Sketch;\n' });
  const run = await project.run(pullRequest(pull));
  expect(project.github.commented, run.log).toEqual(['rust/site/src/pdf.rs:4']);
  expect(run.summary).toMatch(/belong to no checked crate\n\n- `notes\/sketch.rs`/);
});

test('takes Windows paths and line ends, and reports paths with slashes', async ({ start }) => {
  const folders = ['crates/a', 'crates/café b', 'crates/c'];
  const inEach = (files: typeof CONFLICT) => Object.assign({}, ...folders.map((folder) => under(folder, files)));
  const project = await start(inEach(SITE));
  const pull = project.origin.open(inEach(CONFLICT));
  const workspace = project.checkout(pull.merge!, { settings: { 'core.autocrlf': 'true' } });
  const run = await project.run(pullRequest(pull), { workspace, inputs: { path: '.\\crates\\a\\\r\ncrates\\café b' } });
  const expected = ['crates/a/src/pdf.rs:4', 'crates/café b/src/pdf.rs:4'];
  expect(project.github.commented, run.log).toEqual(expected);
  expect(placesOf(run.errors)).toEqual(expected);
  expect(project.github.reviewComments[1]!.body).toContain('/crates/caf%C3%A9%20b/src/html.rs#L3');
});

test("lines are the pull request's own, although the base added lines above and renamed the file", async ({
  start,
}) => {
  const padding = lines(10, (i) => `pub struct Padding${i};`);
  const project = await start({ ...SITE, 'src/pdf.rs': PDF + padding });
  const pull = project.origin.open(
    { 'src/pdf.rs': `${PDF}${padding}impl Render for Page {}\n` },
    { 'src/pdf.rs': null, 'src/pdf/mod.rs': `//! One.\n//! Two.\n${PDF}${padding}` },
  );
  const run = await project.run(pullRequest(pull));
  expect(run.report().findings[0]!.location, run.log).toMatchObject({ file: 'src/pdf/mod.rs', line: 16 });
  expect(project.github.commented).toEqual(['src/pdf.rs:14']);
  expect(placesOf(run.errors)).toEqual(['src/pdf.rs:14']);
});

test('reads the dependencies that `cargo fetch` left, with the lockfile that it wrote', async ({ start }) => {
  const project = await start({ ...SITE, 'Cargo.toml': `${CARGO_TOML}[dependencies]\nink = "0.1"\n` });
  const pull = project.origin.open({ 'src/pdf.rs': `${PDF}impl ink::Print for Paper {}\n` });
  const workspace = project.checkout(pull.merge!);
  const before = await project.run(pullRequest(pull), { workspace });
  expect(before.exitCode, before.log).toBe(0);
  expect(before.summary).toContain('could not be downloaded');

  const source = 'source = "sparse+https://registry.invalid/"';
  writeFiles(workspace, {
    'Cargo.lock': `version = 4\n[[package]]\nname = "ink"\nversion = "0.1.0"\n${source}\n[[package]]\nname = "site"\nversion = "0.1.0"\ndependencies = ["ink"]\n`,
  });
  const ink = { 'Cargo.toml': manifest('ink'), 'src/lib.rs': 'pub trait Print {}\nimpl<T> Print for T {}\n' };
  const CARGO_HOME = tempFolder(under('registry/src/registry.invalid-0123456789abcdef/ink-0.1.0', ink));
  const after = await project.run(pullRequest(pull), { workspace, env: { CARGO_HOME } });
  expect(placesOf(after.errors), after.log).toEqual(['src/pdf.rs:4']);
});
