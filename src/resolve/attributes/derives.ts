// Resolves the derives on a type, and declares the impls that they write.
import { Query } from '../../base/caches.js';
import { and, NEVER, or, type Condition } from '../../cfg/condition.js';
import { hasUnknownBounds } from '../../expand/proc-macros/marks.js';
import { attributePath, listOf, NONE, readMeta } from '../../syntax/item-tree/attributes.js';
import type { Attribute, ItemOf } from '../../syntax/item-tree/item-tree.js';
import { expansionsOf } from '../../syntax/lexer/places.js';
import type { Declared, Doubt } from '../def-map/model.js';
import { stdMacroName } from '../paths/macro-names.js';
import { resolveMacro } from '../paths/paths.js';
import { applyDerive, writesMore as hasMore, type MacroOutput } from './proc-macros.js';

export interface AppliedDerive {
  readonly name: Attribute;
  readonly when: Condition;
  readonly output: MacroOutput;
}

export interface Derives {
  readonly impls: readonly Declared<'impl'>[];
  readonly outputs: readonly AppliedDerive[];
  /** A derive that may write impls, methods or types which are not among `impls`. */
  readonly writesMore: string | undefined;
  /** The builds that have a derive from outside std, which may own attributes. */
  readonly hasHelpers: Condition;
}

const NO_DERIVES: Derives = { impls: NONE, outputs: NONE, writesMore: undefined, hasHelpers: NEVER };
const DERIVES = new Query<Declared, Derives>();

export function derivesOf(adt: Declared<'adt'>): Derives {
  const { crate } = adt.scope;
  if (adt.attributes.length === 0 || crate.isStd) return NO_DERIVES;
  return crate.caches.get(DERIVES, adt, () => {
    const outputs: AppliedDerive[] = [];
    let writesMore: string | undefined;
    let hasHelpers = NEVER;
    for (const { attribute, when: applies } of adt.attributes) {
      if (attribute.path.segments.at(-1)?.name !== 'derive') continue;
      const present = and(adt.when, applies);
      for (const name of listOf(attribute).flatMap((tokens) => readMeta(tokens) ?? [])) {
        const macros = resolveMacro(adt, name.path, 'attribute', present);
        const isStd = macros.length > 0 && macros.every(({ target }) => stdMacroName(target) !== undefined);
        if (!isStd) hasHelpers = or(hasHelpers, present);
        if (macros.length === 0) writesMore = attributePath(name);
        for (const { target, when } of macros) {
          const output = applyDerive(adt, name, target, when);
          outputs.push({ name, when, output });
          if (hasMore(output) || output.items.some(({ item }) => item.kind !== 'impl')) writesMore = attributePath(name);
        }
      }
    }
    const impls = outputs
      .flatMap(({ output }) => output.items)
      .flatMap(({ item, when }, index) => (item.kind === 'impl' ? declareImpl(adt, item, when, index) : []));
    return { impls, outputs, writesMore, hasHelpers };
  });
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
