import { findAttribute } from './active-attributes.js';
import type { Crate } from './crate.js';
import type { Scope } from './scope.js';
import { contentsOf } from './walk.js';

/** Whether the file is part of the crate. Modules named like its folders are tried first, which usually settles it. */
export function hasFile(crate: Crate, path: string): boolean {
  const names = new Set(path.replace(/\.rs$/, '').split('/'));
  const isPromising = (parent: Scope, { name }: Scope): boolean =>
    names.has(name?.replace(/^r#/, '') ?? '') ||
    parent.items.some(
      (item) => item.kind === 'module' && item.item.name === name && findAttribute(item.attributes, 'path'),
    );
  for (const pass of ['collect', 'expand'] as const) {
    const scopes = [crate.root];
    for (const scope of scopes) {
      scope[pass]();
      if (crate.files.has(path)) return true;
      scopes.push(...scope.children.filter((child) => isPromising(scope, child)));
    }
  }
  contentsOf(crate, 'own');
  return crate.files.has(path);
}
