// The fragment specifiers of `macro_rules!`, and the tokens with which each may begin.
//
// That one token decides the rule: if a fragment cannot begin with it, the next rule is tried, and if it can, the
// fragment must parse. This follows `nonterminal_may_begin_with` in rustc_parse.
import { is, withoutFragments, type Token } from '../../../syntax/lexer/tokens.js';
import { isFragment, type Cursor } from './cursor.js';

const SPECIFIERS = [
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

/** `expr` and `pat` have their meanings of the newest edition. */
export type FragmentKind = (typeof SPECIFIERS)[number];

/** What a specifier means in a macro of this edition. */
export function fragmentKindOf(specifier: string, edition: number): FragmentKind | undefined {
  if (specifier === 'expr' && edition < 2024) return 'expr_2021';
  if (specifier === 'pat' && edition < 2021) return 'pat_param';
  return SPECIFIERS.find((kind) => kind === specifier);
}

const setOf = (texts: string): ReadonlySet<string> => new Set(texts.split(' '));

const EXPRESSION_KEYWORDS = setOf(
  'async box break const continue do false for gen if let loop match move return static true try unsafe while yield',
);
const TYPE_KEYWORDS = setOf('_ dyn extern fn for impl typeof unsafe');
const EXPRESSION_PUNCTUATION = setOf('! - * | || & && .. ... ..= < << :: #');
const TYPE_PUNCTUATION = setOf('! * & && ? < << ::');
const PATTERN_PUNCTUATION = setOf('& && - .. ... < << ::');

export function mayBegin(kind: FragmentKind, cursor: Cursor): boolean {
  const { token } = cursor;
  if (!token) return false;
  switch (kind) {
    case 'tt':
    case 'item':
    case 'stmt':
      return true;
    case 'ident':
      return token.kind === 'word' && token.text !== '_';
    case 'lifetime':
      return token.kind === 'lifetime';
    case 'literal':
      return cursor.sees('-') || isLiteral(token);
    case 'block':
      return is(token, '{') || isFragment(token, 'block', 'stmt', 'expr', 'literal');
    case 'path':
    case 'meta':
      if (token.kind === 'fragment') return !isFragment(token, 'item', 'block', 'vis');
      return token.kind === 'word' || is(token, '::');
    case 'vis':
      return token.kind === 'word' || token.kind === 'fragment' || is(token, ',') || mayBeginType(token, cursor);
    case 'ty':
      return mayBeginType(token, cursor);
    case 'expr':
      return is(token, '_') || (!is(token, 'let') && mayBeginExpression(cursor));
    case 'expr_2021':
      return !is(token, 'let') && !is(token, 'const') && mayBeginExpression(cursor);
    case 'pat':
      return is(token, '|') || mayBeginPattern(token, cursor);
    case 'pat_param':
      return mayBeginPattern(token, cursor);
  }
}

/** A literal, or a forwarded fragment that is one, with or without a minus sign. */
export function isLiteral(token: Token | undefined): boolean {
  if (!token || !isFragment(token, 'expr')) {
    return token?.kind === 'literal' || is(token, 'true') || is(token, 'false') || isFragment(token, 'literal');
  }
  const inside = withoutFragments(token.children ?? []);
  return inside.length === (is(inside[0], '-') ? 2 : 1) && isLiteral(inside.at(-1));
}

export function mayBeginExpression(cursor: Cursor): boolean {
  const { token } = cursor;
  switch (token?.kind) {
    case undefined:
      return false;
    case 'word':
      return EXPRESSION_KEYWORDS.has(token.text) || cursor.seesSegment();
    case 'punct':
      return EXPRESSION_PUNCTUATION.has(cursor.text);
    case 'fragment':
      return isFragment(token, 'block', 'expr', 'literal', 'path');
    case 'group':
    case 'lifetime':
    case 'literal':
      return true;
  }
}

function mayBeginType(token: Token, cursor: Cursor): boolean {
  switch (token.kind) {
    case 'word':
      return TYPE_KEYWORDS.has(token.text) || cursor.seesSegment();
    case 'punct':
      return TYPE_PUNCTUATION.has(cursor.text);
    case 'fragment':
      return isFragment(token, 'ty', 'path');
    case 'group':
      return token.text !== '{';
    case 'lifetime':
      return true;
    case 'literal':
      return false;
  }
}

function mayBeginPattern(token: Token, cursor: Cursor): boolean {
  switch (token.kind) {
    case 'word':
    case 'literal':
      return true;
    case 'punct':
      return PATTERN_PUNCTUATION.has(cursor.text);
    case 'fragment':
      return isFragment(token, 'expr', 'literal', 'meta', 'pat', 'path', 'ty');
    case 'group':
      return token.text !== '{';
    case 'lifetime':
      return false;
  }
}
