// Parses the header of one item with tree-sitter, into item tree data.
import { findOutsideAngles, is, splitAtCommas, type Token } from '../lexer/tokens.js';
import type { Grammar } from '../tree-sitter/grammar.js';
import { child, childOfType, required, Skeleton, Unreadable } from '../tree-sitter/skeleton.js';
import { TypeReader } from '../tree-sitter/type-reader.js';
import { macroPath, NONE, readSimplePath } from './attributes.js';
import type { ItemExtent } from './item-scan.js';
import type { Bound, Declaration, Generics, TypeExpr, WherePredicate } from './item-tree.js';
import { readUseTree } from './use-tree.js';

const NO_GENERICS: Generics = { params: NONE, predicates: NONE };

/** Reads the item that `extent` found at `from`. Undefined for one that declares nothing of interest. */
export function readDeclaration(
  grammar: Grammar,
  tokens: readonly Token[],
  from: number,
  { keyword, keywordAt, end }: ItemExtent,
): Declaration | undefined {
  const last = required(tokens[end - 1]);
  const body = is(last, '{') ? last : undefined;
  const name = tokens[keywordAt + 1]?.text ?? '';
  const afterName = (): Token[] => tokens.slice(keywordAt + 2, end - 1);
  const has = (qualifier: string): boolean => tokens.slice(from, keywordAt).some((token) => is(token, qualifier));
  switch (keyword) {
    case 'fn':
      return { kind: 'function', name, signature: tokens.slice(from, end - 1), body };
    case 'use':
      return { kind: 'use', imports: readUseTree(tokens.slice(keywordAt + 1, end - 1)) };
    case 'mod':
      return { kind: 'module', name, body };
    case 'extern crate':
      return {
        kind: 'extern-crate',
        crate: required(tokens[keywordAt + 2]).text,
        name: required(tokens[end - 2]).text,
      };
    case 'extern block':
      return { kind: 'extern-block', body: last };
    case 'struct':
    case 'enum':
    case 'union':
      return { kind: 'adt', form: keyword, name, ...readAdt(grammar, afterName(), body) };
    case 'trait': {
      if (!body) throw new Unreadable('a trait alias');
      const { generics, bounds: supertraits } = readBounded(grammar, afterName());
      return { kind: 'trait', name, isAuto: has('auto'), isUnsafe: has('unsafe'), generics, supertraits, body };
    }
    case 'type':
      return { kind: 'alias', name, isDefault: has('default'), ...readAlias(grammar, afterName()) };
    case 'impl':
      if (has('default')) throw new Unreadable('a `default impl`, which is a nightly feature');
      return readImpl(grammar, tokens.slice(keywordAt + 1, end - 1), required(body), has('unsafe'));
    case 'const':
    case 'static':
      return readConstant(tokens.slice(keywordAt + (name === 'mut' ? 2 : 1), end - 1), keyword === 'static');
    case 'macro_rules':
      return { kind: 'macro-definition', name: required(tokens[keywordAt + 2]).text, body: tokens[keywordAt + 3] };
    case 'macro':
      return { kind: 'macro-definition', name, body: undefined };
    case 'macro call': {
      const { path, end: bang } = readSimplePath(tokens, keywordAt);
      return { kind: 'macro-call', call: { path: macroPath(path), input: required(tokens[bang + 1]) } };
    }
  }
}

/** @throws Unreadable */
export function readType(grammar: Grammar, tokens: readonly Token[]): TypeExpr {
  const skeleton = new Skeleton().add('type x =').addTypes(tokens).add(';');
  return new TypeReader(skeleton).type(required(child(skeleton.parse(grammar), 'type')));
}

/** Reads `<…>: Bounds where …`, each part optional. @throws Unreadable */
export function readBounded(grammar: Grammar, tokens: readonly Token[]): { generics: Generics; bounds: Bound[] } {
  if (tokens.length === 0) return { generics: NO_GENERICS, bounds: [] };
  const { before, predicates } = takeWhereClause(grammar, tokens);
  const skeleton = new Skeleton().add('trait x').addTypes(before).add('{}');
  const shape = skeleton.parse(grammar);
  const reader = new TypeReader(skeleton);
  return {
    generics: reader.generics(child(shape, 'type_parameters'), predicates),
    bounds: reader.bounds(child(shape, 'bounds')),
  };
}

