import { expect } from 'vitest';
import { tempFolder } from '../support/repository.js';
import { test } from './support/project.js';
import { placesOf } from './support/runner.js';
import { CONFLICT, HARMLESS, HTML, OLD_FAULT, PDF, SITE } from './support/site.js';
import { NO_COMMIT, dispatch, mergeGroup, pullRequest, pullRequestTarget, push } from './support/triggers.js';

test('pull_request: a fault that the base gained after the payload was written is not blamed', async ({ start }) => {
  const project = await start();
  const run = await project.run(pullRequest(project.origin.open(CONFLICT, OLD_FAULT)));
  expect(run.exitCode, run.log).toBe(1);
  expect(placesOf(run.errors)).toEqual(['src/pdf.rs:4']);
});

test('pull_request: a conflict with an impl that only the base has links to the base', async ({ start }) => {
  const project = await start({ ...SITE, 'src/html.rs': 'use crate::*;\n' });
  const run = await project.run(pullRequest(project.origin.open(CONFLICT, { 'src/html.rs': HTML })));
  expect(run.exitCode, run.log).toBe(1);
  expect(project.github.reviewComments[0]!.body).toContain(`/blob/${project.origin.tip('main')}/src/html.rs#L3`);
});

test('merge_group: blocks what is new in the group, with no use of the API', async ({ start }) => {
  const project = await start();
  const { origin } = project;
  const pull = origin.open(CONFLICT, OLD_FAULT);
  const group = origin.merge(origin.tip('main'), pull.head, 'refs/heads/gh-readonly-queue/main/pr-1')!;
  const run = await project.run(mergeGroup(origin.tip('main'), group));
  expect(run.exitCode, run.log).toBe(1);
  expect(placesOf(run.errors)).toEqual(['src/pdf.rs:4']);
  expect(project.github.requests).toEqual([]);
});

test('push: checks every commit since `before`', async ({ start }) => {
  const project = await start({ ...SITE, ...OLD_FAULT });
  const before = project.origin.tip('main');
  project.origin.advance(CONFLICT);
  const run = await project.run(push('main', before, project.origin.advance({ 'NEWS.md': 'news\n' })));
  expect(run.exitCode, run.log).toBe(1);
  expect(placesOf(run.errors)).toEqual(['src/pdf.rs:4']);
});

test('push: a new or rebased branch is compared with where it left the default branch', async ({ start }) => {
  const project = await start();
  const { origin } = project;
  const overwritten = origin.commit('refs/heads/topic', origin.tip('main'), HARMLESS);
  const rebased = origin.commit('refs/heads/topic', origin.advance(OLD_FAULT), CONFLICT);
  // More than the first fetch of history brings.
  for (let i = 0; i < 40; i++) origin.advance({ 'NEWS.md': `news ${i}\n` });
  for (const trigger of [push('topic', NO_COMMIT, rebased), push('topic', overwritten, rebased, true)]) {
    const run = await project.run(trigger);
    expect(placesOf(run.errors), run.log).toEqual(['src/pdf.rs:4']);
  }
});

test('push: a deletion passes, with its outputs set', async ({ start }) => {
  const project = await start({ ...SITE, ...OLD_FAULT });
  const run = await project.run(push('topic', project.origin.tip('main'), NO_COMMIT));
  expect(run.exitCode, run.log).toBe(0);
  expect(run.report().findings).toEqual([]);
});

test('with no base the whole tree is scanned: a first push, a manual run, a folder with no git', async ({ start }) => {
  const files = { ...SITE, ...OLD_FAULT };
  const project = await start(files);
  const tip = project.origin.tip('main');
  for (const run of [
    await project.run(push('main', NO_COMMIT, tip)),
    await project.run(dispatch(tip)),
    await project.run(dispatch(tip), { workspace: tempFolder(files) }),
  ]) {
    expect(run.exitCode, run.log).toBe(1);
    expect(placesOf(run.errors)).toEqual(['src/html.rs:5']);
    expect(run.summary).toContain('there is no base');
  }
});

test('the input `base` fetches the history that it needs', async ({ start }) => {
  const project = await start({ ...SITE, ...OLD_FAULT });
  const { origin } = project;
  origin.commit('refs/tags/v1', origin.tip('main'), {});
  origin.advance(CONFLICT);
  const tip = origin.advance({ 'NEWS.md': 'news\n' });
  const sinceTag = await project.run(dispatch(tip), { inputs: { base: 'v1' } });
  expect(placesOf(sinceTag.errors), sinceTag.log).toEqual(['src/pdf.rs:4']);
  const sinceParent = await project.run(dispatch(tip), { inputs: { base: 'HEAD~1' } });
  expect(sinceParent.exitCode, sinceParent.log).toBe(0);
});

test('pull_request_target: checks the pull request, although the default branch is on disk', async ({ start }) => {
  const project = await start();
  const pull = project.origin.open(CONFLICT);
  const run = await project.run(pullRequestTarget(pull, project.origin.tip('main')));
  expect(run.exitCode, run.log).toBe(1);
  expect(project.github.commented).toEqual(['src/pdf.rs:4']);
});

test('pull_request_target: ignores a test merge of an earlier push, and needs no checkout', async ({ start }) => {
  const project = await start();
  const { origin } = project;
  const earlier = origin.open(HARMLESS, OLD_FAULT);
  const pull = origin.push(earlier, CONFLICT);
  origin.merge(origin.tip('main'), earlier.head, 'refs/pull/1/merge');
  const run = await project.run(pullRequestTarget(pull, origin.tip('main')), { workspace: tempFolder() });
  expect(run.exitCode, run.log).toBe(1);
  expect(project.github.commented).toEqual(['src/pdf.rs:4']);
});

test('pull_request_target: a branch that conflicts textually is checked alone', async ({ start }) => {
  const project = await start();
  const pull = project.origin.open(CONFLICT, { 'src/pdf.rs': `${PDF}pub struct Ink;\n` });
  expect(pull.merge).toBeUndefined();
  const run = await project.run(pullRequestTarget(pull, project.origin.tip('main')));
  expect(run.exitCode, run.log).toBe(1);
  expect(project.github.commented).toEqual(['src/pdf.rs:4']);
});

test('pull_request_target: fails if the pull request cannot be fetched', async ({ start }) => {
  const project = await start();
  const pull = project.origin.open(CONFLICT);
  project.github.servesGit = false;
  const run = await project.run(pullRequestTarget(pull, project.origin.tip('main')));
  expect(run.exitCode, run.log).toBe(2);
  expect(run.errors.map(({ message }) => message)).toEqual([expect.stringMatching(/^cannot fetch the pull request/)]);
});
