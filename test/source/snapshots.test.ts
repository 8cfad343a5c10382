import { rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MAX_FILE_BYTES } from '../../src/source/content.js';
import { openRepository } from '../../src/source/git/repository.js';
import { changedPaths } from '../../src/source/snapshot.js';
import { type Files, GIT_ENV, createRepository, tempFolder, writeFiles } from '../support/repository.js';

const text = (content: string) => ({ kind: 'text', text: content });
const unreadable = (reason: string) => ({ kind: 'unreadable', reason: expect.stringContaining(reason) });
const open = (root: string) => openRepository(root, GIT_ENV);

describe.each([
  ['a plain folder', (files: Files) => open(tempFolder(files)).workingTree()],
  ['a working tree', (files: Files) => open(createRepository(files).root).workingTree()],
  ['a commit', (files: Files) => open(createRepository(files).root).commit('HEAD')],
])('%s', (_, snapshotOf) => {
  test('lists and reads its files', () => {
    const snapshot = snapshotOf({ 'b.rs': 'b', 'a/é x.rs': 'é', 'a/deep/c.rs': 'c', 'empty.rs': '' });
    expect(snapshot.paths()).toEqual(['a/deep/c.rs', 'a/é x.rs', 'b.rs', 'empty.rs']);
    expect(snapshot.list('')).toEqual(['a', 'b.rs', 'empty.rs']);
    expect(snapshot.list('a')).toEqual(['deep', 'é x.rs']);
    expect(snapshot.list('b.rs')).toEqual([]);
    expect(['a/é x.rs', 'a/deep/../../b.rs', 'empty.rs'].map((path) => snapshot.read(path))).toEqual(
      ['é', 'b', ''].map(text),
    );
    for (const path of ['a', 'none.rs', 'b.rs/x', 'x'.repeat(5000)]) {
      expect([snapshot.isFile(path), snapshot.read(path)]).toEqual([false, { kind: 'missing' }]);
    }
  });

  test('drops a byte-order mark and carriage returns, and names what it cannot decode', () => {
    const snapshot = snapshotOf({
      'windows.rs': '\ufeffa\r\nb\r\n',
      'latin1.rs': Buffer.from('caf\xe9', 'latin1'),
      'huge.rs': Buffer.alloc(MAX_FILE_BYTES + 1, ' '),
      'later.rs': 'z',
    });
    expect(snapshot.read('windows.rs')).toEqual(text('a\nb\n'));
    expect(snapshot.read('latin1.rs')).toEqual(unreadable('not UTF-8'));
    expect(snapshot.read('huge.rs')).toEqual(unreadable('file size limit'));
    expect(snapshot.read('later.rs')).toEqual(text('z'));
  });

  test('follows links inside the root', () => {
    const snapshot = snapshotOf({ 'real/a.rs': 'a', 'src/b.rs': { link: '../real/a.rs' }, alias: { link: 'real' } });
    expect([snapshot.read('src/b.rs'), snapshot.read('alias/a.rs')]).toEqual([text('a'), text('a')]);
    expect(snapshot.list('alias')).toEqual(['a.rs']);
    expect(snapshot.contentId('src/b.rs')).toBe(snapshot.contentId('real/a.rs'));
  });

  test('reads nothing outside the root, nor in .git', () => {
    const outside = tempFolder({ 'other.rs': 'outside' });
    const sibling = `../${outside.split(/[\\/]/).at(-1)}`;
    const snapshot = snapshotOf({
      'absolute.rs': { link: join(outside, 'other.rs') },
      'relative.rs': { link: `${sibling}/other.rs` },
      folder: { link: sibling },
      'head.rs': { link: '.git/HEAD' },
      'loop.rs': { link: 'loop.rs' },
    });
    for (const path of ['absolute.rs', 'relative.rs', 'folder/other.rs', `${sibling}/other.rs`]) {
      expect(snapshot.read(path), path).toEqual(unreadable('outside the repository'));
    }
    expect(snapshot.list('folder')).toEqual([]);
    expect([snapshot.read('head.rs').kind, snapshot.read('.git/HEAD').kind]).toEqual(['missing', 'missing']);
    expect(snapshot.read('loop.rs')).toEqual(unreadable('loop'));
  });
});

