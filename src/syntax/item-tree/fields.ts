// Reads the variants and fields of a type, when they are first asked for.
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
  /** Where the name stands, or for a struct, its first token. */
  readonly token: Token;
  readonly attributes: readonly Attribute[];
  readonly body: Token | undefined;
  /** What stands after its `=`, up to the next comma. */
  readonly discriminant?: readonly Token[];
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
  if (adt.form !== 'enum') return [{ name: adt.name, token: adt.span.first, attributes: NONE, body: adt.body }];
  const tokens = adt.body ? openItemFragments(contents(adt.body)) : NONE;
  const variants: Variant[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const attributes: Attribute[] = [];
    at = readAttributes(tokens, at, attributes);
    const [name, next] = [tokens[at], tokens[at + 1]];
    const body = next?.kind === 'group' ? next : undefined;
    const equals = at + (body ? 2 : 1);
    while (at < tokens.length && !is(tokens[at], ',')) at++;
    if (name?.kind !== 'word') continue;
    const variant = { name: name.text, token: name, attributes, body };
    variants.push(is(tokens[equals], '=') ? { ...variant, discriminant: tokens.slice(equals + 1, at) } : variant);
  }
  return variants;
}

/** A field whose type has not been parsed. */
export interface FieldTokens extends Pick<Field, 'visibility' | 'attributes' | 'span'> {
  /** Undefined in a tuple. */
  readonly name: Token | undefined;
  readonly type: readonly Token[];
}

export function fieldTokensOf({ body }: Variant): FieldTokens[] {
  return splitAtCommas(body ? openItemFragments(contents(body)) : NONE).map((tokens) => {
    const attributes: Attribute[] = [];
    const { visibility, end } = readVisibility(tokens, readAttributes(tokens, 0, attributes));
    const isNamed = is(body, '{');
    const last = tokens.at(-1) as Token;
    return {
      name: isNamed ? tokens[end] : undefined,
      visibility,
      attributes,
      type: tokens.slice(isNamed ? end + 2 : end),
      span: { first: tokens[end] ?? last, last },
    };
  });
}

/** The fields of every variant, in order. */
export function fieldsOf(grammar: Grammar, adt: ItemOf<'adt'>): Field[] {
  return variantsOf(adt).flatMap((variant) =>
    fieldTokensOf(variant).map(({ name, visibility, attributes, type, span }, position) => ({
      name: name?.text ?? String(position),
      visibility,
      attributes,
      variantAttributes: variant.attributes,
      type: readTypeLeniently(grammar, type),
      span,
    })),
  );
}
