// The names that a scope declares or imports one by one. They come before its globs.
import { and, anyOf, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import { spanOf } from '../../syntax/lexer/tokens.js';
import { possibleRewrite } from '../attributes/inert-attributes.js';
import { addWhereMissing, nameOf, narrowed, privacyOf, uncovered } from '../def-map/bindings.js';
import type { ItemScope } from '../def-map/item-scope.js';
import { isForMacros } from '../def-map/model.js';
import type { Declared, ImportEntry, ItemBinding, NameBinding, Namespace } from '../def-map/model.js';
import type { SpannedDoubt, Unknown } from '../def-map/model.js';
import { onlyStrictly, presumed } from '../def-map/readings.js';
import { readExportersOf } from './exported-macros.js';
import { resolveExternCrate } from './externs.js';
import { resolveImport } from './imports.js';
import { isPresentMacro } from './macro-names.js';
import { possibleIn, type PossibleBinding } from './possible.js';

export interface DeclaredNames {
  readonly found: NameBinding[];
  readonly possible: PossibleBinding[];
  /** The builds in which the scope's globs do not count. */
  hidesGlobs: Condition;
}

const NO_NAMES: Readonly<DeclaredNames> = { found: [], possible: [], hidesGlobs: NEVER };

/** `ignored` is an import that must not see itself. */
export function declaredIn(
  scope: ItemScope,
  name: string,
  namespace: Namespace,
  ignored?: ImportEntry,
): Readonly<DeclaredNames> {
  const table = scope.names[namespace === 'module' ? 'type' : namespace];
  const isSettled = (bindings: readonly NameBinding[]): boolean =>
    bindings.length > 0 && uncovered(scope.when, bindings) === NEVER;
  scope.collect();
  const written = table.get(name);
  if (!written || !isSettled(withInnerConditions(written))) {
    if (isForMacros(namespace)) scope.expandCalls();
    else scope.expandFully();
  }
  const mayBeExported = namespace === 'macro' && !scope.parent;
  if (!mayBeExported && !table.has(name) && !scope.imports.has(name) && !scope.externCrates.has(name)) return NO_NAMES;

  const names: DeclaredNames = { found: [], possible: [], hidesGlobs: NEVER };
  const addItems = (bindings: readonly ItemBinding[]): void => {
    for (const binding of bindings) {
      const doubt = rewriteOf(binding.declared, namespace);
      const kept = doubt ? presumed(binding, doubt) : binding;
      const published = scope.published.get(binding.declared);
      if (published !== undefined)
        addWhereMissing(names.found, narrowed([{ ...kept, privateTo: undefined }], published));
      addWhereMissing(names.found, [kept]);
      if (doubt)
        names.possible.push(possibleIn(scope, name, 'item', { ...doubt, when: and(doubt.when, binding.when) }));
    }
  };

  addItems(withInnerConditions(table.get(name) ?? []));
  for (const declared of (namespace === 'type' || namespace === 'module' ? scope.externCrates.get(name) : []) ?? []) {
    addItems(resolveExternCrate(declared).map((binding) => ({ ...binding, declared })));
  }
  const imports = scope.imports.get(name);
  if (imports && !isSettled(names.found)) addImports(names, imports, namespace, ignored);
  // `#[macro_export]` puts a macro in the root from anywhere in the crate.
  if (mayBeExported && !isSettled(names.found)) {
    readExportersOf(scope.crate, name);
    addItems(table.get(name) ?? []);
  }
  names.hidesGlobs = or(names.hidesGlobs, anyOf(names.found.map(({ when }) => when)));
  return names;
}

/** The builds in which an attribute macro may drop or rewrite the item. */
export function rewriteOf(declared: Declared, namespace: Namespace): SpannedDoubt | undefined {
  const possible = possibleRewrite(declared);
  // Attributes are resolved after macros, so for a macro's sake any of them counts.
  if (!possible || isForMacros(namespace)) return possible;
  declared.scope.expand();
  const doubt = declared.scope.rewritable.get(declared);
  return doubt && { ...doubt, span: possible.span };
}

/** A `#![cfg]` in a module's file takes the module's name away too. */
export function withInnerConditions(bindings: readonly ItemBinding[]): readonly ItemBinding[] {
  return bindings.map((binding) => {
    if (binding.target.kind !== 'scope' || binding.target.crate.isStd) return binding;
    binding.target.collect();
    return { ...binding, when: and(binding.when, binding.target.when) };
  });
}

function addImports(
  names: DeclaredNames,
  entries: readonly ImportEntry[],
  namespace: Namespace,
  ignored: ImportEntry | undefined,
): void {
  const imports = entries.map((entry) => ({
    entry,
    bindings: entry === ignored ? [] : resolveImport(entry, namespace),
  }));
  // An import of something unknown may be of another namespace, so what is certain comes first.
  const isCertain = ({ target }: NameBinding): boolean =>
    target.kind !== 'unknown' ||
    ((namespace === 'macro' || namespace === 'attribute') &&
      !target.isOnlyPossible &&
      isPresentMacro(target, namespace));
  for (const { bindings } of imports) addWhereMissing(names.found, bindings.filter(isCertain));
  const certain = [...names.found];

  for (const { entry, bindings } of imports) {
    const { declared, import: written } = entry;
    const span = spanOf(written.token);
    for (const binding of narrowed(bindings, uncovered(declared.when, certain))) {
      const { target, when } = binding;
      if (target.kind !== 'unknown' || (namespace === 'module' && isNamedLikeItsCrate(target))) continue;
      if (isForMacros(namespace) || written.isSelf || target.path.length === 0) {
        addWhereMissing(names.found, [binding]);
        continue;
      }
      names.possible.push({ ...binding, target, span, source: target.isOnlyPossible ? 'item' : 'import' });
      if (!isNamedLikeItsCrate(target))
        addWhereMissing(names.found, [{ ...binding, when: without(when, onlyStrictly(when)) }]);
    }

    // A build that has the import and lacks its target most likely fails, and nothing else is taken for the name there.
    const lacking = bindings.length > 0 ? uncovered(uncovered(declared.when, bindings), certain) : NEVER;
    if (lacking === NEVER) continue;
    const doubt = { when: onlyStrictly(lacking), span, reason: `some builds lack the imported \`${written.name}\`` };
    const privateTo = privacyOf(declared.item.visibility, declared.scope);
    names.possible.push({ ...possibleIn(declared.scope, written.name, 'item', doubt), privateTo });
    names.hidesGlobs = or(names.hidesGlobs, lacking);
  }
}

/** `use anyhow::anyhow` is presumed to be a macro, which does not hide the crate. */
function isNamedLikeItsCrate(target: Unknown): boolean {
  return target.path.length === 1 && target.package?.name.replaceAll('-', '_') === nameOf(target);
}
