// Reads backwards from a name to the receiver or the type that it is looked up in.
import { angleStep, findOutsideAngles, is, isName, type Token } from '../lexer/tokens.js';
import { isPathSegment } from './statements.js';

/** What stands before the name in `receiver.name(…)` or `Type::name`. */
export type Callee =
  /** `root` is undefined for a receiver that is more than a variable and its fields. */
  | { readonly kind: 'method'; readonly root: Token | undefined; readonly fields: readonly string[] }
  /** `isBracketed` is for `<Type>::name`, where missing arguments take their defaults instead of being inferred. */
  | { readonly kind: 'path'; readonly type: readonly Token[]; readonly isBracketed: boolean };

/** Undefined if the word at `at` is not looked up among a type's methods and constants. */
export function calleeAt(tokens: readonly Token[], at: number): Callee | undefined {
  const [previous, next] = [tokens[at - 1], tokens[at + 1]];
  const hasArguments = is(next, '::') && is(tokens[at + 2], '<');
  if (is(previous, '.')) return is(next, '(') || hasArguments ? receiverBefore(tokens, at - 1) : undefined;
  if (!is(previous, '::') || is(next, '!') || (is(next, '::') && !hasArguments)) return undefined;
  return typeBefore(tokens, at - 1);
}

function receiverBefore(tokens: readonly Token[], dot: number): Callee {
  const fields: string[] = [];
  let at = dot - 1;
  for (let field = tokens[at]; field && is(tokens[at - 1], '.'); field = tokens[(at -= 2)]) {
    if (is(field, 'await') || (!isName(field) && field.kind !== 'literal')) break;
    // `pair.0.1` is lexed with the number `0.1`.
    fields.unshift(...field.text.split('.'));
  }
  const root = tokens[at];
  const before = tokens[at - 1];
  // In `pair.0. name`, the dot is lexed as a part of the number.
  const isContinued = is(before, '::') || is(before, '.') || before?.kind === 'literal';
  const isVariable = (isName(root) || is(root, 'self')) && !isContinued;
  return { kind: 'method', root: isVariable ? root : undefined, fields };
}

function isSegment(token: Token | undefined): boolean {
  if (token?.kind === 'fragment') return token.text === 'ty' || token.text === 'path';
  return isPathSegment(token);
}

function openingAngle(tokens: readonly Token[], closing: number): number {
  for (let at = closing, depth = 0; at >= 0; at--) {
    depth += angleStep(tokens[at] as Token);
    if (depth === 0) return at;
  }
  return -1;
}

function typeBefore(tokens: readonly Token[], colons: number): Callee | undefined {
  let start = colons - 1;
  if (is(tokens[start], '>')) {
    const opening = openingAngle(tokens, start);
    if (opening < 0 || isName(tokens[opening - 1])) return undefined;
    if (!is(tokens[opening - 1], '::')) {
      const type = tokens.slice(opening + 1, start);
      const namesTrait = findOutsideAngles(type, 0, (token) => is(token, 'as')) < type.length;
      return namesTrait ? undefined : { kind: 'path', type, isBracketed: true };
    }
    start = opening - 2;
  }
  if (!isSegment(tokens[start])) return undefined;
  while (is(tokens[start - 1], '::') && isSegment(tokens[start - 2])) start -= 2;
  if (is(tokens[start - 1], '::') && is(tokens[--start - 1], '>')) return undefined;
  const type = tokens.slice(start, colons);
  return { kind: 'path', type, isBracketed: type[0]?.kind === 'fragment' && type[0].text === 'ty' };
}
