import { cached } from '../../base/collections.js';
import { attributeMacrosOf } from '../../resolve/attributes/attribute-macros.js';
import { derivesOf } from '../../resolve/attributes/derives.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared, UnexpandedMacro } from '../../resolve/def-map/model.js';

const unexpandedMacros = new WeakMap<Crate, readonly UnexpandedMacro[]>();

/** Why the type may have impls that are not seen: an unknown derive or attribute, or unread code that may name it. */
export function unknownImplsOf(adt: Declared<'adt'>): string | undefined {
  const { scope, item } = adt;
  const { crate } = scope;
  if (crate.isStd) return undefined;
  const derive = derivesOf(adt).writesMore;
  if (derive !== undefined) return `\`derive(${derive})\` may write impls for \`${item.name}\``;
  if (attributeMacrosOf(adt).some(({ known }) => known?.writesMore !== false)) {
    return `an attribute macro may write impls for \`${item.name}\``;
  }
  const all = cached(unexpandedMacros, crate, () =>
    contentsOf(crate, crate.isInRepository ? 'own' : 'dependent').scopes.flatMap((inner) => inner.unexpandedMacros),
  );
  const mayName = (opening: UnexpandedMacro): boolean =>
    opening.words.has(item.name) ||
    (opening.isUnbounded && (opening.words.size === 0 || scope.unexpandedMacros.includes(opening)));
  return all.find(mayName)?.reason;
}
