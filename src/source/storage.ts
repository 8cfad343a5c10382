// Builds a `FileTree` or a `Snapshot` on any storage, with one treatment of links, case and encodings.
import { cached, once } from '../base/collections.js';
import { MISSING, unreadable } from './content.js';
import { childOf, parentOf } from './folders.js';
import type { FileContent, FileTree, Snapshot, Submodule } from './snapshot.js';

export type EntryKind = 'file' | 'folder' | 'link';

/** Raw entries. It is only ever asked about paths whose parents are real folders inside the root. */
export interface Storage {
  kind(path: string): EntryKind | undefined;
  linkTarget(path: string): string;
  content(path: string): FileContent;
  names(folder: string): readonly string[];
}

export interface ListedStorage extends Storage {
  /** Files and links. */
  paths(): Iterable<string>;
  /** The id of a regular file, if that takes no work. Unlike the other methods, it may be given any path. */
  knownId(path: string): string | undefined;
  id(path: string): string;
  prefetch?(paths: readonly string[]): void;
  submodules?(): Iterable<StoredSubmodule>;
}

export interface StoredSubmodule {
  readonly folder: string;
  readonly commit: string | undefined;
  open(): ListedStorage | undefined;
}

type Resolved =
  { readonly kind: 'file' | 'folder'; readonly path: string } | { readonly kind: 'missing' | 'outside' | 'loop' };

const MAX_LINKS = 40;

/** Git's own folder holds credentials. On Windows it has other spellings, and `\` and `:` can leave the root. */
const FORBIDDEN_NAME = process.platform === 'win32' ? /^(\.git[. ]*|git~\d+|\.\.[. ]+)$|[\\:\0]/i : /^\.git$|\0/i;

/** Follows symbolic links itself, one name at a time, so that no path leaves the root. */
export class StoredTree implements FileTree {
  private readonly resolved = new Map<string, Resolved>();
  private readonly contents = new Map<string, FileContent>();

  constructor(private readonly storage: Storage) {}

  read(path: string): FileContent {
    const found = this.resolve(path);
    switch (found.kind) {
      case 'file':
        return cached(this.contents, found.path, () => this.storage.content(found.path));
      case 'folder':
      case 'missing':
        return MISSING;
      case 'outside':
        return unreadable('links to a place outside the repository');
      case 'loop':
        return unreadable('is a loop of symbolic links');
    }
  }

  isFile(path: string): boolean {
    return this.resolve(path).kind === 'file';
  }

  list(folder: string): readonly string[] {
    const found = this.resolve(folder);
    if (found.kind !== 'folder') return [];
    return [...new Set(this.storage.names(found.path))].filter((name) => !FORBIDDEN_NAME.test(name)).sort();
  }

  protected resolve(path: string): Resolved {
    return cached(this.resolved, path, () => this.walk(path));
  }

  private walk(path: string): Resolved {
    if (path.startsWith('/')) return { kind: 'outside' };
    const pending = path.split('/').reverse();
    let here = '';
    let links = 0;
    for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
      if (name === '' || name === '.') continue;
      if (name === '..') {
        if (here === '') return { kind: 'outside' };
        here = parentOf(here);
        continue;
      }
      const next = childOf(here, name);
      switch (FORBIDDEN_NAME.test(name) ? undefined : this.storage.kind(next)) {
        case undefined:
          return { kind: 'missing' };
        case 'file':
          return pending.length === 0 ? { kind: 'file', path: next } : { kind: 'missing' };
        case 'folder':
          here = next;
          break;
        case 'link': {
          if (++links > MAX_LINKS) return { kind: 'loop' };
          const target = this.storage.linkTarget(next);
          if (/^(\/|[a-z]:[\\/])/i.test(target)) return { kind: 'outside' };
          pending.push(...target.split('/').reverse());
        }
      }
    }
    return { kind: 'folder', path: here };
  }
}

export class StoredSnapshot extends StoredTree implements Snapshot {
  private readonly ids = new Map<string, string>();
  readonly paths = once((): readonly string[] => [...this.listed.paths()].sort());
  readonly submodules = once((): ReadonlyMap<string, Submodule> => {
    const stored = [...(this.listed.submodules?.() ?? [])];
    return new Map(
      stored.map((submodule) => {
        const open = once(() => {
          const storage = submodule.open();
          return storage && new StoredSnapshot(storage);
        });
        return [submodule.folder, { commit: submodule.commit, open }];
      }),
    );
  });

  constructor(private readonly listed: ListedStorage) {
    super(listed);
  }

  /** A link has the id of what it leads to. */
  contentId(path: string): string | undefined {
    const known = this.listed.knownId(path);
    if (known !== undefined) return known;
    const found = this.resolve(path);
    if (found.kind === 'file') return cached(this.ids, found.path, () => this.listed.id(found.path));
    return found.kind === 'folder' && found.path !== path ? `link to ${found.path}` : undefined;
  }

  prefetch(paths: readonly string[]): void {
    this.listed.prefetch?.(paths);
  }
}
