import { expect } from 'vitest';
import type { Fault } from './support/github.js';
import { type Project, test } from './support/project.js';
import { type Run, type Step, placesOf } from './support/runner.js';
import { CONFLICT, HARMLESS } from './support/site.js';
import { pullRequest } from './support/triggers.js';

const REVIEW = /^POST .*reviews/;
const answer = (status: number, message: string, headers?: Record<string, string>): Fault['answer'] => ({
  status,
  headers,
  body: { message },
});

/** Runs on a pull request with a conflict, and holds the verdict to be what it would be with a sound API. */
async function blocked(project: Project, faults: Fault[], step?: Step): Promise<Run> {
  const { origin, github } = project;
  github.faults = faults;
  const run = await project.run(pullRequest(origin.pulls[0] ?? origin.open(CONFLICT)), step);
  expect(run.exitCode, run.log).toBe(1);
  expect(placesOf(run.errors)).toEqual(['src/pdf.rs:4']);
  expect(run.summary).toContain('#### E0119: ');
  expect(run.outputs.errors).toBe('1');
  return run;
}

function expectProblem(run: Run, problem: RegExp): void {
  expect(run.warnings.map(({ message }) => message)).toEqual([expect.stringMatching(problem)]);
  expect(run.summary).toMatch(problem);
}

test('no answer', async ({ start }) => {
  const project = await start();
  const run = await blocked(project, [{ on: /./, answer: 'silence' }]);
  expectProblem(run, /Could not post or update comments: GitHub did not answer in time/);
  expect(project.github.writes).toEqual([]);
});

test("a fork's read-only token", async ({ start }) => {
  const project = await start();
  project.github.readOnly = true;
  expectProblem(await blocked(project, []), /Could not post the review: .*`pull-requests: write`.*fork/);
  expect(project.github.writes).toEqual(['POST /pulls/1/reviews']);
});

test('an empty token, with the credentials that the checkout stored', async ({ start }) => {
  const project = await start();
  expectProblem(await blocked(project, [], { inputs: { 'github-token': '' } }), /`github-token` is empty/);
});

test('a token that is rejected', async ({ start }) => {
  const project = await start();
  expectProblem(await blocked(project, [], { inputs: { 'github-token': 'expired' } }), /rejected the token \(401\)/);
});

test('a 422 moves the finding to the summary comment, once', async ({ start }) => {
  const project = await start();
  const faults = [{ on: REVIEW, answer: answer(422, 'Line could not be resolved') }];
  expectProblem(await blocked(project, faults), /Could not post the review: GitHub answered 422 \(Line could not/);
  await blocked(project, faults);
  expect(project.github.comments.map(({ body }) => body)).toEqual([expect.stringContaining('#### E0119: ')]);
});

test('a 502 for a review that was posted anyway', async ({ start }) => {
  const project = await start();
  const run = await blocked(project, [{ on: REVIEW, answer: answer(502, 'Bad Gateway'), applied: true }]);
  expect(project.github.writes).toEqual(['POST /pulls/1/reviews']);
  expect(project.github.commented).toEqual(['src/pdf.rs:4']);
  expect(run.warnings).toEqual([]);
});

test('a 502 for a review that was lost, and one for a summary comment that was not', async ({ start }) => {
  const project = await start();
  const run = await blocked(project, [
    { on: REVIEW, answer: answer(502, 'Bad Gateway') },
    { on: /^POST .*comments/, answer: answer(502, 'Bad Gateway'), applied: true },
  ]);
  expectProblem(run, /Could not post the review: GitHub answered 502/);
  expect(project.github.writes).toEqual(['POST /pulls/1/reviews', 'POST /issues/1/comments']);
  expect(project.github.comments).toHaveLength(1);
});

test('a short rate limit is waited out', async ({ start }) => {
  const project = await start();
  const limit = answer(403, 'You have exceeded a secondary rate limit.', { 'retry-after': '1' });
  const run = await blocked(project, [{ on: REVIEW, answer: limit, times: 1 }]);
  expect(project.github.commented).toEqual(['src/pdf.rs:4']);
  expect(run.warnings).toEqual([]);
});

test('a long rate limit is not', async ({ start }) => {
  const project = await start();
  const headers = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': String(Math.round(Date.now() / 1000) + 3600) };
  const run = await blocked(project, [{ on: /./, answer: answer(403, 'API rate limit exceeded', headers) }]);
  expectProblem(run, /rate limit was reached/);
});

test('a list of comments that breaks off is not taken for an empty one', async ({ start }) => {
  const project = await start();
  await blocked(project, []);
  const run = await blocked(project, [{ on: /^GET \/pulls\/1\/comments/, answer: 'half an answer' }]);
  expectProblem(run, /Could not post or update comments/);
  expect(project.github.writes).toEqual(['POST /pulls/1/reviews']);
});

test('a clean pull request passes while the API is down', async ({ start }) => {
  const project = await start();
  project.github.faults = [{ on: /./, answer: answer(500, 'Server Error') }];
  const run = await project.run(pullRequest(project.origin.open(HARMLESS)));
  expect(run.exitCode, run.log).toBe(0);
  expectProblem(run, /GitHub answered 500/);
});
