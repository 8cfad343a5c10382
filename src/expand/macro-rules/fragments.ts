import { readAttributes, readSimplePath, readVisibility } from '../../syntax/item-tree/attributes.js';
import { scanItem } from '../../syntax/item-tree/item-scan.js';
import { angleStep, is, isName, touch, withoutFragments, type Token } from '../../syntax/lexer/tokens.js';

export const FRAGMENT_KINDS = [
  'block',
  'expr',
  'expr_2021',
  'ident',
  'item',
  'lifetime',
  'literal',
  'meta',
  'pat',
  'pat_param',
  'path',
  'stmt',
  'tt',
  'ty',
  'vis',
] as const;

export type FragmentKind = (typeof FRAGMENT_KINDS)[number];

const NO_MATCH = -1;
const PATH_KEYWORDS = new Set(['self', 'Self', 'super', 'crate']);
const EXPRESSION_KEYWORDS = new Set(
  'break continue false for if loop match move return true unsafe while const static'.split(' '),
);
const EXPRESSION_PREFIXES = new Set(['-', '!', '*', '&', '&&', '|', '||', '..', '..=', '<', '::', '#']);
const PATTERN_PREFIXES = new Set(['-', '&', '&&', '..', '..=', '<', '::', '|']);
const ENDS_EXPRESSION = new Set([':', '@', '#', '$', '~', '->']);
const CONTINUES_PATTERN = new Set(['::', '(', '{', '!', '@', '..', '..=', '...', '|']);
const FUNCTION_WORDS = new Set(['unsafe', 'extern', 'fn']);

/** The index just past the fragment of this kind that starts at `at`, or -1 if none does. */
export function endOfFragment(kind: FragmentKind, tokens: readonly Token[], at: number, edition: number): number {
  const token = tokens[at];
  if (kind === 'vis') return isFragment(token, 'vis') ? at + 1 : readVisibility(tokens, at).end;
  if (!token) return NO_MATCH;
  const single = (matches: boolean): number => (matches ? at + 1 : NO_MATCH);
  switch (kind) {
    case 'tt':
      return endOfTree(tokens, at);
    case 'ident':
      return single(token.kind === 'word' && token.text !== '_');
    case 'lifetime':
      return single(token.kind === 'lifetime');
    case 'block':
      return single(is(token, '{') || isFragment(token, 'block'));
    case 'literal':
      return endOfLiteral(tokens, at);
    case 'ty':
      return endOfType(tokens, at, true);
    case 'path':
      return endOfPath(tokens, at);
    case 'meta':
      return endOfMeta(tokens, at);
    case 'item':
      return endOfItem(tokens, at);
    case 'expr':
    case 'expr_2021':
      return startsExpression(token, kind === 'expr' && edition >= 2024) ? endOfExpression(tokens, at) : NO_MATCH;
    case 'pat':
    case 'pat_param':
      return endOfPattern(tokens, at, kind === 'pat' && edition >= 2021);
    case 'stmt':
      return endOfStatement(tokens, at);
  }
}

function isFragment(token: Token | undefined, ...kinds: string[]): boolean {
  return token?.kind === 'fragment' && kinds.includes(token.text);
}

function isSegment(token: Token | undefined): boolean {
  return isName(token) || (token?.kind === 'word' && PATH_KEYWORDS.has(token.text));
}

/** rustc reads `>>`, `<=` and the like as one token. */
export function endOfTree(tokens: readonly Token[], at: number): number {
  const token = tokens[at] as Token;
  if (angleStep(token) === 0) return at + 1;
  const joins = (index: number, text: string): boolean =>
    is(tokens[index], text) && touch(tokens[index - 1] as Token, tokens[index] as Token);
  if (token.text === '<' && joins(at + 1, '-')) return at + 2;
  const end = joins(at + 1, token.text) ? at + 2 : at + 1;
  return joins(end, '=') ? end + 1 : end;
}

function endOfLiteral(tokens: readonly Token[], from: number): number {
  const at = is(tokens[from], '-') ? from + 1 : from;
  const token = tokens[at];
  if (token?.kind === 'literal' || is(token, 'true') || is(token, 'false')) return at + 1;
  const inside = isFragment(token, 'literal', 'expr') ? withoutFragments(token?.children ?? []) : undefined;
  return inside && endOfLiteral(inside, 0) === inside.length ? at + 1 : NO_MATCH;
}

