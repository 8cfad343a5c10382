import type { DependencyStore, FileTree, LockedPackage } from '../../source/snapshot.js';
import { manifestPathIn, Manifests, type Manifest } from '../manifest/manifest.js';
import { at, isOutside, ManifestError, pathFrom } from '../manifest/toml.js';

const PLAIN_NAME = /^[\p{ID_Continue}-]+$/u;
const PLAIN_VERSION = /^\d[\w.+-]*$/;
/** Bounds the search of a git checkout, whose links could form a loop. */
const MOST_CHECKOUT_ENTRIES = 100_000;

function subtree(files: FileTree, folder: string): FileTree {
  const leaves = (path: string): boolean => isOutside(pathFrom('', path));
  return {
    read: (path) => (leaves(path) ? { kind: 'missing' } : files.read(pathFrom(folder, path))),
    isFile: (path) => !leaves(path) && files.isFile(pathFrom(folder, path)),
    list: (path) => (leaves(path) ? [] : files.list(pathFrom(folder, path))),
  };
}

function manifestOf(locked: LockedPackage, files: FileTree, folder: string): Manifest | undefined {
  const manifest = new Manifests(files).in(folder);
  if (manifest instanceof ManifestError || at(manifest.package, 'name') !== locked.name) return undefined;
  const version = at(manifest.package, 'version');
  return typeof version !== 'string' || version === locked.version ? manifest : undefined;
}

/** Cargo finds a git dependency by its name, wherever it is in the repository. */
function searchCheckout(locked: LockedPackage, files: FileTree): Manifest | undefined {
  const folders = [''];
  for (const folder of folders) {
    const found = files.isFile(manifestPathIn(folder)) ? manifestOf(locked, files, folder) : undefined;
    if (found || folders.length > MOST_CHECKOUT_ENTRIES) return found;
    for (const name of files.list(folder)) {
      const path = pathFrom(folder, name);
      if (!name.startsWith('.') && name !== 'target' && !files.isFile(path)) folders.push(path);
    }
  }
  return undefined;
}

/** The manifest of a locked package, from a vendor folder of the repository or else from Cargo's downloads. */
export function findExternal(
  locked: LockedPackage,
  repository: FileTree,
  vendorFolders: readonly string[],
  store: DependencyStore,
): Manifest | undefined {
  if (!PLAIN_NAME.test(locked.name) || !PLAIN_VERSION.test(locked.version)) return undefined;
  for (const vendor of vendorFolders) {
    for (const name of [`${locked.name}-${locked.version}`, locked.name]) {
      const found = manifestOf(locked, subtree(repository, pathFrom(vendor, name)), '');
      if (found) return found;
    }
  }
  const files = store.open(locked);
  if (!files) return undefined;
  return locked.source.startsWith('git+') ? searchCheckout(locked, files) : manifestOf(locked, files, '');
}
