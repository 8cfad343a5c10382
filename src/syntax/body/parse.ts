// Parses statements and expressions into the body tree, with tree-sitter, one level of brackets at a time. Nothing is
// parsed until a rule asks for it, and the caller keeps the tree only as long as it needs it.
import { NONE, plainSegment, readAttributes } from '../item-tree/attributes.js';
import { readTypeLeniently } from '../item-tree/fields.js';
import type { Attribute } from '../item-tree/item-tree.js';
import { findItem, openItemFragments } from '../item-tree/items.js';
import { contents } from '../lexer/lexer.js';
import { is, isName, splitAtCommas, type Token } from '../lexer/tokens.js';
import type { Grammar, SyntaxNode } from '../tree-sitter/grammar.js';
import { child, childOfType, required, Unreadable } from '../tree-sitter/skeleton.js';
import type { Arm, BlockExpr, ClosureParam, Element, Expr, FieldInit, PathExpr, Stmt } from './body-tree.js';
import { readLevel, type Level } from './level.js';
import { readPattern } from './patterns.js';
import { macroCallAt } from './statements.js';

const CONTINUES_AFTER_BRACES = new Set(['else', 'as', 'in']);
const NOTHING: Expr = { kind: 'other', operands: NONE };

export function parseBlock(grammar: Grammar, group: Token): BlockExpr {
  return { ...parseStatements(grammar, contents(group)), group };
}

/** Statements with no braces of their own. */
export function parseStatements(grammar: Grammar, written: readonly Token[]): BlockExpr {
  const tokens = openItemFragments(written);
  const inner: Attribute[] = [];
  const statements: Stmt[] = [];
  for (let at = 0; at < tokens.length;) {
    const attributes: Attribute[] = [];
    const start = readAttributes(tokens, at, attributes, inner);
    const first = tokens[start];
    if (!first) break;
    const item = itemAt(tokens, start, attributes);
    at = item?.end ?? endOfCode(tokens, start);
    if (item) statements.push(item.statement);
    else if (!is(first, ';')) {
      const code = tokens.slice(start, at);
      const read = readLevel(grammar, 'statements', code, (level, nodes) =>
        nodes.flatMap(
          (node, index) => readStatement(level, node, index === 0 ? attributes : NONE, is(code.at(-1), ';')) ?? [],
        ),
      );
      statements.push(...(read ?? [{ kind: 'unparsed', tokens: code, attributes, first } as const]));
    }
  }
  return { kind: 'block', group: undefined, attributes: inner, statements };
}

export function parseExpression(grammar: Grammar, tokens: readonly Token[]): Expr {
  const elements = parseElements(grammar, tokens);
  const [only] = elements;
  const isOne = only?.attributes.length === 0 && elements.length === 1 && !is(tokens.at(-1), ',');
  return isOne ? only.value : { kind: 'list', elements };
}

/** Expressions between commas, or the two parts of `value; length`. */
export function parseElements(grammar: Grammar, tokens: readonly Token[]): readonly Element[] {
  const [first] = tokens;
  if (!first) return NONE;
  if (tokens.length === 1 && isName(first)) return [{ attributes: NONE, first, value: pathOfName(first) }];
  const elements = readLevel(grammar, 'elements', tokens, (level, nodes) =>
    nodes.map((node) => ({ ...level.attributed(node), value: readExpression(level, node) })),
  );
  return elements ?? [{ attributes: NONE, first, value: { kind: 'unparsed', tokens } }];
}

/** Match arms. Undefined if they cannot be parsed. */
export function parseArms(grammar: Grammar, tokens: readonly Token[]): readonly Arm[] | undefined {
  return readLevel(grammar, 'arms', tokens, (level, nodes) =>
    nodes.map((node) => {
      const head = required(child(node, 'pattern'));
      const guard = child(head, 'condition');
      return {
        ...level.attributed(node),
        pattern: readPattern(
          level,
          head.children.find((part) => part !== guard),
        ),
        guard: guard && readExpression(level, guard),
        value: readExpression(level, required(child(node, 'value'))),
      };
    }),
  );
}

export function pathOfName(name: Token): PathExpr {
  return { kind: 'path', path: { isGlobal: false, segments: [plainSegment(name)] }, written: [name] };
}

