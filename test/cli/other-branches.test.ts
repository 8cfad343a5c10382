import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, cliReport, placesOf } from '../support/cli.js';
import { type Files, createRepository } from '../support/repository.js';
import { site } from './projects.js';

const LIB = 'pub trait Render {}\npub struct Page;\nmod html;\nmod pdf;\npub fn size() -> u8 { 1 }\n';
const USE = 'use crate::*;\n';
const IMPL = 'impl Render for Page {}\n';
const METHOD = 'impl Page {\n    pub fn title(&self) {}\n}\n';
const WITH = ['--base', 'main', '--with', 'theirs'];

/** A repository on the branch `ours`, beside a branch `theirs`. */
function branches(ours: Files, theirs: Files, toml = '') {
  const repository = createRepository({ ...site(LIB, { toml }), 'src/html.rs': USE, 'src/pdf.rs': USE });
  repository.branch('theirs', theirs);
  repository.branch('ours', ours);
  return repository;
}

function adding(item: string, toml = '') {
  return branches({ 'src/html.rs': USE + item }, { 'src/pdf.rs': `${USE}\n\n${item}` }, toml);
}

test.each([
  ['an impl', IMPL, 'E0119', 2],
  ['an inherent method', METHOD, 'E0592', 3],
])('two branches that add %s pass alone and clash together', (_, item, code, line) => {
  const { root } = adding(item);
  for (const head of ['ours', 'theirs']) {
    expect(cliReport(root, ['--base', 'main', '--head', head]).findings).toEqual([]);
  }
  const report = cliReport(root, WITH);
  expect(report.findings).toMatchObject([
    {
      rule: 'pending-conflict',
      code,
      severity: 'warning',
      message: expect.stringContaining('`theirs`'),
      location: { file: 'src/html.rs', line },
      related: [{ file: 'src/pdf.rs', line: line + 2, branch: 'theirs' }],
    },
  ]);
  expect(report.otherBranches).toEqual({ compared: ['theirs'], skipped: [] });
  expect([cli(root, WITH).status, cli(root, [...WITH, '--fail-on', 'warning']).status]).toEqual([0, 1]);
});

test('in a file that both change, each line is shown as its own branch has it', () => {
  const { root } = branches(
    { 'src/lib.rs': LIB + IMPL },
    { 'src/lib.rs': `// Theirs.\nimpl self::Render for Page {}\n${LIB}` },
  );
  const { stdout } = cli(root, WITH);
  expect(stdout).toContain('warning[pending-conflict]');
  expect(stdout).toContain('6 | impl Render for Page {}');
  expect(stdout).toContain('2 | impl self::Render for Page {}');
});

test('an error that either branch has alone is not a pending one', () => {
  const theirs = branches({ 'src/html.rs': USE + METHOD }, { 'src/pdf.rs': USE + IMPL + IMPL });
  expect(cliReport(theirs.root, WITH)).toMatchObject({ findings: [], otherBranches: { compared: ['theirs'] } });
  const ours = branches({ 'src/html.rs': USE + IMPL + IMPL }, { 'src/pdf.rs': USE + METHOD });
  expect(cliReport(ours.root, WITH).findings.map((finding) => finding.rule)).toEqual(['conflicting-impls']);
});

test('a branch that conflicts textually or changes no items is skipped and counted', () => {
  const repository = adding(IMPL);
  repository.branch('textual', { 'src/html.rs': USE + METHOD });
  repository.branch('words', { 'src/lib.rs': LIB.replace('{ 1 }', '{ 1 /* one */ }'), 'notes.txt': '' });
  const args = ['--head', 'ours', '--with', 'textual', '--with', 'words', '--with', 'main', ...WITH];
  const report = cliReport(repository.root, args);
  expect(report.otherBranches).toEqual({
    compared: ['theirs'],
    skipped: [
      { name: 'textual', reason: 'conflicts textually', detail: 'src/html.rs' },
      { name: 'words', reason: 'changes no items', detail: null },
      { name: 'main', reason: 'changes no items', detail: null },
    ],
  });
  expect(placesOf(report)).toEqual(['E0119 src/html.rs:2:1']);
});

test('a branch with a broken manifest never fails the run', () => {
  const { root } = branches({ 'src/html.rs': USE + IMPL }, { 'Cargo.toml': '[package\n' });
  expect(cli(root, WITH)).toMatchObject({ status: 0, stdout: expect.stringContaining('theirs could not be compared') });
});

test.each([
  ['off', []],
  ['error', ['error']],
])('the rule can be set to %s', (level, severities) => {
  const { root } = adding(IMPL, `[package.metadata.rust-coherence.rules]\npending-conflict = "${level}"\n`);
  expect(cliReport(root, WITH).findings.map((finding) => finding.severity)).toEqual(severities);
});

test('a comment suppresses it', () => {
  const allowed = `// rust-coherence: allow(pending-conflict) theirs is abandoned\n${IMPL}`;
  const { root } = branches({ 'src/html.rs': USE + allowed }, { 'src/pdf.rs': USE + IMPL });
  expect(cliReport(root, WITH)).toMatchObject({
    findings: [],
    suppressed: [{ rule: 'pending-conflict', file: 'src/html.rs', reason: 'theirs is abandoned' }],
  });
});

test("it merges with uncommitted work, and touches none of the user's files, index or refs", () => {
  const repository = branches({}, { 'src/lib.rs': IMPL + LIB });
  repository.write({ 'src/html.rs': `${USE}// Staged.\n` }).git('add', '--all');
  const { root } = repository.write({ 'src/lib.rs': LIB + IMPL, 'untracked.txt': '' });
  const everything = () =>
    readdirSync(root, { recursive: true, encoding: 'utf8' }).map((path) => {
      const stats = statSync(join(root, path));
      return [path, stats.mtimeMs, stats.isFile() && readFileSync(join(root, path), 'hex')];
    });
  const before = everything();
  expect(placesOf(cliReport(root, WITH))).toEqual(['E0119 src/lib.rs:6:1']);
  expect(everything()).toEqual(before);
});
