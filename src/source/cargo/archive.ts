// A `.crate` archive, read in memory: a gzipped tar whose files are all in one folder, named after the release.
import { gunzipSync } from 'node:zlib';
import { parseTar } from 'nanotar';
import { once } from '../../base/collections.js';
import { LIMITS } from '../../base/limits.js';
import { decode, MISSING } from '../content.js';
import { indexFolders } from '../folders.js';
import type { FileContent, FileTree } from '../snapshot.js';
import { StoredTree } from '../storage.js';

function filesIn(archive: Buffer, folder: string): Map<string, Uint8Array> {
  // The parser reads the whole of the underlying buffer, which Node shares among small ones.
  const tar = new Uint8Array(gunzipSync(archive, { maxOutputLength: LIMITS['archive size'] }));
  const entries = parseTar(tar, {
    filter: ({ name, type, size }) => {
      if (!(size >= 0)) throw new RangeError(`${name} has no size`);
      return type === 'file' && name.startsWith(`${folder}/`);
    },
  });
  return new Map(entries.map(({ name, data }) => [name.slice(folder.length + 1), data ?? new Uint8Array()]));
}

/** Undefined if the archive is damaged or too large. */
export function openArchive(archive: Buffer, folder: string): FileTree | undefined {
  let files: Map<string, Uint8Array>;
  try {
    files = filesIn(archive, folder);
  } catch {
    return undefined;
  }
  const folders = once(() => indexFolders([...files.keys()]));
  return new StoredTree({
    kind: (path) => (files.has(path) ? 'file' : folders().has(path) ? 'folder' : undefined),
    linkTarget: () => '',
    content: (path): FileContent => {
      const bytes = files.get(path);
      return bytes ? decode(Buffer.from(bytes)) : MISSING;
    },
    names: (path) => folders().get(path) ?? [],
  });
}
