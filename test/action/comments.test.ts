import { expect } from 'vitest';
import { BOT, REPOSITORY } from './support/github.js';
import { git } from './support/origin.js';
import { test } from './support/project.js';
import { CARGO_TOML, CONFLICT, HARMLESS, PDF, SITE, conflicts, lines, under } from './support/site.js';
import { pullRequest } from './support/triggers.js';

const DESIGN = {
  'Cargo.toml': `${CARGO_TOML}[features]\nhtml = []\npdf = []\n`,
  'src/lib.rs':
    '#[cfg(feature = "html")]\nmod html;\n#[cfg(feature = "pdf")]\nmod pdf;\npub mod page;\n\npub trait Render {}\n',
  'src/html.rs': 'use std::fmt::Display;\nuse crate::Render;\n\nimpl<T: Display> Render for T {}\n',
  'src/page.rs':
    'use std::fmt::{self, Display};\n\npub struct Page;\n\nimpl Display for Page {\n    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result { Ok(()) }\n}\n',
  'src/pdf.rs': 'use crate::{page::Page, Render};\n',
};

test('a conflict gets one review, which says why, in which build, and how to fix it', async ({ start }) => {
  const project = await start(DESIGN);
  const { github, origin } = project;
  const pull = origin.open({ 'src/pdf.rs': `${DESIGN['src/pdf.rs']}\nimpl Render for Page {}\n` });
  const workspace = project.checkout(pull.merge!);
  expect(() => git(workspace, ['cat-file', '-e', origin.tip('main')])).toThrow();

  const run = await project.run(pullRequest(pull), { workspace });
  expect(run.exitCode, run.log).toBe(1);
  expect(github.writes).toEqual(['POST /pulls/1/reviews']);
  expect(github.reviews).toMatchObject([{ event: 'COMMENT', commit_id: pull.head }]);
  expect(github.commented).toEqual(['src/pdf.rs:3']);
  const { body } = github.reviewComments[0]!;
  const link = (file: string, line: number) =>
    `[\`${file}:${line}\`](${github.url}/${REPOSITORY}/blob/${pull.head}/${file}#L${line})`;
  expect(body).toContain('**E0119: this impl conflicts with another impl of `Render` for `Page`**');
  expect(body).toContain(`\`impl<T: Display> Render for T\` (${link('src/html.rs', 4)})`);
  expect(body).toContain(`\`Page\` implements \`Display\` (${link('src/page.rs', 5)})`);
  expect(body).toContain('together:\n`cargo check -p site --no-default-features --features html,pdf`\n\n**Fix:** ');
});

test('a certain fix is a suggestion, and applying it makes the pull request pass', async ({ start }) => {
  const clone = 'impl Clone for Sheet {\n    fn clone(&self) -> Self { Sheet }\n}\n';
  const project = await start({ ...SITE, 'src/pdf.rs': `${PDF}pub struct Sheet;\n${clone}` });
  const { github, origin } = project;
  const changed = `${PDF}#[derive(Debug, Clone)]\npub struct Sheet;\n${clone}`;
  const pull = origin.open(
    { 'src/pdf.rs': changed },
    { 'src/pdf.rs': `//! From the base.\n${PDF}pub struct Sheet;\n${clone}` },
  );
  await project.run(pullRequest(pull));
  const { body, line, start_line = line } = github.reviewComments[0]!;
  const [, replacement] = /^```suggestion\n([^]*?)\n```$/m.exec(body) ?? [];
  expect(replacement, body).toBe('#[derive(Debug)]');

  const applied = changed.split('\n').toSpliced(start_line! - 1, line! - start_line! + 1, replacement!);
  const run = await project.run(pullRequest(origin.push(pull, { 'src/pdf.rs': applied.join('\n') })));
  expect(run.exitCode, run.log).toBe(0);
  expect(run.report().undecided).toEqual([]);
});

