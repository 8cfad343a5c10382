// Flattens a rule's matcher into the list of states that match.ts steps through, as rustc's `MatcherLoc` does.
import type { Token } from '../../syntax/lexer/tokens.js';
import { fragmentKindOf, type FragmentKind } from './fragments/kinds.js';
import { variablesIn, type Piece, type Repetition } from './rules.js';
import { Unexpandable } from './unexpandable.js';

export type MatcherState =
  | { readonly kind: 'token'; readonly parts: readonly Token[] }
  | { readonly kind: 'open'; readonly delimiter: string }
  | { readonly kind: 'close' | 'end' }
  | { readonly kind: 'variable'; readonly name: string; readonly fragment: FragmentKind }
  /** `after` is the state that follows the whole repetition. */
  | { readonly kind: 'enter'; readonly repetition: Repetition; readonly after: number }
  /** The end of one round. `first` is the state that starts the next. */
  | { readonly kind: 'repeat'; readonly repetition: Repetition; readonly first: number };

export interface Matcher {
  readonly states: readonly MatcherState[];
  /** The token that declares each variable. */
  readonly variables: ReadonlyMap<string, Token>;
}

/** `edition` is that of the crate which defines the macro. @throws Unexpandable */
export function compileMatcher(pieces: readonly Piece[], edition: number): Matcher {
  const names = variablesIn(pieces);
  const variables = new Map(names.map((name) => [name.text, name]));
  // Only hygiene could tell these apart.
  if (variables.size < names.length) throw new Unexpandable();
  const states: MatcherState[] = [];
  addStates(pieces, edition, states);
  return { states: [...states, { kind: 'end' }], variables };
}

function addStates(pieces: readonly Piece[], edition: number, states: MatcherState[]): void {
  for (const piece of pieces) {
    switch (piece.kind) {
      case 'token':
        states.push(piece);
        break;
      case 'group':
        states.push({ kind: 'open', delimiter: piece.token.text });
        addStates(piece.pieces, edition, states);
        states.push({ kind: 'close' });
        break;
      case 'variable': {
        const { name, specifier } = piece;
        const fragment = specifier && fragmentKindOf(specifier.text, specifier.via?.home.edition ?? edition);
        if (!fragment) throw new Unexpandable();
        states.push({ kind: 'variable', name: name.text, fragment });
        break;
      }
      case 'repetition': {
        if (piece.separator.length === 0 && piece.pieces.every(mayBeEmpty)) throw new Unexpandable();
        const first = states.push({ kind: 'end' });
        addStates(piece.pieces, edition, states);
        const after = states.push({ kind: 'repeat', repetition: piece, first });
        states[first - 1] = { kind: 'enter', repetition: piece, after };
        break;
      }
    }
  }
}

/** rustc rejects a repetition of these alone, which would never end. */
function mayBeEmpty(piece: Piece): boolean {
  return piece.kind === 'variable'
    ? piece.specifier?.text === 'vis'
    : piece.kind === 'repetition' && piece.operator !== '+';
}
