import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { REPOSITORY } from './support/github.js';
import { git } from './support/origin.js';
import { test } from './support/project.js';
import { placesOf } from './support/runner.js';
import { HTML, PDF } from './support/site.js';
import { pullRequest } from './support/triggers.js';

const IMPL = 'impl Render for Post {}\n';
const METHOD = 'impl Post { pub fn title(&self) {} }\n';
const inputs = { 'open-pull-requests': '10' };

test.for([
  ['an impl', IMPL, 'E0119'],
  ['an inherent method', METHOD, 'E0592'],
])('two pull requests that pass alone clash over %s', async ([, item, code], { start }) => {
  const project = await start();
  const { github, origin } = project;
  const theirs = origin.open({ 'src/html.rs': `${HTML}\n${item}` });
  const ours = origin.open({ 'src/pdf.rs': PDF + item });
  for (const pull of [theirs, ours]) {
    const alone = await project.run(pullRequest(pull), { inputs: { 'fail-on': 'warning' } });
    expect(alone.exitCode, alone.log).toBe(0);
  }
  expect(github.requests).not.toContain('GET /pulls');

  const workspace = project.checkout(ours.merge!);
  const state = () => [
    readFileSync(join(workspace, '.git/index')),
    readFileSync(join(workspace, '.git/FETCH_HEAD')),
    git(workspace, ['show-ref', '--head']),
    git(workspace, ['--no-optional-locks', 'status', '--porcelain']),
  ];
  const before = state();
  const run = await project.run(pullRequest(ours), { workspace, inputs: { ...inputs, 'fail-on': 'warning' } });
  expect(run.exitCode, run.log).toBe(0);
  expect(run.report().findings).toMatchObject([{ rule: 'pending-conflict', code, severity: 'warning' }]);
  expect([placesOf(run.warnings), github.commented]).toEqual([['src/pdf.rs:4'], ['src/pdf.rs:4']]);
  expect(github.reviewComments[0]!.body).toContain(`[#1](${github.url}/${REPOSITORY}/pull/1)`);
  expect(github.reviewComments[0]!.body).toContain(`/blob/${theirs.head}/src/html.rs#L5`);
  expect(state()).toEqual(before);
});

test('skips and counts what cannot be compared, and takes only as many as asked', async ({ start }) => {
  const project = await start();
  const { origin } = project;
  origin.open({ 'src/html.rs': HTML + IMPL });
  origin.open({ 'src/pdf.rs': `${PDF}pub struct Ink;\n` });
  origin.open({ 'README.md': 'Words.\n' });
  origin.pulls.push({ number: 4, base: 'main', baseSha: '', head: '1'.repeat(40), merge: undefined });
  origin.open({ 'Cargo.toml': '[package\n' });
  origin.open({ 'src/html.rs': `${HTML}impl Render for Page {}\n` });
  const ours = origin.open({ 'src/pdf.rs': PDF + IMPL });
  const run = await project.run(pullRequest(ours), { inputs: { 'open-pull-requests': '5', 'fail-on': 'warning' } });
  expect(run.exitCode, run.log).toBe(0);
  expect(run.report().otherBranches).toMatchObject({
    compared: ['#6'],
    skipped: [
      { name: '#5', reason: 'could not be compared' },
      { name: '#4', reason: 'could not be fetched' },
      { name: '#3', reason: 'changes no items' },
      { name: '#2', reason: 'conflicts textually' },
    ],
  });
  expect(run.summary).toMatch(/1 compared \(\[#6\].*\), 4 skipped\./);
});

test('a warning stays while the others cannot be listed, and goes when the clash does', async ({ start }) => {
  const project = await start();
  const { github, origin } = project;
  const theirs = origin.open({ 'src/html.rs': HTML + IMPL });
  const trigger = pullRequest(origin.open({ 'src/pdf.rs': PDF + IMPL }));
  await project.run(trigger, { inputs });

  github.faults = [{ on: /^GET \/pulls$/, answer: { status: 403, body: { message: 'Forbidden' } }, times: 1 }];
  const blind = await project.run(trigger, { inputs });
  expect(blind.exitCode, blind.log).toBe(0);
  expect(blind.summary).toContain('Could not list the other open pull requests');
  expect(github.commented).toEqual(['src/pdf.rs:4']);

  origin.push(theirs, { 'src/html.rs': `${HTML}pub struct Tag;\n` });
  await project.run(trigger, { inputs });
  expect(github.commented).toEqual([]);
});
