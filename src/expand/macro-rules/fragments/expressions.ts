// Where an expression ends. Follows `expr.rs` in rustc_parse.
//
// Operands and binary operators take turns until no operator follows. Precedence does not move that point, except
// after a range, so it is not modelled.
import { readAttributes } from '../../../syntax/item-tree/attributes.js';
import { is } from '../../../syntax/lexer/tokens.js';
import { isFragment, type Cursor } from './cursor.js';
import { isLiteral, mayBeginExpression } from './kinds.js';
import { skipPattern, skipSinglePattern } from './patterns.js';
import { seesQualifiedPath, skipPath, skipType } from './types.js';

/** In a condition, braces end the expression. In a statement, an expression that ends in a block is complete. */
export type Position = 'value' | 'condition' | 'statement';

const BINARY = new Set('+ - * / % ^ & | << >> && || == != < <= > >='.split(' '));
const ASSIGNMENT = new Set('= += -= *= /= %= ^= &= |= <<= >>='.split(' '));
const UNARY = new Set(['!', '-', '*']);
const RANGE = new Set(['..', '..=']);

export function skipExpression(cursor: Cursor, position: Position = 'value'): void {
  cursor.nested(() => {
    if (position === 'statement' && eatBlockStatement(cursor)) return;
    skipOperations(cursor, position === 'condition' ? position : 'value', false);
  });
}

function skipOperations(cursor: Cursor, position: Position, hasOperand: boolean): void {
  for (let isInRange = false; ; hasOperand = false) {
    if (!hasOperand) {
      skipAttributes(cursor);
      if (!RANGE.has(cursor.text)) skipOperand(cursor, position);
    }
    while (cursor.eat('as')) skipType(cursor, false);
    const operator = cursor.text;
    const isRange = RANGE.has(operator);
    // A range takes no second range and no assignment. Which outer expression does, depends on precedence.
    cursor.require(!(isInRange && (isRange || ASSIGNMENT.has(operator))) && operator !== '<-' && operator !== '...');
    if (!cursor.eatIf(isRange || BINARY.has(operator) || ASSIGNMENT.has(operator))) return;
    isInRange ||= isRange;
    if (isRange && !seesOperand(cursor, position)) return requireNoOperator(cursor);
  }
}

function seesOperand(cursor: Cursor, position: Position): boolean {
  return mayBeginExpression(cursor) && !(position === 'condition' && cursor.sees('{'));
}

function seesOperator({ text }: Cursor): boolean {
  return BINARY.has(text) || ASSIGNMENT.has(text) || RANGE.has(text) || text === 'as';
}

function requireNoOperator(cursor: Cursor): void {
  cursor.require(!seesOperator(cursor) && !seesPostfix(cursor));
}

function seesPostfix({ text }: Cursor): boolean {
  return text === '.' || text === '?' || text === '(' || text === '[';
}

/** True if the statement began with a block-like expression, in which case all of it has been passed. */
function eatBlockStatement(cursor: Cursor): boolean {
  // Whether a forwarded expression is block-like cannot be seen from outside.
  if (cursor.eatFragment('expr')) cursor.require(!seesOperator(cursor) && !cursor.sees('(') && !cursor.sees('['));
  else if (!eatBraceMacro(cursor) && !eatBlockLike(cursor)) return false;
  if (cursor.sees('.') || cursor.sees('?')) {
    skipPostfix(cursor);
    skipOperations(cursor, 'value', true);
  }
  return true;
}

function eatBraceMacro(cursor: Cursor): boolean {
  const { tokens } = cursor;
  let at = cursor.at + Number(cursor.sees('::'));
  while (tokens[at]?.kind === 'word' && is(tokens[at + 1], '::')) at += 2;
  if (!is(tokens[at + 1], '!') || !is(tokens[at + 2], '{')) return false;
  if (!cursor.sees('::') && !isFragment(cursor.token, 'path') && !cursor.seesSegment()) return false;
  cursor.at = at + 3;
  return true;
}

function skipAttributes(cursor: Cursor): void {
  cursor.at = readAttributes(cursor.tokens, cursor.at, []);
}

function skipOperand(cursor: Cursor, position: Position): void {
  for (; ; skipAttributes(cursor)) {
    if (cursor.eat('&') || cursor.eat('&&')) {
      if (is(cursor.next, 'const') || is(cursor.next, 'mut')) cursor.eatIf(cursor.eat('raw'));
      cursor.eat('mut');
    } else if (!cursor.eatIf(UNARY.has(cursor.text))) break;
  }
  if (eatOpenEnded(cursor, position)) return;
  if (!eatBlockLike(cursor)) skipAtom(cursor, position);
  skipPostfix(cursor);
}

function skipPostfix(cursor: Cursor): void {
  while (seesPostfix(cursor)) {
    if (!cursor.eat('.')) cursor.bump();
    else if (cursor.token?.kind === 'literal') {
      // In `a.0.b` the lexer has `0` and `.`, but in `a.0. b` it has `0.`.
      cursor.require(!cursor.text.endsWith('.'));
      cursor.bump();
    } else if (!cursor.eatFragment('literal')) {
      cursor.require(!cursor.sees('match') && cursor.eatKind('word'));
      if (cursor.eat('::')) cursor.skipAngles();
    }
  }
}

