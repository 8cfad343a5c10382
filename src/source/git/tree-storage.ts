// The files of a commit, read with no checkout.
import { groupBy, once } from '../../base/collections.js';
import { MISSING } from '../content.js';
import { childOf, indexFolders, parentOf } from '../folders.js';
import type { FileContent } from '../snapshot.js';
import type { EntryKind, ListedStorage, StoredSubmodule } from '../storage.js';
import type { Blobs } from './blobs.js';

const LINK_MODE = '120000';
const SUBMODULE_MODE = '160000';

/** Starting git costs as much as loading dozens of files, so after this many loads all Rust files come in one. */
const MAX_SMALL_LOADS = 6;
/** Listing the working tree, which has most of the same files, costs as much as loading this many. */
const WORTH_A_CHECKOUT = 200;

function isRust(path: string): boolean {
  return path.endsWith('.rs');
}

/** Entries of a commit or of the index: each path to its object id. */
export class Entries {
  readonly files = new Map<string, string>();
  readonly links = new Map<string, string>();
  readonly submodules = new Map<string, string>();

  add(mode: string, id: string, path: string): void {
    (mode === LINK_MODE ? this.links : mode === SUBMODULE_MODE ? this.submodules : this.files).set(path, id);
  }
}

export interface TreeContext {
  /** The file's content, if the working tree has that very blob at that path and so git need not be asked. */
  checkedOut(path: string, id: string): (() => FileContent) | undefined;
  /** Lets `checkedOut` answer from now on, if there is a working tree. */
  openCheckout(): void;
  /** Undefined unless the submodule is checked out and has that commit. */
  submodule(path: string, commit: string): ListedStorage | undefined;
}

/** Entries whose contents are in git's object store. They are loaded on demand, a package at a time. */
export class TreeStorage implements ListedStorage {
  private readonly folders = once(() => indexFolders([...this.paths(), ...this.entries.submodules.keys()]));
  private readonly batches = once(() => groupBy(this.entries.files.keys(), (path) => this.batchOf(path)));
  private loads = 0;

  constructor(
    private readonly entries: Entries,
    private readonly blobs: Blobs,
    private readonly surroundings?: TreeContext,
  ) {
    blobs.partialClone?.addTree(entries.files);
  }

  kind(path: string): EntryKind | undefined {
    if (this.entries.files.has(path)) return 'file';
    if (this.entries.links.has(path)) return 'link';
    if (this.folders().has(path) || this.entries.submodules.has(path)) return 'folder';
    return this.inSubmodule(path, (storage, inner) => storage.kind(inner));
  }

  linkTarget(path: string): string {
    const id = this.entries.links.get(path);
    if (id === undefined) return this.inSubmodule(path, (storage, inner) => storage.linkTarget(inner)) ?? '';
    const target = this.blobs.read(id, path, () => [...this.entries.links.values()]);
    return target.kind === 'text' ? target.text.slice(0, 4096) : '';
  }

  content(path: string): FileContent {
    const id = this.entries.files.get(path);
    if (id === undefined) return this.inSubmodule(path, (storage, inner) => storage.content(inner)) ?? MISSING;
    const fromDisk = this.surroundings?.checkedOut(path, id);
    if (fromDisk) return fromDisk();
    const neighbours = (): string[] => this.idsToLoad(this.batchAround(path));
    return this.blobs.read(id, path, () => this.idsToLoad(this.companionsOf(path)), neighbours);
  }

  names(folder: string): readonly string[] {
    return this.folders().get(folder) ?? this.inSubmodule(folder, (storage, inner) => storage.names(inner)) ?? [];
  }

  paths(): Iterable<string> {
    return [...this.entries.files.keys(), ...this.entries.links.keys()];
  }

  knownId(path: string): string | undefined {
    return this.entries.files.get(path);
  }

  id(path: string): string {
    return this.knownId(path) ?? this.inSubmodule(path, (storage, inner) => storage.id(inner)) ?? '';
  }

  prefetch(paths: readonly string[]): void {
    this.blobs.load(this.idsToLoad(paths));
  }

  submodules(): Iterable<StoredSubmodule> {
    return [...this.entries.submodules].map(([folder, commit]) => ({
      folder,
      commit,
      open: () => this.surroundings?.submodule(folder, commit),
    }));
  }

  private idsToLoad(paths: readonly string[]): string[] {
    if (paths.filter(isRust).length > WORTH_A_CHECKOUT) this.surroundings?.openCheckout();
    return paths.flatMap((path) => {
      const id = this.entries.files.get(path);
      return id === undefined || this.surroundings?.checkedOut(path, id) ? [] : [id];
    });
  }

  private companionsOf(path: string): readonly string[] {
    if (isRust(path) && ++this.loads > MAX_SMALL_LOADS) return [...this.entries.files.keys()].filter(isRust);
    return this.batchAround(path);
  }

  private batchAround(path: string): readonly string[] {
    return this.batches().get(this.batchOf(path)) ?? [];
  }

  /** Files that tend to be read together: all manifests, or one package's Rust files. */
  private batchOf(path: string): string {
    if (/(^|\/)Cargo\.(toml|lock)$/.test(path)) return 'manifests';
    if (!isRust(path)) return `file ${path}`;
    let folder = parentOf(path);
    while (folder && !this.entries.files.has(childOf(folder, 'Cargo.toml'))) folder = parentOf(folder);
    return `package ${folder}`;
  }

  private inSubmodule<T>(path: string, ask: (storage: ListedStorage, inner: string) => T): T | undefined {
    for (const [folder, commit] of this.entries.submodules) {
      if (path !== folder && !path.startsWith(`${folder}/`)) continue;
      const storage = this.surroundings?.submodule(folder, commit);
      return storage && ask(storage, path.slice(folder.length + 1));
    }
    return undefined;
  }
}
