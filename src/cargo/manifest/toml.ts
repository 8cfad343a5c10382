// Reads TOML, and gives typed access to values that may have any shape.
import { posix } from 'node:path';
import { parse, TomlError } from 'smol-toml';
import type { FileTree } from '../../source/snapshot.js';

export type Table = Readonly<Record<string, unknown>>;

/** A manifest that Cargo would refuse. `problem` completes "the manifest …". */
export class ManifestError extends Error {
  constructor(
    readonly file: string,
    readonly problem: string,
  ) {
    super(`${file} ${problem}`);
  }
}

export function attempt<T>(read: () => T): T | ManifestError {
  try {
    return read();
  } catch (error) {
    if (error instanceof ManifestError) return error;
    throw error;
  }
}

export function readToml(files: FileTree, path: string): Table | ManifestError {
  const content = files.read(path);
  if (content.kind === 'missing') return new ManifestError(path, 'does not exist');
  if (content.kind === 'unreadable') return new ManifestError(path, content.reason);
  try {
    return parse(content.text, { integersAsBigInt: 'asNeeded' });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n')[0]?.replace('Invalid TOML document: ', '');
    return new ManifestError(path, `is not valid TOML (line ${error.line}: ${cause})`);
  }
}

export function asTable(value: unknown): Table | undefined {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Table) : undefined;
}

export function asString(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

export function asStrings(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((item) => typeof item === 'string') : [];
}

export function asTables(value: unknown): Table[] {
  return Array.isArray(value) ? value.map(asTable).filter((table) => table !== undefined) : [];
}

export function entriesOf(value: unknown): [string, unknown][] {
  return Object.entries(asTable(value) ?? {});
}

/** The value under a chain of keys. Cargo also accepts several of its keys with `_` for `-`. */
export function at(value: unknown, ...keys: string[]): unknown {
  let found = value;
  for (const key of keys) {
    const table = asTable(found);
    if (!table) return undefined;
    const spelling = Object.hasOwn(table, key) || !key.includes('-') ? key : key.replaceAll('-', '_');
    found = Object.hasOwn(table, spelling) ? table[spelling] : undefined;
  }
  return found;
}

/** A path as a manifest in `folder` writes it, from the root of the tree (`''`). It may lead outside. */
export function pathFrom(folder: string, written: string): string {
  const path = written.replaceAll('\\', '/');
  if (/^(?:\/|[a-z]:\/)/i.test(path)) return `/${path}`;
  const joined = posix.join(folder, path).replace(/\/$/, '');
  return joined === '.' ? '' : joined;
}

export function isOutside(path: string): boolean {
  return path === '..' || path.startsWith('../') || path.startsWith('/');
}

export function isWithin(path: string, folder: string): boolean {
  return folder === '' || path === folder || path.startsWith(`${folder}/`);
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

/** `folder` and those above it, the nearest first. */
export function foldersUpFrom(folder: string): string[] {
  return folder === '' ? [''] : [folder, ...foldersUpFrom(folderOf(folder))];
}
