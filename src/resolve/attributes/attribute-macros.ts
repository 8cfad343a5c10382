// Resolves the attribute macros on an item, and says in which builds they leave it in doubt.
import { Query } from '../../base/caches.js';
import { and, anyOf, NEVER, without, type Condition } from '../../cfg/condition.js';
import { attributePath, NONE } from '../../syntax/item-tree/attributes.js';
import type { Attribute } from '../../syntax/item-tree/item-tree.js';
import { narrowed, uncovered } from '../def-map/bindings.js';
import type { ItemScope } from '../def-map/item-scope.js';
import type { Declared, Doubt } from '../def-map/model.js';
import { onlyStrictly } from '../def-map/readings.js';
import { whenInExternPrelude } from '../paths/externs.js';
import { stdMacroName } from '../paths/macro-names.js';
import { resolveMacro } from '../paths/paths.js';
import { derivesOf, doubtAboutBounds, unresolvedMacro, type AttachedMacro } from './derives.js';
import { isInertAttribute, isToolName } from './inert-attributes.js';
import { applyAttribute } from './proc-macros.js';

/** These are macros of the prelude, so an import or `#[macro_use]` can hide them, as `use tokio::test` does. */
const PRELUDE_ATTRIBUTES = new Set(['bench', 'derive', 'global_allocator', 'test']);

const DOUBTS = new Query<Declared, Doubt | null>();
const ATTRIBUTE_MACROS = new Query<Declared, readonly AttachedMacro[]>();

/** The builds in which an attribute macro on or around the item may rewrite it, or a derive's bounds are unknown. */
export function doubtOf(declared: Declared): Doubt | undefined {
  const { crate } = declared.scope;
  if (crate.isStd) return undefined;
  const doubt = crate.caches.get(DOUBTS, declared, () => {
    const { owner } = declared.context;
    const all = [
      doubtAboutBounds(declared),
      rewriteOfItem(declared),
      owner && doubtOf(owner),
      ...(owner?.kind === 'impl' || owner?.kind === 'trait' ? renamingDoubts(owner) : []),
    ];
    return merged(all.filter((part) => part !== undefined)) ?? null;
  });
  return doubt ?? undefined;
}

/** The builds in which one of the item's own attributes may drop or change it. */
export function rewriteOfItem(declared: Declared): Doubt | undefined {
  return merged(attributeMacrosOf(declared).flatMap(({ output }) => output.mayRewrite));
}

/** The attribute macros on an item, leaving out the compiler's own attributes and those that other macros own. */
export function attributeMacrosOf(declared: Declared): readonly AttachedMacro[] {
  const { crate } = declared.scope;
  if (crate.isStd || !declared.attributes.some(({ attribute }) => mayBeMacro(declared, attribute))) return NONE;
  return crate.caches.get(ATTRIBUTE_MACROS, declared, () => {
    const { owner } = declared.context;
    const around = owner?.kind === 'impl' || owner?.kind === 'trait' ? attributeMacrosOf(owner) : NONE;
    const derives = declared.kind === 'adt' ? derivesOf(declared).outputs : NONE;
    const macros: AttachedMacro[] = [];
    for (const { attribute, when } of declared.attributes) {
      if (!mayBeMacro(declared, attribute)) continue;
      // Another macro named `test` is also applied in the builds from which the compiler's would remove the item.
      const present = attribute.name === 'test' || attribute.name === 'bench' ? when : and(declared.when, when);
      macros.push(...resolveAttribute(declared, attribute, present, [...around, ...derives, ...macros]));
    }
    return macros;
  });
}

function mayBeMacro({ scope }: Declared, attribute: Attribute): boolean {
  if (!isInertAttribute(attribute)) return true;
  const { crate } = scope;
  const name = attribute.path.segments[0]?.name ?? '';
  if (PRELUDE_ATTRIBUTES.has(name)) return crate.macroUseCrates.length > 0 || isDeclaredAround(scope, name);
  return isToolName(name) && (isDeclaredAround(scope, name) || whenInExternPrelude(crate, name) !== NEVER);
}

function isDeclaredAround(scope: ItemScope, name: string): boolean {
  if (scope.imports.has(name) || scope.names.type.get(name)?.some(({ target }) => target.kind === 'scope')) return true;
  return scope.isBlock && !!scope.parent && isDeclaredAround(scope.parent, name);
}

/** `others` are the macros that may own it as a helper attribute. */
function resolveAttribute(
  declared: Declared,
  name: Attribute,
  present: Condition,
  others: readonly AttachedMacro[],
): AttachedMacro[] {
  // An attribute macro can own whole paths, as rstest's does `#[case::empty]`.
  const first = name.path.segments[0]?.name ?? '';
  const whenOwned = (owns: (helpers: readonly string[] | 'unknown') => boolean): Condition =>
    anyOf(others.flatMap(({ when, output }) => (owns(output.helpers) ? when : [])));
  const when = without(
    present,
    whenOwned((helpers) => helpers !== 'unknown' && helpers.includes(first)),
  );
  if (when === NEVER) return [];

  const mayBeHelper = whenOwned((helpers) => helpers === 'unknown');
  const meanings = narrowed(resolveMacro(declared, name.path, 'attribute', when), when);
  const uses = meanings.map(({ target: macro, when: bound }) => {
    // Beside an unknown macro, a name that only a glob might supply is presumed to be that macro's helper.
    const isOnlyPossible = macro.kind === 'unknown' && macro.isOnlyPossible;
    const helper = isOnlyPossible ? and(bound, mayBeHelper) : NEVER;
    return { macro, when: without(bound, without(helper, onlyStrictly(helper))) };
  });
  uses.push({ macro: unresolvedMacro(declared, name), when: without(uncovered(when, meanings), mayBeHelper) });
  return uses.flatMap(({ macro, when: applies }) =>
    applies === NEVER || stdMacroName(macro) !== undefined
      ? []
      : { name, macro, when: applies, output: applyAttribute(declared, name, macro, applies) },
  );
}

function renamingDoubts(owner: Declared): Doubt[] {
  return attributeMacrosOf(owner).flatMap(({ name, when, output }) =>
    output.keepsMembers ? [] : { when, reason: `\`#[${attributePath(name)}]\` may rename the impl's items` },
  );
}

function merged(doubts: readonly Doubt[]): Doubt | undefined {
  return doubts[0] && { when: anyOf(doubts.map(({ when }) => when)), reason: doubts[0].reason };
}
