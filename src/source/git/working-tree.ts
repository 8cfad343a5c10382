// The files of a checkout, as git lists them.
import { once } from '../../base/collections.js';
import { CACHE_MARKER, DiskStorage } from '../disk.js';
import { childOf, indexFolders, parentOf } from '../folders.js';
import type { FileContent } from '../snapshot.js';
import type { EntryKind, ListedStorage, StoredSubmodule } from '../storage.js';
import type { Blobs } from './blobs.js';
import type { Git } from './git.js';
import { Entries, TreeStorage } from './tree-storage.js';

/** Tracked and untracked files. Ids come from the index, so only a file that git sees as touched is ever hashed. */
export class WorkingTreeStorage implements ListedStorage {
  private readonly disk: DiskStorage;
  /** What is on disk just as the index has it. */
  private readonly clean = new Entries();
  /** Touched files, to their id in the index, and untracked ones. */
  private readonly unknown = new Map<string, string | undefined>();
  /** What a sparse checkout leaves out still belongs to the tree. */
  private readonly omitted: TreeStorage;
  private readonly folders = once(() => indexFolders([...this.paths(), ...this.clean.submodules.keys()]));

  /** `checkedOut` gives the working tree of a submodule, if it has one. */
  constructor(
    git: Git,
    blobs: Blobs,
    private readonly checkedOut: (folder: string) => ListedStorage | undefined,
  ) {
    this.disk = new DiskStorage(git.cwd, git.config().get('extensions.objectformat'));
    const omitted = new Entries();
    const touched = touchedFiles(git);
    const untracked: string[] = [];
    for (const line of git.text(['ls-files', '-z', '-v', '--stage', '--others', '--exclude-standard']).split('\0')) {
      const tag = line[0];
      if (tag === '?') untracked.push(line.slice(2));
      if (tag === '?' || tag === undefined) continue;
      // "H 100644 ID 0\tPATH". Only under H does git watch the file; S is for one that a sparse checkout skips.
      const tab = line.indexOf('\t');
      const [mode, id, path] = [line.slice(2, 8), line.slice(9, tab - 2), line.slice(tab + 1)];
      if (tag === 'H' && !touched.has(path)) this.clean.add(mode, id, path);
      else if (touched.get(path) !== 'D' && this.isOnDisk(path)) this.unknown.set(path, id);
      else if (tag === 'S' || tag === 's') omitted.add(mode, id, path);
    }
    for (const path of withoutBuildOutput(untracked)) this.unknown.set(path, undefined);
    this.omitted = new TreeStorage(omitted, blobs);
  }

  kind(path: string): EntryKind | undefined {
    const kind = this.disk.kind(path) ?? this.omitted.kind(path);
    // Where git cannot make links, as on many Windows machines, it writes the target into a plain file.
    return kind === 'file' && this.clean.links.has(path) ? 'link' : kind;
  }

  linkTarget(path: string): string {
    if (this.disk.kind(path) === undefined) return this.omitted.linkTarget(path);
    if (this.disk.kind(path) === 'link') return this.disk.linkTarget(path);
    const standIn = this.disk.content(path);
    return standIn.kind === 'text' ? standIn.text.slice(0, 4096) : '';
  }

  content(path: string): FileContent {
    return this.disk.kind(path) ? this.disk.content(path) : this.omitted.content(path);
  }

  /** Git lists nothing inside a submodule or an ignored folder. */
  names(folder: string): readonly string[] {
    return this.folders().get(folder) ?? this.disk.names(folder);
  }

  paths(): Iterable<string> {
    return [...this.clean.files.keys(), ...this.clean.links.keys(), ...this.unknown.keys(), ...this.omitted.paths()];
  }

  knownId(path: string): string | undefined {
    return this.clean.files.get(path) ?? this.omitted.knownId(path);
  }

  id(path: string): string {
    return this.knownId(path) ?? this.disk.id(path, this.unknown.get(path));
  }

  prefetch(paths: readonly string[]): void {
    this.omitted.prefetch(paths);
  }

  submodules(): Iterable<StoredSubmodule> {
    const recorded = [...this.clean.submodules].map(([folder, commit]) => {
      const storage = this.checkedOut(folder);
      return { folder, commit: storage ? undefined : commit, open: () => storage };
    });
    return [...recorded, ...this.omitted.submodules()];
  }

  private isOnDisk(path: string): boolean {
    const folder = parentOf(path);
    if (folder && this.disk.kind(folder) !== 'folder') return false;
    const kind = this.disk.kind(path);
    return kind === 'file' || kind === 'link';
  }
}

/** Files whose size or times differ from the index's, to git's status letter. */
function touchedFiles(git: Git): Map<string, string> {
  const fields = git.text(['diff-files', '-z', '--name-status', '--no-renames', '--ignore-submodules=all']).split('\0');
  const touched = new Map<string, string>();
  for (let at = 0; at + 1 < fields.length; at += 2) touched.set(fields[at + 1] ?? '', fields[at] ?? '');
  return touched;
}

/** Also drops nested repositories, which git lists as "folder/". */
function withoutBuildOutput(untracked: readonly string[]): string[] {
  const caches = untracked
    .filter((path) => path.endsWith(`/${CACHE_MARKER}`))
    .map((path) => childOf(parentOf(path), ''));
  return untracked.filter((path) => !path.endsWith('/') && !caches.some((folder) => path.startsWith(folder)));
}