function endOfAngles(tokens: readonly Token[], from: number): number {
  for (let at = from, depth = 0; at < tokens.length; at++) {
    depth += angleStep(tokens[at] as Token);
    if (depth === 0) return at + 1;
  }
  return NO_MATCH;
}

function endOfPath(tokens: readonly Token[], from: number): number {
  if (isFragment(tokens[from], 'path', 'ty')) return from + 1;
  let at = is(tokens[from], '::') ? from + 1 : from;
  while (isSegment(tokens[at])) {
    at++;
    if (is(tokens[at], '::') && is(tokens[at + 1], '<')) at++;
    if (is(tokens[at], '<')) at = endOfAngles(tokens, at);
    else if (is(tokens[at], '(')) at = endOfReturnType(tokens, at + 1);
    if (at === NO_MATCH || !is(tokens[at], '::') || !isSegment(tokens[at + 1])) return at;
    at++;
  }
  return NO_MATCH;
}

function endOfReturnType(tokens: readonly Token[], at: number): number {
  return is(tokens[at], '->') ? endOfType(tokens, at + 1, false) : at;
}

function endOfType(tokens: readonly Token[], from: number, allowsPlus: boolean): number {
  let at = from;
  while (['&', '&&', '*'].some((prefix) => is(tokens[at], prefix))) {
    at += tokens[at + 1]?.kind === 'lifetime' ? 2 : 1;
    if (is(tokens[at], 'mut') || is(tokens[at], 'const')) at++;
  }
  const takesPlus = allowsPlus && at === from;
  if (is(tokens[at], 'for')) at = endOfAngles(tokens, at + 1);
  const token = tokens[at];
  if (!token) return NO_MATCH;
  if (['(', '[', '!', '_'].some((text) => is(token, text)) || isFragment(token, 'ty')) return at + 1;
  if (token.kind === 'word' && FUNCTION_WORDS.has(token.text)) {
    while (at < tokens.length && !is(tokens[at], '(')) at++;
    return at < tokens.length ? endOfReturnType(tokens, at + 1) : NO_MATCH;
  }
  if (is(token, '<')) {
    at = endOfAngles(tokens, at);
    return is(tokens[at], '::') ? endOfPath(tokens, at) : NO_MATCH;
  }
  const startsBound = is(token, '?') || (token.kind === 'lifetime' && is(tokens[at + 1], '+'));
  const afterBound =
    is(token, 'dyn') || is(token, 'impl')
      ? endOfBound(tokens, at + 1)
      : startsBound
        ? endOfBound(tokens, at)
        : NO_MATCH;
  at = afterBound === NO_MATCH ? endOfPath(tokens, at) : afterBound;
  if (is(tokens[at], '!') && tokens[at + 1]?.kind === 'group') return at + 2;
  while (takesPlus && is(tokens[at], '+')) at = Math.max(endOfBound(tokens, at + 1), at + 1);
  return at;
}

function endOfBound(tokens: readonly Token[], from: number): number {
  if (tokens[from]?.kind === 'lifetime' || is(tokens[from], '(')) return from + 1;
  if (is(tokens[from], 'use')) return endOfAngles(tokens, from + 1);
  const at = is(tokens[from], 'for') ? endOfAngles(tokens, from + 1) : from;
  return endOfPath(tokens, is(tokens[at], '?') ? at + 1 : at);
}

function endOfMeta(tokens: readonly Token[], from: number): number {
  if (isFragment(tokens[from], 'meta')) return from + 1;
  const at = isFragment(tokens[from], 'path', 'ty') ? from + 1 : readSimplePath(tokens, from).end;
  if (at === from) return NO_MATCH;
  if (tokens[at]?.kind === 'group') return at + 1;
  return is(tokens[at], '=') ? endOfExpression(tokens, at + 1) : at;
}

function endOfItem(tokens: readonly Token[], from: number): number {
  let at = readAttributes(tokens, from, []);
  if (isFragment(tokens[at], 'item')) return at + 1;
  at = isFragment(tokens[at], 'vis') ? at + 1 : readVisibility(tokens, at).end;
  return scanItem(tokens, at)?.end ?? NO_MATCH;
}

