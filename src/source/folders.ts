/** The folder that holds `path`; `''` is the root. */
export function parentOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0));
}

export function childOf(folder: string, name: string): string {
  return folder ? `${folder}/${name}` : name;
}

/** Each folder that the paths imply, to the names directly in it. */
export function indexFolders(paths: Iterable<string>): Map<string, string[]> {
  const folders = new Map<string, string[]>([['', []]]);
  for (let path of paths) {
    for (;;) {
      const parent = parentOf(path);
      const name = parent ? path.slice(parent.length + 1) : path;
      const names = folders.get(parent);
      if (names) {
        names.push(name);
        break;
      }
      folders.set(parent, [name]);
      path = parent;
    }
  }
  return folders;
}
