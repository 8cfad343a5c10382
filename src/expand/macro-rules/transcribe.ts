import { LIMITS, LimitReached } from '../../base/limits.js';
import { tokenAt, is, type Expansion, type Token } from '../../syntax/lexer/tokens.js';
import type { Fuel } from './fuel.js';
import { match, type Capture, type Captures } from './match.js';
import { rulesOf, type Piece } from './rules.js';

export interface MacroSource {
  /** The braces after `macro_rules! name`. */
  readonly body: Token;
  /** `#[macro_export(local_inner_macros)]`: the macros that it calls by bare name are its own crate's. */
  readonly hasLocalInnerMacros: boolean;
}

class Mismatch extends Error {}

/**
 * The output of the first rule that matches `input`, or undefined if the call is not valid.
 * @throws LimitReached
 */
export function expandMacro(macro: MacroSource, input: Token, via: Expansion, fuel: Fuel): Token[] | undefined {
  for (const rule of rulesOf(macro.body)) {
    const captures = match(rule.matcher, input, via.home.edition, fuel);
    if (!captures) continue;
    try {
      const output: Token[] = [];
      new Transcriber(macro, captures, via, fuel).write(rule.body(), output);
      return output;
    } catch (error) {
      if (error instanceof Mismatch) return undefined;
      throw error;
    }
  }
  return undefined;
}

interface Measure {
  readonly size: number;
  readonly depth: number;
}

const LEAF: Measure = { size: 1, depth: 0 };
const measures = new WeakMap<Token, Measure>();

/** Measuring a small tree again costs less than remembering it. */
const SMALL = 24;

/** Arguments are shared rather than copied, so a macro can double a tree for the price of two tokens. */
function measure(token: Token): Measure {
  if (!token.children) return LEAF;
  const known = measures.get(token);
  if (known) return known;
  let [size, depth] = [1, 0];
  for (const child of token.children) {
    const inner = measure(child);
    size += inner.size;
    depth = Math.max(depth, inner.depth);
  }
  const found = { size, depth: depth + 1 };
  if (size > SMALL) measures.set(token, found);
  return found;
}

class Transcriber {
  /** The current round of each repetition around the piece being written. */
  private readonly rounds: number[] = [];
  /** How many brackets are open around it. */
  private depth = 0;

  constructor(
    private readonly macro: MacroSource,
    private readonly captures: Captures,
    private readonly via: Expansion,
    private readonly fuel: Fuel,
  ) {}

  write(pieces: readonly Piece[], output: Token[]): void {
    this.fuel.burn(pieces.length + 1);
    for (const [index, piece] of pieces.entries()) {
      switch (piece.kind) {
        case 'token':
          if (this.macro.hasLocalInnerMacros && isBareCall(pieces, index)) {
            output.push(
              tokenAt(piece.token, 'word', '$crate', undefined, this.via),
              this.copy(tokenAt(piece.token, 'punct', '::')),
            );
          }
          output.push(this.copy(piece.token));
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
    } else if ('rounds' in capture) throw new Mismatch();
    else {
      for (const token of capture.tokens) {
        const { size, depth } = measure(token);
        this.fuel.burn(1 + (size >> 3));
        this.checkDepth(this.depth + depth);
        output.push(token);
      }
    }
  }

  private writeRepetition({ names, pieces, separator }: Extract<Piece, { kind: 'repetition' }>, output: Token[]): void {
    let count: number | undefined;
    for (const name of names) {
      const capture = this.current(name);
      if (!capture || !('rounds' in capture)) continue;
      if (count !== undefined && count !== capture.rounds.length) throw new Mismatch();
      count = capture.rounds.length;
    }
    if (count === undefined) throw new Mismatch();
    for (let round = 0; round < count; round++) {
      if (round > 0) for (const token of separator) output.push(this.copy(token));
      this.rounds.push(round);
      this.write(pieces, output);
      this.rounds.pop();
    }
  }
}

function isBareCall(pieces: readonly Piece[], index: number): boolean {
  const [before, name, bang, input] = [-1, 0, 1, 2].map((offset) => pieces[index + offset]);
  const isPunct = (piece: Piece | undefined, text: string): boolean => piece?.kind === 'token' && is(piece.token, text);
  return (
    name?.kind === 'token' &&
    name.token.kind === 'word' &&
    isPunct(bang, '!') &&
    input?.kind === 'group' &&
    !isPunct(before, '::')
  );
}
