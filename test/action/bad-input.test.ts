import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect } from 'vitest';
import { actionBundle } from '../support/bundle.js';
import { manifest, tempFolder, writeFiles } from '../support/repository.js';
import { CREDENTIAL, TOKEN } from './support/github.js';
import { test } from './support/project.js';
import { OWN_TAGS, liveParts } from './support/rendered.js';
import { type Run, placesOf } from './support/runner.js';
import { CARGO_TOML, CONFLICT, HARMLESS, LIB, PDF } from './support/site.js';
import { pullRequest } from './support/triggers.js';

/** A folder of shell scripts, and a PATH on which they come first. */
function programs(scripts: Record<string, string>) {
  const folder = tempFolder(
    Object.fromEntries(Object.entries(scripts).map(([name, s]) => [name, `#!/bin/sh\n${s}\n`])),
  );
  for (const name of Object.keys(scripts)) chmodSync(join(folder, name), 0o755);
  return { folder, PATH: folder + delimiter + process.env.PATH };
}

function expectRefusal(run: Run, cause: RegExp): void {
  expect(run.exitCode, run.log).toBe(2);
  const lines = run.log.split('\n').filter((line) => line !== '' && !line.startsWith('::add-mask::'));
  expect(lines).toHaveLength(1);
  expect(run.errors[0]!.message).toMatch(cause);
  expect(run.errors[0]!.message).toMatch(/^[^\n]+; [^\n]+$/);
  expect(run.summary).toMatch(/^## rust-coherence could not run/);
}

test('source text and file names stay text in the log, the comments and the summary', async ({ start }) => {
  const project = await start();
  const file = 'x ##[error]a @everyone <img src=x> [b](c) `d` #7\n::error::e.rs';
  const noise = '##[add-mask]f @everyone <script>g</script> ![h](//i.invalid) www.j.invalid -->';
  const pull = project.origin.open({
    'src/lib.rs': `${LIB}#[path = ${JSON.stringify(file)}]\nmod odd;\n#[path = "${noise}"]\nmod missing;\n`,
    [`src/${file}`]: [
      'use crate::*;',
      `impl Render for Page {} /* ${noise} \r::stop-commands::k */`,
      'impl Render for Post {}',
      `// rust-coherence: allow(conflicting-impls) ${noise}`,
      'impl Render for Post {}\n',
    ].join('\n'),
    [`notes/${file}`]: 'struct Sketch;\n',
  });
  const run = await project.run(pullRequest(pull));
  expect(run.exitCode, run.log).toBe(1);
  expect(run.commands.map(({ name }) => name)).toEqual(['add-mask', 'error', 'notice']);
  expect(run.errors[0]!.properties).toMatchObject({ file: `src/${file}`, line: '2' });
  expect(run.log).toContain('<script>g</script>');
  expect(run.summary).toContain('everyone');
  expect(project.github.reviewComments).toHaveLength(1);
  for (const text of [run.summary, project.github.reviewComments[0]!.body]) {
    const { tags, links, mentions } = liveParts(text);
    expect(OWN_TAGS).toEqual(expect.arrayContaining(tags));
    expect(links.filter((link) => !link.startsWith(project.github.url))).toEqual([]);
    expect(mentions).toEqual([]);
  }
});

test('fetches with `persist-credentials: false`, and puts the token in no argument, URL or file', async ({ start }) => {
  const project = await start();
  const pull = project.origin.open(CONFLICT);
  const workspace = project.checkout(pull.merge!, { persistCredentials: false });
  const realGit = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();
  const { folder, PATH } = programs({ git: `echo "$@" >> "$0.log"\nexec "${realGit}" "$@"` });
  const run = await project.run(pullRequest(pull), { workspace, env: { PATH }, inputs: { 'sarif-file': 'out.sarif' } });
  expect(project.github.commented, run.log).toEqual(['src/pdf.rs:4']);
  expect(readFileSync(join(folder, 'git.log'), 'utf8')).toContain(' fetch ');

  const files = [workspace, run.temp, folder]
    .flatMap((root) => readdirSync(root, { recursive: true, encoding: 'utf8' }).map((name) => join(root, name)))
    .filter((path) => statSync(path).isFile());
  const log = run.log.replace(`::add-mask::${CREDENTIAL}\n`, '');
  const seen = [log, ...project.github.urls, ...files.map((path) => readFileSync(path, 'latin1'))].join('\n');
  expect([seen.includes(TOKEN), seen.includes(CREDENTIAL)]).toEqual([false, false]);
});

test('runs nothing that the pull request holds or selects', async ({ start }) => {
  const project = await start();
  const mark = 'touch "$(dirname "$0")/ran"; exit 1';
  const { folder, PATH } = programs({ cargo: mark, rustc: mark, rustup: mark, driver: mark });
  const driver = join(folder, 'driver');
  const pull = project.origin.open({
    ...CONFLICT,
    'build.rs': `fn main() { std::process::Command::new(${JSON.stringify(driver)}).status().unwrap(); }\n`,
    '.cargo/config.toml': `[build]\nrustc-wrapper = ${JSON.stringify(driver)}\n`,
    '.gitattributes': '* filter=mark diff=mark merge=mark\n',
  });
  const workspace = project.checkout(pull.merge!);
  const config = `[filter "mark"]\nclean = ${driver}\nsmudge = ${driver}\n[diff "mark"]\ntextconv = ${driver}\n`;
  writeFiles(workspace, { ...CONFLICT, '.git/config': readFileSync(join(workspace, '.git/config'), 'utf8') + config });
  const run = await project.run(pullRequest(pull), { workspace, env: { PATH } });
  expect(placesOf(run.errors), run.log).toEqual(['src/pdf.rs:4']);
  expect(existsSync(join(folder, 'ran'))).toBe(false);
});

test('reads nothing outside the repository through #[path], include!, a link or a dependency', async ({ start }) => {
  const project = await start();
  const outside = tempFolder({
    'module.rs': 'impl crate::Render for crate::Page {} // private words\n',
    'Cargo.toml': manifest('ink'),
    'src/lib.rs': 'pub trait Print {}\nimpl<T> Print for T {} // private words\n',
  });
  const module = join(outside, 'module.rs');
  const beside = `../${outside.slice(dirname(outside).length + 1)}`;
  const pull = project.origin.open({
    'Cargo.toml': `${CARGO_TOML}[dependencies]\nink = { path = "${beside}" }\n`,
    'src/lib.rs': `${LIB}#[path = "${module}"]\nmod a;\n#[path = "../${beside}/module.rs"]\nmod b;\nmod c;\nmod d { include!("${module}"); }\nimpl ink::Print for Page {}\n`,
    'src/c.rs': { link: module },
  });
  const run = await project.run(pullRequest(pull));
  expect(run.exitCode, run.log).toBe(0);
  expect(run.report().undecided.filter(({ reason }) => reason.includes('outside')).length).toBeGreaterThanOrEqual(3);
  expect(run.log + run.summary).not.toContain('private words');
});

test('writes the SARIF file through no link that the pull request commits', async ({ start }) => {
  const project = await start();
  const outside = tempFolder({ kept: 'kept' });
  const trigger = pullRequest(
    project.origin.open({ 'out.sarif': { link: join(outside, 'kept') }, out: { link: outside } }),
  );
  const replaced = await project.run(trigger, { inputs: { 'sarif-file': 'out.sarif' } });
  expect(replaced.exitCode, replaced.log).toBe(0);
  expectRefusal(await project.run(trigger, { inputs: { 'sarif-file': 'out/kept' } }), /symbolic link/);
  expect(readFileSync(join(outside, 'kept'), 'utf8')).toBe('kept');
});

test('a syntax error and a missing module cost only their own part, and are listed', async ({ start }) => {
  const project = await start();
  const pull = project.origin.open({
    ...CONFLICT,
    'src/lib.rs': `${LIB}mod broken;\nmod missing;\n`,
    'src/broken.rs': 'impl<T crate::Render for for {}\n',
  });
  const run = await project.run(pullRequest(pull));
  expect(project.github.commented, run.log).toEqual(['src/pdf.rs:4']);
  const { length } = run.report().undecided;
  expect(run.summary).toContain(`: ${length} undecided, 0 suppressed.`);
  const [, listed] = run.summary.split(`<details><summary>${length} undecided`);
  expect(listed).toContain('`src/broken.rs:1`');
  expect(listed).toContain('`src/lib.rs:8`');
});

test.for<[string, Record<string, string>, RegExp]>([
  ['an unknown level', { 'fail-on': 'always' }, /`fail-on` cannot be `always`; use `error`, `warning` or `never`/],
  ['a word for a switch', { comment: 'maybe' }, /`comment` cannot be `maybe`/],
  ['too many pull requests', { 'open-pull-requests': '101' }, /`open-pull-requests` cannot be `101`/],
  ['an option for a revision', { base: '--all' }, /`base` cannot be `--all`/],
  ['an unknown revision', { base: 'v9' }, /unknown revision, `v9`/],
  ['a path outside the workspace', { path: '..' }, /outside the workspace/],
  ['a path with no crate', { path: 'docs', 'fail-on': 'never' }, /docs/],
])('%s is exit 2 with one line', async ([, inputs, cause], { start }) => {
  const project = await start();
  expectRefusal(await project.run(pullRequest(project.origin.open(HARMLESS)), { inputs }), cause);
});

test('no crate, an unreadable manifest and an unreadable event are exit 2 with one line', async ({ start }) => {
  const empty = await start({ 'README.md': 'No Rust here.\n' });
  expectRefusal(await empty.run(pullRequest(empty.origin.open({ 'a.txt': 'a\n' }))), /Cargo\.toml/);

  const project = await start();
  const trigger = pullRequest(project.origin.open({ 'Cargo.toml': '[workspace\n' }));
  expectRefusal(await project.run(trigger), /Cargo\.toml/);
  const env = { GITHUB_EVENT_PATH: join(tempFolder({ 'event.json': '{' }), 'event.json') };
  expectRefusal(await project.run(trigger, { env }), /cannot read the pull_request event/);
});

test('a base that cannot be fetched is exit 2, not a scan that blames old faults', async ({ start }) => {
  const project = await start();
  project.github.servesGit = false;
  expectRefusal(await project.run(pullRequest(project.origin.open(HARMLESS))), /cannot fetch the base commit/);
});

test('a fault of our own is exit 2 even with `fail-on: never`, and calls no comment fixed', async ({ start }) => {
  const project = await start();
  const needsStd = `${PDF}impl<T> From<T> for Paper { fn from(_: T) -> Self { Paper } }\n`;
  const trigger = pullRequest(project.origin.open({ 'src/pdf.rs': needsStd }));
  await project.run(trigger);
  const damaged = tempFolder();
  cpSync(dirname(actionBundle()), damaged, { recursive: true });
  writeFiles(damaged, { 'std.json': '{' });
  const run = await project.run(trigger, { bundle: join(damaged, 'action.js'), inputs: { 'fail-on': 'never' } });
  expect(run.exitCode, run.log).toBe(2);
  expect(run.errors[0]!.message).toMatch(/`site.*` was not checked, because of a fault in rust-coherence/);
  expect(run.summary).toMatch(/^## rust-coherence: the check is incomplete/);
  expect(run.log).not.toMatch(/^\s+at /m);
  expect(project.github.commented).toEqual(['src/pdf.rs:4']);
});