function startsExpression(token: Token, allowsNewForms: boolean): boolean {
  switch (token.kind) {
    case 'word':
      if (token.text === '_' || token.text === 'const') return allowsNewForms;
      return isSegment(token) || EXPRESSION_KEYWORDS.has(token.text);
    case 'punct':
      return EXPRESSION_PREFIXES.has(token.text);
    case 'fragment':
      return isFragment(token, 'expr', 'literal', 'path', 'block');
    case 'group':
    case 'lifetime':
    case 'literal':
      return true;
  }
}

/** Whether the token can come straight after an operand. */
function continuesExpression(token: Token): boolean {
  if (token.kind === 'punct') return !ENDS_EXPRESSION.has(token.text);
  return token.kind === 'group' || isFragment(token, 'block') || is(token, 'as') || is(token, 'else');
}

/** Operands and operators take turns, and the expression ends where they stop doing so. */
function endOfExpression(tokens: readonly Token[], from: number): number {
  let at = from;
  let expectsOperand = true;
  while (at < tokens.length && at !== NO_MATCH) {
    const token = tokens[at] as Token;
    if (is(token, ',') || is(token, ';') || is(token, '=>')) break;
    if (!expectsOperand && !continuesExpression(token)) break;
    if (is(token, '#')) at = Math.max(readAttributes(tokens, at, []), at + 1);
    else if (is(token, 'for') && is(tokens[at + 1], '<')) at = endOfAngles(tokens, at + 1);
    else if ((is(token, 'let') || is(token, 'for')) && at + 1 < tokens.length) {
      // Past the `=` or the `in`.
      const end = endOfPattern(tokens, at + 1, true);
      at = end === NO_MATCH ? end : end + 1;
    } else if (is(token, 'as') || is(token, '->')) {
      at = endOfType(tokens, at + 1, false);
      expectsOperand = false;
    } else if (expectsOperand && is(token, '<') && !is(tokens[at - 1], '<')) at = endOfAngles(tokens, at);
    else if (expectsOperand && is(token, '|')) {
      do at++;
      while (at < tokens.length && !is(tokens[at], '|'));
      at++;
    } else {
      const isKeyword = token.kind === 'word' && (!isSegment(token) || isWeakKeyword(tokens, at));
      expectsOperand = (token.kind === 'punct' && token.text !== '?') || token.kind === 'lifetime' || isKeyword;
      if (is(token, 'true') || is(token, 'false') || is(token, '_')) expectsOperand = false;
      at++;
    }
  }
  return at > from ? Math.min(at, tokens.length) : NO_MATCH;
}

function isWeakKeyword(tokens: readonly Token[], at: number): boolean {
  if (is(tokens[at], 'raw')) return is(tokens[at + 1], 'const') || is(tokens[at + 1], 'mut');
  return is(tokens[at], 'async') || is(tokens[at], 'yield');
}

function endOfPattern(tokens: readonly Token[], from: number, allowsAlternatives: boolean): number {
  const first = tokens[from] as Token;
  if (is(first, '{') || first.kind === 'lifetime' || (first.kind === 'punct' && !PATTERN_PREFIXES.has(first.text))) {
    return NO_MATCH;
  }
  const stops = allowsAlternatives
    ? [',', '=>', '=', 'if', 'in', ';', ':']
    : [',', '=>', '=', 'if', 'in', ';', ':', '|'];
  let at = from;
  for (let isWhole = false; at !== NO_MATCH && at < tokens.length;) {
    const token = tokens[at] as Token;
    if (stops.some((stop) => is(token, stop)) || (isWhole && !CONTINUES_PATTERN.has(token.text))) break;
    isWhole = is(token, '<') || (token.kind !== 'punct' && !['ref', 'mut', 'box'].includes(token.text));
    at = is(token, '<') ? endOfAngles(tokens, at) : at + 1;
  }
  return at > from ? at : NO_MATCH;
}

function endOfStatement(tokens: readonly Token[], from: number): number {
  if (isFragment(tokens[from], 'stmt') || is(tokens[from], ';')) return from + 1;
  const start = readAttributes(tokens, from, []);
  const item = scanItem(tokens, start)?.keyword === 'macro call' ? NO_MATCH : endOfItem(tokens, from);
  if (item !== NO_MATCH) return item;
  if (!is(tokens[start], 'let')) return endOfExpression(tokens, start);
  let at = endOfPattern(tokens, Math.min(start + 1, tokens.length - 1), true);
  if (is(tokens[at], ':')) at = endOfType(tokens, at + 1, true);
  return is(tokens[at], '=') ? endOfExpression(tokens, at + 1) : at;
}
