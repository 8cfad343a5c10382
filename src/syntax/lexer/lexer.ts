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
  skipWord,
  SLASH,
  STAR,
} from './characters.js';
import { tokenAt, is, isReserved, type SourceFile, type Token } from './tokens.js';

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
const UNBALANCED = 'a syntax error: a bracket, string or comment is not closed';
const ITEM_AT_MARGIN = /^(?:#\[|(?:pub|impl|unsafe|struct|enum|trait|type|use|mod|fn|const|static|macro_rules)\b)/gm;

/** `skipsBodies` leaves function bodies unread until `contents` asks for them. It changes no result. */
export function lex(source: SourceFile, skipsBodies = true): Lexed {
  const { text } = source;
  const start = /^#!(?!\s*\[)/.test(text) ? skipLine(text, 0) : 0;
  const whole = new Lexer(source, start, text.length, skipsBodies).run();
  return typeof whole === 'string' ? lexInPieces(source, start, skipsBodies) : { tokens: whole, damage: [] };
}

/** The tokens inside a group or a fragment. */
export function contents(token: Token): readonly Token[] {
  if (token.children) return token.children;
  if (token.kind !== 'group') return [];
  const inside = new Lexer(token.source, token.start + 1, token.end - 1, true).run();
  token.children = typeof inside === 'string' ? [] : inside;
  return token.children;
}

/** Restarts at each item written at the left margin, so that an unclosed bracket costs one item. */
function lexInPieces(source: SourceFile, start: number, skipsBodies: boolean): Lexed {
  const { text } = source;
  const pieces: Token[][] = [];
  const damage: Lexed['damage'][number][] = [];
  const starts = [...text.matchAll(ITEM_AT_MARGIN)].map((match) => match.index).filter((index) => index > start);
  let from = start;
  for (const end of [...starts, text.length]) {
    const piece = new Lexer(source, from, end, skipsBodies).run();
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

interface Level {
  readonly tokens: Token[];
  readonly opener: number;
  /** Inside a macro's input, where doc comments are tokens. */
  readonly isMacroInput: boolean;
  awaitsBody: boolean;
}

class Lexer {
  private readonly outer: Level[] = [];
  private level: Level = { tokens: [], opener: -1, isMacroInput: false, awaitsBody: false };
  /** Ends at `limit`, so that no search for a closing mark runs past it. */
  private readonly text: string;
  private lastDoc: Token | undefined;
  private docsInRun = 0;

  constructor(
    private readonly source: SourceFile,
    private at: number,
    private readonly limit: number,
    private readonly skipsBodies: boolean,
  ) {
    this.text = source.text.slice(0, limit);
  }

  /** The tokens, or why there are none. */
  run(): Token[] | string {
    const { text } = this;
    while (this.at < this.limit) {
      const { at } = this;
      const code = text.charCodeAt(at);
      if (isSpace(code)) this.at++;
      else if (isDigit(code)) this.push('literal', skipNumber(text, at));
      else if (isWordPart(code)) this.word();
      else if (code === SLASH && text.charCodeAt(at + 1) === SLASH) this.comment(skipLine(text, at));
      else if (code === SLASH && text.charCodeAt(at + 1) === STAR) this.comment(skipBlockComment(text, at));
      else if (code === QUOTE) this.push('literal', skipString(text, at));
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

  private word(): void {
    const { text } = this;
    const end = skipWord(text, this.at);
    const word = wordAt(text, this.at, end);
    const next = text.charCodeAt(end);
    if (end - this.at <= 2 && (next === QUOTE || next === HASH || next === APOSTROPHE) && this.prefixed(word, end)) {
      return;
    }
    if (word === 'fn') this.level.awaitsBody = next !== 40;
    this.push('word', end, word);
  }

  /** Raw strings, byte literals and raw names. */
  private prefixed(prefix: string, end: number): boolean {
    const { text } = this;
    let after = end;
    if (prefix === 'r' || prefix === 'br' || prefix === 'cr') after = skipRawString(text, end);
    else if ((prefix === 'b' || prefix === 'c') && text[end] === '"') after = skipString(text, end);
    else if (prefix === 'b' && text[end] === "'") after = skipCharacter(text, end);
    if (after > end) this.push('literal', after);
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
    if (end > this.at) this.push('literal', end);
    else this.push('lifetime', skipWord(text, this.at + (text.startsWith("'r#", this.at) ? 3 : 1)));
  }

  private comment(end: number): void {
    const { tokens, isMacroInput } = this.level;
    const doc = isMacroInput && /^\/(?:\/\/(?!\/)|\*\*(?![*/])|[/*]!)/.exec(this.text.slice(this.at, this.at + 4));
    if (doc) this.docsInRun = this.lastDoc && tokens.at(-1) === this.lastDoc ? this.docsInRun + 1 : 1;
    // A macro can tell one doc comment from several. Beyond that, their number and their text never matter.
    if (!doc || this.docsInRun > 2) {
      this.at = end;
      return;
    }
    this.push('punct', end, '#');
    const hash = tokens.at(-1) as Token;
    if (doc[0].endsWith('!')) tokens.push(tokenAt(hash, 'punct', '!'));
    const inside = [tokenAt(hash, 'word', 'doc'), tokenAt(hash, 'punct', '='), tokenAt(hash, 'literal', '""')];
    this.lastDoc = tokenAt(hash, 'group', '[', inside);
    tokens.push(this.lastDoc);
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
        if (character === ';') this.level.awaitsBody = false;
        this.push('punct', this.at + 1, character);
        return undefined;
      default: {
        let joined = character;
        for (let longer = LONGER.get(joined); longer; longer = LONGER.get(joined)) {
          const next = longer.get(this.text.charAt(this.at + joined.length));
          if (next === undefined) break;
          joined = next;
        }
        this.push('punct', this.at + joined.length, joined);
        return undefined;
      }
    }
  }

  private open(delimiter: string): string | undefined {
    const { tokens, awaitsBody, isMacroInput } = this.level;
    if (delimiter === '{' && awaitsBody && !is(tokens.at(-1), '<')) {
      this.level.awaitsBody = false;
      if (this.skipsBodies) {
        const end = skipBraces(this.text, this.at, this.limit);
        if (end < 0) return UNBALANCED;
        this.push('group', end, '{');
        return undefined;
      }
    }
    if (this.outer.length >= LIMITS.nesting) return limitReason('nesting');
    const followsBang = is(tokens.at(-1), '!') || (is(tokens.at(-2), '!') && is(tokens.at(-3), 'macro_rules'));
    this.outer.push(this.level);
    this.level = { tokens: [], opener: this.at++, isMacroInput: isMacroInput || followsBang, awaitsBody: false };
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
