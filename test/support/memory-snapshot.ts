import { createHash } from 'node:crypto';
import { decode } from '../../src/source/content.js';
import { indexFolders } from '../../src/source/folders.js';
import type { DependencyStore, Snapshot } from '../../src/source/snapshot.js';
import { StoredSnapshot } from '../../src/source/storage.js';

/** A snapshot of the given files, decoded as those on disk are. */
export function memorySnapshot(files: Record<string, string | Buffer>): Snapshot {
  const contents = new Map(Object.entries(files).map(([path, content]) => [path, Buffer.from(content)]));
  const folders = indexFolders(contents.keys());
  return new StoredSnapshot({
    kind: (path) => (contents.has(path) ? 'file' : folders.has(path) ? 'folder' : undefined),
    linkTarget: () => '',
    content: (path) => decode(contents.get(path)!),
    names: (folder) => folders.get(folder) ?? [],
    paths: () => contents.keys(),
    knownId: () => undefined,
    id: (path) => createHash('sha1').update(contents.get(path)!).digest('hex'),
  });
}

/** Downloads that hold these packages, given by name, in whatever version is asked for. */
export function memoryStore(packages: Readonly<Record<string, Record<string, string>>>): DependencyStore {
  const trees = new Map(Object.entries(packages).map(([name, files]) => [name, memorySnapshot(files)]));
  return { open: ({ name }) => trees.get(name) };
}
