// Which commit a run takes for the base, where the event or the clone could mislead it.
import { execFileSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect } from 'vitest';
import { tempFolder } from '../support/repository.js';
import { git } from './support/origin.js';
import { type Project, test } from './support/project.js';
import { placesOf } from './support/runner.js';
import { CONFLICT, HARMLESS, OLD_FAULT, SITE } from './support/site.js';
import { NO_COMMIT, dispatch, mergeGroup, pullRequest, push } from './support/triggers.js';

const NEWS = { 'NEWS.md': 'news\n' };

test('a queue entry fails for the entry ahead of it, until that one is merged', async ({ start }) => {
  const project = await start({ ...SITE, ...OLD_FAULT });
  const { origin } = project;
  const ahead = origin.commit('refs/heads/gh-readonly-queue/main/pr-1', origin.tip('main'), CONFLICT);
  const entry = origin.commit('refs/heads/gh-readonly-queue/main/pr-2', ahead, NEWS);
  const behind = await project.run(mergeGroup(ahead, entry));
  expect([behind.exitCode, placesOf(behind.errors)], behind.log).toEqual([1, ['src/pdf.rs:4']]);

  git(origin.folder, ['update-ref', 'refs/heads/main', ahead]);
  const first = await project.run(mergeGroup(ahead, entry));
  expect(first.exitCode, first.log).toBe(0);
});

test('a queue entry that is run again after its merge still has its fault', async ({ start }) => {
  const project = await start();
  const parent = project.origin.tip('main');
  const run = await project.run(mergeGroup(parent, project.origin.advance(CONFLICT)));
  expect(placesOf(run.errors), run.log).toEqual(['src/pdf.rs:4']);
});

/** A full clone from before `main` gained a fault, into which a branch with a fault of its own was then fetched. */
function reusedWorkspace({ origin }: Project, workspace: string) {
  git(workspace, ['branch', 'main']);
  const topic = origin.commit('refs/heads/topic', origin.advance(OLD_FAULT), CONFLICT);
  git(workspace, ['fetch', origin.folder, topic]);
  git(workspace, ['checkout', '--detach', topic]);
  return topic;
}

test("a reused workspace's old copy of the default branch is not the base", async ({ start }) => {
  const project = await start();
  const workspace = project.checkout(project.origin.tip('main'), { depth: 0 });
  const topic = reusedWorkspace(project, workspace);
  for (const base of ['', 'main', 'origin/main']) {
    const run = await project.run(push('topic', NO_COMMIT, topic), { workspace, inputs: { base } });
    expect(placesOf(run.errors), run.log).toEqual(['src/pdf.rs:4']);
  }
  project.github.servesGit = false;
  const run = await project.run(push('topic', NO_COMMIT, topic), { workspace });
  expect([run.exitCode, run.errors[0].message]).toEqual([2, expect.stringMatching(/^cannot fetch refs\/heads\/main/)]);
});

test('with no answer from the server, a branch that the checkout step has just fetched serves', async ({ start }) => {
  const project = await start({ ...SITE, ...OLD_FAULT });
  const topic = project.origin.commit('refs/heads/topic', project.origin.tip('main'), CONFLICT);
  const workspace = project.checkout(topic, { depth: 0 });
  git(workspace, ['branch', 'only-here', 'HEAD~1']);
  project.github.servesGit = false;
  for (const base of ['main', 'only-here']) {
    const run = await project.run(dispatch(topic), { workspace, inputs: { base } });
    expect(placesOf(run.errors), run.log).toEqual(['src/pdf.rs:4']);
  }
});

test('a `base` of zeros is no `base`', async ({ start }) => {
  const project = await start({ ...SITE, ...OLD_FAULT });
  const main = project.origin.tip('main');
  const inputs = { base: NO_COMMIT };
  const first = await project.run(push('main', NO_COMMIT, main), { inputs });
  expect([first.exitCode, first.summary], first.log).toEqual([1, expect.stringContaining('there is no base')]);
  const topic = project.origin.commit('refs/heads/topic', main, CONFLICT);
  const branch = await project.run(push('topic', NO_COMMIT, topic), { inputs });
  expect(placesOf(branch.errors), branch.log).toEqual(['src/pdf.rs:4']);
});

test('a forced push whose old tip is gone has no base, but one whose server is down cannot run', async ({ start }) => {
  const project = await start();
  const { origin } = project;
  const root = origin.tip('main');
  const gone = origin.advance(HARMLESS);
  const trigger = push('main', gone, origin.commit('refs/heads/main', root, CONFLICT), true);
  origin.prune();
  for (const base of ['', gone]) {
    const run = await project.run(trigger, { inputs: { base } });
    expect([run.exitCode, placesOf(run.errors)], run.log).toEqual([1, ['src/pdf.rs:4']]);
    expect(run.summary).toContain(`there is no base: the server no longer has ${gone.slice(0, 7)}`);
  }
  project.github.servesGit = false;
  expect((await project.run(trigger)).exitCode).toBe(2);
});

test('a second push passes, unless `base` names the default branch', async ({ start }) => {
  const project = await start();
  const { origin } = project;
  const faulty = origin.commit('refs/heads/topic', origin.tip('main'), CONFLICT);
  const second = push('topic', faulty, origin.advance(NEWS, 'topic'));
  expect((await project.run(second)).exitCode).toBe(0);
  const sinceMain = await project.run(second, { inputs: { base: 'main' } });
  expect(placesOf(sinceMain.errors), sinceMain.log).toEqual(['src/pdf.rs:4']);
  const sinceItself = await project.run(second, { inputs: { base: 'topic' } });
  expect([sinceItself.exitCode, sinceItself.log]).toEqual([0, expect.stringContaining('Checked nothing, since')]);
});

/** A PATH on which `git` runs the lines of shell first. */
function gitAfter(script: string): { PATH: string } {
  const real = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();
  const folder = tempFolder({ git: `#!/bin/sh\n${script}\nexec '${real}' "$@"\n` });
  chmodSync(join(folder, 'git'), 0o755);
  return { PATH: `${folder}${delimiter}${process.env.PATH}` };
}

test('git 2.30 gets the token too, and is named if a fetch fails', async ({ start }) => {
  const project = await start();
  const pull = project.origin.open(CONFLICT);
  const env = gitAfter('unset GIT_CONFIG_COUNT\ncase "$*" in *" version") exec echo git version 2.30.2;; esac');
  const step = () => ({ env, workspace: project.checkout(pull.merge!, { persistCredentials: false }) });
  const run = await project.run(pullRequest(pull), step());
  expect(placesOf(run.errors), run.log).toEqual(['src/pdf.rs:4']);
  project.github.servesGit = false;
  const failed = await project.run(pullRequest(pull), step());
  expect(failed.errors[0].message).toContain('update git from 2.30.2 to 2.31 or later');
});

test('the token reaches git through a launcher that drops empty variables', async ({ start }) => {
  const project = await start();
  const pull = project.origin.open(CONFLICT);
  const env = gitAfter(`unset $(env | sed -n 's/^\\([A-Z_0-9]*\\)=$/\\1/p') NOTHING`);
  const workspace = project.checkout(pull.merge!, { persistCredentials: false });
  const run = await project.run(pullRequest(pull), { env, workspace });
  expect(placesOf(run.errors), run.log).toEqual(['src/pdf.rs:4']);
});
