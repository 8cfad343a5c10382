export interface SourceFile {
  /** Relative to the repository root, or for code from elsewhere, to its package. */
  readonly path: string;
  readonly text: string;
  /** The name of the package, for code that is not in the repository. */
  readonly outside?: string;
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
}

export interface Token {
  /** A `fragment` is a matched macro argument such as `$t:ty`, which stays one token when it is passed on. */
  readonly kind: 'word' | 'lifetime' | 'literal' | 'punct' | 'group' | 'fragment';
  /** A group's is its opening delimiter and a fragment's is its kind. `<` and `>` are never joined to what follows. */
  readonly text: string;
  readonly source: SourceFile;
  readonly start: number;
  readonly end: number;
  /** Undefined for a function body that has not been needed yet. Read it with `contents`. */
  children: readonly Token[] | undefined;
  readonly via: Expansion | undefined;
}

export interface Span {
  readonly first: Token;
  readonly last: Token;
}

const RESERVED = new Set(
  `_ as break const continue crate else enum extern false fn for if impl in let loop match mod move mut pub ref return
  self Self static struct super trait true type unsafe use where while`.split(/\s+/),
);

/** Whether `word` is a keyword in every edition. */
export function isReserved(word: string): boolean {
  return RESERVED.has(word);
}

export function isName(token: Token | undefined): boolean {
  return token?.kind === 'word' && !RESERVED.has(token.text);
}

/** Whether the token is this word, this punctuation, or a group with this opening delimiter. */
export function is(token: Token | undefined, text: string): boolean {
  return token?.text === text && token.kind !== 'fragment';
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

export function stringValue(token: Token | undefined): string | undefined {
  if (token?.kind !== 'literal') return undefined;
  const raw = /^r(#*)"([^]*)"\1$/.exec(token.text);
  if (raw) return raw[2];
  if (!token.text.startsWith('"')) return undefined;
  return token.text.slice(1, -1).replace(/\\(.)/g, (_, escaped: string) => ESCAPES[escaped] ?? escaped);
}
