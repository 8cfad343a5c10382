// The grammar of `cfg` predicates, after the Reference's "Conditional compilation".
import { unreachable } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { allOf, ALWAYS, anyOf, NEVER, not, type Condition } from './condition.js';

/** `unix`, or `feature = "std"`. */
export interface CfgOption {
  readonly name: string;
  readonly value: string | undefined;
}

export type CfgExpr =
  | ({ readonly kind: 'option' } & CfgOption)
  | { readonly kind: 'constant'; readonly value: boolean }
  | { readonly kind: 'all' | 'any'; readonly parts: readonly CfgExpr[] }
  | { readonly kind: 'not'; readonly part: CfgExpr }
  /** Malformed, or a form that only nightly has. */
  | { readonly kind: 'unknown'; readonly text: string };

const TOKEN =
  /\s+|\/\/.*|\/\*[^]*?(?:\*\/|$)|r(#*)"[^]*?(?:"\1|$)|"(?:[^"\\]|\\[^])*"?|(?:r#)?[\p{ID_Continue}]+|[^]/gu;
const IDENTIFIER = /^(?:r#)?([\p{ID_Start}_]\p{ID_Continue}*)$/u;
const ESCAPE = /\\(?:x([0-7][\da-f])|u\{([\da-f_]+)\}|\n\s*|([^]))/gi;
const ESCAPED: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', 0: '\0' };

function stringValue(token: string): string | undefined {
  const raw = /^r(#*)"([^]*)"\1$/.exec(token);
  if (raw) return raw[2];
  return /^"((?:[^"\\]|\\[^])*)"$/
    .exec(token)?.[1]
    ?.replace(ESCAPE, (_, byte?: string, code?: string, letter?: string) => {
      if (letter !== undefined) return ESCAPED[letter] ?? letter;
      const point = Number.parseInt((byte ?? code ?? '').replaceAll('_', ''), 16);
      return point <= 0x10ffff ? String.fromCodePoint(point) : '';
    });
}

/** Parses the text inside `cfg(...)`. Never throws. */
export function parsePredicate(text: string): CfgExpr {
  const tokens = (text.match(TOKEN) ?? []).filter((token) => !/^(?:\s|\/[/*])/.test(token));
  let position = 0;

  function eat(token: string): boolean {
    if (tokens[position] !== token) return false;
    position++;
    return true;
  }

  function unknownCall(start: number): CfgExpr | undefined {
    for (let open = 1; open > 0; position++) {
      if (position >= tokens.length) return undefined;
      if (tokens[position] === '(') open++;
      else if (tokens[position] === ')') open--;
    }
    return { kind: 'unknown', text: tokens.slice(start, position).join('') };
  }

  function predicate(depth: number): CfgExpr | undefined {
    const start = position;
    const token = tokens[position++] ?? '';
    const name = IDENTIFIER.exec(token)?.[1];
    if (name === undefined || depth > LIMITS.nesting) return undefined;
    if (token === 'true' || token === 'false') return { kind: 'constant', value: token === 'true' };
    if (eat('=')) {
      const value = stringValue(tokens[position++] ?? '');
      return value === undefined ? undefined : { kind: 'option', name, value };
    }
    if (!eat('(')) return { kind: 'option', name, value: undefined };
    if (name !== 'all' && name !== 'any' && name !== 'not') return unknownCall(start);
    const parts: CfgExpr[] = [];
    while (!eat(')')) {
      const part = predicate(depth + 1);
      if (!part || (!eat(',') && tokens[position] !== ')')) return undefined;
      parts.push(part);
    }
    if (name !== 'not') return { kind: name, parts };
    return parts[0] && parts.length === 1 ? { kind: 'not', part: parts[0] } : undefined;
  }

  const parsed = predicate(0);
  eat(',');
  return parsed && position === tokens.length ? parsed : { kind: 'unknown', text: tokens.join('') };
}

export interface Vocabulary {
  option(option: CfgOption): Condition;
  unknown(text: string): Condition;
}

export function lowerPredicate(predicate: CfgExpr, vocabulary: Vocabulary): Condition {
  switch (predicate.kind) {
    case 'option':
      return vocabulary.option({ name: predicate.name, value: predicate.value });
    case 'constant':
      return predicate.value ? ALWAYS : NEVER;
    case 'all':
      return allOf(predicate.parts.map((part) => lowerPredicate(part, vocabulary)));
    case 'any':
      return anyOf(predicate.parts.map((part) => lowerPredicate(part, vocabulary)));
    case 'not':
      return not(lowerPredicate(predicate.part, vocabulary));
    case 'unknown':
      return vocabulary.unknown(predicate.text);
    default:
      return unreachable(predicate);
  }
}

export function printOption({ name, value }: CfgOption): string {
  return value === undefined ? name : `${name} = ${JSON.stringify(value)}`;
}

/** Joins predicates, leaving out a wrapper that has one part. */
export function printList(kind: 'all' | 'any', parts: readonly string[]): string {
  return parts.length === 1 ? parts.join('') : `${kind}(${parts.join(', ')})`;
}
