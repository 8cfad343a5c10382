// A clone, or a plain folder, as a source of snapshots.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { cached, once } from '../../base/collections.js';
import { InputError } from '../../base/errors.js';
import { DiskStorage } from '../disk.js';
import type { Snapshot } from '../snapshot.js';
import { type ListedStorage, StoredSnapshot } from '../storage.js';
import { Blobs } from './blobs.js';
import { FETCH_MILLISECONDS } from './fetch.js';
import { type ProcessEnv, Git } from './git.js';
import { Entries, TreeStorage } from './tree-storage.js';
import { WorkingTreeStorage } from './working-tree.js';

/** Every method throws `InputError` when it cannot answer. */
export interface Repository {
  /** Absolute, with links resolved. */
  readonly root: string;
  /** Undefined for a plain folder. */
  readonly git: Git | undefined;
  workingTree(): Snapshot;
  commit(revision: string): Snapshot;
  /** The commit's full id. */
  resolve(revision: string): string;
  mergeBase(a: string, b: string): string;
  /** Whether this is a clone whose branch has no commit yet. */
  isUnborn(): boolean;
  /** The clone of a submodule, if it is checked out. */
  submodule(folder: string): Repository | undefined;
  /** Says which folders are checked, so that a partial clone fetches their sources together and leaves the rest. */
  focusOn(roots: readonly string[]): void;
}

/** The repository that holds `folder`, or else the folder itself. `env` is added to git's environment. */
export function openRepository(folder: string, env: ProcessEnv = {}): Repository {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) {
    throw new InputError(`${folder} is not a folder; give the folder of a Cargo workspace or package`);
  }
  const start = realpathSync.native(folder);
  // Left to search, git would take a folder that a pull request dressed as a bare repository, and obey its config.
  const root = ancestors(start).find((candidate) => existsSync(join(candidate, '.git')));
  if (root === undefined && !(existsSync(join(start, 'HEAD')) && existsSync(join(start, 'objects')))) {
    return openFolder(start);
  }
  const git = new Git(root ?? start, env);
  if (git.config().has('core.repositoryformatversion')) return new GitRepository(git, root === undefined);
  return openFolder(git.cwd, `git cannot read ${git.cwd} (${git.run(['rev-parse', '--git-dir']).problem})`);
}

/** A folder as it is on disk, whatever git knows of it. */
export function openFolder(root: string, whyNoGit = `${root} is not in a git repository`): Repository {
  const refuse = (revision: string): never => {
    throw new InputError(`cannot read revision '${revision}': ${whyNoGit}; use a git clone, or check the whole tree`);
  };
  const workingTree = once(() => new StoredSnapshot(new DiskStorage(root)));
  return {
    root,
    git: undefined,
    workingTree,
    commit: refuse,
    resolve: refuse,
    mergeBase: refuse,
    isUnborn: () => false,
    submodule: () => undefined,
    focusOn: () => undefined,
  };
}

/** `folder` as a snapshot's path. It need not exist on disk. */
export function pathInRepository(repository: Repository, folder: string): string {
  const absolute = resolve(folder);
  const existing = ancestors(absolute).find((candidate) => existsSync(candidate)) ?? absolute;
  const path = relative(repository.root, join(realpathSync.native(existing), relative(existing, absolute)));
  if (path.split(sep)[0] === '..' || isAbsolute(path)) {
    throw new InputError(`${folder} is outside ${repository.root}; give a folder inside it`);
  }
  return path.replaceAll(sep, '/');
}

/** An absolute path, then each folder above it. */
export function ancestors(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [path] : [path, ...ancestors(parent)];
}

interface Checkout {
  readonly storage: ListedStorage;
  readonly snapshot: Snapshot;
}

class GitRepository implements Repository {
  readonly root: string;
  private readonly blobs: Blobs;
  private readonly commitIds = new Map<string, string>();
  private readonly commits = new Map<string, Snapshot>();
  private readonly submodules = new Map<string, GitRepository | null>();
  private readonly storages = new Map<string, ListedStorage | null>();
  private checkout: Checkout | undefined;

