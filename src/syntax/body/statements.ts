// Picks the items and the macro calls out of a list of statements, without parsing the rest.
import { macroPath, readAttributes, readSimplePath } from '../item-tree/attributes.js';
import type { Keyword } from '../item-tree/item-scan.js';
import type { Attribute, MacroCall } from '../item-tree/item-tree.js';
import { findItem, openItemFragments } from '../item-tree/items.js';
import { is, isName, type Token } from '../lexer/tokens.js';

export interface Statement {
  /** `code` is any stretch of tokens between two items. */
  readonly kind: Keyword | 'code';
  readonly attributes: readonly Attribute[];
  /** Without the attributes. */
  readonly tokens: readonly Token[];
}

function mayEndStatement(token: Token | undefined): boolean {
  return !token || is(token, ';') || is(token, '{') || token.kind === 'fragment';
}

export function statementsIn(written: readonly Token[]): Statement[] {
  const tokens = openItemFragments(written);
  const statements: Statement[] = [];
  let codeFrom = 0;
  const endCode = (end: number): void => {
    if (end > codeFrom) statements.push({ kind: 'code', attributes: [], tokens: tokens.slice(codeFrom, end) });
  };
  for (let at = 0; at < tokens.length; at++) {
    if (at > codeFrom && !mayEndStatement(tokens[at - 1])) continue;
    const attributes: Attribute[] = [];
    const start = readAttributes(tokens, at, attributes, []);
    const extent = findItem(tokens, start)?.extent;
    if (!extent) continue;
    endCode(at);
    statements.push({ kind: extent.keyword, attributes, tokens: tokens.slice(start, extent.end) });
    codeFrom = extent.end;
    at = extent.end - 1;
  }
  endCode(tokens.length);
  return statements;
}

/** The macro call whose input is the group at `at`, if it is one. A path that is a fragment is left empty. */
export function macroCallAt(tokens: readonly Token[], at: number): MacroCall | undefined {
  const [name, input] = [tokens[at - 2], tokens[at]];
  if (input?.kind !== 'group' || !is(tokens[at - 1], '!') || !(isName(name) || name?.kind === 'fragment'))
    return undefined;
  let start = at - 2;
  while (is(tokens[start - 1], '::') && isPathSegment(tokens[start - 2])) start -= 2;
  const { path } = readSimplePath(tokens, is(tokens[start - 1], '::') ? start - 1 : start);
  return { path: macroPath(path), input };
}

const PATH_KEYWORDS = new Set(['self', 'Self', 'super', 'crate']);

function isPathSegment(token: Token | undefined): boolean {
  return isName(token) || (token?.kind === 'word' && PATH_KEYWORDS.has(token.text));
}
