// What is known of a macro from the path that it resolved to.
import type { MacroKind } from '../../expand/proc-macros/model.js';
import type { ExportedMacro, Namespace, Res, Unknown } from '../def-map/model.js';

/** Defined where a model shows that the package has a macro at this path. */
export function modelledKindOf(target: Res): MacroKind | undefined {
  const search = target.kind === 'unknown' ? target.package?.modelAt(target.path) : undefined;
  return search?.kind === 'found' ? search.model.macro.kind : undefined;
}

/** Whether the package, though it is not read as a crate, has a macro at this path in every build. */
export function isPresentMacro(name: Unknown, namespace: Namespace): boolean {
  const kind = modelledKindOf(name);
  if (kind) return namespaceOf(kind) === namespace;
  return exportsNamed(name, namespace).some(({ isInEveryBuild }) => isInEveryBuild);
}

/** Whether a package that is not read as a crate is known to have nothing at this path in the namespace. */
export function isAbsentFrom(name: Unknown, namespace: Namespace): boolean {
  if (!name.package || name.path.length === 0) return false;
  if (namespace !== 'macro' && namespace !== 'attribute') return isMacroOnly(name);
  // rustc has one namespace for all macros, so a name of one kind is of no other.
  const kind = modelledKindOf(name);
  if (kind) return namespaceOf(kind) !== namespace;
  return !!name.package.exports()?.isComplete && exportsNamed(name, namespace).length === 0;
}

/** The helper attributes that a derive declares, where its source shows them. */
export function declaredHelpersOf(derive: Unknown): readonly string[] | undefined {
  const [only, other] = exportsNamed(derive, 'attribute');
  return only?.kind === 'derive' && !other ? only.helpers : undefined;
}

function exportsNamed({ package: owner, path }: Unknown, namespace: Namespace): ExportedMacro[] {
  const macros = path.length === 1 ? owner?.exports()?.macros : undefined;
  return macros?.filter(({ name, kind }) => name === path[0] && namespaceOf(kind) === namespace) ?? [];
}

function namespaceOf(kind: MacroKind): Namespace {
  return kind === 'function-like' ? 'macro' : 'attribute';
}

/** Whether the package has only a macro at this path, so that importing it hides no trait, type or module. */
function isMacroOnly({ package: owner, path }: Unknown): boolean {
  if (!owner || owner.hasOnlyMacros) return !!owner;
  const search = owner.modelAt(path);
  return search.kind === 'found' && search.model.facades.every(({ alsoItems }) => !alsoItems.includes(path.join('::')));
}

/** The name of a macro of the standard library. */
export function stdMacroName(target: Res): string | undefined {
  return target.kind === 'macro-definition' && target.scope.crate.isStd ? target.item.name : undefined;
}
