import { once } from '../base/collections.js';
import { MISSING } from './content.js';
import { childOf, indexFolders } from './folders.js';
import type { FileContent, Snapshot } from './snapshot.js';

export interface OverlaidFile {
  readonly id: string | undefined;
  read(): FileContent;
}

/** `under` with some files replaced, added, or (null) removed. */
export function overlay(under: Snapshot, files: ReadonlyMap<string, OverlaidFile | null>): Snapshot {
  const paths = once(() =>
    [...new Set([...under.paths(), ...files.keys()])].filter((path) => files.get(path) !== null).sort(),
  );
  const folders = once(() => indexFolders(paths()));
  return {
    paths,
    read: (path) => (files.has(path) ? (files.get(path)?.read() ?? MISSING) : under.read(path)),
    contentId: (path) => (files.has(path) ? files.get(path)?.id : under.contentId(path)),
    isFile: (path) => (files.has(path) ? files.get(path) !== null : under.isFile(path)),
    list: (folder) => {
      const names = new Set([...under.list(folder), ...(folders().get(folder) ?? [])]);
      return [...names].filter((name) => files.get(childOf(folder, name)) !== null).sort();
    },
    prefetch: (wanted) => under.prefetch?.(wanted),
    submodules: () => under.submodules?.() ?? new Map(),
  };
}
