import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { test } from './support/project.js';
import { MANIFEST, placesOf } from './support/runner.js';
import { CARGO_TOML, CONFLICT, LIB, PDF, SITE, lines } from './support/site.js';
import { pullRequest } from './support/triggers.js';

const AS_WARNING = `${CARGO_TOML}\n[package.metadata.rust-coherence]\nrules = { conflicting-impls = "warning" }\n`;

test('an error is annotated, counted and written as SARIF, and `fail-on: never` lets it pass', async ({ start }) => {
  const project = await start();
  const pull = project.origin.open(CONFLICT);
  const workspace = project.checkout(pull.merge!);
  const inputs = { 'fail-on': 'never', 'sarif-file': 'reports\\coherence.sarif' };
  const run = await project.run(pullRequest(pull), { workspace, inputs });
  expect(run.exitCode, run.log).toBe(0);
  expect(run.errors).toMatchObject([
    {
      properties: { title: 'E0119 (conflicting-impls)', file: 'src/pdf.rs', line: '4', endLine: '4', col: '1' },
      message: expect.stringContaining('cargo check -p site'),
    },
  ]);
  expect(Object.keys(run.outputs)).toEqual(Object.keys(MANIFEST.outputs));
  expect(run.outputs).toMatchObject({ errors: '1', warnings: '0' });
  expect(run.log).toContain('\n  error[E0119]: conflicting implementations of `Render` for `Page`\n');
  const sarif = JSON.parse(readFileSync(join(workspace, 'reports/coherence.sarif'), 'utf8'));
  expect(sarif.runs[0].results).toMatchObject([
    {
      ruleId: 'conflicting-impls',
      partialFingerprints: { primaryLocationLineHash: run.report().findings[0]!.fingerprint },
    },
  ]);
});

test('a warning fails the job only with `fail-on: warning`', async ({ start }) => {
  const project = await start({ ...SITE, 'Cargo.toml': AS_WARNING });
  const trigger = pullRequest(project.origin.open(CONFLICT));
  const run = await project.run(trigger);
  expect(run.exitCode, run.log).toBe(0);
  expect(run.outputs).toMatchObject({ errors: '0', warnings: '1' });
  expect([placesOf(run.errors), placesOf(run.warnings)]).toEqual([[], ['src/pdf.rs:4']]);
  expect(project.github.reviewComments[0]!.body).toContain('**Warning (E0119): ');
  expect((await project.run(trigger, { inputs: { 'fail-on': 'warning' } })).exitCode).toBe(1);
});

test('the summary lists the suppressions and settings that the pull request adds', async ({ start }) => {
  const project = await start();
  const pull = project.origin.open({
    'Cargo.toml': `${CARGO_TOML}\n[package.metadata.rust-coherence]\nrules = { orphan-impl = "off" }\n`,
    'src/pdf.rs': `${PDF}// rust-coherence: allow(conflicting-impls) never built together\nimpl Render for Page {}\n`,
  });
  const run = await project.run(pullRequest(pull));
  expect(run.exitCode, run.log).toBe(0);
  expect(run.summary).toContain('0 undecided, 1 suppressed.');
  const [, added] = run.summary.split('### Suppressions and settings that this change adds');
  expect(added).toMatch(/^- \[`Cargo.toml:8`\].*orphan-impl/m);
  expect(added).toMatch(/^- \[`src\/pdf.rs:4`\].*allow\(conflicting-impls\) never built together/m);
  expect(placesOf(run.commands.filter(({ name }) => name === 'notice')).sort()).toEqual([
    'Cargo.toml:8',
    'src/pdf.rs:4',
  ]);
});

test("over 3,000 files and 500 findings stay inside GitHub's limits, and the report has them all", async ({
  start,
}) => {
  const project = await start();
  const { github, origin } = project;
  const files = (count: number, file: (i: number) => [string, string]) =>
    Object.fromEntries(Array.from({ length: count }, (_, i) => file(i)));
  const pull = origin.open({
    ...files(2900, (i) => [`notes/n${i}.rs`, `struct Note${i};\n`]),
    ...files(500, (i) => [
      `src/m${i}.rs`,
      `pub struct T${i};\nimpl crate::Render for T${i} {}\nimpl crate::Render for T${i} {}\n`,
    ]),
    'src/lib.rs': LIB + lines(500, (i) => `pub mod m${i};`),
  });
  const run = await project.run(pullRequest(pull));
  expect(run.exitCode, run.log.slice(-2000)).toBe(1);
  expect(run.outputs.errors).toBe('500');
  expect(run.report().findings).toHaveLength(500);
  expect(run.report().uncheckedFiles).toHaveLength(2900);
  expect([run.errors.length, run.warnings.length]).toEqual([10, 0]);
  expect(Buffer.byteLength(run.summary)).toBeLessThan(1024 * 1024);
  expect(run.summary.match(/E0119/g)).toHaveLength(500);
  expect(github.writes).toEqual(['POST /pulls/1/reviews', 'POST /issues/1/comments']);
  expect(github.reviewComments).toHaveLength(20);
  expect(github.comments[0]!.body).toMatch(/… and \d+ more, in the JSON file/);
  expect(github.requests.length).toBeLessThan(40);
});
