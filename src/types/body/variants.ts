// Name resolution lists no enum variants, and the standard library's data has no variants, functions or constants.
// This finds where a scope may have one of those all the same, through an import or a glob.
import { Query } from '../../base/caches.js';
import { ALWAYS, and, anyOf, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import { activate } from '../../resolve/attributes/active-attributes.js';
import { isVisible, privacyOf } from '../../resolve/def-map/bindings.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import type { Declared, ImportEntry } from '../../resolve/def-map/model.js';
import { resolveImport } from '../../resolve/paths/imports.js';
import { resolveImportPath } from '../../resolve/paths/paths.js';
import { variantsOf, type Variant } from '../../syntax/item-tree/fields.js';
import { spanOf, type Span } from '../../syntax/lexer/tokens.js';

export interface ActiveVariant extends Variant {
  readonly when: Condition;
}

/** A name that a scope has, or may have, though name resolution gives no binding for it. */
export interface UnlistedName {
  readonly when: Condition;
  /** The variant or its import. Undefined if the name is only possible. */
  readonly span: Span | undefined;
}

const VARIANTS = new Query<Declared, readonly ActiveVariant[]>();

/** A struct or a union is one variant of its own name. */
export function activeVariantsOf(adt: Declared<'adt'>): readonly ActiveVariant[] {
  const { crate } = adt.scope;
  return crate.caches.get(VARIANTS, adt, () =>
    variantsOf(adt.item).map((variant) => ({ ...variant, when: activate(variant.attributes, crate, adt.when).when })),
  );
}

/** The data lacks the variants of std's enums, all of which have a capital letter. */
export function mayHaveVariant(adt: Declared<'adt'>, name: string): boolean {
  if (adt.item.form !== 'enum') return false;
  return adt.scope.crate.isStd ? /^[A-Z]/.test(name) : activeVariantsOf(adt).some((variant) => variant.name === name);
}

function importsFromType(entry: ImportEntry): boolean {
  const { path } = entry.import;
  const prefix = { ...path, segments: path.segments.slice(0, -1) };
  if (prefix.segments.length === 0 || entry.import.isSelf) return false;
  return resolveImportPath(entry, prefix, 'type').some(
    ({ target }) => target.kind === 'adt' || target.kind === 'alias',
  );
}

/** Whether an import leads to no binding, as one of a variant or of another such import does. */
function isUnlisted(entry: ImportEntry): boolean {
  const isListed = resolveImport(entry, 'type').some(({ target }) => target.kind !== 'unknown');
  return (
    importsFromType(entry) ||
    (!isListed && resolveImport(entry, 'value').every(({ target }) => target.kind === 'unknown'))
  );
}

/** `ignored` is an import that looks the name up itself. */
export function unlistedNamesIn(origin: ItemScope, name: string, ignored?: ImportEntry): UnlistedName[] {
  const found: UnlistedName[] = [];
  const visited = new Map<ItemScope, Condition>();
  const waiting = [{ scope: origin, route: ALWAYS }];
  for (const { scope, route } of waiting) {
    const seen = visited.get(scope) ?? NEVER;
    if (without(route, seen) === NEVER) continue;
    visited.set(scope, or(seen, route));
    if (scope.crate.isStd) {
      if (scope !== origin) found.push({ when: route, span: undefined });
      continue;
    }
    scope.expandFully();
    const entries = (key: string): ImportEntry[] =>
      (scope.imports.get(key) ?? []).filter(
        (entry) => entry !== ignored && isVisible(privacyOf(entry.declared.item.visibility, scope), origin),
      );
    for (const entry of entries(name).filter(isUnlisted)) {
      found.push({ when: and(route, entry.declared.when), span: spanOf(entry.import.token) });
    }
    for (const { target, when } of entries('*').flatMap((entry) => resolveImport(entry, 'type'))) {
      const next = and(route, when);
      if (target.kind === 'scope') waiting.push({ scope: target, route: next });
      else if (target.kind === 'alias' || (target.kind === 'adt' && target.scope.crate.isStd)) {
        found.push({ when: next, span: undefined });
      } else if (target.kind === 'adt' && mayHaveVariant(target, name)) {
        const variants = activeVariantsOf(target).filter((variant) => variant.name === name);
        found.push({ when: and(next, anyOf(variants.map((variant) => variant.when))), span: target.item.span });
      }
    }
  }
  return found;
}
