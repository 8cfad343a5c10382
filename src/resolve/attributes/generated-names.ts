import { cached } from '../../base/collections.js';
import { attributePath, NONE } from '../../syntax/item-tree/attributes.js';
import type { Attribute } from '../../syntax/item-tree/item-tree.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import type { ItemScope } from '../def-map/item-scope.js';
import type { Declared } from '../def-map/model.js';
import { attributeMacrosOf } from './attribute-macros.js';
import { derivesOf } from './derives.js';
import { isInertAttribute } from './inert-attributes.js';

/** Why a type of this name might be generated in the scope: an unknown derive or attribute on an item named like it. */
export function generatorOfName(scope: ItemScope, name: string): string | undefined {
  for (let inner: ItemScope | undefined = scope; inner; inner = inner.isBlock ? inner.parent : undefined) {
    for (const declared of itemsWithMacros(inner)) {
      const own = 'name' in declared.item ? declared.item.name : '';
      const isAlike = own.length > 2 && (name.startsWith(own) || name.endsWith(own));
      const derive = isAlike && declared.kind === 'adt' ? derivesOf(declared).writesMore : undefined;
      if (derive !== undefined) return `\`derive(${derive})\` may declare \`${name}\``;
      const mentions = (attribute: Attribute): boolean =>
        isAlike || (!isInertAttribute(attribute) && wordsIn(attribute.rest).has(name));
      if (!declared.attributes.some(({ attribute }) => mentions(attribute))) continue;
      const use = attributeMacrosOf(declared).find(
        ({ attribute, known }) => known?.writesMore !== false && mentions(attribute),
      );
      if (use) return `\`#[${attributePath(use.attribute)}]\` may declare \`${name}\``;
    }
  }
  return undefined;
}

const attributed = new WeakMap<ItemScope, readonly Declared[]>();

function itemsWithMacros(scope: ItemScope): readonly Declared[] {
  // While the scope's own macros are being resolved, no type is being asked for.
  if (scope.crate.workUnderWay > 0) return NONE;
  const mayHaveMacro = ({ attribute }: Declared['attributes'][number]): boolean =>
    attribute.name === 'derive' || !isInertAttribute(attribute);
  return cached(attributed, scope, () => scope.items.filter(({ attributes }) => attributes.some(mayHaveMacro)));
}
