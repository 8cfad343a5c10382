// What Cargo has downloaded (the Cargo Book, "Cargo Home"): unpacked sources, `.crate` archives and git checkouts.
// A lockfile's text is only compared with names found on disk, never made into a path.
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import { cached } from '../../base/collections.js';
import { unreadable } from '../content.js';
import { DiskStorage } from '../disk.js';
import type { ProcessEnv } from '../git/git.js';
import type { DependencyStore, FileContent, FileTree, LockedPackage } from '../snapshot.js';
import { StoredTree } from '../storage.js';
import { openArchive } from './archive.js';

/** Cargo writes this last, so of two copies the one that has it is whole. */
const COMPLETE_MARKER = '.cargo-ok';

/** V8's limit counts its young generation, which holds nothing for long. */
const YOUNG_GENERATION = 192 * 2 ** 20;

/** Running out of memory would fail the job, so the last quarter of the heap is kept for the repository's own code. */
class PackageStorage extends DiskStorage {
  override content(path: string): FileContent {
    const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
    const isFull = path.endsWith('.rs') && used > 0.75 * Math.max(limit - YOUNG_GENERATION, limit / 2);
    return isFull ? unreadable("is not read, since Node's heap is nearly full") : super.content(path);
  }
}

export class CargoHome implements DependencyStore {
  readonly folder: string;
  private disk: DiskStorage;
  private readonly listings = new Map<string, ReadonlySet<string>>();
  private readonly trees = new Map<string, FileTree | undefined>();

  constructor(env: ProcessEnv) {
    this.folder = resolve(env.CARGO_HOME || join(homedir(), '.cargo'));
    this.disk = new DiskStorage(this.folder);
  }

  open(locked: LockedPackage): FileTree | undefined {
    const { name, version, source, checksum } = locked;
    return cached(this.trees, JSON.stringify([name, version, source, checksum]), () =>
      source.startsWith('git+') ? this.checkout(source) : this.release(locked),
    );
  }

  /** Whether there is some copy of a registry's package, though perhaps not the one with its checksum. */
  hasCopy(locked: LockedPackage): boolean {
    return this.registriesWith(locked).length > 0;
  }

  /** To be called once Cargo has run. */
  refresh(): void {
    this.listings.clear();
    this.disk = new DiskStorage(this.folder);
  }

  archives(): string[] {
    return [...this.list('registry/cache')].flatMap((registry) =>
      [...this.list(`registry/cache/${registry}`)].map((name) => `registry/cache/${registry}/${name}`),
    );
  }

  sizeOf(archive: string): number {
    return statSync(join(this.folder, archive), { throwIfNoEntry: false })?.size ?? 0;
  }

  private list(folder: string): ReadonlySet<string> {
    return cached(this.listings, folder, () => new Set(this.disk.names(folder).toSorted()));
  }

  private registriesWith({ name, version, source }: LockedPackage): string[] {
    const holding = (kind: string, entry: string): string[] =>
      [...this.list(`registry/${kind}`)].filter((registry) => this.list(`registry/${kind}/${registry}`).has(entry));
    const holders = [
      ...new Set([...holding('src', `${name}-${version}`), ...holding('cache', `${name}-${version}.crate`)]),
    ];
    // A registry's folder is its host and a hash. The default registry and mirrors are stored under another host.
    const host = /^\w+\+\w+:\/\/(?:[^@/]*@)?([^:/]+)/.exec(source)?.[1];
    const isNamed = (registry: string): number => Number(registry.replace(/-[0-9a-f]+$/, '') === host);
    return holders.sort((a, b) => isNamed(b) - isNamed(a));
  }

  private release(locked: LockedPackage): FileTree | undefined {
    const release = `${locked.name}-${locked.version}`;
    let partial: string | undefined;
    for (const registry of this.registriesWith(locked)) {
      const folder = `registry/src/${registry}/${release}`;
      const archive = this.bytesOf(`registry/cache/${registry}/${release}.crate`);
      // Another registry may have another package of this name and version.
      if (archive && locked.checksum && createHash('sha256').update(archive).digest('hex') !== locked.checksum)
        continue;
      if (this.disk.kind(`${folder}/${COMPLETE_MARKER}`)) return this.treeAt(folder);
      const files = archive && openArchive(archive, release);
      if (files) return files;
      if (!archive && this.disk.kind(folder)) partial ??= folder;
    }
    return partial === undefined ? undefined : this.treeAt(partial);
  }

  /** A checkout is named after the start of its commit, which identifies it whatever the URL. */
  private checkout(source: string): FileTree | undefined {
    const commit = /#([0-9a-f]{40,64})$/.exec(source)?.[1] ?? '';
    const folders = [...this.list('git/checkouts')].flatMap((repository) =>
      [...this.list(`git/checkouts/${repository}`)]
        .filter((checkout) => checkout.length >= 7 && commit.startsWith(checkout))
        .map((checkout) => `git/checkouts/${repository}/${checkout}`),
    );
    const folder = folders.find((path) => this.disk.kind(`${path}/${COMPLETE_MARKER}`)) ?? folders[0];
    return folder === undefined ? undefined : this.treeAt(folder);
  }

  private treeAt(folder: string): FileTree | undefined {
    return cached(this.trees, folder, () => new StoredTree(new PackageStorage(join(this.folder, folder))));
  }

  private bytesOf(path: string): Buffer | undefined {
    try {
      return readFileSync(join(this.folder, path));
    } catch {
      return undefined;
    }
  }
}

export function openCargoHome(env: ProcessEnv): DependencyStore {
  return new CargoHome(env);
}
