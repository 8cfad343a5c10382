// Finds the method calls and `Type::name` paths in a body.
import type { Expr, PathExpr } from '../../syntax/body/body-tree.js';
import type { CallSearch } from '../../syntax/body/call-search.js';
import type { TypeExpr } from '../../syntax/item-tree/item-tree.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import type { BodyOwner } from '../body/body.js';
import type { BodyPlace } from '../body/place.js';
import { walkBody } from '../body/walk.js';

/** What stands before the name in `receiver.name(…)` or `Type::name`. */
export type Callee = { readonly written: readonly Token[] } & (
  | { readonly kind: 'method'; readonly receiver: Expr }
  /** `isBracketed` is for `<Type>::name`, where missing arguments take their defaults instead of being inferred. */
  | { readonly kind: 'path'; readonly type: TypeExpr; readonly isBracketed: boolean }
);

export interface Call {
  readonly name: Token;
  readonly callee: Callee;
  readonly place: BodyPlace;
}

/** Undefined if the expression looks up no name among a type's methods and constants. */
export function callOf(expr: Expr, place: BodyPlace): Call | undefined {
  if (expr.kind === 'path' || expr.kind === 'qualified') return callByPath(expr, place);
  if (expr.kind !== 'method-call') return undefined;
  return { name: expr.name, callee: { kind: 'method', receiver: expr.receiver, written: expr.written }, place };
}

function callByPath(expr: PathExpr, place: BodyPlace): Call | undefined {
  const segments = expr.kind === 'path' ? expr.path.segments : expr.segments;
  const name = segments.at(-1)?.token;
  if (!name || (expr.kind === 'path' ? segments.length < 2 : segments.length > 1 || expr.trait)) return undefined;
  const nameAt = expr.written.lastIndexOf(name);
  const written = nameAt > 0 ? expr.written.slice(0, nameAt - 1) : [];
  if (expr.kind === 'qualified') {
    return { name, callee: { kind: 'path', type: expr.self, isBracketed: true, written: written.slice(1, -1) }, place };
  }
  const type: TypeExpr = { kind: 'path', path: { ...expr.path, segments: segments.slice(0, -1) } };
  const isBracketed = written[0]?.kind === 'fragment' && written[0].text === 'ty';
  return { name, callee: { kind: 'path', type, isBracketed, written }, place };
}

/** The calls that one of the searches wants, leaving out the items inside the body. @throws LimitReached */
export function callsIn(owner: BodyOwner, searches: readonly CallSearch[]): Call[] {
  const calls: Call[] = [];
  const add = (call: Call | undefined): void => {
    if (!call) return;
    const { name, callee } = call;
    const type = callee.kind === 'path' ? (callee.written.at(-1)?.text ?? '') : undefined;
    if (searches.some((search) => search.matches(name.text, type))) calls.push(call);
  };
  walkBody(owner, {
    enters: ({ input }) => searches.some((search) => search.mayMatch(input)),
    expression: (expr, place) => add(callOf(expr, place)),
    pattern: (pattern, place) => add(pattern.kind === 'constant' ? callOf(pattern.path, place) : undefined),
  });
  return calls;
}
