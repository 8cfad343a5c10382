// Parses one level of brackets, and reads the paths, types and macro calls that expressions and patterns have in common.
import { LimitReached } from '../../base/limits.js';
import { macroPath, readSimplePath } from '../item-tree/attributes.js';
import { readType } from '../item-tree/declarations.js';
import { readTypeLeniently } from '../item-tree/fields.js';
import type { TypeExpr } from '../item-tree/item-tree.js';
import { withoutFragments, type Token } from '../lexer/tokens.js';
import type { Grammar, SyntaxNode } from '../tree-sitter/grammar.js';
import { child, required, Unreadable } from '../tree-sitter/skeleton.js';
import type { Attributed, MacroUse, PathExpr } from './body-tree.js';
import { CodeSkeleton } from './code-skeleton.js';

/** The scaffolding around each kind of level, and the fields that lead from there to the node which holds it. */
const FRAMES = {
  statements: ['fn x(){', ';}', ['body']],
  elements: ['const x:x=[', '];', ['value']],
  fields: ['const x:x=x{', '};', ['value', 'body']],
  arms: ['const x:x=match(){', '};', ['value', 'body']],
  patterns: ['fn x([', ']:x);', ['parameters', 0, 'pattern']],
  'field patterns': ['fn x(x{', '}:x);', ['parameters', 0, 'pattern']],
} as const;

export class Level {
  readonly skeleton = new CodeSkeleton();

  constructor(readonly grammar: Grammar) {}

  attributed(node: SyntaxNode): Attributed {
    return { attributes: this.skeleton.takeAttributes(node), first: this.skeleton.tokenAt(node) };
  }

  type(node: SyntaxNode | undefined): TypeExpr | undefined {
    return node && readTypeLeniently(this.grammar, this.skeleton.tokensOf(node));
  }

  /** @throws Unreadable */
  path(node: SyntaxNode): PathExpr {
    const tokens = this.skeleton.tokensOf(node);
    const { path, end } = readSimplePath(tokens, 0);
    const read = end === tokens.length ? ({ kind: 'path', path } as const) : readType(this.grammar, tokens);
    return { ...required(read.kind === 'path' || read.kind === 'qualified' ? read : undefined), written: tokens };
  }

  macro(node: SyntaxNode): MacroUse {
    const { path } = readSimplePath(withoutFragments(this.skeleton.tokensOf(required(child(node, 'macro')))), 0);
    return { kind: 'macro', call: { path: macroPath(path), input: this.skeleton.lastTokenOf(node) } };
  }
}

/** Reads the nodes that the tokens are parsed into. Undefined if they are not valid in this role. */
export function readLevel<T>(
  grammar: Grammar,
  role: keyof typeof FRAMES,
  tokens: readonly Token[],
  read: (level: Level, nodes: readonly SyntaxNode[]) => T,
): T | undefined {
  const level = new Level(grammar);
  const [before, after, route] = FRAMES[role];
  try {
    let node = level.skeleton.add(before).addCode(tokens).add(after).parse(grammar);
    for (const step of route) node = required(typeof step === 'number' ? node.children[step] : child(node, step));
    const result = read(level, node.children);
    level.skeleton.finish();
    return result;
  } catch (error) {
    if (error instanceof Unreadable || error instanceof LimitReached) return undefined;
    throw error;
  }
}
