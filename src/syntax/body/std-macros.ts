// The code in the input of the standard library's macros, which are not expanded.
import { contents } from '../lexer/lexer.js';
import { is, isName, stringValue, tokenAt, type Token } from '../lexer/tokens.js';
import type { Grammar } from '../tree-sitter/grammar.js';
import type { Expr } from './body-tree.js';
import { parseArms, parseElements, parseExpression, pathOfName } from './parse.js';

const withValue = (names: string, value: number): [string, number][] => names.split(' ').map((name) => [name, value]);

/** How many arguments come before the format string. */
const FORMAT_AT = new Map([
  ...withValue('eprint eprintln format format_args panic print println todo unimplemented unreachable', 0),
  ...withValue('assert debug_assert write writeln', 1),
  ...withValue('assert_eq assert_ne debug_assert_eq debug_assert_ne', 2),
]);
/** These call `write_fmt` on their first argument. */
export const WRITING_MACROS: readonly string[] = ['write', 'writeln'];
/** Before the 2021 edition, these take a lone literal as it stands. */
const PANICS = new Set(['panic', 'unreachable', 'assert', 'debug_assert']);
const TAKES_EXPRESSIONS = new Set(['addr_of', 'addr_of_mut', 'dbg', 'pin', 'ready', 'try', 'vec']);
/** An escaped brace, or a placeholder with its argument's name. */
const PLACEHOLDER = /\{\{|\{([\p{ID_Start}_]\p{ID_Continue}*)\s*[:}]/gu;

/** What the macro compiles of its input. Undefined for one whose input is not code, such as `stringify!`. */
export function parseStdInput(grammar: Grammar, name: string, input: Token, edition: number): Expr | undefined {
  const tokens = contents(input);
  if (name === 'matches') return parseMatches(grammar, input);
  if (TAKES_EXPRESSIONS.has(name)) return { kind: 'list', elements: parseElements(grammar, tokens) };
  const formatAt = FORMAT_AT.get(name);
  if (formatAt === undefined) return undefined;

  const isLabel = (at: number): boolean => is(tokens[at - 1], ',') && isName(tokens[at]) && is(tokens[at + 1], '=');
  const labels = tokens.filter((_, at) => isLabel(at)).map(({ text }) => text);
  const elements = parseElements(
    grammar,
    tokens.filter((_, at) => !isLabel(at) && !isLabel(at - 1)),
  );
  const format = elements[formatAt]?.value;
  const isFormat = format?.kind === 'literal' && (edition >= 2021 || !PANICS.has(name));
  const captures = isFormat ? capturesOf(format.token).filter(({ text }) => !labels.includes(text)) : [];
  return { kind: 'other', operands: [{ kind: 'list', elements }, ...captures.map(pathOfName)] };
}

/** The variables that `"{name}"` captures. */
export function capturesOf(literal: Token): Token[] {
  if (literal.text.includes('\\u{') || literal.text.includes('\\x')) return [];
  const names = [...(stringValue(literal) ?? '').matchAll(PLACEHOLDER)].flatMap(([, name]) => name ?? []);
  return [...new Set(names)].map((name) => tokenAt(literal, 'word', name));
}

function parseMatches(grammar: Grammar, input: Token): Expr {
  const tokens = contents(input);
  const comma = tokens.findIndex((token) => is(token, ','));
  const head = tokens.slice(comma + 1, is(tokens.at(-1), ',') ? -1 : undefined);
  const arms = parseArms(grammar, [...head, tokenAt(input, 'punct', '=>'), tokenAt(input, 'literal', '0')]);
  if (comma < 0 || !arms) return { kind: 'unparsed', tokens };
  return { kind: 'match', scrutinee: parseExpression(grammar, tokens.slice(0, comma)), arms };
}
