// Completes the shorthand in a filled template, so that it parses as Rust: an impl gets the generics of the macro's
// item, a body of `..` gets fields that prove nothing, and each item gets its marks.
import type { Generics } from '../../../syntax/item-tree/item-tree.js';
import { findItem } from '../../../syntax/item-tree/items.js';
import { contents } from '../../../syntax/lexer/lexer.js';
import {
  angleStep,
  findOutsideAngles,
  is,
  splitAtCommas,
  tokenAt,
  type Expansion,
  type Token,
} from '../../../syntax/lexer/tokens.js';
import { MODELLED, UNKNOWN_BOUNDS } from '../marks.js';
import type { TokenPrinter } from './type-tokens.js';

export interface Completion {
  readonly generics: Generics;
  readonly printer: TokenPrinter;
  /** What the template's own tokens come from. */
  readonly via: Expansion;
}

export function completeItems(tokens: readonly Token[], completion: Completion): Token[] {
  const { printer } = completion;
  const written: Token[] = [];
  for (let at = 0; at < tokens.length;) {
    const found = findItem(tokens, at);
    if (!found) {
      written.push(tokens[at++] as Token);
      continue;
    }
    const { keyword, keywordAt, end } = found.extent;
    const [head, last] = [tokens.slice(at, end - 1), tokens[end - 1] as Token];
    const isOpen = is(contents(last)[0], '..');
    written.push(...mark(MODELLED, printer));
    if (keyword === 'impl') written.push(...completeImpl(tokens.slice(keywordAt + 1, end - 1), completion), last);
    else if (keyword === 'mod') written.push(...head, printer.group('{', completeItems(contents(last), completion)));
    else if (isOpen) written.push(...head, printer.group('{', unknownFields(keyword === 'enum', printer)));
    else written.push(...head, last);
    at = end;
  }
  return written;
}

function mark(name: string, printer: TokenPrinter): Token[] {
  return [...printer.plain('#'), printer.group('[', printer.plain(name))];
}

/** A field of unknown type leaves auto traits undecided, and the `()` after it shows that the type is `Sized`. */
function unknownFields(isEnum: boolean, printer: TokenPrinter): Token[] {
  if (isEnum) return [...printer.plain('__Unknown'), printer.group('(', printer.plain('_'))];
  return [...printer.plain('__unknown : _ , __last :'), printer.group('(', [])];
}

function flatten(tokens: readonly Token[]): Token[] {
  return tokens.flatMap((token) => [token, ...flatten(contents(token))]);
}

/** The impl's own parameters, and the tokens after them. */
function splitParams(header: readonly Token[]): { params: Token[][]; rest: readonly Token[] } {
  if (!is(header[0], '<')) return { params: [], rest: header };
  let depth = 0;
  const close = header.findIndex((token) => (depth += angleStep(token)) === 0);
  return { params: splitAtCommas(header.slice(1, close)), rest: header.slice(close + 1) };
}

/** Renames the impl's own parameters where the item uses the same name. */
function withoutCapture(header: readonly Token[], { generics, via }: Completion): readonly Token[] {
  const foreign = flatten(header).filter((token) => token.via !== via);
  const taken = new Set([...generics.params.map(({ name }) => name), ...foreign.map(({ text }) => text)]);
  const own = splitParams(header).params.map(([first, second]) => (is(first, 'const') ? second : first)?.text ?? '');
  const clashing = own.filter((name) => taken.has(name));
  const rename = (token: Token): Token => {
    if (token.via !== via) return token;
    const text = clashing.includes(token.text) ? token.text.replace(/^'?/, '$&__') : token.text;
    return tokenAt(token, token.kind, text, token.children?.map(rename));
  };
  return clashing.length === 0 ? header : header.map(rename);
}

/** `written` is what stands between `impl` and the body. */
function completeImpl(written: readonly Token[], completion: Completion): Token[] {
  const { generics, printer, via } = completion;
  const { params: own, rest } = splitParams(withoutCapture(written, completion));
  const whereAt = findOutsideAngles(rest, 0, (token) => is(token, 'where'));
  const header = rest.slice(0, whereAt);
  const stated = splitAtCommas(rest.slice(whereAt + 1));
  const isGeneric = flatten(header).some(({ text }) => generics.params.some(({ name }) => name === text));
  const inherited = isGeneric ? generics : { params: [], predicates: [] };
  const params = [...inherited.params.map((param) => printer.param(param)), ...own];
  const isLifetime = ([first]: readonly Token[]): boolean => first?.kind === 'lifetime';
  const isUnknown = whereAt === rest.length ? !params.every(isLifetime) : stated.some(([first]) => is(first, '..'));
  const predicates = [...inherited.predicates.map((it) => printer.predicate(it)), ...(isUnknown ? [] : stated)];
  return [
    ...(isUnknown ? mark(UNKNOWN_BOUNDS, printer) : []),
    tokenAt(via.call.first, 'word', 'impl', undefined, via),
    ...printer.angles([...params.filter(isLifetime), ...params.filter((param) => !isLifetime(param))]),
    ...header,
    ...printer.plain(predicates.length > 0 ? 'where' : ''),
    ...printer.list(predicates),
  ];
}
