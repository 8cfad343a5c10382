import { and, NEVER, without, type Condition } from '../../cfg/condition.js';
import type { MacroKind } from '../../expand/proc-macros/model.js';
import type { Crate } from '../def-map/crate.js';
import type { NameBinding, Res, TextualMacros, Unknown } from '../def-map/model.js';

/** The `macro_rules!` that `name` means in the builds `when`, by position alone. A later one hides an earlier. */
export function lookupTextual(crate: Crate, macros: TextualMacros, name: string, when: Condition): NameBinding[] {
  const found: NameBinding[] = [];
  let left = when;
  for (let link = crate.macroNames.has(name) ? macros : undefined; link && left !== NEVER; link = link.earlier) {
    const target = link.definition;
    if (target?.item.name !== name || and(left, target.when) === NEVER) continue;
    found.push({ when: and(left, target.when), target, privateTo: crate.root, provenance: undefined });
    left = without(left, target.when);
  }
  return found;
}

/** Expands the calls before this point that were put off, since one of them may define a macro. */
export function expandEarlierCalls(macros: TextualMacros): void {
  for (let link = macros; link; link = link.earlier) if (!link.definition) link.waitsIn.expand();
}

/** Defined where a model shows that the package has a macro at this path. */
export function modelledKindOf(target: Res): MacroKind | undefined {
  const search = target.kind === 'unknown' ? target.package?.modelAt(target.path) : undefined;
  return search?.kind === 'found' ? search.model.macro.kind : undefined;
}

/** Whether the package has only a macro at this path, so that importing it hides no trait, type or module. */
export function isMacroOnly({ package: owner, path }: Unknown): boolean {
  if (!owner || owner.hasOnlyMacros) return !!owner;
  const search = owner.modelAt(path);
  return search.kind === 'found' && search.model.facades.every(({ alsoItems }) => !alsoItems.includes(path.join('::')));
}

/** The name of a macro of the standard library. */
export function stdMacroName(target: Res): string | undefined {
  return target.kind === 'macro-definition' && target.scope.crate.isStd ? target.item.name : undefined;
}
