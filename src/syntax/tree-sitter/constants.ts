import type { MacroCall, Path } from '../item-tree/item-tree.js';
import { contents } from '../lexer/lexer.js';
import { is, isName, touch, type Token } from '../lexer/tokens.js';
import type { Grammar, SyntaxNode } from './grammar.js';
import { child, required, Skeleton, Unreadable } from './skeleton.js';
import { TypeReader } from './type-reader.js';

/** The constant expressions that can be evaluated without types. */
export type ConstExpr =
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'path'; readonly path: Path }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: ConstExpr }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: ConstExpr; readonly right: ConstExpr }
  | { readonly kind: 'macro'; readonly call: MacroCall }
  | { readonly kind: 'cast'; readonly operand: ConstExpr; readonly type: string };

/** Undefined for anything else, such as a call. */
export function readConstExpr(grammar: Grammar, tokens: readonly Token[]): ConstExpr | undefined {
  const skeleton = new Skeleton().add('const x: x =');
  addExpression(skeleton, tokens);
  try {
    return read(skeleton, required(child(skeleton.add(';').parse(grammar), 'value')));
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

function addExpression(skeleton: Skeleton, tokens: readonly Token[]): void {
  for (const [at, token] of tokens.entries()) {
    const next = tokens[at + 1];
    if (token.kind === 'group' && is(tokens[at - 1], '!') && isName(tokens[at - 2])) skeleton.add('()', token);
    else if (token.kind === 'group' || token.kind === 'fragment') {
      skeleton.add(is(token, '[') ? '[' : '(', token);
      addExpression(skeleton, contents(token));
      skeleton.add(is(token, '[') ? ']' : ')');
    } else if (token.kind === 'literal' || is(token, 'true') || is(token, 'false')) skeleton.add('0', token);
    else if (token.kind === 'word') skeleton.add(token.text === 'as' ? 'as' : 'x', token);
    else skeleton.add(token.text, token, next?.kind === 'punct' && touch(token, next) ? '' : ' ');
  }
}

function read(skeleton: Skeleton, shape: SyntaxNode): ConstExpr {
  const operand = (part: SyntaxNode | undefined): ConstExpr => read(skeleton, required(part));
  switch (shape.type) {
    case 'integer_literal':
      return { kind: 'literal', text: skeleton.tokenAt(shape).text };
    case 'parenthesized_expression':
      return operand(shape.children[0]);
    case 'unary_expression':
      return { kind: 'unary', operator: skeleton.tokenAt(shape).text, operand: operand(shape.children[0]) };
    case 'binary_expression': {
      const [left, right] = [required(child(shape, 'left')), required(child(shape, 'right'))];
      const between = skeleton.tokensOf(shape, right.start).slice(skeleton.tokensOf(left).length);
      const operator = between.map((token) => token.text).join('');
      return { kind: 'binary', operator, left: operand(left), right: operand(right) };
    }
    case 'type_cast_expression': {
      const type = required(skeleton.tokensOf(shape).findLast((token) => token.kind === 'word')).text;
      return { kind: 'cast', operand: operand(child(shape, 'value')), type };
    }
    case 'macro_invocation': {
      const type = new TypeReader(skeleton).type(shape);
      return required(type.kind === 'macro' ? type : undefined);
    }
    default:
      return { kind: 'path', path: new TypeReader(skeleton).path(shape) };
  }
}
