// A position among the tokens of one level of brackets, for the parsers that find where a fragment ends.
//
// They build no tree and never look inside brackets. For valid code they stop exactly where rustc's parser does, and
// for whatever they do not recognise they throw `Unexpandable`.
import { LIMITS, LimitReached } from '../../../base/limits.js';
import { editionOfKeyword, isPathKeyword } from '../../../syntax/lexer/keywords.js';
import { angleStep, endOfGlued, gluedText, is, isRaw, type Token } from '../../../syntax/lexer/tokens.js';
import { Unexpandable } from '../unexpandable.js';

export function isFragment(token: Token | undefined, ...kinds: string[]): boolean {
  return token?.kind === 'fragment' && kinds.includes(token.text);
}

export class Cursor {
  at = 0;
  private depth = 0;

  /** `edition` is that of the tokens which no macro wrote, if it is known. */
  constructor(
    readonly tokens: readonly Token[],
    private readonly edition: number | undefined,
  ) {}

  get token(): Token | undefined {
    return this.tokens[this.at];
  }

  get next(): Token | undefined {
    return this.tokens[this.at + 1];
  }

  /** The text of the token as rustc has it, with `<<` and `>=` whole. Empty for a fragment, or at the end. */
  get text(): string {
    const { token } = this;
    return !token || token.kind === 'fragment' ? '' : gluedText(this.tokens, this.at);
  }

  sees(text: string): boolean {
    return this.text === text;
  }

  bump(): void {
    this.at = endOfGlued(this.tokens, this.at);
  }

  /** Moves past the token if `isWanted`, and says whether it did. */
  eatIf(isWanted: boolean): boolean {
    if (isWanted) this.bump();
    return isWanted;
  }

  eat(text: string): boolean {
    return this.eatIf(this.sees(text));
  }

  eatKind(kind: Token['kind']): boolean {
    return this.eatIf(this.token?.kind === kind);
  }

  eatFragment(...kinds: string[]): boolean {
    return this.eatIf(isFragment(this.token, ...kinds));
  }

  require(isValid: boolean): void {
    if (!isValid) throw new Unexpandable();
  }

  /** Moves past `<…>`. */
  skipAngles(): void {
    this.require(is(this.token, '<'));
    for (let depth = 0; ;) {
      const { token } = this;
      if (!token) throw new Unexpandable();
      this.at++;
      if ((depth += angleStep(token)) === 0) return;
    }
  }

  /** Whether the token is a keyword in its own edition. */
  seesKeyword(): boolean {
    const { token } = this;
    const since = token?.kind === 'word' ? editionOfKeyword(token.text) : undefined;
    if (!token || since === undefined || isRaw(token)) return false;
    if (since === 2015) return true;
    const edition = token.via?.home.edition ?? this.edition;
    if (edition === undefined) throw new Unexpandable();
    return edition >= since;
  }

  /** Whether the token is a word that can be a segment of a path. */
  seesSegment(): boolean {
    return this.token?.kind === 'word' && (isPathKeyword(this.token.text) || !this.seesKeyword());
  }

  /** The same where a keyword would be a syntax error, so that the edition need not be known. */
  eatSegment(): boolean {
    const { token } = this;
    return this.eatIf(token?.kind === 'word' && (editionOfKeyword(token.text) !== 2015 || this.seesSegment()));
  }

  /** Runs a parser that may call itself. @throws LimitReached */
  nested<T>(parse: () => T): T {
    if (++this.depth > LIMITS.nesting) throw new LimitReached('nesting');
    const result = parse();
    this.depth--;
    return result;
  }
}
