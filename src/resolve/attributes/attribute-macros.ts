import { cached } from '../../base/collections.js';
import { and, anyOf, NEVER, type Condition } from '../../cfg/condition.js';
import { attributePath } from '../../syntax/item-tree/attributes.js';
import type { Attribute } from '../../syntax/item-tree/item-tree.js';
import { uncovered } from '../def-map/bindings.js';
import type { Declared, Doubt } from '../def-map/model.js';
import { modelledKindOf, stdMacroName } from '../paths/macro-names.js';
import { resolveMacro } from '../paths/paths.js';
import { derivesOf, doubtAboutBounds } from './derives.js';
import { isInertAttribute } from './inert-attributes.js';
import { applyAttribute, writesMore } from './proc-macros.js';

const doubts = new WeakMap<Declared, Doubt | null>();

/** The builds in which an unknown attribute macro on or around the item may rewrite it, or a derive's bounds are unknown. */
export function doubtOf(declared: Declared): Doubt | undefined {
  if (declared.scope.crate.isStd) return undefined;
  const doubt = cached(doubts, declared, () => {
    const { owner } = declared.context;
    const all = [
      doubtAboutBounds(declared),
      ...ownDoubts(declared),
      ...(owner ? [doubtOf(owner)] : []),
      ...(owner?.kind === 'impl' ? renamingDoubts(owner) : []),
    ];
    const real = all.filter((part) => part !== undefined);
    return real[0] ? { when: anyOf(real.map(({ when }) => when)), reason: real[0].reason } : null;
  });
  return doubt ?? undefined;
}

interface AttributeUse {
  readonly attribute: Attribute;
  readonly when: Condition;
  readonly known: { readonly keepsMemberNames: boolean; readonly writesMore: boolean } | undefined;
}

/** The attribute macros on an item, leaving out the compiler's own attributes and those that derives own. */
export function attributeMacrosOf(declared: Declared): AttributeUse[] {
  return declared.attributes.flatMap(({ attribute, when: applies }) => {
    if (isInertAttribute(attribute)) return [];
    const when = and(declared.when, applies);
    const meanings = resolveMacro(declared, attribute.path, 'attribute', when);
    const macros = meanings.filter(({ target }) => target.kind !== 'unknown' || target.package);
    // `use log::error` brings no attribute, so it leaves `#[error]` to the derive.
    const isNamed = attribute.name === '' || (declared.scope.module.imports.has(attribute.name) && meanings.length > 0);
    if (declared.kind === 'adt' && derivesOf(declared).hasHelpers !== NEVER && !isNamed) {
      // A name that only a glob or `#[macro_use]` might supply is the derive's helper.
      if (
        macros.every(
          ({ target }) => target.kind === 'unknown' && !target.package?.hasOnlyMacros && !modelledKindOf(target),
        )
      )
        return [];
    }
    const uses = macros.flatMap(({ target, when: bound }): AttributeUse[] => {
      if (stdMacroName(target)) return [];
      const output = applyAttribute(declared, attribute, target, bound);
      const known = { keepsMemberNames: output.keepsMembers, writesMore: writesMore(output) || output.items.length > 0 };
      return [{ attribute, when: bound, known: output.mayRewrite.length === 0 ? known : undefined }];
    });
    const left = uncovered(when, macros);
    return macros.length === 0 ? [{ attribute, when: left, known: undefined }] : uses;
  });
}

function ownDoubts(declared: Declared): Doubt[] {
  return attributeMacrosOf(declared).flatMap(({ attribute, when, known }) =>
    known ? [] : { when, reason: `\`#[${attributePath(attribute)}]\` may rewrite the item` },
  );
}

function renamingDoubts(impl: Declared): Doubt[] {
  return attributeMacrosOf(impl).flatMap(({ attribute, when, known }) =>
    known?.keepsMemberNames === false
      ? { when, reason: `\`#[${attributePath(attribute)}]\` may rename the impl's items` }
      : [],
  );
}
