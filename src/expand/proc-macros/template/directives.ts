// The grammar of a template's `@` directives. Everything between them is Rust.
import { is, type Token } from '../../../syntax/lexer/tokens.js';

/** A mistake in a model, as opposed to an input that it does not cover. */
export class TemplateError extends Error {}

export interface Branch {
  /** Empty for `@else`. */
  readonly test: readonly Token[];
  readonly body: Token;
}

export type Claim = 'impls' | 'methods' | 'names' | 'public' | 'unknown';

export type Directive = { readonly end: number } & (
  | { readonly kind: 'if'; readonly branches: readonly Branch[] }
  | { readonly kind: 'for'; readonly over: readonly Token[]; readonly body: Token }
  | { readonly kind: 'let'; readonly name: string; readonly body: Token }
  | { readonly kind: 'use'; readonly name: string }
  | { readonly kind: 'claim'; readonly claim: Claim; readonly list: Token | undefined }
);

const CLAIMS: readonly Claim[] = ['impls', 'methods', 'names', 'public', 'unknown'];

/** The rest of a template's tokens come from the macro's input, and are never directives or variables. */
export function isFromTemplate(token: Token | undefined): boolean {
  return token?.source.path === '';
}

function headAndBody(tokens: readonly Token[], from: number): Branch & { end: number } {
  const at = tokens.findIndex((token, index) => index >= from && is(token, '{') && !is(tokens[index - 1], '$'));
  if (at < 0) throw new TemplateError(`\`@${tokens[from - 1]?.text ?? ''}\` needs a body in braces`);
  return { test: tokens.slice(from, at), body: tokens[at] as Token, end: at + 1 };
}

/** The directive that starts at `at`, if one does. */
export function directiveAt(tokens: readonly Token[], at: number): Directive | undefined {
  if (!is(tokens[at], '@') || !isFromTemplate(tokens[at])) return undefined;
  const word = tokens[at + 1]?.text ?? '';
  const next = tokens[at + 2];
  switch (word) {
    case 'if': {
      const branches = [headAndBody(tokens, at + 2)];
      for (let last = branches[0]; last; last = branches.at(-1)) {
        const { end } = last;
        if (!is(tokens[end], '@') || !is(tokens[end + 1], 'else')) return { kind: 'if', branches, end };
        branches.push(headAndBody(tokens, is(tokens[end + 2], 'if') ? end + 3 : end + 2));
      }
      return undefined;
    }
    case 'for': {
      const { test: over, body, end } = headAndBody(tokens, at + 2);
      return { kind: 'for', over, body, end };
    }
    case 'let': {
      const { body, end } = headAndBody(tokens, at + 2);
      return { kind: 'let', name: next?.text ?? '', body, end };
    }
    case 'use':
      return { kind: 'use', name: next?.text ?? '', end: at + 3 };
  }
  const claim = CLAIMS.find((name) => name === word);
  if (!claim) throw new TemplateError(`\`@${word}\` is no directive here`);
  const list = is(next, '(') ? next : undefined;
  return { kind: 'claim', claim, list, end: at + (list ? 3 : 2) };
}

/** Where the item that starts at `from` ends: after a `;` or braces that are no directive's or variable's. */
export function endOfItem(tokens: readonly Token[], from: number): number {
  for (let at = from; at < tokens.length;) {
    const directive = directiveAt(tokens, at);
    const isEnd = is(tokens[at], ';') || (is(tokens[at], '{') && !is(tokens[at - 1], '$'));
    at = directive?.end ?? at + 1;
    if (isEnd) return is(tokens[at], ';') ? at + 1 : at;
  }
  return tokens.length;
}
