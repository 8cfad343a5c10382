// Turns tree-sitter's nodes for patterns into the body tree.
import { NONE } from '../item-tree/attributes.js';
import { contents } from '../lexer/lexer.js';
import { is, isName, type Token } from '../lexer/tokens.js';
import type { Grammar, SyntaxNode } from '../tree-sitter/grammar.js';
import { child, required, Unreadable } from '../tree-sitter/skeleton.js';
import type { FieldPat, Pat, PathExpr } from './body-tree.js';
import { readLevel, type Level } from './level.js';

const WILDCARD: Pat = { kind: 'other', parts: NONE };

/** One pattern, such as a parameter's. */
export function parsePattern(grammar: Grammar, tokens: readonly Token[]): Pat {
  const [name] = tokens;
  if (name && tokens.length === 1 && isName(name)) return { kind: 'binding', name, isByReference: false };
  const parts = parsePatterns(grammar, tokens);
  return parts[0] && parts.length === 1 ? parts[0] : { kind: 'other', parts };
}

/** Patterns between commas, without the wildcards. */
function parsePatterns(grammar: Grammar, tokens: readonly Token[]): readonly Pat[] {
  if (tokens.length === 0) return NONE;
  const parts = readLevel(grammar, 'patterns', tokens, (level, nodes) => nodes.map((node) => readPattern(level, node)));
  return parts ?? [{ kind: 'unparsed', tokens }];
}

/** tree-sitter gives `_` no node. @throws Unreadable */
export function readPattern(level: Level, node: SyntaxNode | undefined): Pat {
  if (!node) return WILDCARD;
  const { skeleton, grammar } = level;
  const parts = (): Pat[] => node.children.map((part) => readPattern(level, part));
  const inside = (): readonly Token[] => contents(skeleton.lastTokenOf(node));
  switch (node.type) {
    case 'identifier': {
      const name = skeleton.tokenAt(node);
      if (name.kind === 'fragment') return parsePattern(grammar, contents(name));
      if (is(name, 'Self')) return { kind: 'constant', path: level.path(node) };
      return { kind: 'binding', name, isByReference: false };
    }
    case 'mut_pattern':
      return readPattern(level, node.children[1]);
    case 'ref_pattern': {
      const pattern = readPattern(level, node.children[0]);
      return pattern.kind === 'binding' ? { ...pattern, isByReference: true } : pattern;
    }
    case 'scoped_identifier':
    case 'generic_pattern':
      return { kind: 'constant', path: level.path(node) };
    case 'range_pattern': {
      const ends = node.children.filter(({ type }) => type.endsWith('identifier'));
      const named = ends.filter((end) => skeleton.tokenAt(end).kind !== 'fragment');
      return { kind: 'other', parts: named.map((end) => ({ kind: 'constant', path: level.path(end) })) };
    }
    case 'tuple_struct_pattern':
      return {
        kind: 'tuple-struct',
        path: level.path(required(child(node, 'type'))),
        parts: parsePatterns(grammar, inside()),
      };
    case 'struct_pattern':
      return parseStruct(grammar, level.path(required(child(node, 'type'))), inside());
    case 'tuple_pattern':
    case 'slice_pattern':
      return { kind: 'other', parts: parsePatterns(grammar, inside()) };
    case 'captured_pattern':
    case 'reference_pattern':
      return { kind: 'other', parts: parts() };
    case 'or_pattern':
      return { kind: 'other', parts: parts(), ...(node.children.length === 2 && { isChoice: true }) };
    case 'macro_invocation':
      return level.macro(node);
    case 'integer_literal':
    case 'negative_literal':
    case 'boolean_literal':
    case 'mutable_specifier':
    case 'remaining_field_pattern':
      return WILDCARD;
    default:
      throw new Unreadable();
  }
}

function parseStruct(grammar: Grammar, path: PathExpr, written: readonly Token[]): Pat {
  const hasRest = is(written.at(-1), '..') && !is(written.at(-2), ':') && written.at(-2)?.kind !== 'literal';
  const fields = readLevel(grammar, 'field patterns', written, (level, nodes) =>
    nodes.filter(({ type }) => type === 'field_pattern').map((node) => readField(level, node)),
  );
  return fields ? { kind: 'struct', path, fields, hasRest } : { kind: 'unparsed', tokens: written };
}

function readField(level: Level, node: SyntaxNode): FieldPat {
  const attributed = level.attributed(node);
  const label = required(child(node, 'name'));
  const name = level.skeleton.tokenAt(label);
  const pattern: Pat =
    label.type === 'shorthand_field_identifier'
      ? { kind: 'binding', name, isByReference: is(attributed.first, 'ref') }
      : readPattern(level, child(node, 'pattern'));
  return { ...attributed, name, pattern };
}
