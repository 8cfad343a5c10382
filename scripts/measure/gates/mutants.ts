// Finds the gates in a source file, and makes one wrong. Only the engine's lexer takes part, so that what the engine
// makes of a gate has no say in which mutants are tried.
import { unreachable } from '../../../src/base/errors.js';
import { parsePredicate, printList, printOption, type CfgExpr, type CfgOption } from '../../../src/cfg/predicate.js';
import { contents, lex } from '../../../src/syntax/lexer/lexer.js';
import { lineOf } from '../../../src/syntax/lexer/places.js';
import { is, splitAtCommas, type SourceFile, type Token } from '../../../src/syntax/lexer/tokens.js';
import type { Random } from '../../support/random.js';

export interface Gate {
  readonly source: SourceFile;
  readonly line: number;
  readonly predicate: CfgExpr;
  /** The file's text with another predicate in this one's place, or with none. */
  rewrite(predicate: string | undefined): string;
}

export interface Mutant {
  readonly gate: Gate;
  readonly kind: 'removed' | 'narrowed';
  readonly predicate: CfgExpr;
  readonly text: string;
}

const TRUE: CfgExpr = { kind: 'constant', value: true };
const TELLING = /^(?:feature|unix|windows|target_\w+)$/;

function predicateOf(tokens: readonly Token[]): CfgExpr {
  return parsePredicate(tokens[0]?.source.text.slice(tokens[0].start, tokens.at(-1)?.end) ?? '');
}

function optionsIn(predicate: CfgExpr): CfgOption[] {
  if (predicate.kind === 'option') return [predicate];
  if (predicate.kind === 'not') return optionsIn(predicate.part);
  return 'parts' in predicate ? predicate.parts.flatMap(optionsIn) : [];
}

function eachLevel<T>(tokens: readonly Token[], find: (level: readonly Token[], at: number) => T[]): T[] {
  return tokens.flatMap((token, at) => [
    ...find(tokens, at),
    ...(token.kind === 'group' ? eachLevel(contents(token), find) : []),
  ]);
}

/** The macros that put one `cfg` on each item of their input, such as tokio's `cfg_rt!`. */
export function gatingMacrosIn(source: SourceFile): [name: string, predicate: CfgExpr][] {
  return eachLevel(lex(source).tokens, (tokens, at): [string, CfgExpr][] => {
    const [keyword, , name, body] = tokens.slice(at, at + 4);
    if (!is(keyword, 'macro_rules') || !name || !body) return [];
    const takesItems = /^.\s*\(\s*\$\(\s*\$\w+\s*:\s*item\s*\)\*\s*\)/.test(source.text.slice(body.start, body.end));
    const [only, other] = takesItems ? eachLevel(contents(body), attributeGate) : [];
    return only && !other ? [[name.text, only.predicate]] : [];
  });
}

/** A `cfg`, or the `cfg_attr` of a derive. */
function attributeGate(tokens: readonly Token[], at: number): Gate[] {
  const [hash, brackets] = [tokens[at] as Token, tokens[at + 1]];
  const [name, list] = is(hash, '#') && brackets && is(brackets, '[') ? contents(brackets) : [];
  if (!brackets || !list || !(is(name, 'cfg') || is(name, 'cfg_attr'))) return [];
  const [written = [], attribute] = splitAtCommas(contents(list));
  if (attribute && !is(attribute[0], 'derive')) return [];
  const { source } = hash;
  const replace = (start: number, end: number, text: string): string =>
    source.text.slice(0, start) + text + source.text.slice(end);
  const rewrite = (predicate: string | undefined): string =>
    predicate === undefined && !attribute
      ? replace(hash.start, brackets.end, '')
      : replace(list.start + 1, written.at(-1)?.end ?? list.end, predicate ?? 'all()');
  return [{ source, line: lineOf(source, hash.start), predicate: predicateOf(written), rewrite }];
}

function macroGate(tokens: readonly Token[], at: number, macros: ReadonlyMap<string, CfgExpr>): Gate[] {
  const [name, bang, input] = tokens.slice(at, at + 3);
  const predicate = name && is(bang, '!') && macros.get(name.text);
  if (!predicate || !input || !is(input, '{')) return [];
  const { source, start } = name;
  const { text } = source;
  const rewrite = (narrower: string | undefined): string =>
    narrower === undefined
      ? text.slice(0, start) + text.slice(input.start + 1, input.end - 1) + text.slice(input.end)
      : `${text.slice(0, start)}#[cfg(${narrower})] ${text.slice(start)}`;
  return [{ source, line: lineOf(source, start), predicate, rewrite }];
}

/** Those that name a feature or a platform. */
export function gatesIn(source: SourceFile, macros: ReadonlyMap<string, CfgExpr>): Gate[] {
  return eachLevel(lex(source).tokens, (tokens, at) => [
    ...attributeGate(tokens, at),
    ...macroGate(tokens, at, macros),
  ]).filter(({ predicate }) => optionsIn(predicate).some(({ name }) => TELLING.test(name)));
}

/** Removes the gate, drops one of its alternatives, or makes it ask for one more of `features`. */
export function mutate(gate: Gate, features: readonly string[], random: Random): Mutant {
  const { predicate: old } = gate;
  if (features.length === 0 || random.chance(0.5))
    return { gate, kind: 'removed', predicate: TRUE, text: gate.rewrite(undefined) };
  const predicate: CfgExpr =
    old.kind === 'any' && old.parts.length > 1
      ? { kind: 'any', parts: random.shuffled(old.parts).slice(1) }
      : { kind: 'all', parts: [old, { kind: 'option', name: 'feature', value: random.pick(features) }] };
  return { gate, kind: 'narrowed', predicate, text: gate.rewrite(printPredicate(predicate)) };
}

export function printPredicate(predicate: CfgExpr): string {
  switch (predicate.kind) {
    case 'option':
      return printOption(predicate);
    case 'constant':
      return predicate.value ? 'all()' : 'any()';
    case 'all':
    case 'any':
      return printList(predicate.kind, predicate.parts.map(printPredicate));
    case 'not':
      return `not(${printPredicate(predicate.part)})`;
    case 'unknown':
      return predicate.text;
    default:
      return unreachable(predicate);
  }
}
