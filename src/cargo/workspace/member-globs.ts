// Expands the `members` and `default-members` of a workspace, one name at a time, so that links are followed.
import picomatch from 'picomatch';
import { manifestPathIn, type Manifest } from '../manifest/manifest.js';
import { asStrings, at, foldersUpFrom, isOutside, isWithin, pathFrom } from '../manifest/toml.js';

const WILDCARD = /[*?[]/;

/** `manifestFolders` are all that have a manifest, and stand in for a walk of the whole tree under `**`. */
export function listedFolders(
  root: Manifest,
  key: 'members' | 'default-members',
  manifestFolders: () => readonly string[],
): string[] {
  const { files } = root;
  const children = (folder: string, accepts: (name: string) => boolean): string[] =>
    files.list(folder).flatMap((name) => (accepts(name) ? pathFrom(folder, name) : []));
  const step = (folder: string, part: string): string[] => {
    if (isOutside(folder)) return [];
    if (!WILDCARD.test(part)) return [pathFrom(folder, part)];
    if (part !== '**')
      return children(
        folder,
        picomatch(part, { dot: true, nobrace: true, noextglob: true, nonegate: true, posix: true }),
      );
    const below = manifestFolders()
      .flatMap(foldersUpFrom)
      .filter((path) => isWithin(path, folder));
    const walked = [...new Set([folder, ...below])];
    return [...new Set([...walked, ...walked.flatMap((path) => children(path, () => true))])];
  };
  return asStrings(at(root.workspace, key)).flatMap((written) => {
    const start = written.search(/[^/\\]*[*?[]/);
    if (start < 0) return [pathFrom(root.folder, written)];
    const base = pathFrom(root.folder, written.slice(0, start));
    return pathFrom('', written.slice(start))
      .split('/')
      .reduce((folders, part) => folders.flatMap((folder) => step(folder, part)), [base])
      .filter((folder) => folder !== base && files.isFile(manifestPathIn(folder)))
      .sort((a, b) => (manifestPathIn(a) < manifestPathIn(b) ? -1 : 1));
  });
}
