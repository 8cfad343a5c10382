import { posix } from 'node:path';
import { cached } from '../../base/collections.js';
import type { Target } from '../../cargo/model.js';
import type { FileTree } from '../../source/snapshot.js';
import { isWordPart } from '../../syntax/lexer/characters.js';

// Searching text is a cheap way to learn that a crate need not be parsed.

const HAS_MORE_FILES = /\bmod\s+[^\s;{]+\s*;|\binclude!/;
const folders = new WeakMap<FileTree, Map<string, readonly string[]>>();

function rustFilesBelow(files: FileTree, folder: string, depth = 0): readonly string[] {
  const known = cached(folders, files, () => new Map<string, readonly string[]>());
  return cached(known, folder, () =>
    files.list(folder).flatMap((name) => {
      const path = posix.join(folder, name);
      if (name.endsWith('.rs')) return path;
      const isOwnFolder = !name.includes('.') && name !== 'target' && !files.isFile(`${path}/Cargo.toml`);
      return isOwnFolder && depth < 20 && !files.isFile(path) ? rustFilesBelow(files, path, depth + 1) : [];
    }),
  );
}

export function textOf(files: FileTree, path: string): string {
  const content = files.read(path);
  return content.kind === 'text' ? content.text : '';
}

/** Whether the crate may have files other than its root. */
export function hasMoreFiles({ package: { files }, path }: Target): boolean {
  return HAS_MORE_FILES.test(textOf(files, path));
}

/** The crate's root, and if that declares modules, every Rust file in and below its folder. */
export function likelyFilesOf(target: Target): readonly string[] {
  const folder = posix.dirname(target.path);
  return hasMoreFiles(target) ? rustFilesBelow(target.package.files, folder === '.' ? '' : folder) : [target.path];
}

export function mayContain(target: Target, pattern: RegExp): boolean {
  return likelyFilesOf(target).some((path) => pattern.test(textOf(target.package.files, path)));
}

/** Whether the name stands as a word in the crate's text, outside line comments. */
export function mentionsName(target: Target, name: string): boolean {
  const word = name.replace(/^r#/, '');
  return likelyFilesOf(target).some((path) => {
    const text = textOf(target.package.files, path);
    for (let at = word ? text.indexOf(word) : -1; at >= 0; at = text.indexOf(word, at + word.length)) {
      if (isWordPart(text.charCodeAt(at - 1)) || isWordPart(text.charCodeAt(at + word.length))) continue;
      if (!text.slice(text.lastIndexOf('\n', at) + 1, at).includes('//')) return true;
    }
    return false;
  });
}
