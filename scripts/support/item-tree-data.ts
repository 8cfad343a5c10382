import type { Grammar } from '../../src/syntax/tree-sitter/grammar.js';
import { itemTreeOfFile } from '../../src/syntax/item-tree/items.js';
import { contents } from '../../src/syntax/lexer/lexer.js';
import type { SourceFile, Token } from '../../src/syntax/lexer/tokens.js';

function isToken(value: unknown): value is Token {
  return typeof value === 'object' && value !== null && 'source' in value;
}

/** A file's outline as text, with every body read in the end. */
export function itemTreeData(grammar: Grammar, source: SourceFile, skipsBodies: boolean): string {
  const isDoc = (token: Token): boolean => /^\/[/*]/.test(source.text.slice(token.start, token.start + 2));
  // Doc comments are tokens inside a macro's input, but not in a body that is read later, where they document nothing.
  const flatten = (token: Token): unknown[] =>
    isDoc(token) ? [] : [token.kind, token.text, token.start, token.end, ...contents(token).flatMap(flatten)];
  return JSON.stringify(itemTreeOfFile(grammar, source, skipsBodies), (_, value: unknown) =>
    isToken(value) ? flatten(value).join(' ') : value,
  );
}
