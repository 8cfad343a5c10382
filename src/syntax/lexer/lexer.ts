// Turns a file into token trees. Follows the Reference's chapter on tokens.
//
// Most of a file is function bodies that no rule reads, so a body is at first only scanned for its closing brace, and
// `contents` makes its tokens on demand. A file that does not lex as a whole is lexed item by item.
import { groupBy } from '../../base/collections.js';
import { LIMITS, limitReason } from '../../base/limits.js';
import {
  APOSTROPHE,
  HASH,
  isDigit,
  isSpace,
  isWordPart,
  QUOTE,
  skipBlockComment,
  skipBraces,
  skipCharacter,
  skipLine,
  skipNumber,
  skipRawString,
  skipString,
  skipTrivia,
  skipWord,
  SLASH,
  STAR,
} from './characters.js';
import { docCommentTokens } from './doc-comments.js';
import { isReserved } from './keywords.js';
import { angleStep, is, isMacroInput, tokenAt, type SourceFile, type Token } from './tokens.js';

export interface Lexed {
  readonly tokens: readonly Token[];
  /** Stretches of the file that could not be read, each marked by an empty token at its start. */
  readonly damage: readonly { readonly at: Token; readonly words: readonly Token[]; readonly reason: string }[];
}

const JOINED = ':: -> => == != && || += -= *= /= %= ^= &= |= .. ... ..='.split(' ');
/** For some punctuation, what each next character makes of it. Tokens then share these strings. */
const LONGER = new Map(
  [...groupBy(JOINED, (mark) => mark.slice(0, -1))].map(([start, marks]) => [
    start,
    new Map(marks.map((mark) => [mark.slice(-1), mark])),
  ]),
);
const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
/** The text of the token that stands for the contents of a body which does not lex. */
export const UNREADABLE = '<unreadable>';
const UNBALANCED = 'a syntax error: a bracket, string or comment is not closed';
const ITEM_AT_MARGIN = /^(?:#\[|(?:pub|impl|unsafe|struct|enum|trait|type|use|mod|fn|const|static|macro_rules)\b)/gm;

/** `skipsBodies` leaves function bodies unread until `contents` asks for them. It changes no result. */
export function lex(source: SourceFile, skipsBodies = true): Lexed {
  const { text } = source;
  const start = text.startsWith('#!') && text[skipTrivia(text, 2)] !== '[' ? skipLine(text, 0) : 0;
  const whole = new Lexer(source, start, text.length, { skipsBodies }).run();
  return typeof whole === 'string' ? lexInPieces(source, start, skipsBodies) : { tokens: whole, damage: [] };
}

/** The tokens inside a group or a fragment. */
export function contents(token: Token): readonly Token[] {
  if (token.children) return token.children;
  if (token.kind !== 'group') return [];
  const inside = new Lexer(token.source, token.start + 1, token.end - 1, {
    skipsBodies: true,
    isBody: !token.holdsMembers,
  }).run();
  token.children = typeof inside === 'string' ? [tokenAt(token, 'punct', UNREADABLE)] : inside;
  return token.children;
}

/** Whether the token was written inside the input of a macro call. This lexes its file again. */
export function isInMacroCall({ source, start }: Token): boolean {
  for (let { tokens } = lex(source); ;) {
    const at = tokens.findIndex((token) => token.kind === 'group' && token.start < start && start < token.end);
    if (at < 0) return false;
    if (isMacroInput(tokens, at)) return true;
    tokens = contents(tokens[at] as Token);
  }
}

/** Restarts at each item written at the left margin, so that an unclosed bracket costs one item. */
function lexInPieces(source: SourceFile, start: number, skipsBodies: boolean): Lexed {
  const { text } = source;
  const pieces: Token[][] = [];
  const damage: Lexed['damage'][number][] = [];
  // A file that is only nested too deeply may be valid, so it is split only between its outermost tokens.
  const outermost = new Lexer(source, start, text.length, { skipsBodies, maxDepth: Infinity }).run();
  const boundaries = typeof outermost === 'string' ? undefined : new Set(outermost.map((token) => token.start));
  const starts = [...text.matchAll(ITEM_AT_MARGIN)]
    .map((match) => match.index)
    .filter((index) => index > start && (boundaries?.has(index) ?? true));
  let from = start;
  for (const end of [...starts, text.length]) {
    const piece = new Lexer(source, from, end, { skipsBodies }).run();
    if (typeof piece === 'string') {
      const at: Token = { kind: 'punct', text: ';', source, start: from, end: from, children: [], via: undefined };
      const words = [...new Set(text.slice(from, end).match(/[\p{L}_][\p{L}\p{N}_]*/gu))];
      damage.push({ at, words: words.map((word) => tokenAt(at, 'word', word)), reason: piece });
      // The `;` takes the attributes that belonged to the damaged item.
      pieces.push([at]);
    } else pieces.push(piece);
    from = end;
  }
  return { tokens: pieces.flat(), damage };
}

interface LexerOptions {
  readonly skipsBodies: boolean;
  /** The text is the inside of a function's body. */
  readonly isBody?: boolean;
  readonly maxDepth?: number;
}

/** The inside of one pair of brackets. */
interface Level {
  readonly tokens: Token[];
  readonly opener: number;
  /** Only a macro can tell a doc comment from none. A body keeps them too, as it may be inside a macro's input. */
  readonly keepsDocs: boolean;
  /** After `fn name`, how many `<` are open. The first `{` outside them is the body. */
  signatureAngles: number | undefined;
  /** The signature is the header of an impl. */
  isImpl: boolean;
}

class Lexer {
  private readonly outer: Level[] = [];
  private level: Level;
  /** Ends at `limit`, so that no search for a closing mark runs past it. */
  private readonly text: string;

  constructor(
    private readonly source: SourceFile,
    private at: number,
    private readonly limit: number,
    private readonly options: LexerOptions,
  ) {
    this.text = source.text.slice(0, limit);
    this.level = { tokens: [], opener: -1, keepsDocs: !!options.isBody, signatureAngles: undefined, isImpl: false };
  }

  /** The tokens, or why there are none. */
  run(): Token[] | string {
    const { text } = this;
    while (this.at < this.limit) {
      const { at } = this;
      const code = text.charCodeAt(at);
      if (isSpace(code)) this.at++;
      else if (isDigit(code)) this.literal(skipNumber(text, at));
      else if (isWordPart(code)) this.word();
      else if (code === SLASH && text.charCodeAt(at + 1) === SLASH) this.comment(skipLine(text, at));
      else if (code === SLASH && text.charCodeAt(at + 1) === STAR) this.comment(skipBlockComment(text, at));
      else if (code === QUOTE) this.literal(skipString(text, at));
      else if (code === APOSTROPHE) this.apostrophe();
      else {
        const problem = this.punctuation(text.charAt(at));
        if (problem) return problem;
      }
    }
    return this.outer.length > 0 || this.at > this.limit ? UNBALANCED : this.level.tokens;
  }

  private push(kind: Token['kind'], end: number, text = this.text.slice(this.at, end)): void {
    const { source, at: start } = this;
    this.level.tokens.push({ kind, text, source, start, end, children: undefined, via: undefined });
    this.at = end;
  }

  /** A suffix is part of its literal, and a line ends in `\n` on every system. */
  private literal(beforeSuffix: number): void {
    const end = skipWord(this.text, beforeSuffix);
    this.push('literal', end, this.text.slice(this.at, end).replaceAll('\r\n', '\n'));
  }

  private word(): void {
    const { text } = this;
    const end = skipWord(text, this.at);
    const word = wordAt(text, this.at, end);
    const next = text.charCodeAt(end);
    if (end - this.at <= 2 && (next === QUOTE || next === HASH || next === APOSTROPHE) && this.prefixed(word, end)) {
      return;
    }
    if ((word === 'fn' && text[skipTrivia(text, end)] !== '(') || (word === 'impl' && this.mayDeferImpl())) {
      this.level.signatureAngles = 0;
      this.level.isImpl = word === 'impl';
    }
    this.push('word', end, word);
  }

  /** Most of a dependency's tokens are in the bodies of impls, of which few are ever needed. */
  private mayDeferImpl(): boolean {
    const { tokens, keepsDocs, signatureAngles } = this.level;
    if (!this.source.outside || !this.options.skipsBodies || keepsDocs || signatureAngles !== undefined) return false;
    const last = tokens.at(-1);
    return !last || [';', '{', '[', 'unsafe'].includes(last.text);
  }

  /** Raw strings, byte literals and raw names. */
  private prefixed(prefix: string, end: number): boolean {
    const { text } = this;
    let after = end;
    if (prefix === 'r' || prefix === 'br' || prefix === 'cr') after = skipRawString(text, end);
    else if ((prefix === 'b' || prefix === 'c') && text[end] === '"') after = skipString(text, end);
    else if (prefix === 'b' && text[end] === "'") after = skipCharacter(text, end);
    if (after > end) this.literal(after);
    else if (prefix === 'r' && text[end] === '#' && isWordPart(text.charCodeAt(end + 1))) {
      after = skipWord(text, end + 1);
      const name = wordAt(text, end + 1, after);
      this.push('word', after, isReserved(name) ? `r#${name}` : name);
    }
    return after > end;
  }

  private apostrophe(): void {
    const { text } = this;
    const end = skipCharacter(text, this.at);
    if (end > this.at) this.literal(end);
    else {
      const nameAt = this.at + (text.startsWith("'r#", this.at) ? 3 : 1);
      const nameEnd = skipWord(text, nameAt);
      const name = nameAt === this.at + 1 ? wordAt(text, this.at, nameEnd) : `'${wordAt(text, nameAt, nameEnd)}`;
      this.push('lifetime', nameEnd, name);
    }
  }

  private comment(end: number): void {
    if (this.level.keepsDocs) this.level.tokens.push(...docCommentTokens(this.source, this.at, end));
    this.at = end;
  }

  private punctuation(character: string): string | undefined {
    switch (character) {
      case '(':
      case '[':
      case '{':
        return this.open(character);
      case ')':
      case ']':
      case '}':
        return this.close(character);
      case ';':
      case ',':
        if (character === ';') this.level.signatureAngles = undefined;
        this.push('punct', this.at + 1, character);
        return undefined;
      case '<':
      case '>':
        if (this.level.signatureAngles !== undefined) this.level.signatureAngles += character === '<' ? 1 : -1;
        this.push('punct', this.at + 1, character);
        return undefined;
      default: {
        let joined = character;
        for (
          let longer = this.endsAngleToken(character) ? undefined : LONGER.get(joined);
          longer;
          longer = LONGER.get(joined)
        ) {
          const next = longer.get(this.text.charAt(this.at + joined.length));
          if (next === undefined) break;
          joined = next;
        }
        this.push('punct', this.at + joined.length, joined);
        return undefined;
      }
    }
  }

  /** In `>=>` and `<->` rustc glues the middle character to the first, and so not to the last. */
  private endsAngleToken(character: string): boolean {
    const { tokens } = this.level;
    const last = tokens.at(-1);
    if (last?.end !== this.at || angleStep(last) === 0) return false;
    if (character !== '-') return character === '=';
    let count = 0;
    while (is(tokens.at(-1 - count), '<') && tokens.at(-1 - count)?.end === this.at - count) count++;
    return count % 2 === 1;
  }

  private open(delimiter: string): string | undefined {
    const { tokens, signatureAngles } = this.level;
    const isBody = delimiter === '{' && signatureAngles === 0 && !isMacroInput(tokens, tokens.length);
    if (isBody) this.level.signatureAngles = undefined;
    if (isBody && this.options.skipsBodies) {
      const end = skipBraces(this.text, this.at, this.limit);
      if (end < 0) return UNBALANCED;
      this.push('group', end, '{');
      if (this.level.isImpl) (tokens.at(-1) as Token).holdsMembers = true;
      return undefined;
    }
    if (this.outer.length >= (this.options.maxDepth ?? LIMITS.nesting)) return limitReason('nesting');
    const followsBang = is(tokens.at(-1), '!') || (is(tokens.at(-2), '!') && is(tokens.at(-3), 'macro_rules'));
    const keepsDocs = this.level.keepsDocs || followsBang || isBody;
    this.outer.push(this.level);
    this.level = { tokens: [], opener: this.at++, keepsDocs, signatureAngles: undefined, isImpl: false };
    return undefined;
  }

  private close(delimiter: string): string | undefined {
    const { source } = this;
    const { opener: start, tokens } = this.level;
    // A copy has no spare room, and most groups would otherwise be mostly that.
    const children = tokens.slice();
    const text = this.text.charAt(start);
    const outer = this.outer.pop();
    if (!outer || CLOSERS[text] !== delimiter) return UNBALANCED;
    this.level = outer;
    outer.tokens.push({ kind: 'group', text, source, start, end: ++this.at, children, via: undefined });
    return undefined;
  }
}

/** Words seen lately, by a hash. Equal words then mostly share one string, which is smaller and quicker to compare. */
const recentWords = new Array<string>(1 << 14).fill('');

function wordAt(text: string, start: number, end: number): string {
  let hash = 0;
  for (let at = start; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code > 127) return text.slice(start, end).normalize('NFC');
    hash = (Math.imul(hash, 31) + code) | 0;
  }
  const slot = hash & (recentWords.length - 1);
  const recent = recentWords[slot] as string;
  if (recent.length === end - start && text.startsWith(recent, start)) return recent;
  return (recentWords[slot] = text.slice(start, end));
}