describe('what changed', () => {
  const changes = (root: string) => {
    const repository = open(root);
    return changedPaths(repository.commit('HEAD'), repository.workingTree());
  };

  test.each(['sha1', 'sha256'])('is what was edited, staged, added or removed, with %s ids', (format) => {
    const names = ['edited', 'staged', 'removed', 'touched', 'same'];
    const files = { ...Object.fromEntries(names.map((name) => [`${name}.rs`, name])), '.gitignore': 'ignored.rs' };
    const repository = createRepository(files, `--object-format=${format}`);
    repository.write({ 'staged.rs': 'new' }).git('add', 'staged.rs');
    repository.write({ 'edited.rs': 'new', 'removed.rs': null, 'added.rs': '', 'ignored.rs': '' });
    utimesSync(join(repository.root, 'touched.rs'), 1, 1);
    expect(changes(repository.root)).toEqual(['added.rs', 'edited.rs', 'removed.rs', 'staged.rs']);
  });

  test('leaves out build folders that git does not ignore', () => {
    const repository = createRepository({ 'a.rs': '' }).write({ 'target/CACHEDIR.TAG': '', 'target/out.rs': '' });
    expect(changes(repository.root)).toEqual([]);
    expect(
      open(tempFolder({ 'a.rs': '', 'target/CACHEDIR.TAG': '' }))
        .workingTree()
        .paths(),
    ).toEqual(['a.rs']);
  });

  test('leaves out the line ends that a Windows checkout adds', () => {
    const clone = createRepository({ 'a.rs': 'a\nb\n' }).clone('--config', 'core.autocrlf=true');
    utimesSync(join(clone.root, 'a.rs'), 1, 1);
    expect(changes(clone.root)).toEqual([]);
  });

  test('includes a file that git was told not to watch', () => {
    const repository = createRepository({ 'a.rs': 'a' });
    repository.git('update-index', '--assume-unchanged', 'a.rs');
    expect(changes(repository.write({ 'a.rs': 'b' }).root)).toEqual(['a.rs']);
  });
});

describe('unusual clones', () => {
  const files = { 'kept/a.rs': 'a', 'omitted/b.rs': 'b', 'link.rs': { link: 'kept/a.rs' } };

  test('a sparse checkout has the files that it left out', () => {
    const clone = createRepository(files).clone();
    clone.git('sparse-checkout', 'set', 'kept');
    const tree = open(clone.root).workingTree();
    expect([tree.list('omitted'), tree.read('omitted/b.rs')]).toEqual([['b.rs'], text('b')]);
  });

  test('a checkout that cannot make links still follows them', () => {
    const clone = createRepository(files).clone('--config', 'core.symlinks=false');
    expect(open(clone.root).workingTree().read('link.rs')).toEqual(text('a'));
  });

  test('a bare clone has commits but no working tree', () => {
    const repository = open(createRepository(files).clone('--bare').root);
    expect(repository.commit('main').read('omitted/b.rs')).toEqual(text('b'));
    expect(() => repository.workingTree()).toThrow(/bare repository.*--head/);
  });

  test('a linked work tree is a repository of its own', () => {
    const linked = join(tempFolder(), 'linked');
    createRepository(files).git('worktree', 'add', '--quiet', '--detach', linked);
    const repository = open(join(linked, 'kept'));
    expect([repository.root, repository.commit('HEAD').read('kept/a.rs')]).toEqual([linked, text('a')]);
  });

  test('a submodule is read at the commit that each side records', () => {
    const inner = createRepository({ 'lib.rs': 'old' });
    const outer = createRepository({ 'a.rs': '' });
    outer.git('-c', 'protocol.file.allow=always', 'submodule', '--quiet', 'add', inner.root, 'vendored');
    outer.commit();
    writeFiles(outer.root, { 'vendored/lib.rs': 'new' });
    const repository = open(outer.root);
    expect(repository.workingTree().read('vendored/lib.rs')).toEqual(text('new'));
    expect(repository.commit('HEAD').read('vendored/lib.rs')).toEqual(text('old'));
  });

  test('a partial clone that cannot fetch a file says so, and does not take it for missing', () => {
    const origin = createRepository({ 'a.rs': 'old' });
    origin.commit({ 'a.rs': 'new' });
    origin.git('config', 'uploadpack.allowFilter', 'true');
    const clone = origin.clone('--filter=blob:none');
    rmSync(origin.root, { recursive: true });
    const repository = open(clone.root);
    expect(repository.commit('HEAD').read('a.rs')).toEqual(text('new'));
    expect(() => repository.commit('HEAD~1').read('a.rs')).toThrow(/no content for a\.rs/);
  });
});
