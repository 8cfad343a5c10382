// Looks for words in code without lexing it. A body that has not been lexed is searched as text, so the words of its
// comments and strings count too.
import type { Token } from '../lexer/tokens.js';

export const CFG_WORDS: ReadonlySet<string> = new Set(['cfg', 'cfg_attr', 'cfg_select']);

const WORD = /[\w\u0080-\uffff]+|!/g;

/** Whether `test` accepts one of the words, at any depth. A `!` is a word here. */
export function someWord(tokens: readonly Token[], test: (word: string) => boolean): boolean {
  return tokens.some(({ kind, text, children, source, start, end }) => {
    if (children) return someWord(children, test);
    if (kind === 'word' || text === '!') return test(text);
    const code =
      kind === 'group' ? source.text.slice(start, end) : kind === 'literal' && text.includes('{') ? text : '';
    return code.match(WORD)?.some((word) => test(word)) ?? false;
  });
}

export function wordsAnywhereIn(tokens: readonly Token[]): Set<string> {
  const words = new Set<string>();
  someWord(tokens, (word) => !words.add(word));
  return words;
}

export function hasCfg(token: Token): boolean {
  return someWord([token], (word) => CFG_WORDS.has(word));
}