function skipAtom(cursor: Cursor, position: Position): void {
  if (cursor.eatIf(isLiteral(cursor.token)) || cursor.eatFragment('expr')) return;
  if (cursor.eat('(') || cursor.eat('[') || cursor.eat('_')) return;
  // A forwarded path is a whole expression, with no `!` or `{…}` after it. At the start of a statement it is not.
  if (cursor.eatFragment('path'))
    return cursor.require(!cursor.sees('!') && (position !== 'value' || !cursor.sees('{')));
  const isQualified = seesQualifiedPath(cursor);
  cursor.require(!isFragment(cursor.token, 'ty') && !(cursor.sees('builtin') && is(cursor.next, '#')));
  skipPath(cursor, 'expression');
  if (cursor.eat('!')) cursor.require(!isQualified && cursor.eatKind('group'));
  else if (position !== 'condition') cursor.eat('{');
}

function skipBlock(cursor: Cursor): void {
  cursor.require(cursor.eat('{') || cursor.eatFragment('block'));
}

function eatBlockLike(cursor: Cursor): boolean {
  if (cursor.eat('{') || cursor.eatFragment('block')) return true;
  if (cursor.eatKind('lifetime')) cursor.require(cursor.eat(':') && cursor.nested(() => eatBlockLike(cursor)));
  else if (cursor.eat('unsafe') || cursor.eat('const') || cursor.eat('loop')) skipBlock(cursor);
  else if (cursor.eat('while') || cursor.eat('match')) skipConditionAndBlock(cursor);
  else if (cursor.eat('if')) skipIf(cursor);
  else if (!is(cursor.next, '<') && cursor.eat('for')) {
    skipPattern(cursor);
    cursor.require(cursor.eat('in'));
    skipConditionAndBlock(cursor);
  } else {
    // The blocks of nightly Rust.
    cursor.require(
      !((cursor.sees('try') || cursor.sees('gen')) && startsBlockOrClosure(cursor) && cursor.seesKeyword()),
    );
    return false;
  }
  return true;
}

function skipConditionAndBlock(cursor: Cursor): void {
  skipExpression(cursor, 'condition');
  skipBlock(cursor);
}

function skipIf(cursor: Cursor): void {
  do {
    skipConditionAndBlock(cursor);
    if (!cursor.eat('else')) return;
  } while (cursor.eat('if'));
  skipBlock(cursor);
}

function startsBlockOrClosure({ next }: Cursor): boolean {
  return is(next, '{') || is(next, 'move') || is(next, '|') || is(next, '||') || isFragment(next, 'block');
}

/** The expressions that start with a keyword or a `|`, and take all that follows as their operand. */
function eatOpenEnded(cursor: Cursor, position: Position): boolean {
  if (cursor.eat('let')) {
    skipPattern(cursor);
    cursor.require(cursor.eat('='));
    skipExpression(cursor, position);
    return true;
  }
  const isContinue = cursor.eat('continue');
  const isBreak = !isContinue && cursor.eat('break');
  if (!isContinue && !isBreak && !cursor.eat('return') && !cursor.eat('yield'))
    return eatClosureOrAsync(cursor, position);
  if (isContinue || isBreak) cursor.require(!(cursor.eatKind('lifetime') && cursor.sees(':')));
  if (!isContinue && seesOperand(cursor, isBreak ? position : 'value')) {
    skipExpression(cursor);
    requireNoOperator(cursor);
  } else skipPostfix(cursor);
  return true;
}

function eatClosureOrAsync(cursor: Cursor, position: Position): boolean {
  const start = cursor.at;
  if (cursor.eat('for')) {
    if (!cursor.sees('<')) {
      cursor.at = start;
      return false;
    }
    cursor.skipAngles();
  }
  // As a value, `async {…}` ends where the struct literal of edition 2015 does.
  const mayBeAsync = cursor.sees('async') && startsBlockOrClosure(cursor);
  const isAsync = cursor.eatIf(mayBeAsync && ((position === 'value' && is(cursor.next, '{')) || cursor.seesKeyword()));
  cursor.eat('move');
  if (cursor.eat('|')) skipParameters(cursor);
  else if (!cursor.eat('||')) {
    if (cursor.at === start) return false;
    cursor.require(isAsync);
    skipBlock(cursor);
    skipPostfix(cursor);
    return true;
  }
  if (cursor.eat('->')) {
    skipType(cursor);
    skipBlock(cursor);
    skipPostfix(cursor);
  } else {
    skipExpression(cursor, position);
    requireNoOperator(cursor);
  }
  return true;
}

function skipParameters(cursor: Cursor): void {
  while (!cursor.eat('|')) {
    skipAttributes(cursor);
    skipSinglePattern(cursor);
    if (cursor.eat(':')) skipType(cursor);
    cursor.require(cursor.eat(',') || cursor.sees('|'));
  }
}
