// Reads a constant expression, such as an array's length, into a small tree.
import type { MacroCall, TypeExpr } from '../item-tree/item-tree.js';
import { contents } from '../lexer/lexer.js';
import { findOutsideAngles, is, isName, touch, type Token } from '../lexer/tokens.js';
import type { Grammar, SyntaxNode } from './grammar.js';
import { child, required, Skeleton, Unreadable } from './skeleton.js';
import { TypeReader } from './type-reader.js';

/** The constant expressions that can be evaluated or compared. */
export type ConstExpr =
  | { readonly kind: 'literal'; readonly text: string }
  | Extract<TypeExpr, { kind: 'path' | 'qualified' }>
  | {
      readonly kind: 'call';
      readonly callee: ConstExpr;
      readonly typeArgs: readonly TypeExpr[];
      readonly args: readonly ConstExpr[];
    }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: ConstExpr }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: ConstExpr; readonly right: ConstExpr }
  | { readonly kind: 'macro'; readonly call: MacroCall }
  | { readonly kind: 'cast'; readonly operand: ConstExpr; readonly type: TypeExpr };

/** Undefined for anything else, such as a method call. */
export function readConstExpr(grammar: Grammar, tokens: readonly Token[]): ConstExpr | undefined {
  const skeleton = new Skeleton().add('const x: x =');
  try {
    addExpression(skeleton, tokens);
    return read(skeleton, required(child(skeleton.add(';').parse(grammar), 'value')));
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

function addExpression(skeleton: Skeleton, tokens: readonly Token[]): void {
  let end = 0;
  for (const [at, token] of tokens.entries()) {
    const next = tokens[at + 1];
    if (at < end) continue;
    // `<T as Trait>::N` and `size_of::<T>()` hold types, which are written another way.
    if (is(token, '<') && (at === 0 || (tokens[at - 1]?.kind === 'punct' && !is(tokens[at - 1], '<')))) {
      end = findOutsideAngles(tokens, at + 1, (inner) => is(inner, '>')) + 1;
      skeleton.addTypes(tokens.slice(at, end));
    } else if (token.kind === 'fragment' && (token.text === 'ty' || token.text === 'path')) {
      addExpression(skeleton, contents(token));
    } else if (token.kind === 'group' && is(tokens[at - 1], '!') && isName(tokens[at - 2])) skeleton.add('()', token);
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
      const type = new TypeReader(skeleton).type(required(child(shape, 'type')));
      return { kind: 'cast', operand: operand(child(shape, 'value')), type };
    }
    case 'call_expression': {
      const callee = required(child(shape, 'function'));
      const isGeneric = callee.type === 'generic_function';
      const typeArgs = isGeneric ? required(child(callee, 'type_arguments')).children : [];
      return {
        kind: 'call',
        callee: operand(isGeneric ? child(callee, 'function') : callee),
        typeArgs: typeArgs.map((type) => new TypeReader(skeleton).type(type)),
        args: required(child(shape, 'arguments')).children.map(operand),
      };
    }
    case 'macro_invocation': {
      const type = new TypeReader(skeleton).type(shape);
      return required(type.kind === 'macro' ? type : undefined);
    }
    case 'identifier':
    case 'scoped_identifier': {
      const path = new TypeReader(skeleton).type(shape);
      return required(path.kind === 'path' || path.kind === 'qualified' ? path : undefined);
    }
    default:
      throw new Unreadable();
  }
}
