// Reading a crate's modules ahead of any lookup: all of them, or those on the way to one file.
import { Query } from '../../base/caches.js';
import { withoutTests } from '../../cargo/features/target-cfg.js';
import { NEVER } from '../../cfg/condition.js';
import type { Crate } from './crate.js';
import type { ItemScope } from './item-scope.js';

const IS_EXPANDED = new Query<Crate, true>();

/** Reads every module outside tests and expands its calls, so that all exported macros are known. */
export function expandModules(crate: Crate): void {
  const done = crate.caches.tableOf(IS_EXPANDED);
  if (done.has(crate)) return;
  walk(crate, (_, child) => withoutTests(child.when) !== NEVER);
  // Inside the expansion loop, the calls have only been asked for.
  if (!crate.expansionLoop) done.set(crate, true);
}

/** Reads the modules that are named like the file or its folders, and says whether that came upon the file. */
export function searchFor(crate: Crate, path: string): boolean {
  const names = new Set(path.replace(/\.rs$/, '').split('/'));
  const isPromising = (parent: ItemScope, { name }: ItemScope): boolean =>
    names.has(name?.replace(/^r#/, '') ?? '') ||
    parent.items.some(
      ({ item, attributes }) =>
        item.kind === 'module' && item.name === name && attributes.some(({ attribute }) => attribute.name === 'path'),
    );
  walk(crate, isPromising, () => crate.files.has(path));
  return crate.files.has(path);
}

/** All are collected before any is expanded, which gives the calls more macros to find. */
function walk(
  crate: Crate,
  enters: (parent: ItemScope, child: ItemScope) => boolean,
  isDone: () => boolean = () => false,
): void {
  for (const pass of ['collect', 'expandCalls'] as const) {
    const scopes = [crate.root];
    for (const scope of scopes) {
      if (isDone()) return;
      scope[pass]();
      for (const child of scope.children) if (enters(scope, child)) scopes.push(child);
    }
  }
}
