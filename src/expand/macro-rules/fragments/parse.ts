// Where a fragment of each kind ends. Follows `parse_nonterminal` in rustc_parse.
import { readAttributes, readVisibility } from '../../../syntax/item-tree/attributes.js';
import { scanItem } from '../../../syntax/item-tree/item-scan.js';
import { is } from '../../../syntax/lexer/tokens.js';
import { isFragment, type Cursor } from './cursor.js';
import { skipExpression } from './expressions.js';
import { isLiteral, type FragmentKind } from './kinds.js';
import { skipPattern, skipSinglePattern } from './patterns.js';
import { skipPath, skipType } from './types.js';

/** Moves past a fragment that may begin at the cursor. @throws Unexpandable, LimitReached */
export function skipFragment(kind: FragmentKind, cursor: Cursor): void {
  switch (kind) {
    case 'tt':
    case 'ident':
    case 'lifetime':
      return cursor.bump();
    case 'block':
      return cursor.require(cursor.eat('{') || cursor.eatFragment('block'));
    case 'literal':
      cursor.eat('-');
      return cursor.require(cursor.eatIf(isLiteral(cursor.token)));
    case 'vis':
      return skipVisibility(cursor);
    case 'ty':
      return skipType(cursor);
    case 'path':
      return skipPath(cursor, 'type');
    case 'meta':
      return skipMeta(cursor);
    case 'expr':
    case 'expr_2021':
      return skipExpression(cursor);
    case 'pat':
      return skipPattern(cursor);
    case 'pat_param':
      return skipSinglePattern(cursor);
    case 'item':
      cursor.at = readAttributes(cursor.tokens, cursor.at, []);
      return cursor.require(eatItem(cursor, true));
    case 'stmt':
      return skipStatement(cursor);
  }
}

function skipVisibility(cursor: Cursor): void {
  if (!cursor.eatFragment('vis')) cursor.at = readVisibility(cursor.tokens, cursor.at).end;
}

function skipMeta(cursor: Cursor): void {
  if (cursor.eatFragment('meta')) return;
  if (cursor.eat('unsafe')) return cursor.require(cursor.eat('('));
  skipPath(cursor, 'module');
  if (!cursor.eatKind('group') && cursor.eat('=')) skipExpression(cursor);
}

function eatItem(cursor: Cursor, takesMacroCalls: boolean): boolean {
  if (cursor.eatFragment('item')) return true;
  const start = cursor.at;
  skipVisibility(cursor);
  const extent = scanItem(cursor.tokens, cursor.at);
  if (!extent || (extent.keyword === 'macro call' && !takesMacroCalls)) {
    cursor.require(cursor.at === start);
    return false;
  }
  cursor.at = extent.end;
  const last = cursor.tokens[extent.end - 1];
  cursor.require(is(last, ';') || is(last, '{') || isFragment(last, 'block'));
  return true;
}

/** The `;` after a `let` or an expression is no part of the fragment. */
function skipStatement(cursor: Cursor): void {
  cursor.at = readAttributes(cursor.tokens, cursor.at, []);
  if (cursor.eatFragment('stmt') || cursor.eat(';')) return;
  if (cursor.eat('let')) {
    skipPattern(cursor);
    if (cursor.eat(':')) skipType(cursor);
    if (!cursor.eat('=')) return;
    skipExpression(cursor);
    if (cursor.eat('else')) cursor.require(cursor.eat('{') || cursor.eatFragment('block'));
    return;
  }
  // These qualify an item only outside a block.
  const isName = cursor.sees('default') || cursor.sees('safe');
  if (isName || !eatItem(cursor, false)) skipExpression(cursor, 'statement');
}
