// Reads a function's parameters and result, when they are first asked for.
import { cached } from '../../base/collections.js';
import { contents } from '../lexer/lexer.js';
import { findOutsideAngles, is, isName, splitAtCommas, tokenAt, type Token } from '../lexer/tokens.js';
import type { Grammar } from '../tree-sitter/grammar.js';
import { Unreadable } from '../tree-sitter/skeleton.js';
import { pathType } from '../tree-sitter/type-reader.js';
import { NONE, readAttributes } from './attributes.js';
import { readBounded } from './declarations.js';
import { readTypeLeniently } from './fields.js';
import type { Attribute, GenericParam, Generics, ItemOf, TypeExpr, WherePredicate } from './item-tree.js';

type Function = ItemOf<'function'>;

export interface Parameter {
  readonly attributes: readonly Attribute[];
  /** Undefined where the pattern is more than a name. */
  readonly name: Token | undefined;
  /** Empty for `self` with no type, and for a parameter that is only a type. */
  readonly pattern: readonly Token[];
  /** `&self` has the type `&Self`. */
  readonly type: readonly Token[];
}

export interface Signature {
  /** Each parameter of type `impl Trait` adds one. */
  readonly generics: Generics;
  readonly types: ReadonlyMap<Parameter, TypeExpr>;
}

const parameters = new WeakMap<Function, readonly Parameter[]>();
const signatures = new WeakMap<Function, Signature | null>();

function parts({ signature }: Function): {
  generics: Token[];
  list: Token | undefined;
  output: Token[];
  where: Token[];
} {
  const from = signature.findIndex((token) => is(token, 'fn')) + 2;
  const listAt = findOutsideAngles(signature, from, (token) => is(token, '('));
  const whereAt = findOutsideAngles(signature, listAt, (token) => is(token, 'where'));
  const output = signature.slice(listAt + 2, whereAt);
  return { generics: signature.slice(from, listAt), list: signature[listAt], output, where: signature.slice(whereAt) };
}

/** The type after `->`, if one is written. */
export function returnTypeOf(grammar: Grammar, item: Function): TypeExpr | undefined {
  const { output } = parts(item);
  return output.length > 0 ? readTypeLeniently(grammar, output) : undefined;
}

export function isAsync({ signature }: Function): boolean {
  return signature
    .slice(
      0,
      signature.findIndex((token) => is(token, 'fn')),
    )
    .some((token) => is(token, 'async'));
}

/** The name that a pattern binds to the whole value: `x` or `mut x`. */
function plainBinding(pattern: readonly Token[]): Token | undefined {
  const [name, ...more] = is(pattern[0], 'mut') ? pattern.slice(1) : pattern;
  return more.length === 0 && (isName(name) || is(name, 'self')) ? name : undefined;
}

function readParameter(written: readonly Token[]): Parameter {
  const attributes: Attribute[] = [];
  const tokens = written.slice(readAttributes(written, 0, attributes));
  const colon = tokens.findIndex((token) => is(token, ':'));
  const pattern = colon < 0 ? NONE : tokens.slice(0, colon);
  if (colon >= 0) return { attributes, name: plainBinding(pattern), pattern, type: tokens.slice(colon + 1) };
  const name = tokens.at(-1);
  if (!name || !is(name, 'self')) return { attributes, name: undefined, pattern, type: tokens };
  const reference = is(tokens[0], '&') ? tokens.slice(0, -1) : NONE;
  return { attributes, name, pattern, type: [...reference, tokenAt(name, 'word', 'Self')] };
}

/** Needs no parser. */
export function parametersOf(item: Function): readonly Parameter[] {
  return cached(parameters, item, () => {
    const { list } = parts(item);
    return list ? splitAtCommas(contents(list)).map(readParameter) : NONE;
  });
}

export function selfParameterOf(item: Function): Parameter | undefined {
  const [first] = parametersOf(item);
  return is(first?.name, 'self') ? first : undefined;
}

/** Undefined if the generics cannot be read. */
export function signatureOf(grammar: Grammar, item: Function): Signature | undefined {
  const signature = cached(signatures, item, () => {
    try {
      return readSignature(grammar, item);
    } catch (error) {
      if (error instanceof Unreadable) return null;
      throw error;
    }
  });
  return signature ?? undefined;
}

function readSignature(grammar: Grammar, item: Function): Signature {
  const written = parts(item);
  const { generics } = readBounded(grammar, [...written.generics, ...written.where]);
  const params: GenericParam[] = [...generics.params];
  const predicates: WherePredicate[] = [...generics.predicates];
  const withParam = (type: TypeExpr, name: Token): TypeExpr => {
    if (type.kind === 'reference') return { ...type, target: withParam(type.target, name) };
    if (type.kind !== 'impl') return type;
    const token = tokenAt(name, 'word', `impl … of ${name.text}`);
    params.push({ kind: 'type', name: token.text, token, default: undefined });
    predicates.push({ binder: NONE, subject: pathType(token), bounds: type.bounds });
    return pathType(token);
  };
  const types = new Map<Parameter, TypeExpr>();
  for (const parameter of parametersOf(item)) {
    if (parameter.name) types.set(parameter, withParam(readTypeLeniently(grammar, parameter.type), parameter.name));
  }
  return { generics: { params, predicates }, types };
}
