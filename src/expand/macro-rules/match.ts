// Matches a macro's input against one rule. Follows `macro_parser.rs` in rustc_expand.
//
// The matcher is a nondeterministic automaton, and all its threads read the input together, one token at a time. A
// fragment is parsed only if its thread is the only one that can go on; otherwise the call is ambiguous. Nothing is
// ever read twice, so a fragment that has begun is never given up for another reading.
import { contents, UNREADABLE } from '../../syntax/lexer/lexer.js';
import { endOfGlued, is, isRaw, tokenAt, type Token } from '../../syntax/lexer/tokens.js';
import { Cursor } from './fragments/cursor.js';
import { mayBegin, type FragmentKind } from './fragments/kinds.js';
import { skipFragment } from './fragments/parse.js';
import type { Fuel } from './fuel.js';
import type { Matcher, MatcherState } from './matcher.js';
import type { Repetition } from './rules.js';
import { Unexpandable } from './unexpandable.js';

/** What a variable matched: tokens, or one capture for each round of the repetition around it. */
export type Capture = { readonly tokens: readonly Token[] } | { readonly rounds: Capture[] };

export type Captures = ReadonlyMap<string, Capture>;

/** What a thread has done, newest first, so that threads share their past. */
type Log = { readonly earlier: Log | undefined } & (
  | { readonly kind: 'capture'; readonly name: string; readonly tokens: readonly Token[] }
  | { readonly kind: 'enter'; readonly repetition: Repetition }
  | { readonly kind: 'leave' }
);

interface Thread {
  /** An index into the matcher's states. */
  readonly state: number;
  readonly log: Log | undefined;
}

/**
 * Undefined if the rule does not match, so that the next is tried. `edition` is that of the calling crate.
 * @throws Unexpandable, LimitReached
 */
export function match(
  { states }: Matcher,
  input: Token,
  edition: number | undefined,
  fuel: Fuel,
): Captures | undefined {
  const outer: Cursor[] = [];
  let cursor = new Cursor(contents(input), edition);
  for (let threads: Thread[] = [{ state: 0, log: undefined }]; ;) {
    const { token } = cursor;
    if (is(token, UNREADABLE)) throw new Unexpandable();
    const { moved, waiting } = step(states, threads, cursor, fuel);
    const [only] = waiting;
    if (only) {
      if (waiting.length + moved.length > 1) throw new Unexpandable();
      const state = states[only.state] as MatcherState;
      if (state.kind !== 'variable') return replay(only.log);
      const tokens = takeFragment(state.fragment, cursor, fuel);
      threads.push({ state: only.state + 1, log: { kind: 'capture', name: state.name, tokens, earlier: only.log } });
      continue;
    }
    if (moved.length === 0) return undefined;
    threads = moved;
    if (!token) cursor = outer.pop() as Cursor;
    else cursor.bump();
    if (token?.kind === 'group') {
      outer.push(cursor);
      cursor = new Cursor(contents(token), edition);
    }
  }
}

/**
 * Empties `threads`. Those that take the token as it is have `moved` past it, and those that are `waiting` stand at a
 * fragment that may begin with it, or at the end of both matcher and input.
 */
function step(
  states: readonly MatcherState[],
  threads: Thread[],
  cursor: Cursor,
  fuel: Fuel,
): { moved: Thread[]; waiting: Thread[] } {
  const moved: Thread[] = [];
  const waiting: Thread[] = [];
  const { token } = cursor;
  for (let thread = threads.pop(); thread; thread = threads.pop()) {
    fuel.burn(1);
    const { log } = thread;
    const state = states[thread.state] as MatcherState;
    const following = thread.state + 1;
    switch (state.kind) {
      case 'token':
        if (seesToken(cursor, state.parts)) moved.push({ state: following, log });
        break;
      case 'open':
        if (is(token, state.delimiter)) moved.push({ state: following, log });
        break;
      case 'close':
        if (!token) moved.push({ state: following, log });
        break;
      case 'end':
        if (!token) waiting.push(thread);
        break;
      case 'variable':
        if (mayBegin(state.fragment, cursor)) waiting.push(thread);
        break;
      case 'enter': {
        const { repetition, after } = state;
        const entered: Log = { kind: 'enter', repetition, earlier: log };
        if (repetition.operator !== '+') threads.push({ state: after, log: { kind: 'leave', earlier: entered } });
        threads.push({ state: following, log: entered });
        break;
      }
      case 'repeat': {
        const { separator, operator } = state.repetition;
        threads.push({ state: following, log: { kind: 'leave', earlier: log } });
        if (separator.length === 0 && operator !== '?') threads.push({ state: state.first, log });
        else if (separator.length > 0 && seesToken(cursor, separator)) moved.push({ state: state.first, log });
        break;
      }
    }
  }
  return { moved, waiting };
}

/** A forwarded fragment equals no token, not even itself. */
function seesToken({ tokens, at }: Cursor, parts: readonly Token[]): boolean {
  for (const [offset, wanted] of parts.entries()) {
    const token = tokens[at + offset];
    if (token?.text !== wanted.text || token.kind !== wanted.kind || token.kind === 'fragment') return false;
    if (isRaw(token) !== isRaw(wanted)) return false;
  }
  return endOfGlued(tokens, at) === at + parts.length;
}

/** Every kind but `tt`, `ident` and `lifetime` becomes one opaque token. */
function takeFragment(fragment: FragmentKind, cursor: Cursor, fuel: Fuel): readonly Token[] {
  const { at: start } = cursor;
  const first = cursor.token as Token;
  skipFragment(fragment, cursor);
  const tokens = cursor.tokens.slice(start, cursor.at);
  fuel.burn(tokens.length >> 3);
  if (fragment === 'tt' || fragment === 'ident' || fragment === 'lifetime') return tokens;
  const kind = fragment === 'expr_2021' ? 'expr' : fragment === 'pat_param' ? 'pat' : fragment;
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
