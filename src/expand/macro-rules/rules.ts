// Reads the rules of a `macro_rules!` definition: each is a matcher and a transcriber.
import { Caches, memoOn, Query } from '../../base/caches.js';
import { once } from '../../base/collections.js';
import { isDocComment } from '../../syntax/lexer/doc-comments.js';
import { contents, isInMacroCall } from '../../syntax/lexer/lexer.js';
import { endOfGlued, is, type Token } from '../../syntax/lexer/tokens.js';
import { Unexpandable } from './unexpandable.js';

/** One element of a matcher or a transcriber. */
export type Piece =
  /** One token to rustc, which is several here if it is `<<` or the like. */
  | { readonly kind: 'token'; readonly parts: readonly Token[] }
  | { readonly kind: 'group'; readonly token: Token; readonly pieces: readonly Piece[] }
  /** Only a matcher's has a specifier. */
  | { readonly kind: 'variable'; readonly dollar: Token; readonly name: Token; readonly specifier?: Token }
  | Repetition;

export interface Repetition {
  readonly kind: 'repetition';
  readonly pieces: readonly Piece[];
  readonly separator: readonly Token[];
  readonly operator: string;
  /** Every variable inside it. */
  readonly names: readonly string[];
}

/** Each half is read only when it is needed, since most rules of a large macro never match. They throw `Unexpandable`. */
export interface MacroRule {
  matcher(): readonly Piece[];
  transcriber(): readonly Piece[];
  readonly caches: Caches;
}

const RULES = new Query<void, readonly MacroRule[]>();

/** The rules of a `macro_rules!` body, up to the first that is malformed. */
export function rulesOf(definition: Token): readonly MacroRule[] {
  return memoOn(definition, RULES, () => {
    const tokens = contents(definition);
    const rules: MacroRule[] = [];
    for (let at = 0; at < tokens.length; at += 4) {
      const [matcher, arrow, transcriber] = tokens.slice(at, at + 3);
      if (matcher?.kind !== 'group' || !is(arrow, '=>') || transcriber?.kind !== 'group') break;
      rules.push({
        matcher: () => piecesOf(contents(matcher), true),
        transcriber: once(() => piecesOf(contents(transcriber), false)),
        caches: new Caches(),
      });
    }
    return rules;
  });
}

function piecesOf(tokens: readonly Token[], isMatcher: boolean): Piece[] {
  const pieces: Piece[] = [];
  for (let at = 0; at < tokens.length;) {
    const token = tokens[at] as Token;
    const next = is(token, '$') ? tokens[at + 1] : undefined;
    if (next?.kind === 'word') {
      const specifier = isMatcher && is(tokens[at + 2], ':') ? tokens[at + 3] : undefined;
      pieces.push({ kind: 'variable', dollar: token, name: next, specifier });
      at += specifier ? 4 : 2;
    } else if (next) {
      // `$$` and `${…}` are nightly features.
      if (!is(next, '(')) throw new Unexpandable();
      const inside = piecesOf(contents(next), isMatcher);
      const operatorAt = findOperator(tokens, at + 2);
      const [separator, operator] = [tokens.slice(at + 2, operatorAt), (tokens[operatorAt] as Token).text];
      pieces.push({
        kind: 'repetition',
        pieces: inside,
        separator,
        operator,
        names: variablesIn(inside).map(({ text }) => text),
      });
      at = operatorAt + 1;
    } else if (token.kind === 'group') {
      pieces.push({ kind: 'group', token, pieces: piecesOf(contents(token), isMatcher) });
      at++;
    } else if (isMatcher && isDocComment(token) && !isInMacroCall(token)) {
      // A doc comment in a matcher matches nothing, unless an outer macro has made an attribute of it.
      at += is(tokens[at + 1], '!') ? 3 : 2;
    } else pieces.push({ kind: 'token', parts: tokens.slice(at, (at = endOfGlued(tokens, at))) });
  }
  return pieces;
}

/** In `$(…)+*` the first sign repeats and the second is an ordinary token, as in rustc. */
function findOperator(tokens: readonly Token[], from: number): number {
  const isOperator = (at: number): boolean => ['*', '+', '?'].some((operator) => is(tokens[at], operator));
  const at = isOperator(from) ? from : endOfGlued(tokens, from);
  if (!isOperator(at)) throw new Unexpandable();
  return at;
}

/** The name of each variable among the pieces, at any depth. */
export function variablesIn(pieces: readonly Piece[]): Token[] {
  return pieces.flatMap((piece) => {
    switch (piece.kind) {
      case 'token':
        return [];
      case 'variable':
        return [piece.name];
      case 'group':
      case 'repetition':
        return variablesIn(piece.pieces);
    }
  });
}
