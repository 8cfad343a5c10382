import { expect } from 'vitest';
import { manifest } from '../support/repository.js';
import { type Files, git } from './support/origin.js';
import { test } from './support/project.js';
import { placesOf } from './support/runner.js';
import { CARGO_TOML, CONFLICT, LIB, PDF, SITE, lines, under } from './support/site.js';
import { pullRequest } from './support/triggers.js';

function modules(version: string): Files {
  return Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`src/m${i}.rs`, `pub struct ${version}${i};\n`]));
}

const LARGE_SITE = { ...SITE, 'src/lib.rs': LIB + lines(30, (i) => `pub mod m${i};`), ...modules('Old') };

test.for(['site', 'docs'])(
  'after a sparse checkout of %s, one fetch brings the sources in `path`, and no others',
  async (sparse, { start }) => {
    const other = { 'Cargo.toml': manifest('other'), 'src/lib.rs': '', ...modules('Other') };
    const project = await start({ ...under('site', LARGE_SITE), ...under('other', other) });
    const change = { ...under('site', { ...CONFLICT, ...modules('New') }), ...under('other', modules('Changed')) };
    const pull = project.origin.open(change);
    const workspace = project.checkout(pull.merge!, { sparse });
    const run = await project.run(pullRequest(pull), { workspace, inputs: { path: 'site' } });
    expect(placesOf(run.errors), run.log).toEqual(['site/src/pdf.rs:4']);

    const idsBelow = (folder: string) =>
      [pull.baseSha, pull.head].flatMap((commit) =>
        git(project.origin.folder, ['ls-tree', '-r', '--object-only', commit, folder]).split('\n'),
      );
    const fetchesOf = (ids: string[]) => project.github.fetches.filter((all) => all.some((id) => ids.includes(id)));
    expect(fetchesOf(idsBelow('site'))).toHaveLength(1);
    expect(fetchesOf(idsBelow('other'))).toEqual([]);
  },
);

test('a dependency outside the sparse checkout is fetched as a whole', async ({ start }) => {
  const lib = `pub trait Print {}\nimpl<T> Print for T {}\n${lines(30, (i) => `mod m${i};`)}`;
  const project = await start({
    ...under('site', { ...SITE, 'Cargo.toml': `${CARGO_TOML}[dependencies]\nink = { path = "../ink" }\n` }),
    ...under('ink', { 'Cargo.toml': manifest('ink'), 'src/lib.rs': lib, ...modules('Ink') }),
  });
  const pull = project.origin.open({ 'site/src/pdf.rs': `${PDF}impl ink::Print for Paper {}\n` });
  const workspace = project.checkout(pull.merge!, { sparse: 'site' });
  const run = await project.run(pullRequest(pull), { workspace, inputs: { path: 'site' } });
  expect(placesOf(run.errors), run.log).toEqual(['site/src/pdf.rs:4']);
  // Two commits, then the sources in `path`, the other manifests and the dependency's sources.
  expect(project.github.fetches.length).toBeLessThanOrEqual(5);
});

test('a server that stops answering ends the run, with the reason', async ({ start }) => {
  const project = await start();
  const pull = project.origin.open(CONFLICT);
  const workspace = project.checkout(pull.merge!, { sparse: 'src' });
  project.github.stallsOn = new RegExp(git(project.origin.folder, ['rev-parse', 'main:src/pdf.rs']));
  const run = await project.run(pullRequest(pull), { workspace, env: { GIT_HTTP_LOW_SPEED_TIME: '10' } });
  expect(run.exitCode, run.log).toBe(2);
  expect(run.errors[0].message).toMatch(/no content for src\/pdf.rs and could not fetch it \(.*too slow/);
});
