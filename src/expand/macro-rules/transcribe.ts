// Expands one call of a `macro_rules!` macro: the first rule that matches the input is transcribed. Follows
// `macro_rules.rs` and `transcribe.rs` in rustc_expand.
//
// A later rule is tried only where rustc certainly would try it. In every other case the call stays unexpanded, since
// the output of the wrong rule could prove an error that does not exist.
import { memoOn, Query } from '../../base/caches.js';
import { LIMITS, LimitReached } from '../../base/limits.js';
import { is, tokenAt, type Expansion, type Token } from '../../syntax/lexer/tokens.js';
import type { Fuel } from './fuel.js';
import { match, type Capture, type Captures } from './match.js';
import { compileMatcher, type Matcher } from './matcher.js';
import { rulesOf, type MacroRule, type Piece, type Repetition } from './rules.js';
import { Unexpandable } from './unexpandable.js';

export interface MacroSource {
  /** The braces after `macro_rules! name`. */
  readonly body: Token;
  /** `#[macro_export(local_inner_macros)]`: the macros that it calls by bare name are its own crate's. */
  readonly hasLocalInnerMacros: boolean;
}

const MATCHERS = new Query<number, Matcher>();

function matcherOf(rule: MacroRule, edition: number): Matcher {
  return rule.caches.get(MATCHERS, edition, () => compileMatcher(rule.matcher(), edition));
}

/**
 * The output of the call, or undefined if it is not valid or not certain. Without `callerEdition`, a call that turns
 * on whether a word such as `async` is a keyword is not certain.
 * @throws LimitReached
 */
export function expandMacro(
  { body, hasLocalInnerMacros }: MacroSource,
  input: Token,
  via: Expansion,
  fuel: Fuel,
  callerEdition?: number,
): Token[] | undefined {
  try {
    for (const rule of rulesOf(body)) {
      const matcher = matcherOf(rule, via.home.edition);
      const captures = match(matcher, input, callerEdition, fuel);
      if (!captures) continue;
      const output: Token[] = [];
      const expansion = hasLocalInnerMacros ? { ...via, hasLocalInnerMacros } : via;
      new Transcriber(matcher, captures, expansion, fuel).write(rule.transcriber(), output);
      return output;
    }
  } catch (error) {
    if (!(error instanceof Unexpandable)) throw error;
  }
  return undefined;
}

interface Measure {
  readonly size: number;
  readonly depth: number;
}

const LEAF: Measure = { size: 1, depth: 0 };
const MEASURES = new Query<void, Measure>();

/** Measuring a small tree again costs less than remembering it. */
const SMALL = 200;

/** Arguments are shared rather than copied, so a macro can double a tree for the price of two tokens. */
function measure(token: Token): Measure {
  if (!token.children) return LEAF;
  const known = token.caches?.tableOf(MEASURES).get();
  if (known) return known;
  let [size, depth] = [1, 0];
  for (const child of token.children) {
    const inner = measure(child);
    size += inner.size;
    depth = Math.max(depth, inner.depth);
  }
  const found = { size, depth: depth + 1 };
  return size > SMALL ? memoOn(token, MEASURES, () => found) : found;
}

class Transcriber {
  /** The current round of each repetition around the piece being written. */
  private readonly rounds: number[] = [];
  /** How many brackets are open around it. */
  private depth = 0;

  constructor(
    private readonly matcher: Matcher,
    private readonly captures: Captures,
    private readonly via: Expansion,
    private readonly fuel: Fuel,
  ) {}

  write(pieces: readonly Piece[], output: Token[]): void {
    this.fuel.burn(pieces.length + 1);
    for (const piece of pieces) {
      switch (piece.kind) {
        case 'token':
          for (const part of piece.parts) output.push(this.copy(part));
          break;
        case 'group': {
          const inside: Token[] = [];
          this.checkDepth(++this.depth);
          this.write(piece.pieces, inside);
          this.depth--;
          output.push(tokenAt(piece.token, 'group', piece.token.text, inside, this.via));
          break;
        }
        case 'variable':
          this.writeVariable(piece.dollar, piece.name, output);
          break;
        case 'repetition':
          this.writeRepetition(piece, output);
          break;
      }
    }
  }

  private checkDepth(depth: number): void {
    if (depth > LIMITS.nesting) throw new LimitReached('nesting');
  }

  /** A `$crate` from an outer macro keeps that macro's home. */
  private copy(token: Token): Token {
    return is(token, '$crate') ? token : tokenAt(token, token.kind, token.text, token.children, this.via);
  }

  private current(name: string): Capture | undefined {
    let capture = this.captures.get(name);
    for (const round of this.rounds) if (capture && 'rounds' in capture) capture = capture.rounds[round];
    return capture;
  }

  private writeVariable(dollar: Token, name: Token, output: Token[]): void {
    const capture = this.current(name.text);
    if (!capture) {
      if (name.text === 'crate') output.push(tokenAt(dollar, 'word', '$crate', undefined, this.via));
      // It belongs to a macro that this one defines.
      else output.push(this.copy(dollar), this.copy(name));
    } else {
      // To hygiene, a name that another expansion wrote is another variable.
      if ('rounds' in capture || this.matcher.variables.get(name.text)?.via !== name.via) throw new Unexpandable();
      for (const token of capture.tokens) {
        const { size, depth } = measure(token);
        this.fuel.burn(1 + (size >> 3));
        this.checkDepth(this.depth + depth);
        output.push(token);
      }
    }
  }

  private writeRepetition({ names, pieces, separator }: Repetition, output: Token[]): void {
    let count: number | undefined;
    for (const name of names) {
      const capture = this.current(name);
      if (!capture || !('rounds' in capture)) continue;
      if (count !== undefined && count !== capture.rounds.length) throw new Unexpandable();
      count = capture.rounds.length;
    }
    if (count === undefined) throw new Unexpandable();
    for (let round = 0; round < count; round++) {
      if (round > 0) for (const token of separator) output.push(this.copy(token));
      this.rounds.push(round);
      this.write(pieces, output);
      this.rounds.pop();
    }
  }
}
