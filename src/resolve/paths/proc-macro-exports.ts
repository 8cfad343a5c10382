// A crate of procedural macros exports only the functions of its root that are marked as macros. Reading those marks
// tells which names a glob or `#[macro_use]` can bring from it, and which helper attributes a derive owns.
import { Query } from '../../base/caches.js';
import { and, implies } from '../../cfg/condition.js';
import type { MacroKind } from '../../expand/proc-macros/model.js';
import { listOf, readMeta } from '../../syntax/item-tree/attributes.js';
import type { Attribute } from '../../syntax/item-tree/item-tree.js';
import type { Crate } from '../def-map/crate.js';
import type { ExportedMacro, ProcMacroExports } from '../def-map/model.js';

const EXPORTS = new Query<Crate, ProcMacroExports>();
const KINDS: ReadonlyMap<string, MacroKind> = new Map([
  ['proc_macro', 'function-like'],
  ['proc_macro_attribute', 'attribute'],
  ['proc_macro_derive', 'derive'],
]);

export function procMacroExportsOf(crate: Crate): ProcMacroExports {
  return crate.caches.get(EXPORTS, crate, () => {
    const { root } = crate;
    root.expand();
    const macros = root.items.flatMap(({ item, attributes, when }) =>
      attributes.flatMap(({ attribute, when: applies }): ExportedMacro[] => {
        const kind = KINDS.get(attribute.name);
        if (!kind || item.kind !== 'function') return [];
        const isInEveryBuild = implies(root.when, and(when, applies));
        return [
          { kind, isInEveryBuild, ...(kind === 'derive' ? deriveOf(attribute) : { name: item.name, helpers: [] }) },
        ];
      }),
    );
    return { macros, isComplete: root.unexpandedMacros.every(({ declares }) => declares !== 'any') };
  });
}

/** Reads `proc_macro_derive(Name, attributes(first, second))`. */
function deriveOf(attribute: Attribute): Pick<ExportedMacro, 'name' | 'helpers'> {
  const [name, helpers] = listOf(attribute).map((tokens) => readMeta(tokens));
  return {
    name: name?.name ?? '',
    helpers: helpers ? listOf(helpers).flatMap((tokens) => readMeta(tokens)?.name ?? []) : [],
  };
}
