// The paths by which another crate can name an item, found by walking the public modules breadth first, as
// rust-analyzer's import map does.
import { Query } from '../base/caches.js';
import { append } from '../base/collections.js';
import { withoutTests } from '../cargo/features/target-cfg.js';
import { externsOf } from '../cargo/workspace/externs.js';
import { ALWAYS, and, NEVER, type Condition } from '../cfg/condition.js';
import { fullPathOf } from '../resolve/def-map/bindings.js';
import type { Crate } from '../resolve/def-map/crate.js';
import type { ItemScope } from '../resolve/def-map/item-scope.js';
import type { Res, NamedItem } from '../resolve/def-map/model.js';
import { rootOfExtern } from '../resolve/paths/externs.js';
import { resolveImport } from '../resolve/paths/imports.js';
import { lookupIn } from '../resolve/paths/lookup.js';
import { resolveWords } from '../resolve/paths/paths.js';
import { lookupStdPrelude } from '../resolve/paths/preludes.js';
import { hasAttribute } from '../types/ir/lang-items.js';
import { dependentOn } from './dependent.js';
import { isDocHidden } from './doc-hidden.js';

/** A way for another crate to name an item. */
export interface PublicPath {
  readonly text: string;
  readonly when: Condition;
}

const EXPORTS = new Query<Crate, Map<Res, PublicPath[]>>();
const EMPTY_DEPENDENT = new Query<Crate, Crate>();

/** The documented paths by which a crate that depends on `library` can name the item, shortest first. */
export function publicPathsOf(library: Crate, item: Res): readonly PublicPath[] {
  if (item.kind === 'scope') return [];
  if (item.kind === 'primitive') return [{ text: item.name, when: ALWAYS }];
  if (item.kind === 'unknown') return item.package ? [{ text: fullPathOf(item), when: ALWAYS }] : [];
  const { crate } = item.scope;
  if (crate.isStd) return stdPathsOf(library, item).map((text) => ({ text, when: ALWAYS }));
  const below = (root: string, owner: Crate): PublicPath[] =>
    (exportsOf(owner).get(item) ?? []).map(({ text, when }) => ({ text: root + text, when }));
  const own = below(library.name, library);
  if (own.length > 0 || crate === library || !library.target) return own;
  return externsOf(library.target)
    .filter(({ packageName, when }) => packageName === crate.target?.package.name && withoutTests(when) !== NEVER)
    .flatMap((extern) => (rootOfExtern(library, extern) === crate.root ? below(extern.name, crate) : []));
}

/** Whether the crate exports something at the path, whose first word stands for the crate. */
export function hasPublicPath(crate: Crate, path: string): boolean {
  const inside = path.slice(path.indexOf('::'));
  return [...exportsOf(crate).values()].some((paths) => paths.some(({ text }) => text === inside));
}

/** std is too large to walk. It exports an item from the module that defines it, or from one above. */
function stdPathsOf(library: Crate, item: NamedItem): string[] {
  if (hasAttribute(item, 'unstable')) return [];
  const { name } = item.item;
  const viewer = library.caches.get(EMPTY_DEPENDENT, library, () => dependentOn(library, ''));
  if (lookupStdPrelude(viewer, name, 'type').some(({ target }) => target === item)) return [name];
  const modules = item.scope.path().slice(1);
  for (let length = 1; length <= modules.length; length++) {
    const words = [...modules.slice(0, length), name];
    const found = resolveWords(library.analysis.std('std').root, words, 'type');
    if (found.some(({ target, privateTo }) => target === item && !privateTo)) return [['std', ...words].join('::')];
  }
  return [];
}

/** Each path starts at the `::` after the crate's name. */
function exportsOf(crate: Crate): Map<Res, PublicPath[]> {
  return crate.caches.get(EXPORTS, crate, () => {
    const paths = new Map<Res, PublicPath[]>();
    const modules = new Map<ItemScope, PublicPath>([[crate.root, { text: '', when: ALWAYS }]]);
    for (const [module, outer] of modules) {
      for (const name of documentedNames(module, new Set())) {
        for (const { target, privateTo, when } of lookupIn(module, name, 'type').found) {
          const path = { text: `${outer.text}::${name}`, when: and(outer.when, when) };
          if (privateTo || withoutTests(path.when) === NEVER || ('item' in target && isDocHidden(target))) continue;
          if (target.kind !== 'scope') append(paths, target, path);
          else if (target.crate.isInRepository && !modules.has(target)) modules.set(target, path);
        }
      }
    }
    const isInPrelude = ({ text }: PublicPath): number => Number(text.includes('::prelude::'));
    for (const same of paths.values()) same.sort((a, b) => isInPrelude(a) - isInPrelude(b));
    return paths;
  });
}

/** The names of types and modules that the module may export, less those that it hides from its documentation. */
function documentedNames(module: ItemScope, seen: Set<ItemScope>): Set<string> {
  const names = new Set<string>();
  if (seen.has(module) || module.crate.isStd) return names;
  seen.add(module);
  module.expand();
  for (const declared of module.items) {
    const { item } = declared;
    if ('name' in item && item.visibility === 'public' && module.names.type.has(item.name) && !isDocHidden(declared)) {
      names.add(item.name);
    }
  }
  for (const [name, entries] of module.imports) {
    for (const entry of entries) {
      if (name === '_' || entry.declared.item.visibility !== 'public' || isDocHidden(entry.declared)) continue;
      if (name !== '*') names.add(name);
      for (const { target } of name === '*' ? resolveImport(entry, 'type') : []) {
        if (target.kind === 'scope') for (const inner of documentedNames(target, seen)) names.add(inner);
      }
    }
  }
  return names;
}
