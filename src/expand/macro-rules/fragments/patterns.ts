// Where a pattern ends. Follows `pat.rs` in rustc_parse.
import { isFragment, type Cursor } from './cursor.js';
import { isLiteral } from './kinds.js';
import { seesPath, skipPath } from './types.js';

/** A pattern with its `|` alternatives. */
export function skipPattern(cursor: Cursor): void {
  cursor.eat('|');
  do skipSinglePattern(cursor);
  while (cursor.eat('|'));
  cursor.require(!cursor.sees('||'));
}

export function skipSinglePattern(cursor: Cursor): void {
  while (eatPrefix(cursor));
  if (cursor.eatFragment('pat') || cursor.eat('(') || cursor.eat('[') || cursor.eat('_') || cursor.eat('!')) return;
  if (eatRange(cursor)) return;
  if (eatLiteral(cursor)) return void eatRange(cursor);
  const start = cursor.at;
  skipPath(cursor, 'expression');
  const isBinding = cursor.at === start + 1 && cursor.tokens[start]?.kind === 'word';
  if (isBinding && cursor.eat('@')) cursor.nested(() => skipSinglePattern(cursor));
  else if (cursor.eat('!')) cursor.require(cursor.eatKind('group'));
  else if (!cursor.eat('(') && !cursor.eat('{')) eatRange(cursor);
}

/** Moves past a `&`, `box`, `mut` or `ref`, and says whether another may follow. */
function eatPrefix(cursor: Cursor): boolean {
  if (cursor.eat('ref')) {
    cursor.eat('mut');
    // A binding ends at its name, where a path would go on.
    const after = cursor.next;
    cursor.require(!after || after.kind === 'fragment' || !CONTINUES_PATH_PATTERN.has(after.text));
    return false;
  }
  return (
    cursor.eat('&') ||
    cursor.eat('&&') ||
    cursor.eat('mut') ||
    (cursor.sees('box') && cursor.eatIf(cursor.seesKeyword()))
  );
}

const CONTINUES_PATH_PATTERN = new Set(['::', '(', '{', '!', '..', '..=', '...']);

function eatLiteral(cursor: Cursor): boolean {
  const isNegative = cursor.eat('-');
  const isFound = cursor.eatIf(isLiteral(cursor.token) || isFragment(cursor.token, 'expr'));
  cursor.require(isFound || !isNegative);
  return isFound;
}

/** The operator of a range, and its end if it has one. */
function eatRange(cursor: Cursor): boolean {
  if (!cursor.eat('..') && !cursor.eat('..=') && !cursor.eat('...')) return false;
  if (!eatLiteral(cursor) && seesPath(cursor)) skipPath(cursor, 'expression');
  return true;
}
