// Where a path, a type or a list of bounds ends. Follows `path.rs` and `ty.rs` in rustc_parse.
import { is, isRaw } from '../../../syntax/lexer/tokens.js';
import { isFragment, type Cursor } from './cursor.js';

/** Generic arguments need a `::` before them in an expression, and a module's path has none. */
export type PathStyle = 'type' | 'expression' | 'module';

export function seesQualifiedPath(cursor: Cursor): boolean {
  return cursor.sees('<') || cursor.sees('<<');
}

export function skipPath(cursor: Cursor, style: PathStyle): void {
  if (cursor.eatFragment('path', 'ty')) return;
  if (seesQualifiedPath(cursor)) {
    cursor.skipAngles();
    cursor.require(cursor.sees('::'));
  }
  cursor.eat('::');
  do {
    cursor.require(cursor.eatSegment());
    if (style !== 'module') skipArguments(cursor, style);
    // `a::*` and `a::{…}` are the path `a`, and then the rest of an import.
  } while (!is(cursor.next, '*') && !is(cursor.next, '{') && cursor.eat('::'));
}

function skipArguments(cursor: Cursor, style: PathStyle): void {
  const hasSeparator = (is(cursor.next, '<') || is(cursor.next, '(')) && cursor.eat('::');
  if (style !== 'type' && !hasSeparator) return;
  if (seesQualifiedPath(cursor) || cursor.sees('<-')) cursor.skipAngles();
  else if (cursor.eat('(')) skipReturnType(cursor);
  else cursor.require(!hasSeparator);
}

function skipReturnType(cursor: Cursor): void {
  if (cursor.eat('->')) skipType(cursor, false);
}

export function skipType(cursor: Cursor, allowsPlus = true): void {
  if (cursor.eatFragment('ty')) return;
  cursor.nested(() => skipTypeBeforePlus(cursor));
  if (allowsPlus && eatPlus(cursor)) skipBounds(cursor);
}

function skipTypeBeforePlus(cursor: Cursor): void {
  if (cursor.eat('(') || cursor.eat('[') || cursor.eat('!') || cursor.eat('_')) return;
  if (cursor.eat('*')) {
    cursor.require(cursor.eat('const') || cursor.eat('mut'));
    return skipType(cursor, false);
  }
  if (cursor.eat('&') || cursor.eat('&&')) {
    cursor.eatKind('lifetime');
    cursor.eat('mut');
    return skipType(cursor, false);
  }
  if (cursor.eat('impl') || eatDyn(cursor) || cursor.sees('?')) return skipBounds(cursor);
  if (cursor.eatKind('lifetime')) return cursor.require(cursor.sees('+'));
  const hasBinder = cursor.eat('for');
  if (hasBinder) cursor.skipAngles();
  if (cursor.sees('unsafe') || cursor.sees('extern') || cursor.sees('fn')) return skipFunctionPointer(cursor);
  const takesBang = !hasBinder && !seesQualifiedPath(cursor);
  skipPath(cursor, 'type');
  if (takesBang && cursor.eat('!')) cursor.require(cursor.eatKind('group'));
}

/** Before `::`, `<` or `!`, a `dyn` is read as a name. As a keyword it would end the type at the same place. */
function eatDyn(cursor: Cursor): boolean {
  const { token, next } = cursor;
  if (!token || !is(token, 'dyn') || isRaw(token) || !next) return false;
  return cursor.eatIf(next.kind !== 'punct' || is(next, '?'));
}

function skipFunctionPointer(cursor: Cursor): void {
  cursor.eat('unsafe');
  if (cursor.eat('extern') && !cursor.eatKind('literal')) cursor.eatFragment('literal', 'expr');
  cursor.require(cursor.eat('fn') && cursor.eat('('));
  skipReturnType(cursor);
}

/** rustc would split a `+=` in two. */
function eatPlus(cursor: Cursor): boolean {
  cursor.require(!cursor.sees('+='));
  return cursor.eat('+');
}

function skipBounds(cursor: Cursor): void {
  while (eatBound(cursor) && eatPlus(cursor));
}

function eatBound(cursor: Cursor): boolean {
  if (cursor.eatKind('lifetime') || cursor.eat('(')) return true;
  if (cursor.eat('use')) {
    cursor.skipAngles();
    return true;
  }
  // The modifiers of nightly Rust.
  cursor.require(!['!', '~', '[', 'const', 'async'].includes(cursor.text));
  const start = cursor.at;
  if (cursor.eat('for')) cursor.skipAngles();
  cursor.eat('?');
  if (cursor.at === start && !seesPath(cursor)) return false;
  skipPath(cursor, 'type');
  return true;
}

export function seesPath(cursor: Cursor): boolean {
  return cursor.sees('::') || seesQualifiedPath(cursor) || isFragment(cursor.token, 'path') || cursor.seesSegment();
}
