// Resolves the derives on a type, and declares the impls that they write.
import { Query } from '../../base/caches.js';
import { and, NEVER, type Condition } from '../../cfg/condition.js';
import { hasUnknownBounds } from '../../expand/proc-macros/marks.js';
import { attributePath, listOf, NONE, readMeta } from '../../syntax/item-tree/attributes.js';
import type { Attribute, ItemOf } from '../../syntax/item-tree/item-tree.js';
import { expansionsOf } from '../../syntax/lexer/places.js';
import { localUnknown, narrowed, uncovered } from '../def-map/bindings.js';
import type { Declared, Doubt, Res, Unknown } from '../def-map/model.js';
import { resolveMacro } from '../paths/paths.js';
import { isDerive } from './inert-attributes.js';
import { applyDerive, type MacroOutput } from './proc-macros.js';

/** A derive or an attribute macro on an item, in the builds where its name means `macro`. */
export interface AttachedMacro {
  readonly name: Attribute;
  readonly macro: Res;
  readonly when: Condition;
  readonly output: MacroOutput;
}

export interface Derives {
  readonly impls: readonly Declared<'impl'>[];
  readonly outputs: readonly AttachedMacro[];
}

const NO_DERIVES: Derives = { impls: NONE, outputs: NONE };
const DERIVES = new Query<Declared, Derives>();

export function derivesOf(adt: Declared<'adt'>): Derives {
  const { crate } = adt.scope;
  if (adt.attributes.length === 0 || crate.isStd) return NO_DERIVES;
  return crate.caches.get(DERIVES, adt, () => {
    const outputs = adt.attributes.flatMap(({ attribute, when }) => {
      const names = isDerive(attribute) ? listOf(attribute).flatMap((tokens) => readMeta(tokens) ?? []) : NONE;
      return names.flatMap((name) => resolveDerive(adt, name, and(adt.when, when)));
    });
    const impls = outputs
      .flatMap(({ output }) => output.items)
      .flatMap(({ item, when }, index) => (item.kind === 'impl' ? declareImpl(adt, item, when, index) : []));
    return { impls, outputs };
  });
}

function resolveDerive(adt: Declared<'adt'>, name: Attribute, present: Condition): AttachedMacro[] {
  const found = narrowed(resolveMacro(adt, name.path, 'attribute', present), present);
  const left = uncovered(present, found);
  const meanings = left === NEVER ? found : [...found, { target: unresolvedMacro(adt, name), when: left }];
  return meanings.map(({ target: macro, when }) => ({
    name,
    macro,
    when,
    output: applyDerive(adt, name, macro, when),
  }));
}

export function unresolvedMacro({ scope }: Declared, name: Attribute): Unknown {
  return localUnknown(scope, `#[${attributePath(name)}]`, 'the macro was not found');
}

function declareImpl(adt: Declared<'adt'>, item: ItemOf<'impl'>, when: Condition, index: number): Declared<'impl'> {
  const context = { ...adt.context, owner: adt };
  const id = adt.scope.crate.analysis.nextId();
  return { ...adt, kind: 'impl', id, item, context, when, attributes: NONE, index, derivedFrom: adt };
}

/** For an impl that a macro writes with bounds that are not known. */
export function doubtAboutBounds({ item, when, derivedFrom }: Declared): Doubt | undefined {
  if (!hasUnknownBounds(item)) return undefined;
  const macro = derivedFrom ? `derive(${item.span.last.text})` : (expansionsOf(item.span.first)[0]?.macro ?? '');
  return { when, reason: `the bounds that \`${macro}\` adds are not known` };
}
