// rustc gives up on a crate when an impl or a bound names a trait that does not exist. By then it has resolved names and
// checked every other header, so only the faults that it finds by checking the types in a body stay hidden.
import { Query } from '../base/caches.js';
import { withinLimits } from '../base/limits.js';
import { anyOf, NEVER, without, type Condition } from '../cfg/condition.js';
import { contentsOf } from '../resolve/crates/contents.js';
import type { Crate } from '../resolve/def-map/crate.js';
import type { Declared } from '../resolve/def-map/model.js';
import { presumably } from '../resolve/def-map/readings.js';
import { resolvePath } from '../resolve/paths/paths.js';
import { readTypeLeniently } from '../syntax/item-tree/fields.js';
import type { Bound, Generics, Path, TypeExpr } from '../syntax/item-tree/item-tree.js';
import { parametersOf, returnTypeOf, signatureOf } from '../syntax/item-tree/signature.js';
import { forEachType } from '../syntax/item-tree/visit.js';
import { wordsIn } from '../syntax/lexer/token-text.js';
import { is } from '../syntax/lexer/tokens.js';
import { traitBounds } from '../types/lower/bounds.js';
import { activeFieldsOf } from '../types/lower/fields.js';

const UNCHECKED = new Query<Crate, Condition>();

/** It reads every header of the crate, so ask only about a fault that is proved. */
export function whereBodiesAreNotChecked(crate: Crate): Condition {
  const find = (): Condition => {
    const { writtenImpls, traits, types, functions } = contentsOf(crate, 'own');
    const headers = [...writtenImpls, ...traits, ...types, ...functions].flatMap((item) =>
      traitsInHeader(item).map((path) => whereMissing(item, path, item.when)),
    );
    const fields = types
      .filter(({ item: { body } }) => body && wordsIn([body]).has('dyn'))
      .flatMap((adt) =>
        activeFieldsOf(adt).flatMap(({ field, when }) => traitsIn(field.type).map((it) => whereMissing(adt, it, when))),
      );
    return anyOf([...headers, ...fields]);
  };
  return crate.caches.get(UNCHECKED, crate, () => withinLimits(find, () => NEVER));
}

function whereMissing({ scope }: Declared, trait: Path, used: Condition): Condition {
  const found = presumably(anyOf(resolvePath(scope, trait, 'type').map(({ when }) => when)));
  return found === NEVER ? NEVER : without(presumably(used), found);
}

function pathsOf(bounds: readonly Bound[]): Path[] {
  return traitBounds(bounds).map(({ path }) => path);
}

function boundsIn({ predicates }: Generics): Path[] {
  return predicates.flatMap(({ bounds }) => pathsOf(bounds));
}

function traitsIn(type: TypeExpr | undefined): Path[] {
  const paths: Path[] = [];
  if (type) forEachType(type, (part) => void ('bounds' in part && paths.push(...pathsOf(part.bounds))));
  return paths;
}

function traitsInHeader({ item, scope }: Declared<'impl' | 'trait' | 'adt' | 'function'>): Path[] {
  if (item.kind === 'adt') return boundsIn(item.generics);
  if (item.kind === 'trait') return [...boundsIn(item.generics), ...pathsOf(item.supertraits)];
  if (item.kind === 'impl')
    return [...boundsIn(item.generics), ...traitsIn(item.self), ...(item.trait ? [item.trait] : [])];
  const words = wordsIn(item.signature);
  const hasBounds =
    is(item.signature[item.signature.findIndex((it) => is(it, 'fn')) + 2], '<') ||
    ['where', 'impl', 'dyn'].some((word) => words.has(word));
  // A parameter with an attribute may be absent, and its bounds with it.
  if (!hasBounds || parametersOf(item).some(({ attributes }) => attributes.length > 0)) return [];
  const { grammar } = scope.crate.analysis;
  const signature = signatureOf(grammar, item);
  if (!signature) return [];
  const inputs = parametersOf(item).map(({ type }) => readTypeLeniently(grammar, type));
  return [...boundsIn(signature.generics), ...[...inputs, returnTypeOf(grammar, item)].flatMap(traitsIn)];
}
