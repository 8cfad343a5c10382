// What users made with format version 1 keeps working. v1/ holds what that release's own bundles wrote for
// project.ts. To write it again, unpack the release's dist/ and run this file with RELEASED_DIST set to that folder.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { BOT } from '../action/support/github.js';
import { test } from '../action/support/project.js';
import { MANIFEST } from '../action/support/runner.js';
import { pullRequest } from '../action/support/triggers.js';
import { cliBundle } from '../support/bundle.js';
import { cliEnvironment } from '../support/cli.js';
import { createRepository } from '../support/repository.js';
import { BASE, CHANGE } from './project.js';

async function recorded(name: string, record: (dist: string) => unknown) {
  const file = join(import.meta.dirname, 'v1', name);
  const { RELEASED_DIST } = process.env;
  if (RELEASED_DIST) writeFileSync(file, `${JSON.stringify(await record(RELEASED_DIST), null, 2)}\n`);
  return JSON.parse(readFileSync(file, 'utf8'));
}

function runCli(bundle: string, ...args: string[]) {
  const { root } = createRepository(BASE).write(CHANGE);
  const options = { cwd: root, env: cliEnvironment(), encoding: 'utf8' } as const;
  const { status, stdout } = spawnSync(process.execPath, [bundle, ...args], options);
  return { status, output: JSON.parse(stdout) };
}

/** Sentences may be reworded. Every other value must stay. */
function withoutProse(value) {
  if (Array.isArray(value)) return value.map(withoutProse);
  if (value === null || typeof value !== 'object') return value;
  const kept = Object.entries(value).map(([key, field]) => {
    const isProse = ['message', 'title', 'notes', 'help', 'conditionText', 'notices', 'example'].includes(key);
    return [key, isProse && field !== null ? expect.any(field.constructor) : withoutProse(field)];
  });
  return Object.fromEntries(kept);
}

const cli = cliBundle();

test('the JSON report keeps its fields and fingerprints, under the same settings and suppression', async () => {
  const args = ['--base', 'HEAD', '--format', 'json'];
  const released = await recorded('report.json', (dist) => runCli(join(dist, 'cli.js'), ...args));
  expect(new Set(released.output.findings.map(({ rule }) => rule)).size).toBe(9);
  expect(released.output.suppressed).toHaveLength(2);
  expect(runCli(cli, ...args)).toMatchObject(withoutProse(released));
});

test('the list of impls keeps its fields', async () => {
  const args = ['impls', '--type', 'Sheet', '--format', 'json'];
  const released = await recorded('impls.json', (dist) => runCli(join(dist, 'cli.js'), ...args));
  expect(released.output.impls.length).toBeGreaterThan(2);
  expect(runCli(cli, ...args)).toMatchObject(released);
});

test('a workflow with every input runs as before, and takes over the comments that are there', async ({ start }) => {
  const inputs = {
    path: '.',
    'fail-on': 'warning',
    comment: 'true',
    base: '',
    'sarif-file': 'coherence.sarif',
    'open-pull-requests': '2',
  };
  expect(Object.keys(MANIFEST.inputs)).toEqual(expect.arrayContaining(['github-token', ...Object.keys(inputs)]));

  const runOnChange = async (bundle?: string, posted = []) => {
    const project = await start(BASE);
    const pull = project.origin.open(CHANGE);
    for (const comment of posted) project.github.addReviewComment(BOT, comment);
    const workspace = project.checkout(pull.merge!);
    const { exitCode, outputs } = await project.run(pullRequest(pull), { inputs, bundle, workspace });
    const [{ results }] = JSON.parse(readFileSync(join(workspace, 'coherence.sarif'), 'utf8')).runs;
    const alerts = results.map(({ ruleId, partialFingerprints }) => ({ ruleId, partialFingerprints }));
    return { project, pull, outcome: { exitCode, errors: outputs.errors, warnings: outputs.warnings, alerts } };
  };
  const released = await recorded('action.json', async (dist) => {
    const { project, outcome } = await runOnChange(join(dist, 'action.js'));
    return { outcome, comments: project.github.reviewComments.map(({ id: _, user: __, ...comment }) => comment) };
  });
  expect(released.comments.length).toBeGreaterThan(9);

  const { project, pull, outcome } = await runOnChange(undefined, released.comments);
  const { github, origin } = project;
  expect(outcome).toEqual(released.outcome);
  expect(github.writes.filter((request) => !request.startsWith('PATCH'))).toEqual([]);
  expect(github.reviewComments).toHaveLength(released.comments.length);

  const mended = await project.run(pullRequest(origin.push(pull, BASE)), { inputs });
  expect(mended.exitCode, mended.log).toBe(0);
  expect(github.reviewComments).toEqual([]);
});
