// Whether two versions of a file are the same program: the same tokens, whatever the comments and the layout.
import { contents, lex, UNREADABLE } from './lexer.js';
import { textAt } from './places.js';
import { touch, type SourceFile, type Token } from './tokens.js';

export function haveSameTokens(before: SourceFile, after: SourceFile): boolean {
  const [old, now] = [lex(before), lex(after)];
  return old.damage.length + now.damage.length > 0 ? before.text === after.text : areSame(old.tokens, now.tokens);
}

function areSame(old: readonly Token[], now: readonly Token[]): boolean {
  return (
    old.length === now.length &&
    old.every((token, at) => isSame(token, now[at] as Token) && isJoined(old, at) === isJoined(now, at))
  );
}

function isSame(old: Token, now: Token): boolean {
  if (old.kind !== now.kind || old.text !== now.text || old.text === UNREADABLE) return false;
  if (old.kind !== 'group') return true;
  return (!old.children && !now.children && textAt(old) === textAt(now)) || areSame(contents(old), contents(now));
}

/** The lexer leaves `>>` and `<=` in two pieces, which a macro can tell from `> >` and `< =`. */
function isJoined(tokens: readonly Token[], at: number): boolean {
  const [token, next] = [tokens[at] as Token, tokens[at + 1]];
  return /^[<>]$/.test(token.text) && next?.kind === 'punct' && /^[<>=-]/.test(next.text) && touch(token, next);
}
