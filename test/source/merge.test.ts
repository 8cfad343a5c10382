import { expect, test } from 'vitest';
import { mergeCommits } from '../../src/source/git/merge.js';
import { openRepository } from '../../src/source/git/repository.js';
import { type Files, GIT_ENV, createRepository } from '../support/repository.js';

const LINES = 'a\nb\nc\nd\ne\nf\ng\nh\n';
const TOP = LINES.replace('a', 'top');
const BOTTOM = LINES.replace('h', 'bottom');

test.each<[string, Files, Files, string?]>([
  ['different files', { 'new/ours.rs': 'ours' }, { 'theirs/deep/x.rs': 'theirs', 'other.rs': null }],
  ['different lines of a file', { 'lib.rs': TOP }, { 'lib.rs': BOTTOM }],
  ['the same change', { 'lib.rs': TOP }, { 'lib.rs': TOP }],
  ['our rename and their edit', { 'lib.rs': null, 'moved.rs': TOP }, { 'lib.rs': BOTTOM }],
  ['our edit and their rename', { 'lib.rs': TOP }, { 'lib.rs': null, 'moved.rs': BOTTOM }],
  ['the same line', { 'lib.rs': TOP }, { 'lib.rs': LINES.replace('a', 'first') }, 'lib.rs'],
  ['an edit and a removal', { 'lib.rs': TOP }, { 'lib.rs': null }, 'lib.rs'],
  ['two new files of one name', { 'new.rs': 'ours\n' }, { 'new.rs': 'theirs\n' }, 'new.rs'],
  ['two renames of one file', { 'lib.rs': null, 'x.rs': TOP }, { 'lib.rs': null, 'y.rs': BOTTOM }, 'lib.rs'],
])('merges %s as git does', (_, ours, theirs, conflict) => {
  const origin = createRepository({ 'lib.rs': LINES, 'other.rs': 'other' });
  origin.branch('theirs', theirs);
  origin.branch('ours', ours);
  const repository = openRepository(origin.root, GIT_ENV);
  const merge = mergeCommits(repository, 'ours', 'theirs');
  const mergeWithGit = () => origin.git('merge', '--no-edit', 'theirs');
  if (conflict) {
    expect(merge).toEqual({ kind: 'conflict', path: conflict });
    expect(mergeWithGit).toThrow();
    return;
  }
  if (merge.kind !== 'merged') throw new Error(`conflict in ${merge.path}`);
  mergeWithGit();
  const expected = repository.commit('HEAD');
  expect(merge.merged.paths()).toEqual(expected.paths());
  expect(merge.merged.list('')).toEqual(expected.list(''));
  for (const path of expected.paths()) expect(merge.merged.read(path)).toEqual(expected.read(path));
});
