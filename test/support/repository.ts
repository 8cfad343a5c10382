import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inject } from 'vitest';

/** Null deletes the file. */
export type Files = Record<string, string | Buffer | { link: string } | null>;

/** Keeps the developer's own git settings out of the tests. */
export const GIT_ENV = {
  GIT_CONFIG_GLOBAL: devNull,
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'Test',
  GIT_AUTHOR_EMAIL: 'test@example.invalid',
  GIT_COMMITTER_NAME: 'Test',
  GIT_COMMITTER_EMAIL: 'test@example.invalid',
};

/** A new folder, which is removed when the test run ends. */
export function tempFolder(files: Files = {}): string {
  const folder = realpathSync.native(mkdtempSync(join(inject('scratch'), 'case-')));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(root: string, files: Files): void {
  for (const [path, content] of Object.entries(files)) {
    const file = join(root, path);
    rmSync(file, { force: true, recursive: true });
    if (content === null) continue;
    mkdirSync(dirname(file), { recursive: true });
    if (typeof content === 'string' || Buffer.isBuffer(content)) writeFileSync(file, content);
    else symlinkSync(content.link, file);
  }
}

export class TestRepository {
  constructor(readonly root: string) {}

  git(...args: string[]): string {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_'));
    const env = { ...Object.fromEntries(inherited), ...GIT_ENV };
    return execFileSync('git', args, { cwd: this.root, env, encoding: 'utf8', stdio: 'pipe' }).trim();
  }

  write(files: Files): this {
    writeFiles(this.root, files);
    return this;
  }

  /** Writes the files, commits everything, and returns the commit's id. */
  commit(files: Files = {}, message = 'Change'): string {
    this.write(files).git('add', '--all');
    this.git('commit', '--quiet', '--allow-empty', '--message', message);
    return this.git('rev-parse', 'HEAD');
  }

  /** Commits the files on a new branch from `start`, and stays on it. */
  branch(name: string, files: Files, start = 'main'): string {
    this.git('checkout', '--quiet', '-b', name, start);
    return this.commit(files, name);
  }

  /** Through a URL, so that `--depth` and `--filter` apply. */
  clone(...options: string[]): TestRepository {
    const root = tempFolder();
    this.git('clone', '--quiet', ...options, pathToFileURL(this.root).href, root);
    return new TestRepository(root);
  }
}

/** A repository on `main`, with `files` as its first commit if they are given. */
export function createRepository(files?: Files, ...initOptions: string[]): TestRepository {
  const repository = new TestRepository(tempFolder());
  repository.git('init', '--quiet', '--initial-branch=main', ...initOptions);
  if (files) repository.commit(files, 'Start');
  return repository;
}

export function manifest(name: string, rest = ''): string {
  return `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"\n${rest}`;
}
