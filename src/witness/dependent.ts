// Turns a witness's text into a crate that the rest of the engine can analyse.
import { Query } from '../base/caches.js';
import type { Target } from '../cargo/model.js';
import { ALWAYS } from '../cfg/condition.js';
import { collectItems } from '../resolve/collect/collect.js';
import { Crate } from '../resolve/def-map/crate.js';
import { itemTreeOfFile } from '../syntax/item-tree/items.js';

const NAME = 'downstream';
const TARGET = new Query<Crate, Target>();

/** A crate with the given code that depends on the library and on its dependencies, as a binary of its package would. */
export function dependentOn(library: Crate, text: string): Crate {
  const { analysis } = library;
  const target = library.caches.get(TARGET, library, (): Target => {
    return { ...(library.target as Target), kind: 'bin', name: NAME, edition: 2021 };
  });
  const { items } = itemTreeOfFile(analysis.grammar, { path: '', text, outside: NAME });
  return new Crate(analysis, NAME, target, (scope) => {
    const folders = { moduleFolder: '', pathFolder: '', files: [] };
    collectItems(
      items,
      { ...folders, scope, when: ALWAYS, owner: undefined, run: undefined, macroDepth: 0 },
      undefined,
    );
  });
}