/** An item, or a macro call that is a whole statement. */
function itemAt(
  tokens: readonly Token[],
  start: number,
  attributes: readonly Attribute[],
): { statement: Stmt; end: number } | undefined {
  const extent = findItem(tokens, start)?.extent;
  const first = tokens[start];
  if (!extent || !first) return undefined;
  const { keyword, end } = extent;
  if (keyword !== 'macro call') {
    return { statement: { kind: 'item', keyword, tokens: tokens.slice(start, end), attributes, first }, end };
  }
  const inputAt = is(tokens[end - 1], ';') ? end - 2 : end - 1;
  const hasEnded = is(tokens[inputAt], '{') && !is(tokens[end], '.') && !is(tokens[end], '?');
  const call = hasEnded || inputAt < end - 1 || end === tokens.length ? macroCallAt(tokens, inputAt) : undefined;
  return call && { statement: { kind: 'macro', call, attributes, first }, end };
}

/** A place at which a statement certainly ends. tree-sitter finds any other ends before it. */
function endOfCode(tokens: readonly Token[], start: number): number {
  for (let at = start; at < tokens.length; at++) {
    const next = tokens[at + 1];
    if (is(tokens[at], ';')) return at + 1;
    if (!is(tokens[at], '{')) continue;
    const startsAnother = next?.kind === 'word' ? !CONTINUES_AFTER_BRACES.has(next.text) : next?.kind === 'lifetime';
    if (startsAnother || is(next, '#')) return at + 1;
  }
  return tokens.length;
}

function readStatement(
  level: Level,
  node: SyntaxNode,
  attributes: readonly Attribute[],
  hasSemicolon: boolean,
): Stmt | undefined {
  if (node.type === 'empty_statement') return undefined;
  const first = level.skeleton.tokenAt(node);
  if (node.type !== 'let_declaration') {
    const value = readExpression(level, node.type === 'expression_statement' ? required(node.children[0]) : node);
    const isMacro = value.kind === 'macro' && first.kind !== 'fragment' && first.kind !== 'group';
    return isMacro ? { ...value, attributes, first } : { kind: 'expression', value, hasSemicolon, attributes, first };
  }
  const [value, otherwise] = [child(node, 'value'), child(node, 'alternative')];
  return {
    kind: 'let',
    attributes,
    first,
    pattern: readPattern(level, child(node, 'pattern')),
    type: level.type(child(node, 'type')),
    value: value && readExpression(level, value),
    otherwise: otherwise && readExpression(level, otherwise),
  };
}

/** @throws Unreadable */
function readExpression(level: Level, node: SyntaxNode): Expr {
  const { skeleton, grammar } = level;
  const part = (field: string): Expr => readExpression(level, required(child(node, field)));
  const operands = (): Expr[] => node.children.map((inner) => readExpression(level, inner));
  const inside = (): readonly Token[] => contents(skeleton.lastTokenOf(node));
  switch (node.type) {
    case 'identifier': {
      const token = skeleton.tokenAt(node);
      if (token.kind === 'word') return is(token, '_') ? NOTHING : pathOfName(token);
      return token.text === 'path' ? level.path(node) : parseExpression(grammar, contents(token));
    }
    case 'scoped_identifier':
    case 'generic_function':
      return level.path(node);
    case 'integer_literal':
    case 'boolean_literal':
      return { kind: 'literal', token: skeleton.tokenAt(node) };
    case 'unit_expression':
      return parseExpression(grammar, inside());
    case 'array_expression':
      return { kind: 'list', elements: parseElements(grammar, inside()) };
    case 'index_expression':
      return {
        kind: 'other',
        operands: [readExpression(level, required(node.children[0])), parseExpression(grammar, inside())],
      };
    case 'field_expression':
      return { kind: 'field', base: part('value'), name: skeleton.lastTokenOf(node) };
    case 'call_expression':
      return readCall(level, required(child(node, 'function')), parseElements(grammar, inside()));
    case 'struct_expression':
      return parseStruct(grammar, level.path(required(child(node, 'name'))), inside());
    case 'reference_expression':
      if (is(skeleton.tokenAt(node, 1), 'raw') && !isStartOf(level, node, 'value')) {
        return { kind: 'other', operands: [part('value')] };
      }
      return readReference(skeleton.tokenAt(node), !!childOfType(node, 'mutable_specifier'), part('value'));
    case 'type_cast_expression':
      return { kind: 'cast', operand: part('value'), type: required(level.type(child(node, 'type'))) };
    case 'macro_invocation':
      return level.macro(node);
    case 'block': {
      const token = skeleton.tokenAt(node, childOfType(node, 'label') ? 2 : 0);
      return token.kind === 'group' ? parseBlock(grammar, token) : parseExpression(grammar, contents(token));
    }
    case 'closure_expression': {
      const params = required(child(node, 'parameters')).children.map((param) => readParam(level, param));
      const body = child(node, 'body') ? part('body') : NOTHING;
      return { kind: 'closure', params, output: level.type(child(node, 'return_type')), body };
    }
    case 'let_condition':
      return { kind: 'let', pattern: readPattern(level, child(node, 'pattern')), value: part('value') };
    case 'let_chain':
      return { kind: 'let-chain', parts: operands() };
    case 'if_expression': {
      const otherwise = child(node, 'alternative') && part('alternative');
      return { kind: 'if', condition: part('condition'), then: part('consequence'), otherwise };
    }
    case 'while_expression':
      return { kind: 'if', condition: part('condition'), then: part('body'), otherwise: undefined };
    case 'for_expression':
      return {
        kind: 'for',
        pattern: readPattern(level, child(node, 'pattern')),
        iterator: part('value'),
        body: part('body'),
      };
    case 'match_expression': {
      const arms = parseArms(grammar, inside());
      if (arms) return { kind: 'match', keyword: level.skeleton.tokenAt(node), scrutinee: part('value'), arms };
      return { kind: 'other', operands: [part('value'), { kind: 'unparsed', tokens: inside() }] };
    }
    case 'label':
      return NOTHING;
    case 'assignment_expression':
    case 'async_block':
    case 'await_expression':
    case 'binary_expression':
    case 'break_expression':
    case 'compound_assignment_expr':
    case 'const_block':
    case 'continue_expression':
    case 'else_clause':
    case 'loop_expression':
    case 'range_expression':
    case 'return_expression':
    case 'try_expression':
    case 'unary_expression':
    case 'unsafe_block':
      return { kind: 'other', operands: operands() };
    default:
      throw new Unreadable();
  }
}