function takeWhereClause(
  grammar: Grammar,
  tokens: readonly Token[],
): { before: Token[]; predicates: WherePredicate[] } {
  const at = findOutsideAngles(tokens, 0, (token) => is(token, 'where'));
  const predicates = splitAtCommas(tokens.slice(at + 1)).flatMap((predicate) => readPredicate(grammar, predicate));
  return { before: tokens.slice(0, at), predicates };
}

/** The subject is parsed as a type argument, since the grammar allows only some types before the colon. */
function readPredicate(grammar: Grammar, tokens: readonly Token[]): WherePredicate[] {
  const colon = findOutsideAngles(tokens, 0, (token) => is(token, ':'));
  if (colon === tokens.length) throw new Unreadable();
  if (colon === tokens.length - 1) return [];
  if (tokens[0]?.kind === 'lifetime')
    return [{ binder: NONE, subject: { kind: 'lifetime', name: tokens[0].text }, bounds: NONE }];
  const subjectAt = is(tokens[0], 'for') ? tokens.findIndex((token) => is(token, '>')) + 1 : 0;
  const skeleton = new Skeleton().add('impl x where x <').addTypes(tokens.slice(subjectAt, colon)).add('>');
  skeleton.addTypes(tokens.slice(colon)).add('{}');
  const predicate = required(childOfType(skeleton.parse(grammar), 'where_clause')?.children[0]);
  const reader = new TypeReader(skeleton);
  return [
    {
      binder: tokens.slice(0, subjectAt).flatMap((token) => (token.kind === 'lifetime' ? token.text : [])),
      subject: reader.type(required(child(required(child(predicate, 'left')), 'type_arguments')?.children[0])),
      bounds: reader.bounds(child(predicate, 'bounds')),
    },
  ];
}

function readAdt(
  grammar: Grammar,
  header: Token[],
  braces: Token | undefined,
): { generics: Generics; body: Token | undefined } {
  const at = findOutsideAngles(header, 0, (token) => is(token, '(') || is(token, 'where'));
  const body = is(header[at], '(') ? header.splice(at, 1)[0] : braces;
  const { generics, bounds } = readBounded(grammar, header);
  if (bounds.length > 0) throw new Unreadable();
  return { generics, body };
}

function readAlias(
  grammar: Grammar,
  tokens: Token[],
): { generics: Generics; bounds: Bound[]; type: TypeExpr | undefined } {
  const equals = findOutsideAngles(tokens, 0, (token) => is(token, '='));
  const where = findOutsideAngles(tokens, equals, (token) => is(token, 'where'));
  const type = equals < tokens.length ? readType(grammar, tokens.slice(equals + 1, where)) : undefined;
  return { ...readBounded(grammar, [...tokens.slice(0, equals), ...tokens.slice(where)]), type };
}

function readImpl(grammar: Grammar, header: readonly Token[], body: Token, isUnsafe: boolean): Declaration {
  const { before, predicates } = takeWhereClause(grammar, header);
  const skeleton = new Skeleton().add('impl').addTypes(before).add('{}');
  const shape = skeleton.parse(grammar);
  const reader = new TypeReader(skeleton);
  const trait = child(shape, 'trait');
  const traitAt = trait ? before.indexOf(skeleton.tokenAt(trait)) : -1;
  const bang = traitAt >= 0 ? traitAt - 1 : before.findIndex((token) => token.kind === 'fragment') - 1;
  return {
    kind: 'impl',
    generics: reader.generics(child(shape, 'type_parameters'), predicates),
    isUnsafe,
    trait: trait && reader.path(trait),
    isNegative: !!trait && is(before[bang], '!'),
    self: reader.type(required(child(shape, 'type'))),
    body,
  };
}

function readConstant(tokens: readonly Token[], isStatic: boolean): Declaration {
  const equals = findOutsideAngles(tokens, 0, (token) => is(token, '='));
  const name = required(tokens[0]).text;
  return { kind: 'constant', name, isStatic, type: tokens.slice(2, equals), value: tokens.slice(equals + 1) };
}
