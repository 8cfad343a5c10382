import { LimitReached } from '../../base/limits.js';
import { contents } from '../lexer/lexer.js';
import { is, splitAtCommas, type Token } from '../lexer/tokens.js';
import type { Grammar } from '../tree-sitter/grammar.js';
import { Unreadable } from '../tree-sitter/skeleton.js';
import { NONE, readAttributes, readVisibility } from './attributes.js';
import { readType } from './declarations.js';
import type { Attribute, Field, ItemOf, TypeExpr } from './item-tree.js';
import { openItemFragments } from './items.js';

export interface Variant {
  readonly name: string;
  readonly attributes: readonly Attribute[];
  readonly body: Token | undefined;
}

/** A type that cannot be read is `_`. */
export function readTypeLeniently(grammar: Grammar, tokens: readonly Token[]): TypeExpr {
  try {
    return readType(grammar, tokens);
  } catch (error) {
    if (error instanceof Unreadable || error instanceof LimitReached) return { kind: 'inferred' };
    throw error;
  }
}

/** An enum's variants; a struct or union is one variant of its own name. */
export function variantsOf(adt: ItemOf<'adt'>): Variant[] {
  if (adt.form !== 'enum') return [{ name: adt.name, attributes: NONE, body: adt.body }];
  const tokens = adt.body ? openItemFragments(contents(adt.body)) : NONE;
  const variants: Variant[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const attributes: Attribute[] = [];
    at = readAttributes(tokens, at, attributes);
    const [name, next] = [tokens[at], tokens[at + 1]];
    if (name?.kind === 'word')
      variants.push({ name: name.text, attributes, body: next?.kind === 'group' ? next : undefined });
    while (at < tokens.length && !is(tokens[at], ',')) at++;
  }
  return variants;
}

/** The fields of every variant, in order. */
export function fieldsOf(grammar: Grammar, adt: ItemOf<'adt'>): Field[] {
  return variantsOf(adt).flatMap(({ body, attributes: variantAttributes }) =>
    splitAtCommas(body ? openItemFragments(contents(body)) : NONE).map((tokens, position) => {
      const attributes: Attribute[] = [];
      const { visibility, end } = readVisibility(tokens, readAttributes(tokens, 0, attributes));
      const isNamed = is(body, '{');
      const name = isNamed ? (tokens[end]?.text ?? '') : String(position);
      const type = readTypeLeniently(grammar, tokens.slice(isNamed ? end + 2 : end));
      return { name, visibility, attributes, variantAttributes, type };
    }),
  );
}
