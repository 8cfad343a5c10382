// What the pure stages see of the outside: read-only trees of files, and a store of dependencies.
import type { LockedNode, ResolveRequest } from './cargo/resolve-request.js';
import { childOf } from './folders.js';
import { changedSubmodules, openSubmodule } from './submodules.js';

export type FileContent =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'missing' }
  /** `reason` completes "the file …": "is not UTF-8", "links to a place outside the repository". */
  | { readonly kind: 'unreadable'; readonly reason: string };

/** Files under one root. Paths are relative to it, normalised, with `/`. Nothing outside the root can be read. */
export interface FileTree {
  /** The text has no byte-order mark, and its line ends are `\n`. */
  read(path: string): FileContent;
  isFile(path: string): boolean;
  /** The names of the files and folders directly in `folder` (`''` is the root), sorted. */
  list(folder: string): readonly string[];
}

/** A repository at one moment: a working tree or a commit. */
export interface Snapshot extends FileTree {
  /** Every file, sorted. Files that git ignores and those of submodules are left out, though they can be read. */
  paths(): readonly string[];
  /** Equal in two snapshots of one repository only if the content is. Undefined where there is no file. */
  contentId(path: string): string | undefined;
  /** A hint that these files are about to be read, so that they can be loaded together. */
  prefetch?(paths: readonly string[]): void;
  /** By folder. */
  submodules?(): ReadonlyMap<string, Submodule>;
}

export interface Submodule {
  /** Undefined for a working tree, which may differ from every commit. */
  readonly commit: string | undefined;
  /** Undefined if the submodule is not checked out, or its clone lacks the commit. */
  open(): Snapshot | undefined;
}

/** A package as a lockfile names it. Every field is untrusted. */
export interface LockedPackage extends LockedNode {
  readonly source: string;
}

/** The sources of external packages. A store that has the optional methods downloads what it is asked for. */
export interface DependencyStore {
  /**
   * A registry package's own folder, or the checkout of the git repository that holds the package.
   * `neighbours` are the packages that are likeliest to be opened next.
   */
  open(locked: LockedPackage, neighbours?: () => readonly LockedPackage[]): FileTree | undefined;
  /** Whether `open` would try to download it. */
  canDownload?(locked: LockedPackage): boolean;
  /** A hint that these packages are about to be opened, so that they can be downloaded together. */
  prefetch?(packages: readonly LockedPackage[]): void;
  /** The text of the lockfile that Cargo would write today. `unlocked` are the dependencies that call for it. */
  resolve?(request: ResolveRequest, unlocked: readonly { name: string; registry: string }[]): string | undefined;
}

/** With the files of submodules. Where one side of a submodule cannot be read, all its files count as changed. */
export function changedPaths(base: Snapshot | undefined, head: Snapshot | undefined): string[] {
  const inSubmodules = changedSubmodules(base, head).flatMap((folder) =>
    changedPaths(openSubmodule(base, folder), openSubmodule(head, folder)).map((path) => childOf(folder, path)),
  );
  const own = base && head ? changedOwnPaths(base, head) : ((base ?? head)?.paths() ?? []);
  return [...new Set([...own, ...inSubmodules])].sort();
}

/** Without the files of submodules. */
export function changedOwnPaths(base: Snapshot, head: Snapshot): string[] {
  const onlyInBase = new Set(base.paths());
  // A file on one side only has changed whatever it holds, so it is never hashed.
  const changed = head
    .paths()
    .filter((path) => !onlyInBase.delete(path) || base.contentId(path) !== head.contentId(path));
  return [...changed, ...onlyInBase].sort();
}

/** The first of `paths` that exists, or else the one file that differs only in case, which Windows and macOS would open. */
export function findFile(files: FileTree, paths: readonly string[]): string | undefined {
  const exact = paths.find((path) => files.isFile(path));
  const found = exact === undefined ? paths.flatMap((path) => ignoringCase(files, path)) : [exact];
  return found.length === 1 ? found[0] : undefined;
}

function ignoringCase(files: FileTree, path: string): string[] {
  const spellings = (folder: string, name: string): string[] =>
    files.list(folder).flatMap((entry) => (entry.toLowerCase() === name ? childOf(folder, entry) : []));
  return path
    .toLowerCase()
    .split('/')
    .reduce((folders, name) => folders.flatMap((folder) => spellings(folder, name)), [''])
    .filter((candidate) => files.isFile(candidate));
}