function isStartOf({ skeleton }: Level, node: SyntaxNode, field: string): boolean {
  return skeleton.tokenAt(required(child(node, field))) === skeleton.tokenAt(node, 1);
}

function readReference(ampersand: Token, isMutable: boolean, operand: Expr): Expr {
  return is(ampersand, '&') ? { kind: 'reference', isMutable, operand } : { kind: 'other', operands: [operand] };
}

function readCall(level: Level, callee: SyntaxNode, args: readonly Element[]): Expr {
  const { skeleton, grammar } = level;
  const method = callee.type === 'generic_function' ? required(child(callee, 'function')) : callee;
  const name = method.type === 'field_expression' ? skeleton.lastTokenOf(method) : undefined;
  if (name?.kind !== 'word') return { kind: 'call', callee: readExpression(level, callee), args };
  const receiver = required(child(method, 'value'));
  const turbofish = method === callee ? undefined : child(callee, 'type_arguments');
  const typeArgs = turbofish ? splitAtCommas(skeleton.tokensOf(turbofish).slice(1, -1)) : NONE;
  return {
    kind: 'method-call',
    receiver: readExpression(level, receiver),
    written: skeleton.tokensOf(receiver),
    name,
    typeArgs: typeArgs.map((tokens) => readTypeLeniently(grammar, tokens)),
    args,
  };
}

function readParam(level: Level, node: SyntaxNode): ClosureParam {
  const isTyped = node.type === 'parameter';
  return {
    ...level.attributed(node),
    pattern: readPattern(level, isTyped ? child(node, 'pattern') : node),
    type: isTyped ? level.type(child(node, 'type')) : undefined,
  };
}

function parseStruct(grammar: Grammar, path: PathExpr, tokens: readonly Token[]): Expr {
  // On the left of an assignment, `..` stands alone.
  const hasBareRest = is(tokens.at(-1), '..') && (tokens.length === 1 || is(tokens.at(-2), ','));
  const read = readLevel(grammar, 'fields', hasBareRest ? tokens.slice(0, -1) : tokens, (level, nodes): Expr => {
    const rest = nodes.find(({ type }) => type === 'base_field_initializer');
    const fields = nodes.filter((node) => node !== rest).map((node) => readField(level, node));
    const base = rest ? readExpression(level, required(rest.children[0])) : hasBareRest ? NOTHING : undefined;
    return { kind: 'struct', path, fields, base };
  });
  return read ?? { kind: 'unparsed', tokens };
}

function readField(level: Level, node: SyntaxNode): FieldInit {
  const attributed = level.attributed(node);
  const value = child(node, 'value');
  return {
    ...attributed,
    name: attributed.first,
    value: value ? readExpression(level, value) : pathOfName(attributed.first),
  };
}
