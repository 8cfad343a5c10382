// Gives an item its place in a crate, and a name its binding.
import { append } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { NEVER } from '../../cfg/condition.js';
import type { Item } from '../../syntax/item-tree/item-tree.js';
import { activate } from '../attributes/active-attributes.js';
import { privacyOf } from '../def-map/bindings.js';
import type { Declared, ItemContext, Namespace, Res, TextualMacros } from '../def-map/model.js';
import { leaveUnchecked } from './macro-output.js';

/** Undefined if no build has the item. */
export function declare(item: Item, context: ItemContext, macros: TextualMacros, index: number): Declared | undefined {
  const { scope } = context;
  // On another kind of item, `#[test]` can only be an imported macro of that name.
  const mayBeTest = item.kind === 'function' || item.kind === 'unreadable';
  const { when, attributes } = withinLimits(
    () => activate(item.attributes, scope.crate, context.when, mayBeTest),
    (reason) => {
      leaveUnchecked(scope, { span: item.span, when: context.when, reason, isDamage: true });
      return { when: NEVER, attributes: [] };
    },
  );
  if (when === NEVER) return undefined;
  const id = scope.crate.analysis.nextId();
  const { kind } = item;
  return { kind, id, item, scope, context, when, attributes, macros, index, derivedFrom: undefined } as Declared;
}

export function bind(
  declared: Declared,
  namespace: Exclude<Namespace, 'module'>,
  name: string,
  target: Res,
  when = declared.when,
): void {
  const { scope, item } = declared;
  const provenance = scope.crate.isStd ? undefined : { span: item.span, rest: undefined };
  const privateTo = privacyOf(item.visibility, scope);
  append(scope.names[namespace], name, { when, target, declared, privateTo, provenance });
}
