import { findAttribute } from '../attributes/active-attributes.js';
import type { Crate } from '../def-map/crate.js';
import type { ItemScope } from '../def-map/item-scope.js';
import type { Declared } from '../def-map/model.js';
import { contentsOf } from './contents.js';

/** Reads the modules that are named like the file or its folders, until the file is among the crate's. */
export function searchFor(crate: Crate, path: string): boolean {
  const names = new Set(path.replace(/\.rs$/, '').split('/'));
  const isPromising = (parent: ItemScope, { name }: ItemScope): boolean =>
    names.has(name?.replace(/^r#/, '') ?? '') ||
    parent.items.some(
      (item) => item.kind === 'module' && item.item.name === name && findAttribute(item.attributes, 'path'),
    );
  for (const pass of ['collect', 'expand'] as const) {
    const scopes = [crate.root];
    for (const scope of scopes) {
      if (crate.files.has(path)) return true;
      scope[pass]();
      scopes.push(...scope.children.filter((child) => isPromising(scope, child)));
    }
  }
  return crate.files.has(path);
}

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
