import type { Node, Parser } from 'web-tree-sitter';

export interface WrittenImpl {
  readonly file: string;
  readonly line: number;
  readonly endLine: number;
  readonly header: string;
  /** Offsets in the file's text, with the impl's attributes. */
  readonly start: number;
  readonly end: number;
}

/** The impls that rustc would reject a second copy of. Those among a macro's tokens are not seen. */
export function writtenImpls(parser: Parser, file: string, text: string): WrittenImpl[] {
  const tree = /\bimpl\b/.test(text) ? parser.parse(text) : null;
  const impls = (tree?.rootNode.descendantsOfType('impl_item') ?? []).filter(cannotBeRepeated).map((node) => ({
    file,
    line: node.startPosition.row + 1,
    endLine: node.endPosition.row + 1,
    header: text.slice(node.startIndex, node.childForFieldName('body')?.startIndex).replace(/\s+/g, ' ').trim(),
    start: firstAttribute(node).startIndex,
    end: node.endIndex,
  }));
  tree?.delete();
  return impls;
}

function cannotBeRepeated(impl: Node): boolean {
  const members = impl.childForFieldName('body')?.namedChildren ?? [];
  return (
    impl.childForFieldName('trait') !== null ||
    members.some(({ type }) => type === 'function_item' || type === 'const_item')
  );
}

function firstAttribute(item: Node): Node {
  let first = item;
  for (
    let node = item.previousSibling;
    node && /^attribute_item$|_comment$/.test(node.type);
    node = node.previousSibling
  ) {
    if (node.type === 'attribute_item') first = node;
  }
  return first;
}
