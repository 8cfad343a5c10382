import { expect } from 'vitest';
import { manifest } from '../support/repository.js';
import type { Files } from './support/origin.js';
import { type Project, test } from './support/project.js';
import { CARGO_TOML, CONFLICT, PDF, SITE } from './support/site.js';
import type { Run } from './support/runner.js';
import { pullRequest, pullRequestTarget } from './support/triggers.js';

const PRINT = 'pub trait Print {}\n';
const BLANKET = `${PRINT}impl<T> Print for T {}\n`;

/** The site depends on the submodule `ink`, and its impl at src/pdf.rs:4 conflicts with `BLANKET`. */
function withInk(project: Project, before: string, after: string, change: Files = {}) {
  const ink = project.addRepository('acme/ink');
  const old = ink.commit('refs/heads/main', undefined, { 'Cargo.toml': manifest('ink'), 'src/lib.rs': before });
  project.origin.advance({
    'Cargo.toml': `${CARGO_TOML}[dependencies]\nink = { path = "ink" }\n`,
    'src/pdf.rs': `${PDF}impl ink::Print for Paper {}\n`,
    ink: { submodule: old },
  });
  const pull = project.origin.open({ ...change, ink: { submodule: ink.advance({ 'src/lib.rs': after }) } });
  const checkout = (commit = pull.merge!, url = `${project.github.url}/acme/ink.git`) => {
    const workspace = project.checkout(commit);
    project.checkoutSubmodule(workspace, 'ink', ink, url);
    return { workspace };
  };
  return { pull, old, checkout };
}

function verdictsOf(run: Run): string[] {
  const errors = run.report().findings.filter(({ rule }) => rule === 'conflicting-impls');
  return errors.map(({ severity, location }) => `${severity} ${location.file}:${location.line}`).sort();
}

test('an update of a submodule that brings a conflict blocks', async ({ start }) => {
  const project = await start(SITE);
  const { pull, checkout } = withInk(project, PRINT, BLANKET);
  const run = await project.run(pullRequest(pull), checkout());
  expect([run.exitCode, verdictsOf(run)], run.log).toEqual([1, [expect.stringMatching(/^error /)]]);

  // Here the checkout has the base's commit and lacks the new one.
  const main = project.origin.tip('main');
  const target = await project.run(pullRequestTarget(pull, main), checkout(main));
  expect(target.exitCode, target.log).toBe(1);
});

test("an old fault stays old, since the base's commit is fetched", async ({ start }) => {
  const project = await start(SITE);
  const { pull, checkout } = withInk(project, BLANKET, `${BLANKET}pub struct Pen;\n`);
  for (const url of [undefined, 'git@127.0.0.1:acme/ink.git']) {
    // No test may reach a real ssh server.
    const env = { GIT_SSH_COMMAND: 'false' };
    const run = await project.run(pullRequest(pull), { ...checkout(pull.merge, url), env });
    expect([run.exitCode, verdictsOf(run), run.report().notices], run.log).toEqual([0, [], []]);
  }
});

test("without the base's commit, only a fault that cannot be old blocks, and no other server is asked", async ({
  start,
}) => {
  const [project, elsewhere] = [await start(SITE), await start(SITE)];
  const twice = `${BLANKET}pub trait Dry {}\nimpl Dry for u8 {}\nimpl Dry for u8 {}\n`;
  const own = { 'src/html.rs': CONFLICT['src/pdf.rs'].replace('pub struct Paper;', 'impl Render for Page {}') };
  const { pull, old, checkout } = withInk(project, twice, `${twice}pub struct Pen;\n`, own);
  const run = await project.run(pullRequest(pull), checkout(pull.merge, `${elsewhere.github.url}/acme/ink`));
  expect(verdictsOf(run), run.log).toEqual([
    'error src/html.rs:4',
    'warning ink/src/lib.rs:2',
    'warning ink/src/lib.rs:5',
  ]);
  expect(run.summary).toContain(`the checkout lacks its commit ${old.slice(0, 7)}, which the base records`);
  expect(elsewhere.github.urls).toEqual([]);
});

test('an update of a submodule that is not checked out is named', async ({ start }) => {
  const project = await start(SITE);
  const run = await project.run(pullRequest(withInk(project, PRINT, BLANKET).pull));
  expect(run.exitCode, run.log).toBe(0);
  expect(run.summary).toMatch(/The submodule `ink` changed.*its files were not checked/);
});

test('a merge made in memory has the submodule of the pull request', async ({ start }) => {
  const project = await start(SITE);
  const { pull, checkout } = withInk(project, PRINT, BLANKET);
  const main = project.origin.tip('main');
  project.origin.commit('refs/pull/1/merge', main, {});
  const run = await project.run(pullRequestTarget(pull, main), checkout(main));
  expect([run.exitCode, run.summary], run.log).toEqual([1, expect.stringContaining('is merged into')]);
});
