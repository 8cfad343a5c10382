import { contents } from './lexer.js';
import type { Token } from './tokens.js';

export const CLOSER: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

/** The tokens as text, with a space between each two. */
export function tokenText(tokens: readonly Token[]): string {
  return tokens
    .map((token) => {
      if (token.kind === 'fragment') return tokenText(contents(token));
      if (token.kind === 'group') return `${token.text}${tokenText(contents(token))}${CLOSER[token.text] ?? ''}`;
      return token.text;
    })
    .join(' ');
}

/** Every word among the tokens, at any depth. */
export function wordsIn(tokens: readonly Token[], words = new Set<string>()): Set<string> {
  for (const token of tokens) {
    if (token.kind === 'word') words.add(token.text);
    else if (token.kind === 'group' || token.kind === 'fragment') wordsIn(contents(token), words);
  }
  return words;
}
