import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cliBundle } from '../support/bundle.js';
import { cli, cliReport, placesOf } from '../support/cli.js';
import { createRepository, tempFolder } from '../support/repository.js';
import { CLEAN, CONFLICT, site } from './projects.js';

const ORPHAN = 'impl std::fmt::Display for Vec<u8> {}\n';

describe('--base', () => {
  test('leaves out an old fault, even once it has moved', () => {
    const repository = createRepository(site(CONFLICT));
    repository.branch('change', { 'src/lib.rs': `${ORPHAN}\n${CONFLICT}` });
    expect(placesOf(cliReport(repository.root, ['--base', 'main']))).toEqual(['E0117 src/lib.rs:1:1']);
    expect(cliReport(repository.root).findings.map((finding) => finding.code)).toEqual(['E0117', 'E0119']);
  });

  test('compares with the merge base, not with where the base has moved since', () => {
    const repository = createRepository(site(CONFLICT));
    repository.branch('change', { 'src/lib.rs': `${CONFLICT}pub struct Other;\n` });
    repository.branch('mended', { 'src/lib.rs': CLEAN });
    repository.git('checkout', '--quiet', 'change');
    expect(cliReport(repository.root, ['--base', 'mended']).findings).toEqual([]);
  });

  test('sees edits that are not committed, and files that are not added', () => {
    const repository = createRepository(site(CLEAN));
    repository.write({ 'src/lib.rs': `${CLEAN}mod pdf;\n`, 'src/pdf.rs': 'impl crate::Render for crate::Page {}\n' });
    expect(placesOf(cliReport(repository.root, ['--base', 'HEAD']))).toEqual(['E0119 src/pdf.rs:1:1']);
  });

  test('checks the first crate that a repository gets', () => {
    const repository = createRepository({ 'notes.txt': '' }).write(site(CONFLICT));
    expect(placesOf(cliReport(repository.root, ['--base', 'HEAD']))).toEqual(['E0119 src/lib.rs:4:1']);
  });

  test('analyses only the function for a change inside a body', () => {
    const repository = createRepository(site(`${CONFLICT}pub fn size() -> u8 { 1 }\n`));
    repository.write({ 'src/lib.rs': `${CONFLICT}pub fn size() -> u8 {\n  2\n}\n` });
    expect(cli(repository.root, ['--base', 'HEAD'])).toMatchObject({
      status: 0,
      stdout: 'no findings; checked 1 edited function\n',
    });
  });

  test('names a changed file that belongs to no crate', () => {
    const repository = createRepository(site(CLEAN)).write({ 'snippets/stray.rs': ORPHAN });
    expect(cli(repository.root, ['--base', 'HEAD']).stdout).toMatch(/^unchecked: .*\n {2}- snippets\/stray\.rs$/m);
  });
});

describe('--head', () => {
  function history() {
    const repository = createRepository(site(CLEAN));
    repository.branch('change', { 'src/lib.rs': CONFLICT, ...site(ORPHAN, { folder: 'added/' }) });
    repository.git('checkout', '--quiet', 'main');
    return repository;
  }

  test('reads the commit, excerpts included, whatever the working tree holds', () => {
    const { root } = history().write({ 'src/lib.rs': 'not Rust at all' });
    const run = cli(root, ['--base', 'main', '--head', 'change']);
    expect(run.status).toBe(1);
    expect(run.stdout).toContain('4 | impl Render for Page {}');
    expect(cli(root, ['--head', 'main']).status).toBe(0);
  });

  test('needs no checkout', () => {
    const { root } = history().clone('--bare');
    expect(placesOf(cliReport(root, ['--base', 'main', '--head', 'change']))).toEqual(['E0119 src/lib.rs:4:1']);
  });

  test('takes a folder that only the commit has', () => {
    const { root } = history();
    expect(existsSync(join(root, 'added'))).toBe(false);
    expect(placesOf(cliReport(root, ['added', '--head', 'change']))).toEqual(['E0117 added/src/lib.rs:1:1']);
  });
});

test('a pre-commit hook stops a commit that adds a conflict', () => {
  const repository = createRepository(site(CLEAN));
  const hook = tempFolder({ 'pre-commit': `#!/bin/sh\nexec '${process.execPath}' '${cliBundle()}' --base HEAD\n` });
  chmodSync(join(hook, 'pre-commit'), 0o755);
  repository.git('config', 'core.hooksPath', hook);
  const commitAll = (lib: string) =>
    repository.write({ 'src/lib.rs': lib }).git('commit', '--all', '--message', 'Change');
  expect(() => commitAll(CONFLICT)).toThrow('error[E0119]');
  commitAll(`${CLEAN}pub struct Other;\n`);
  expect(repository.git('rev-list', '--count', 'HEAD')).toBe('2');
});