test('a clean pull request gets no comment, and neither does one with `comment: false`', async ({ start }) => {
  const project = await start();
  const clean = await project.run(pullRequest(project.origin.open(HARMLESS)));
  expect(clean.exitCode, clean.log).toBe(0);
  expect([clean.errors, clean.warnings, project.github.writes]).toEqual([[], [], []]);
  expect(clean.summary).toMatch(/^## rust-coherence: no findings\n/);

  project.github.requests.length = 0;
  const quiet = await project.run(pullRequest(project.origin.open(CONFLICT)), { inputs: { comment: 'false' } });
  expect(quiet.exitCode, quiet.log).toBe(1);
  expect(project.github.requests).toEqual([]);
});

test('a re-run and a push that moves the impl post nothing, and a fix removes the comment', async ({ start }) => {
  const project = await start();
  const { github, origin } = project;
  const pull = origin.open(CONFLICT);
  await project.run(pullRequest(pull));
  await project.run(pullRequest(pull));
  const moved = await project.run(
    pullRequest(origin.push(pull, { 'src/pdf.rs': `${PDF}\n\nimpl Render  for Page {\n}\n` })),
  );
  expect(moved.exitCode, moved.log).toBe(1);
  expect(github.writes).toEqual(['POST /pulls/1/reviews']);

  const fixed = await project.run(pullRequest(origin.push(pull, HARMLESS)));
  expect(fixed.exitCode, fixed.log).toBe(0);
  expect([github.reviewComments, github.comments]).toEqual([[], []]);
});

test('a comment with a reply is marked fixed, and comes back if the fault does', async ({ start }) => {
  const project = await start();
  const { github, origin } = project;
  const pull = origin.open(CONFLICT);
  await project.run(pullRequest(pull));
  const comment = github.reviewComments[0]!;
  github.addReviewComment('author', { ...comment, body: 'Thanks.', in_reply_to_id: comment.id });

  const fix = origin.push(pull, HARMLESS);
  await project.run(pullRequest(fix));
  expect(comment.body).toMatch(
    /^<!-- rust-coherence:v1 fixed scope=e3b0c442 rule=conflicting-impls fingerprint=\w+ -->/,
  );
  expect(comment.body).toContain(`**Fixed** as of ${fix.head.slice(0, 7)}.\n\n> **E0119: `);

  await project.run(pullRequest(origin.push(pull, CONFLICT)));
  expect(comment.body).toMatch(/^<!-- rust-coherence:v1 finding .* -->\n\n\*\*E0119: /);
  expect(github.reviewComments).toHaveLength(2);
  expect(github.reviews).toHaveLength(1);
});

test('findings past the limit go in one summary comment, edited in place and removed at last', async ({ start }) => {
  const project = await start();
  const { github, origin } = project;
  const pull = origin.open(conflicts(22));
  await project.run(pullRequest(pull));
  expect(github.reviewComments).toHaveLength(20);
  const [summary] = github.comments;
  expect(summary!.body).toMatch(/^<!-- rust-coherence:v1 summary scope=e3b0c442 -->\n\n## rust-coherence: 22 errors/);
  expect(summary!.body.match(/^#### E0119/gm)).toHaveLength(2);

  await project.run(pullRequest(origin.push(pull, conflicts(23))));
  expect(summary!.body.match(/^#### E0119/gm)).toHaveLength(3);
  await project.run(pullRequest(origin.push(pull, conflicts(20))));
  expect(github.writes).toEqual([
    'POST /pulls/1/reviews',
    'POST /issues/1/comments',
    `PATCH /issues/comments/${summary!.id}`,
    `DELETE /issues/comments/${summary!.id}`,
  ]);
});

test('a finding outside the diff goes in the summary comment, and blocks', async ({ start }) => {
  const project = await start();
  const { github, origin } = project;
  github.withoutPatch = ['src/pdf.rs'];
  const pull = origin.open(CONFLICT);
  const run = await project.run(pullRequest(pull));
  expect(run.exitCode, run.log).toBe(1);
  expect(github.comments[0]!.body).toContain('At [`src/pdf.rs:4`]');
  await project.run(pullRequest(pull));
  expect(github.writes).toEqual(['POST /issues/1/comments']);
});

test('a fault with no impl in the diff is commented on the line that causes it', async ({ start }) => {
  const pdf = (target: string) =>
    `use crate::*;\npub type Sheet = ${target};\n${lines(10, () => '')}impl Render for Sheet {}\n`;
  const project = await start({ ...SITE, 'src/pdf.rs': pdf('Post') });
  const run = await project.run(pullRequest(project.origin.open({ 'src/pdf.rs': pdf('Page') })));
  expect(project.github.commented, run.log).toEqual(['src/pdf.rs:2']);
  expect(project.github.reviewComments[0]!.body).toContain('src/pdf.rs#L13');
});

test("leaves alone others' copies of a marker, quoted markers, and markers of a later version", async ({ start }) => {
  const project = await start();
  const { github, origin } = project;
  github.login = 'release-account';
  const pull = origin.open(CONFLICT);
  await project.run(pullRequest(pull));
  const own = github.reviewComments[0]!;
  github.addReviewComment('author', own);
  github.addReviewComment(BOT, own);
  github.addReviewComment(github.login, { ...own, body: `Quoted: ${own.body}` });
  github.addReviewComment(github.login, { ...own, body: own.body.replace(':v1 ', ':v2 ') });
  github.addComment('author', 1, '<!-- rust-coherence:v1 summary scope=e3b0c442 -->');

  await project.run(pullRequest(origin.push(pull, HARMLESS)));
  expect(github.writes).toEqual(['POST /pulls/1/reviews', `DELETE /pulls/comments/${own.id}`]);
});

test('jobs for different folders keep to their own comments', async ({ start }) => {
  const project = await start({ ...under('a', SITE), ...under('b', SITE) });
  const pull = project.origin.open(under('a', CONFLICT));
  await project.run(pullRequest(pull), { inputs: { path: 'a' } });
  const other = await project.run(pullRequest(pull), { inputs: { path: 'b' } });
  expect(other.exitCode, other.log).toBe(0);
  expect(project.github.commented).toEqual(['a/src/pdf.rs:4']);
});

test('a run that a later push has overtaken keeps its verdict and posts nothing', async ({ start }) => {
  const project = await start();
  const overtaken = project.origin.open(CONFLICT);
  const workspace = project.checkout(overtaken.merge!);
  project.origin.push(overtaken, HARMLESS);
  const run = await project.run(pullRequest(overtaken), { workspace });
  expect(run.exitCode, run.log).toBe(1);
  expect(project.github.writes).toEqual([]);
  expect(run.summary).toContain('the pull request has moved');
});
