import type { Crate } from '../def-map/crate.js';
import type { Declared } from '../def-map/model.js';
import { searchFor } from '../def-map/module-walk.js';
import { contentsOf } from './contents.js';

/** Whether the file is part of the crate. Usually only the modules on the way to it are read. */
export function hasFile(crate: Crate, path: string): boolean {
  if (!crate.target?.package.files.isFile(path)) return false;
  return searchFor(crate, path) || (contentsOf(crate, 'own').scopes.length > 0 && crate.files.has(path));
}

/** The items that the files put in the crate's modules, with what their macro calls write. */
export function itemsOfFiles(crate: Crate, paths: readonly string[]): Declared[] {
  const wanted = new Set(paths.filter((path) => hasFile(crate, path)));
  const isWanted = ({ context }: Declared): boolean => wanted.has(context.files.at(-1) ?? '');
  const found: Declared[] = [];
  const scopes = [crate.root];
  for (const scope of scopes) {
    if (scope.items.some(isWanted)) scope.expand();
    for (const declared of scope.items) {
      if (!isWanted(declared)) continue;
      found.push(declared);
      const inline = declared.kind === 'module' && declared.item.body ? declared.item : undefined;
      for (const child of inline ? scope.children : []) if (child.name === inline?.name) child.collect();
    }
    for (const child of scope.children) scopes.push(child);
  }
  return found;
}
