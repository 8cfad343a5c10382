// Token trees, which are all that later stages keep of a file's text. They differ from rustc's in one way: `<` and `>`
// are always tokens of their own, so that generics nest simply. `endOfGlued` gives rustc's view of them.
import type { Caches } from '../../base/caches.js';
import { isReserved } from './keywords.js';

export interface SourceFile {
  /** Relative to the repository root, or for code from elsewhere, to its package. */
  readonly path: string;
  readonly text: string;
  /** The name of the package, for code that is not in the repository. */
  readonly outside?: string;
  caches?: Caches;
}

/** The crate that defined a macro: what `$crate` names, and whose edition its tokens follow. */
export interface MacroHome {
  readonly edition: number;
}

/** One expansion of a macro. Tokens that its definition wrote point here; tokens from its arguments do not. */
export interface Expansion {
  readonly call: Span;
  readonly macro: string;
  readonly home: MacroHome;
  /** `#[macro_export(local_inner_macros)]`: a bare macro name that it wrote means `$crate::name`. */
  readonly hasLocalInnerMacros?: boolean;
}

export interface Token {
  /** A `fragment` is a matched macro argument such as `$t:ty`, which stays one token when it is passed on. */
  readonly kind: 'word' | 'lifetime' | 'literal' | 'punct' | 'group' | 'fragment';
  /** A group's is its opening delimiter and a fragment's is its kind. `<` and `>` are never joined to what follows. */
  readonly text: string;
  readonly source: SourceFile;
  readonly start: number;
  readonly end: number;
  /** Undefined for a body that has not been needed yet. Read it with `contents`. */
  children: readonly Token[] | undefined;
  /** That body is an impl's, and not a function's. */
  holdsMembers?: true;
  readonly via: Expansion | undefined;
  /** What has been read from a group's contents. */
  caches?: Caches;
}

export interface Span {
  readonly first: Token;
  readonly last: Token;
}

export function isName(token: Token | undefined): boolean {
  return token?.kind === 'word' && !isReserved(token.text);
}

/** Whether the token is this word, this punctuation, or a group with this opening delimiter. */
export function is(token: Token | undefined, text: string): boolean {
  return token?.text === text && token.kind !== 'fragment';
}

/** Whether a name or a lifetime was written with `r#`. */
export function isRaw({ kind, source, start }: Token): boolean {
  return kind === 'word'
    ? source.text.startsWith('r#', start)
    : kind === 'lifetime' && source.text.startsWith("'r#", start);
}

/** Whether the token at `at` is the group after `name!`. */
export function isMacroInput(tokens: readonly Token[], at: number): boolean {
  const name = tokens[at - 2];
  return is(tokens[at - 1], '!') && (isName(name) || (name?.kind === 'fragment' && ['path', 'ty'].includes(name.text)));
}

export function spanOf(token: Token): Span {
  return { first: token, last: token };
}

export function tokenAt(
  from: Token,
  kind: Token['kind'],
  text: string,
  children?: readonly Token[],
  via = from.via,
): Token {
  return { kind, text, source: from.source, start: from.start, end: from.end, children, via };
}

/** Whether two tokens were written with nothing between them, like the halves of `>>`. */
export function touch(left: Token, right: Token): boolean {
  return left.end === right.start && left.source === right.source;
}

/** The index just past what rustc has as one token at `at`: `>>`, `<=`, `<-` and the like are several here. */
export function endOfGlued(tokens: readonly Token[], at: number): number {
  const token = tokens[at];
  if (!token || angleStep(token) === 0) return at + 1;
  const joins = (index: number, text: string): boolean =>
    is(tokens[index], text) && touch(tokens[index - 1] as Token, tokens[index] as Token);
  if (!tokens[at + 1] || !touch(token, tokens[at + 1] as Token)) return at + 1;
  // A type may have taken the first half of a `>>`.
  let first = at;
  while (is(tokens[first - 1], token.text) && joins(first, token.text)) first--;
  const isSecondHalf = (at - first) % 2 === 1;
  if (!isSecondHalf && token.text === '<' && joins(at + 1, '-')) return at + 2;
  const end = !isSecondHalf && joins(at + 1, token.text) ? at + 2 : at + 1;
  return joins(end, '=') ? end + 1 : end;
}

/** The text of that token. */
export function gluedText(tokens: readonly Token[], at: number): string {
  let text = '';
  for (const end = endOfGlued(tokens, at); at < end; at++) text += tokens[at]?.text ?? '';
  return text;
}

/** How a token changes the depth of `<…>`. */
export function angleStep(token: Token): number {
  if (token.kind !== 'punct') return 0;
  return token.text === '<' ? 1 : token.text === '>' ? -1 : 0;
}

/** The index of the first token from `from` that passes `test` outside any `<…>`, or the length. */
export function findOutsideAngles(tokens: readonly Token[], from: number, test: (token: Token) => boolean): number {
  for (let at = from, depth = 0; at < tokens.length; at++) {
    const token = tokens[at] as Token;
    if (depth <= 0 && test(token)) return at;
    depth += angleStep(token);
  }
  return tokens.length;
}

/** The non-empty parts between the commas that are outside any `<…>`. */
export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [];
  for (let from = 0; from < tokens.length;) {
    const end = findOutsideAngles(tokens, from, (token) => is(token, ','));
    if (end > from) parts.push(tokens.slice(from, end));
    from = end + 1;
  }
  return parts;
}

/** The tokens with each fragment of this level replaced by what it holds. */
export function withoutFragments(tokens: readonly Token[], kinds?: ReadonlySet<string>): readonly Token[] {
  const opens = (token: Token): boolean => token.kind === 'fragment' && (kinds?.has(token.text) ?? true);
  if (!tokens.some(opens)) return tokens;
  return tokens.flatMap((token) => (opens(token) ? withoutFragments(token.children ?? [], kinds) : token));
}

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r', 0: '\0' };

const ESCAPE = /\\(?:x([\da-f]{2})|u\{([\da-f_]+)\}|\n[ \t\r\n]*|(.))/gi;

/** The value of a string literal, raw or not. */
export function stringValue(token: Token | undefined): string | undefined {
  if (token?.kind !== 'literal') return undefined;
  const raw = /^r(#*)"([^]*)"\1$/.exec(token.text);
  if (raw) return raw[2];
  if (!token.text.startsWith('"') || !token.text.endsWith('"')) return undefined;
  return token.text.slice(1, -1).replace(ESCAPE, (_, byte?: string, unicode?: string, other?: string) => {
    const digits = byte ?? unicode?.replaceAll('_', '');
    if (digits) return String.fromCodePoint(Math.min(parseInt(digits, 16), 0x10ffff));
    return other === undefined ? '' : (ESCAPES[other] ?? other);
  });
}
