import { cached } from '../../base/collections.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { is, touch, type Token } from '../../syntax/lexer/tokens.js';
import { FRAGMENT_KINDS, type FragmentKind } from './fragments.js';

/** One element of a rule's matcher or of its body. */
export type Piece =
  | { readonly kind: 'token'; readonly token: Token }
  | { readonly kind: 'group'; readonly token: Token; readonly pieces: readonly Piece[] }
  | { readonly kind: 'variable'; readonly dollar: Token; readonly name: Token; readonly fragment?: FragmentKind }
  | {
      readonly kind: 'repetition';
      readonly pieces: readonly Piece[];
      readonly separator: readonly Token[];
      readonly operator: string;
      /** Every variable inside it. */
      readonly names: readonly string[];
    };

export interface MacroRule {
  readonly matcher: readonly Piece[];
  /** Read on first use: most rules of a large macro never match. */
  body(): readonly Piece[];
}

const parsed = new WeakMap<Token, readonly MacroRule[]>();

/** The rules of a `macro_rules!` body, up to the first that is malformed. */
export function rulesOf(definition: Token): readonly MacroRule[] {
  return cached(parsed, definition, () => {
    const tokens = contents(definition);
    const rules: MacroRule[] = [];
    for (let at = 0; at < tokens.length; at += 4) {
      const [matcher, arrow, body] = tokens.slice(at, at + 3);
      if (matcher?.kind !== 'group' || !is(arrow, '=>') || body?.kind !== 'group') break;
      let pieces: readonly Piece[] | undefined;
      rules.push({
        matcher: piecesOf(contents(matcher), true),
        body: () => (pieces ??= piecesOf(contents(body), false)),
      });
    }
    return rules;
  });
}

function piecesOf(tokens: readonly Token[], isMatcher: boolean): Piece[] {
  const pieces: Piece[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as Token;
    const next = is(token, '$') ? tokens[at + 1] : undefined;
    const operatorAt = next && is(next, '(') ? findOperator(tokens, at + 2) : -1;
    if (next?.kind === 'word') {
      const fragment =
        isMatcher && is(tokens[at + 2], ':') ? FRAGMENT_KINDS.find((kind) => is(tokens[at + 3], kind)) : undefined;
      pieces.push({ kind: 'variable', dollar: token, name: next, fragment });
      at += fragment ? 3 : 1;
    } else if (next && operatorAt >= 0) {
      const inside = piecesOf(contents(next), isMatcher);
      const operator = (tokens[operatorAt] as Token).text;
      pieces.push({
        kind: 'repetition',
        pieces: inside,
        separator: tokens.slice(at + 2, operatorAt),
        operator,
        names: namesIn(inside),
      });
      at = operatorAt;
    } else if (token.kind === 'group')
      pieces.push({ kind: 'group', token, pieces: piecesOf(contents(token), isMatcher) });
    // Doc comments in a matcher match nothing.
    else if (isMatcher && is(token, '#') && tokens[at + 1]?.start === token.start) at++;
    else pieces.push({ kind: 'token', token });
  }
  return pieces;
}

/** In `$(…)+*` the first sign repeats and the second is an ordinary token, as in rustc. */
function findOperator(tokens: readonly Token[], from: number): number {
  const isOperator = (at: number): boolean => ['*', '+', '?'].some((operator) => is(tokens[at], operator));
  if (isOperator(from)) return from;
  if (isOperator(from + 1)) return from + 1;
  const [first, second] = [tokens[from], tokens[from + 1]];
  return first && second && touch(first, second) && isOperator(from + 2) ? from + 2 : -1;
}

function namesIn(pieces: readonly Piece[]): string[] {
  return pieces.flatMap((piece) => {
    switch (piece.kind) {
      case 'token':
        return [];
      case 'variable':
        return [piece.name.text];
      case 'group':
        return namesIn(piece.pieces);
      case 'repetition':
        return piece.names;
    }
  });
}
