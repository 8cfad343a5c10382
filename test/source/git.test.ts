import { existsSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openRepository } from '../../src/source/git/repository.js';
import { GIT_ENV, createRepository, manifest, tempFolder } from '../support/repository.js';

test('a commit of many packages is read with few git processes', () => {
  const packages = Array.from({ length: 60 }, (_, index) => `p${index}`);
  const files = Object.fromEntries(
    packages.flatMap((name) => [
      [`${name}/Cargo.toml`, manifest(name)],
      ...['lib', 'a', 'b'].map((module) => [`${name}/src/${module}.rs`, `// ${name} ${module}`]),
    ]),
  );
  const trace = join(tempFolder(), 'trace');
  const snapshot = openRepository(createRepository(files).root, { ...GIT_ENV, GIT_TRACE: trace }).commit('HEAD');
  for (const [path, text] of Object.entries(files)) expect(snapshot.read(path)).toEqual({ kind: 'text', text });
  expect(readFileSync(trace, 'utf8').match(/git cat-file/g)!.length).toBeLessThan(20);
});

test('a filter that .gitattributes selects is not run', () => {
  const repository = createRepository({ 'a.rs': 'a', '.gitattributes': '*.rs filter=mark' });
  const mark = join(tempFolder(), 'ran');
  repository.git('config', 'filter.mark.clean', `touch '${mark}'; cat`);
  // A file as new as the index is one whose content git must compare.
  utimesSync(join(repository.root, '.git/index'), 1, 1);
  expect(openRepository(repository.root, GIT_ENV).workingTree().read('a.rs')).toEqual({ kind: 'text', text: 'a' });
  expect(existsSync(mark)).toBe(false);
  repository.git('diff-files');
  expect(existsSync(mark)).toBe(true);
});

test("the variables that git gives a hook do not redirect it to the hook's repository", () => {
  const [wanted, hooked] = [createRepository({ 'wanted.rs': '' }), createRepository({ 'hooked.rs': '' })];
  const env = { ...GIT_ENV, GIT_DIR: join(hooked.root, '.git'), GIT_INDEX_FILE: join(hooked.root, '.git/index') };
  expect(openRepository(wanted.root, env).commit('HEAD').paths()).toEqual(['wanted.rs']);
});

test('a revision is a commit, never an option or another kind of object', () => {
  const origin = createRepository({ 'a.rs': '' });
  origin.git('tag', '--annotate', '--message', 'Release', 'v1');
  const repository = openRepository(origin.root, GIT_ENV);
  expect(repository.resolve('v1')).toBe(origin.git('rev-parse', 'HEAD'));
  for (const revision of ['--all', 'HEAD:a.rs', 'HEAD..HEAD', '']) {
    expect(() => repository.resolve(revision)).toThrow(`unknown revision '${revision}'`);
  }
});