  constructor(
    readonly git: Git,
    private readonly isBare: boolean,
  ) {
    this.root = git.cwd;
    this.blobs = new Blobs(git);
  }

  workingTree(): Snapshot {
    if (this.isBare) throw new InputError(`${this.root} is a bare repository; name the commit to check with --head`);
    return this.openCheckout().snapshot;
  }

  commit(revision: string): Snapshot {
    const id = this.resolve(revision);
    return cached(this.commits, id, () => new StoredSnapshot(this.storageOf(id)));
  }

  resolve(revision: string): string {
    const id = this.find(revision);
    if (id !== undefined) return id;
    const remedy = this.isShallow()
      ? 'this clone is shallow, so fetch it or run `git fetch --unshallow`'
      : 'check its spelling, or fetch it first';
    throw new InputError(`unknown revision '${revision}'; ${remedy}`);
  }

  mergeBase(a: string, b: string): string {
    const id = isRevision(a) && isRevision(b) ? this.git.attempt(['merge-base', a, b]) : undefined;
    if (id) {
      this.commitIds.set(id, id);
      return id;
    }
    this.resolve(a);
    this.resolve(b);
    const remedy = this.isShallow()
      ? 'this clone is shallow, so run `git fetch --unshallow`'
      : 'name a revision from the same history';
    throw new InputError(`'${a}' and '${b}' have no common ancestor; ${remedy}`);
  }

  isUnborn(): boolean {
    return this.find('HEAD') === undefined;
  }

  submodule(path: string): GitRepository | undefined {
    const open = (): GitRepository | null => {
      const folder = join(this.root, path);
      if (!existsSync(join(folder, '.git')) || realpathSync.native(folder) !== folder) return null;
      const git = this.git.at(folder);
      return git.config().has('core.repositoryformatversion') ? new GitRepository(git, false) : null;
    };
    return cached(this.submodules, path, open) ?? undefined;
  }

  focusOn(roots: readonly string[]): void {
    if (this.blobs.partialClone) this.blobs.partialClone.roots = roots;
  }

  private openCheckout(): Checkout {
    if (this.checkout) return this.checkout;
    const storage = new WorkingTreeStorage(
      this.git,
      this.blobs,
      (path) => this.submodule(path)?.openCheckout().storage,
    );
    return (this.checkout = { storage, snapshot: new StoredSnapshot(storage) });
  }

  private find(revision: string): string | undefined {
    if (!isRevision(revision)) return undefined;
    const id =
      this.commitIds.get(revision) ?? this.git.attempt(['rev-parse', '--verify', '--quiet', `${revision}^{commit}`]);
    if (id === undefined || !/^[0-9a-f]+$/.test(id)) return undefined;
    // Only an id is remembered: a fetch can move a name.
    this.commitIds.set(id, id);
    return id;
  }

  private isShallow(): boolean {
    return this.git.attempt(['rev-parse', '--is-shallow-repository']) === 'true';
  }

  private storageOf(commit: string): ListedStorage {
    const entries = new Entries();
    // In a clone that has no trees, listing them is a fetch.
    const listing = this.git.text(['ls-tree', '-r', '-z', '--full-tree', commit], { timeoutMs: FETCH_MILLISECONDS });
    for (const line of listing.split('\0')) {
      // "100644 blob ID\tPATH"
      const tab = line.indexOf('\t');
      if (tab >= 0) entries.add(line.slice(0, 6), line.slice(tab - commit.length, tab), line.slice(tab + 1));
    }
    return new TreeStorage(entries, this.blobs, {
      checkedOut: (path, id) => {
        const { checkout } = this;
        return checkout?.storage.knownId(path) === id ? () => checkout.snapshot.read(path) : undefined;
      },
      openCheckout: () => void (this.isBare || this.workingTree()),
      submodule: (path, id) => this.submodule(path)?.storageIfPresent(id),
    });
  }

  private storageIfPresent(commit: string): ListedStorage | undefined {
    return cached(this.storages, commit, () => (this.find(commit) ? this.storageOf(commit) : null)) ?? undefined;
  }
}

/** Git would read a leading dash as an option. */
function isRevision(text: string): boolean {
  return /^[^-\0][^\0]*$/.test(text);
}
