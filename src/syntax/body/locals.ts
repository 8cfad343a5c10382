// The variables whose types are written down. Statements are never parsed. Wherever a pattern may stand, the names in
// it are forgotten: forgetting too many costs a finding, but keeping one too many would invent a type.
import type { Attribute } from '../item-tree/item-tree.js';
import type { Parameter } from '../item-tree/signature.js';
import { contents } from '../lexer/lexer.js';
import { is, isName, type Token } from '../lexer/tokens.js';

/** A variable whose type is written down. */
export interface Local {
  readonly name: Token;
  readonly type: readonly Token[];
  readonly attributes: readonly Attribute[];
  readonly parameter: Parameter | undefined;
  /** The blocks around its declaration, outermost first. */
  readonly blocks: readonly Token[];
  /** What the name means in builds that leave this declaration out. */
  readonly hidden: Local | undefined;
}

export type Locals = ReadonlyMap<string, Local>;

const FOLLOWS_NO_BINDING = ['.', '::', '(', '!'];
const STARTS_CLOSURE = new Set(['async', 'gen', 'yield']);

export function withLocal(locals: Locals, local: Omit<Local, 'hidden'>): Locals {
  return new Map(locals).set(local.name.text, { ...local, hidden: locals.get(local.name.text) });
}

/** Forgets every name that the tokens could bind if they were a pattern. */
export function withoutBindings(locals: Locals, tokens: readonly Token[]): Locals {
  let left = locals;
  for (const [at, token] of tokens.entries()) {
    if (left.size === 0) break;
    if (token.kind === 'group' || token.kind === 'fragment') left = withoutBindings(left, contents(token));
    else if (isName(token) && left.has(token.text) && !FOLLOWS_NO_BINDING.some((text) => is(tokens[at + 1], text))) {
      left = new Map([...left].filter(([name]) => name !== token.text));
    }
  }
  return left;
}

export function indexFrom(tokens: readonly Token[], from: number, ...texts: readonly string[]): number {
  for (let at = from; at < tokens.length; at++) if (texts.some((text) => is(tokens[at], text))) return at;
  return -1;
}

/** Whether a `|` after `previous` can open a closure's parameters, rather than being an operator. */
export function mayOpenClosure(previous: Token | undefined): boolean {
  if (!previous) return true;
  if (isName(previous)) return STARTS_CLOSURE.has(previous.text);
  return previous.kind !== 'literal' && !is(previous, '(') && !is(previous, '?');
}

/** For each arm of a `match`, the earliest index at which its pattern can start, and the index of its `=>`. */
export function armPatterns(tokens: readonly Token[]): Map<number, number> {
  const arms = new Map<number, number>();
  for (let from = 0, arrow = indexFrom(tokens, 0, '=>'); arrow >= 0; arrow = indexFrom(tokens, from, '=>')) {
    const before = from === 0 ? [] : tokens.slice(from, arrow);
    arms.set(
      from + before.findIndex((token) => is(token, ',') || is(token, '{') || token.kind === 'fragment') + 1,
      arrow,
    );
    from = arrow + 1;
  }
  return arms;
}
