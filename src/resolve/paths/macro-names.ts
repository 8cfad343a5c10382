// What is known of a macro from the path that it resolved to.
import type { MacroKind } from '../../expand/proc-macros/model.js';
import type { Res, Unknown } from '../def-map/model.js';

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
