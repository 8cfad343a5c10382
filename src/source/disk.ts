// Reads files from a folder.
import { createHash } from 'node:crypto';
import { type Dirent, type Stats, lstatSync, readFileSync, readdirSync, readlinkSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { MAX_FILE_BYTES, TOO_LARGE, decode, unreadable } from './content.js';
import { childOf } from './folders.js';
import type { FileContent } from './snapshot.js';
import type { EntryKind, ListedStorage } from './storage.js';

/** Cargo marks its build folders with this file. */
export const CACHE_MARKER = 'CACHEDIR.TAG';

/** A folder on disk, with no help from git. */
export class DiskStorage implements ListedStorage {
  private readonly stats = new Map<string, Stats | undefined>();

  /** `hash` is the repository's object format, so that an id here equals git's for the same bytes. */
  constructor(
    private readonly root: string,
    private readonly hash = 'sha1',
  ) {}

  kind(path: string): EntryKind | undefined {
    const stats = this.stat(path);
    if (stats?.isFile()) return 'file';
    if (stats?.isDirectory()) return 'folder';
    return stats?.isSymbolicLink() ? 'link' : undefined;
  }

  linkTarget(path: string): string {
    const link = join(this.root, path);
    const target = readlinkSync(link);
    return (isAbsolute(target) ? relative(dirname(link), target) : target).replaceAll(sep, '/');
  }

  content(path: string): FileContent {
    const bytes = this.bytes(path);
    return Buffer.isBuffer(bytes) ? decode(bytes) : bytes;
  }

  names(folder: string): readonly string[] {
    return this.entries(folder).map((entry) => entry.name);
  }

  *paths(folder = ''): Iterable<string> {
    const entries = this.entries(folder);
    if (folder && entries.some((entry) => entry.name === CACHE_MARKER)) return;
    for (const entry of entries) {
      if (entry.name === '.git' || entry.name === 'node_modules') continue;
      if (entry.isDirectory()) yield* this.paths(childOf(folder, entry.name));
      else if (entry.isFile() || entry.isSymbolicLink()) yield childOf(folder, entry.name);
    }
  }

  knownId(): undefined {
    return undefined;
  }

  /** `expected` is kept if the file differs from it only by the CRLF line ends that a checkout may add. */
  id(path: string, expected?: string): string {
    const bytes = this.bytes(path);
    if (!Buffer.isBuffer(bytes)) return `unread ${path} ${this.stat(path)?.size} ${this.stat(path)?.mtimeMs}`;
    const id = this.blobId(bytes);
    if (expected === undefined || id === expected || !bytes.includes('\r\n')) return id;
    const withLineFeeds = Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
    return this.blobId(withLineFeeds) === expected ? expected : id;
  }

  private blobId(bytes: Buffer): string {
    return createHash(this.hash).update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
  }

  private bytes(path: string): Buffer | FileContent {
    if ((this.stat(path)?.size ?? 0) > MAX_FILE_BYTES) return TOO_LARGE;
    try {
      return readFileSync(join(this.root, path));
    } catch (error) {
      return unreadable(`cannot be opened (${(error as NodeJS.ErrnoException).code})`);
    }
  }

  private stat(path: string): Stats | undefined {
    if (!this.stats.has(path)) {
      try {
        this.stats.set(path, lstatSync(join(this.root, path), { throwIfNoEntry: false }));
      } catch {
        // A name that is too long, or a folder that may not be searched: nothing can be found there.
        this.stats.set(path, undefined);
      }
    }
    return this.stats.get(path);
  }

  private entries(folder: string): Dirent[] {
    try {
      return readdirSync(join(this.root, folder), { withFileTypes: true });
    } catch {
      return [];
    }
  }
}
