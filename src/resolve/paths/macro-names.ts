import { and, NEVER, without, type Condition } from '../../cfg/condition.js';
import { knownMacro, type KnownMacro } from '../../expand/proc-macros/known-macros.js';
import type { Crate } from '../def-map/crate.js';
import type { NameBinding, Res, TextualMacros } from '../def-map/model.js';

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

/** The table's entry for a macro whose definition cannot be expanded. */
export function knownMacroOf(target: Res): KnownMacro | undefined {
  if (target.kind !== 'unknown' || !target.package) return undefined;
  return knownMacro(target.package.name, target.path.at(-1) ?? '', target.package.version);
}

/** The name of a macro of the standard library. */
export function stdMacroName(target: Res): string | undefined {
  return target.kind === 'macro-definition' && target.scope.crate.isStd ? target.item.name : undefined;
}
