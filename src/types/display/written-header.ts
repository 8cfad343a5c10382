// An impl's header as the user wrote it, in parts that a suggested fix can be built from. No verdict rests on it.
import { originOf, type Declared } from '../../resolve/def-map/model.js';
import { lex } from '../../syntax/lexer/lexer.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import { findOutsideAngles, is, splitAtCommas, type Token } from '../../syntax/lexer/tokens.js';

/** An impl's header in the user's own spelling, each part on one line. Absent parts are empty. */
export interface WrittenHeader {
  /** `impl`, or `unsafe impl`. */
  readonly keyword: string;
  readonly params: readonly WrittenParam[];
  readonly trait: string;
  readonly self: string;
  readonly predicates: readonly string[];
}

export interface WrittenParam {
  readonly name: string;
  /** With its bounds. */
  readonly text: string;
}

export function tokensOf(text: string): readonly Token[] {
  return lex({ path: '', text }, false).tokens;
}

/** The source from the first token to the last, on one line and without comments. */
export function textOf(tokens: readonly Token[]): string {
  const [first, last] = [tokens[0], tokens.at(-1)];
  if (!first || !last) return '';
  return first.source.text
    .slice(first.start, last.end)
    .replace(/\/\/.*|\/\*[^]*?\*\//g, ' ')
    .replace(/([(<])\s*\n\s*|,?\s*\n\s*(?=[)>])/g, '$1')
    .replace(/\s+/g, ' ');
}

/** Whether the code has this word or lifetime. */
export function mentions(code: string, name: string): boolean {
  return name.startsWith("'") ? new RegExp(`${name}\\b`).test(code) : wordsIn(tokensOf(code)).has(name);
}

export function angled(parts: readonly string[]): string {
  return parts.length > 0 ? `<${parts.join(', ')}>` : '';
}

/** The index of the `>` that closes the `<` at `open`. */
export function closingAngle(tokens: readonly Token[], open: number): number {
  return findOutsideAngles(tokens, open + 1, (token) => is(token, '>'));
}

/** Undefined for an impl that a macro or a derive wrote. */
export function writtenHeader(declared: Declared<'impl'>): WrittenHeader | undefined {
  if (originOf(declared) !== 'written') return undefined;
  const { span, generics, trait } = declared.item;
  const tokens = tokensOf(span.first.source.text.slice(span.first.start, span.last.end));
  const open = tokens.findIndex((token) => is(token, 'impl')) + 1;
  const start = generics.params.length > 0 ? closingAngle(tokens, open) + 1 : open;
  const where = findOutsideAngles(tokens, start, (token) => is(token, 'where'));
  const selfAt = trait ? findOutsideAngles(tokens, start, (token) => is(token, 'for')) + 1 : start;
  const params = splitAtCommas(tokens.slice(open + 1, Math.max(start - 1, 0)));
  if (params.length !== generics.params.length) return undefined;
  return {
    keyword: textOf(tokens.slice(0, open)),
    params: generics.params.map(({ name }, at) => ({ name, text: textOf(params[at] ?? []) })),
    trait: trait ? textOf(tokens.slice(start, selfAt - 1)) : '',
    self: textOf(tokens.slice(selfAt, where)),
    predicates: splitAtCommas(tokens.slice(where + 1)).map(textOf),
  };
}

export function whereClause(predicates: readonly string[]): string {
  return predicates.length > 0 ? ` where ${predicates.join(', ')}` : '';
}

export function headerText({ keyword, params, trait, self, predicates }: WrittenHeader): string {
  return `${keyword}${angled(params.map(({ text }) => text))} ${trait && `${trait} for `}${self}${whereClause(predicates)}`;
}
