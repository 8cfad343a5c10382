import type { Parser, TreeCursor } from 'web-tree-sitter';
import { LIMITS, LimitReached } from '../../base/limits.js';

/** A tree-sitter node as plain data. Offsets are into the parsed text. */
export interface SyntaxNode {
  readonly type: string;
  readonly field: string | null;
  readonly start: number;
  readonly end: number;
  readonly children: readonly SyntaxNode[];
}

const NO_CHILDREN: readonly SyntaxNode[] = [];

/** tree-sitter-rust, behind a cache: with names blanked out, most declarations have a text that was seen before. */
export class Grammar {
  private readonly shapes = new Map<string, SyntaxNode | null>();

  /** `parser` has the Rust language set. */
  constructor(private readonly parser: Parser) {}

  /** The first declaration of `text`, or null if the text has a syntax error. @throws LimitReached */
  parse(text: string): SyntaxNode | null {
    let shape = this.shapes.get(text);
    if (shape === undefined) {
      shape = this.parseAnew(text);
      this.shapes.set(text, shape);
    }
    return shape;
  }

  private parseAnew(text: string): SyntaxNode | null {
    const tree = this.parser.parse(text);
    if (!tree) return null;
    const cursor = tree.walk();
    try {
      return !tree.rootNode.hasError && cursor.gotoFirstChild() ? copy(cursor, 0) : null;
    } finally {
      cursor.delete();
      tree.delete();
    }
  }
}

/** Keeps named nodes only: keywords and punctuation are read from our own tokens. */
function copy(cursor: TreeCursor, depth: number): SyntaxNode {
  // One level of generics is two nodes.
  if (depth > 2 * LIMITS.nesting) throw new LimitReached('nesting');
  let children: SyntaxNode[] | undefined;
  if (cursor.gotoFirstChild()) {
    do {
      if (cursor.nodeIsNamed) (children ??= []).push(copy(cursor, depth + 1));
    } while (cursor.gotoNextSibling());
    cursor.gotoParent();
  }
  return {
    type: cursor.nodeType,
    field: cursor.currentFieldName,
    start: cursor.startIndex,
    end: cursor.endIndex,
    children: children ?? NO_CHILDREN,
  };
}
