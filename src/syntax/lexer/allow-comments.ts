import { lex } from './lexer.js';
import { lineOf } from './places.js';
import type { SourceFile, Token } from './tokens.js';

export interface AllowComment {
  readonly line: number;
  /** As written, so not yet known to be rules. */
  readonly rules: readonly string[];
  readonly reason: string;
  readonly text: string;
}

const ALLOW = /^[ \t]*\/\/[ \t]*rust-coherence:[ \t]*allow\(([^)\n]*)\)(.*)$/gm;

function isInLiteral(tokens: readonly Token[], offset: number): boolean {
  const token = tokens.find(({ start, end }) => start < offset && offset < end);
  return !!token && (token.kind === 'literal' || isInLiteral(token.children ?? [], offset));
}

/** The suppression comments that stand on lines of their own. The same text inside a string is none. */
export function allowCommentsIn(source: SourceFile): AllowComment[] {
  const matches = source.text.includes('rust-coherence:') ? [...source.text.matchAll(ALLOW)] : [];
  const { tokens } = matches.length > 0 ? lex(source, false) : { tokens: [] };
  return matches
    .filter(({ index }) => !isInLiteral(tokens, index))
    .map(({ 0: text, 1: rules = '', 2: reason = '', index }) => ({
      line: lineOf(source, index),
      rules: rules.split(',').map((rule) => rule.trim()),
      reason: reason.trim(),
      text: text.trim(),
    }));
}
