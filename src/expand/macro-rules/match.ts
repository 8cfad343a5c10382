import { contents } from '../../syntax/lexer/lexer.js';
import { angleStep, is, touch, tokenAt, type Token } from '../../syntax/lexer/tokens.js';
import { endOfTree, endOfFragment, type FragmentKind } from './fragments.js';
import type { Fuel } from './fuel.js';
import type { Piece } from './rules.js';

/** What a variable matched: tokens, or one capture for each round of the repetition around it. */
export type Capture = { readonly tokens: readonly Token[] } | { readonly rounds: Capture[] };

export type Captures = ReadonlyMap<string, Capture>;

type Repetition = Extract<Piece, { kind: 'repetition' }>;

/** What happened so far, newest first, so that going back to an earlier choice costs nothing. */
type Log = { readonly earlier: Log | undefined } & (
  | { readonly kind: 'capture'; readonly name: string; readonly tokens: readonly Token[] }
  | { readonly kind: 'enter'; readonly repetition: Repetition }
  | { readonly kind: 'leave' }
);

/** What is left to match. */
interface Rest {
  readonly pieces: readonly Piece[];
  readonly index: number;
  readonly then:
    | { readonly kind: 'end' }
    | { readonly kind: 'close'; readonly tokens: readonly Token[]; readonly at: number; readonly rest: Rest }
    | { readonly kind: 'repeat'; readonly repetition: Repetition; readonly from: number; readonly rest: Rest };
}

interface Thread {
  readonly rest: Rest;
  readonly tokens: readonly Token[];
  readonly at: number;
  readonly log: Log | undefined;
}

/** Matches with a stack of choices rather than by recursion, since an input may have many thousands of rounds. */
export function match(matcher: readonly Piece[], input: Token, edition: number, fuel: Fuel): Captures | undefined {
  const rest: Rest = { pieces: matcher, index: 0, then: { kind: 'end' } };
  const choices: Thread[] = [{ rest, tokens: contents(input), at: 0, log: undefined }];
  for (let thread = choices.pop(); thread; thread = choices.pop()) {
    fuel.burn(1);
    const piece = thread.rest.pieces[thread.rest.index];
    if (piece) step(thread, piece, input, edition, choices);
    else if (finish(thread, choices)) return replay(thread.log);
  }
  return undefined;
}

function step(
  { rest: current, tokens, at, log }: Thread,
  piece: Piece,
  input: Token,
  edition: number,
  choices: Thread[],
): void {
  const rest: Rest = { pieces: current.pieces, index: current.index + 1, then: current.then };
  const token = tokens[at];
  switch (piece.kind) {
    case 'token':
      if (isSame(token, piece.token) && isJoinedAlike(tokens, at, piece.token, rest.pieces[rest.index]))
        choices.push({ rest, tokens, at: at + 1, log });
      return;
    case 'group':
      if (token && isSame(token, piece.token)) {
        const inside: Rest = { pieces: piece.pieces, index: 0, then: { kind: 'close', tokens, at: at + 1, rest } };
        choices.push({ rest: inside, tokens: contents(token), at: 0, log });
      }
      return;
    case 'variable': {
      const end = piece.fragment ? endOfFragment(piece.fragment, tokens, at, edition) : -1;
      if (end < 0 || !piece.fragment) return;
      const matched = wrap(piece.fragment, tokens.slice(at, end), input);
      choices.push({
        rest,
        tokens,
        at: end,
        log: { kind: 'capture', name: piece.name.text, tokens: matched, earlier: log },
      });
      return;
    }
    case 'repetition': {
      const entered: Log = { kind: 'enter', repetition: piece, earlier: log };
      if (piece.operator !== '+') choices.push({ rest, tokens, at, log: { kind: 'leave', earlier: entered } });
      if (at < tokens.length) choices.push(startRound(piece, rest, tokens, at, entered));
    }
  }
}

/** Goes on after a list of pieces. True if that was the whole matcher and the whole input. */
function finish({ rest: { then }, tokens, at, log }: Thread, choices: Thread[]): boolean {
  switch (then.kind) {
    case 'end':
      return at === tokens.length;
    case 'close':
      if (at === tokens.length) choices.push({ rest: then.rest, tokens: then.tokens, at: then.at, log });
      return false;
    case 'repeat': {
      const { repetition, rest, from } = then;
      const { separator, operator } = repetition;
      if (at === from && separator.length === 0) return false;
      choices.push({ rest, tokens, at, log: { kind: 'leave', earlier: log } });
      const goesOn =
        operator !== '?' && at < tokens.length && separator.every((part, i) => isSame(tokens[at + i], part));
      if (goesOn) choices.push(startRound(repetition, rest, tokens, at + separator.length, log));
      return false;
    }
  }
}

function startRound(
  repetition: Repetition,
  after: Rest,
  tokens: readonly Token[],
  at: number,
  log: Log | undefined,
): Thread {
  const rest: Rest = {
    pieces: repetition.pieces,
    index: 0,
    then: { kind: 'repeat', repetition, from: at, rest: after },
  };
  return { rest, tokens, at, log };
}

function isSame(token: Token | undefined, wanted: Token): boolean {
  if (token?.text !== wanted.text || token.kind !== wanted.kind || token.kind === 'fragment') return false;
  return isRaw(token) === isRaw(wanted);
}

function isRaw({ kind, source, start }: Token): boolean {
  return kind === 'word' && source.text.startsWith('r#', start);
}

/** To rustc, `>>` is one token and `> >` is two. Ours are always two. */
function isJoinedAlike(tokens: readonly Token[], at: number, wanted: Token, following: Piece | undefined): boolean {
  const before = tokens[at - 1];
  if (angleStep(wanted) === 0 || (before && is(before, wanted.text) && touch(before, tokens[at] as Token))) return true;
  const written = following?.kind === 'token' ? [wanted, following.token] : [wanted];
  return endOfTree(tokens, at) > at + 1 === endOfTree(written, 0) > 1;
}

/** Every kind but `tt`, `ident` and `lifetime` becomes one opaque token. */
function wrap(fragment: FragmentKind, tokens: readonly Token[], input: Token): readonly Token[] {
  if (fragment === 'tt' || fragment === 'ident' || fragment === 'lifetime') return tokens;
  const kind = fragment === 'expr_2021' ? 'expr' : fragment === 'pat_param' ? 'pat' : fragment;
  const first = tokens[0] ?? input;
  const isWrapped = tokens.length === 1 && first.kind === 'fragment' && first.text === kind;
  return isWrapped ? tokens : [tokenAt(first, 'fragment', kind, tokens)];
}

function replay(last: Log | undefined): Captures {
  const events: Log[] = [];
  for (let event = last; event; event = event.earlier) events.push(event);
  const captures = new Map<string, Capture>();
  const open: Map<string, Capture[]>[] = [];
  const store = (name: string, capture: Capture): void => {
    const rounds = open.at(-1)?.get(name);
    if (rounds) rounds.push(capture);
    else captures.set(name, capture);
  };
  for (const event of events.reverse()) {
    if (event.kind === 'capture') store(event.name, { tokens: event.tokens });
    else if (event.kind === 'enter') open.push(new Map(event.repetition.names.map((name) => [name, []])));
    else for (const [name, rounds] of open.pop() ?? []) store(name, { rounds });
  }
  return captures;
}
