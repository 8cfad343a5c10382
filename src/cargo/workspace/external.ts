import type { FileTree, LockedPackage } from '../../source/snapshot.js';
import { manifestPathIn, Manifests, type Manifest } from '../manifest/manifest.js';
import { at, ManifestError, pathFrom } from '../manifest/toml.js';

/** Bounds the search of a git checkout, whose links could form a loop. */
const MOST_CHECKOUT_ENTRIES = 100_000;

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

/** The manifest of a locked package among what Cargo downloaded for it: its own folder, or a whole git checkout. */
export function findDownloaded(locked: LockedPackage, files: FileTree): Manifest | undefined {
  return locked.source.startsWith('git+') ? searchCheckout(locked, files) : manifestOf(locked, files, '');
}
