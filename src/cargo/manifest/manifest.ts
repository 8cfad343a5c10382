// Finds manifests and the workspace that each belongs to (the Cargo Book, "Workspaces").
import { Caches } from '../../base/caches.js';
import { cached } from '../../base/collections.js';
import type { FileTree } from '../../source/snapshot.js';
import {
  asString,
  asStrings,
  asTable,
  at,
  folderOf,
  foldersUpFrom,
  isOutside,
  isWithin,
  ManifestError,
  pathFrom,
  readToml,
  type Table,
} from './toml.js';

export interface Manifest {
  readonly files: FileTree;
  /** It and the other manifests of `files`. */
  readonly tree: Manifests;
  readonly folder: string;
  readonly path: string;
  readonly toml: Table;
  readonly package: Table | undefined;
  readonly workspace: Table | undefined;
}

export function manifestPathIn(folder: string): string {
  return folder === '' ? 'Cargo.toml' : `${folder}/Cargo.toml`;
}

/** The manifests of one file tree, each read once. */
export class Manifests {
  readonly caches = new Caches();
  private readonly byFolder = new Map<string, Manifest | ManifestError>();

  constructor(readonly files: FileTree) {}

  in(folder: string): Manifest | ManifestError {
    return cached(this.byFolder, folder, () => this.read(folder));
  }

  private read(folder: string): Manifest | ManifestError {
    const path = manifestPathIn(folder);
    const toml = readToml(this.files, path);
    if (toml instanceof ManifestError) return toml;
    const tables = { package: asTable(toml.package ?? toml.project), workspace: asTable(toml.workspace) };
    if (!tables.package && !tables.workspace) return new ManifestError(path, 'has no [package] or [workspace]');
    return { files: this.files, tree: this, folder, path, toml, ...tables };
  }
}

export function isExcluded(root: Manifest, folder: string): boolean {
  const lists = (key: string): boolean =>
    asStrings(at(root.workspace, key)).some((listed) => isWithin(folder, pathFrom(root.folder, listed)));
  return lists('exclude') && !lists('members');
}

/** The workspace that a manifest inherits from, or the manifest itself if there is none. */
export function workspaceRootOf(manifest: Manifest): Manifest | ManifestError {
  const { files, tree, folder } = manifest;
  if (manifest.workspace || folder === '') return manifest;
  const stated = asString(at(manifest.package, 'workspace'));
  if (stated !== undefined) {
    const rootFolder = pathFrom(folder, stated);
    return isOutside(rootFolder) ? manifest : tree.in(rootFolder);
  }
  for (const above of foldersUpFrom(folderOf(folder))) {
    if (!files.isFile(manifestPathIn(above))) continue;
    const root = tree.in(above);
    if (root instanceof ManifestError || (root.workspace && !isExcluded(root, folder))) return root;
  }
  return manifest;
}

/** The entry `key` of a table of the workspace, for a manifest that says `key.workspace = true`. */
export function inherit(manifest: Manifest, table: string, key: string): { value: unknown; root: Manifest } {
  const root = workspaceRootOf(manifest);
  if (root instanceof ManifestError) throw root;
  const entries = asTable(at(root.workspace, table));
  if (entries && Object.hasOwn(entries, key)) return { value: entries[key], root };
  throw new ManifestError(manifest.path, `inherits \`${key}\`, which is not in [workspace.${table}]`);
}

export function packageField(manifest: Manifest, key: string): unknown {
  const value = at(manifest.package, key);
  return at(value, 'workspace') === true ? inherit(manifest, 'package', key).value : value;
}
