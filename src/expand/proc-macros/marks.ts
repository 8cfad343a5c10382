// The items that a model writes are outlines. They say so with inert attributes, which stay on them wherever they are
// collected, as inside a module that the macro writes.
import { readMeta } from '../../syntax/item-tree/attributes.js';
import type { Item } from '../../syntax/item-tree/item-tree.js';
import { tokenAt } from '../../syntax/lexer/tokens.js';

export const MODELLED = 'rustc_modelled';
export const UNKNOWN_BOUNDS = 'rustc_unknown_bounds';

/** Its members, fields or variants are not all listed. */
export function isModelled({ attributes }: Item): boolean {
  return attributes.some(({ name }) => name === MODELLED);
}

export function withUnknownBounds(impl: Item): Item {
  const mark = readMeta([tokenAt(impl.span.first, 'word', UNKNOWN_BOUNDS)]);
  return { ...impl, attributes: mark ? [mark] : [] };
}

/** The real impl may ask more of its parameters. */
export function hasUnknownBounds({ attributes }: Item): boolean {
  return attributes.some(({ name }) => name === UNKNOWN_BOUNDS);
}
