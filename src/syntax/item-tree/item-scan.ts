// Finds where an item ends from its tokens alone, so that only its header need be parsed.
import { isReserved } from '../lexer/keywords.js';
import { angleStep, is, isName, type Token } from '../lexer/tokens.js';
import { readSimplePath } from './attributes.js';

export type Keyword =
  | 'use'
  | 'mod'
  | 'struct'
  | 'enum'
  | 'union'
  | 'trait'
  | 'type'
  | 'impl'
  | 'fn'
  | 'const'
  | 'static'
  | 'extern crate'
  | 'extern block'
  | 'macro_rules'
  | 'macro'
  | 'macro call';

/** Where one item lies among tokens, found without parsing it. */
export interface ItemExtent {
  readonly keyword: Keyword;
  /** The index of the keyword, after any qualifiers. */
  readonly keywordAt: number;
  /** One past the closing `;` or `{…}`. */
  readonly end: number;
}

const QUALIFIERS = new Set(['unsafe', 'async', 'default', 'safe', 'auto', 'gen', 'const', 'extern']);
const AFTER_QUALIFIER = new Set([...QUALIFIERS, 'fn', 'impl', 'trait', 'type', 'static', 'mod']);

/** The item that starts at `from`, past its attributes and visibility. */
export function scanItem(tokens: readonly Token[], from: number): ItemExtent | undefined {
  const at = skipQualifiers(tokens, from);
  const token = tokens[at];
  const next = tokens[at + 1];
  if (is(token, '{') && at > from) return { keyword: 'extern block', keywordAt: at, end: at + 1 };
  const word = token?.kind === 'word' ? token.text : '';
  switch (word) {
    case 'use':
      return is(next, '<') ? undefined : toSemicolon(word, tokens, at);
    case 'type':
      return toSemicolon(word, tokens, at);
    case 'const':
    case 'static':
      return next?.kind === 'word' && !is(next, 'move') ? toSemicolon(word, tokens, at) : undefined;
    case 'extern':
      return toSemicolon('extern crate', tokens, at);
    case 'impl':
      return toBody(word, tokens, at);
    case 'mod':
    case 'struct':
    case 'enum':
    case 'union':
    case 'trait':
    case 'fn':
    case 'macro':
      if (isName(next)) return toBody(word, tokens, at);
      break;
    case 'macro_rules':
      if (is(next, '!') && tokens[at + 2]?.kind === 'word') return toCallEnd(word, tokens, at, at + 3);
      break;
  }
  const { path, end } = readSimplePath(tokens, from);
  const name = path.segments.at(-1)?.name;
  const isCall = name !== undefined && !isReserved(name) && is(tokens[end], '!');
  return isCall ? toCallEnd('macro call', tokens, from, end + 1) : undefined;
}

function skipQualifiers(tokens: readonly Token[], from: number): number {
  let at = from;
  for (let token = tokens[at]; token?.kind === 'word' && QUALIFIERS.has(token.text); token = tokens[at]) {
    const next = tokens[at + 1];
    if (token.text === 'auto' && !is(next, 'trait')) break;
    if (token.text === 'extern' && !is(next, 'crate'))
      at += next?.kind === 'literal' || next?.kind === 'fragment' ? 2 : 1;
    else if (next?.kind === 'word' && AFTER_QUALIFIER.has(next.text) && !is(tokens[at + 2], ':')) at++;
    else break;
  }
  return at;
}

function toSemicolon(keyword: Keyword, tokens: readonly Token[], keywordAt: number): ItemExtent | undefined {
  for (let at = keywordAt; at < tokens.length; at++) {
    if (is(tokens[at], ';')) return { keyword, keywordAt, end: at + 1 };
  }
  return undefined;
}

function toBody(keyword: Keyword, tokens: readonly Token[], keywordAt: number): ItemExtent | undefined {
  let last = keywordAt;
  for (let depth = 0; ; last++) {
    const token = tokens[last];
    const isSemicolon = is(token, ';');
    if (!token || (isSemicolon && depth > 0)) return undefined;
    if (depth <= 0 && (isSemicolon || is(token, '{') || isBlock(token))) break;
    depth += angleStep(token);
  }
  // In `impl Trait for list! { … } {}` the first braces belong to the type.
  const isTypeMacro = is(tokens[last - 1], '!') && isName(tokens[last - 2]) && is(tokens[last], '{');
  const end = isTypeMacro ? toBody(keyword, tokens, last + 1)?.end : last + 1;
  return end === undefined ? undefined : { keyword, keywordAt, end };
}

function isBlock(token: Token): boolean {
  return token.kind === 'fragment' && token.text === 'block';
}

function toCallEnd(
  keyword: Keyword,
  tokens: readonly Token[],
  keywordAt: number,
  inputAt: number,
): ItemExtent | undefined {
  if (tokens[inputAt]?.kind !== 'group') return undefined;
  const hasSemicolon = !is(tokens[inputAt], '{') && is(tokens[inputAt + 1], ';');
  return { keyword, keywordAt, end: inputAt + (hasSemicolon ? 2 : 1) };
}
