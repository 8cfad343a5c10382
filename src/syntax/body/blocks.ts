// Finds the items inside a body, and the blocks that hold them, for name resolution. It passes over the other statements
// without parsing them. Every macro that is called as a statement counts as an item, since it may write one.
import { NONE, readAttributes } from '../item-tree/attributes.js';
import type { Attribute, Block, Item } from '../item-tree/item-tree.js';
import { findItem, openItemFragments, readItem, type FoundItem } from '../item-tree/items.js';
import { isWordPart } from '../lexer/characters.js';
import { contents } from '../lexer/lexer.js';
import { is, isName, type Token } from '../lexer/tokens.js';
import type { Grammar } from '../tree-sitter/grammar.js';

/**
 * Macros that by strong convention write no impl. The name only spares reading a body for their sake alone: it gives no
 * name a meaning, and an impl that is missed so is looked for before an error rests on its absence.
 */
const EXPRESSION_MACRO =
  /^(?:(?:debug_)?assert\w*|e?print(?:ln)?|write(?:ln)?|format\w*|vec|panic|matches|todo|unimplemented|unreachable|dbg|cfg|concat|stringify|env|include_(?:str|bytes)|(?:trace|debug|info|warn|error)(?:_once|_span)?|log|bail|ensure|try|ready|pin|(?:parse_)?quote(?:_spanned)?)$/;
const TYPE_KEYWORD = /\b(?:impl|struct|enum|union|trait|mod)\b/;
const ITEM_KEYWORD = /\b(?:impl|struct|enum|union|trait|mod|use|type|const|static|extern|fn|macro)\b/;
const CONTINUES_EXPRESSION = new Set(['else', '.', '?', '=>', '=', '|', 'if', 'in', 'as']);
const bodyBlocks = new WeakMap<Token, Block>();

/** Whether a macro of this name is known to break that convention. */
export type WritesImpls = (macro: string) => boolean;

function isWorthExpanding(macro: string, writesImpls: WritesImpls | undefined): boolean {
  return !EXPRESSION_MACRO.test(macro) || !!writesImpls?.(macro);
}

/** False only if the body has no impl, and no macro call that is worth expanding. */
export function mayDeclareImpls(body: Token, writesImpls?: WritesImpls): boolean {
  return mayHaveItem(body, TYPE_KEYWORD, writesImpls);
}

/** The same for any item. */
export function mayDeclareItems(body: Token, writesImpls?: WritesImpls): boolean {
  return mayHaveItem(body, ITEM_KEYWORD, writesImpls);
}

/** Judged by the text, unless a macro wrote the body. */
function mayHaveItem(body: Token, keyword: RegExp, writesImpls: WritesImpls | undefined): boolean {
  if (body.via) return true;
  const text = body.source.text.slice(body.start, body.end);
  for (let bang = text.indexOf('!'); bang >= 0; bang = text.indexOf('!', bang + 1)) {
    let start = bang;
    while (isWordPart(text.charCodeAt(start - 1))) start--;
    if (start < bang && text[bang + 1] !== '=' && isWorthExpanding(text.slice(start, bang), writesImpls)) return true;
  }
  return keyword.test(text);
}

/** Whether the block, at any depth, has an item that could be or hold an impl. */
export function declaresImpls(block: Block, writesImpls?: WritesImpls): boolean {
  const holdsImpls = (item: Item): boolean => {
    if (item.kind === 'function') return !!item.body && mayDeclareImpls(item.body, writesImpls);
    if (item.kind === 'macro-call') return isWorthExpanding(item.call.path.segments.at(-1)?.name ?? '', writesImpls);
    return item.kind !== 'use' && item.kind !== 'alias';
  };
  return block.items.some(holdsImpls) || block.blocks.some((inner) => declaresImpls(inner, writesImpls));
}

export function blockOfBody(grammar: Grammar, body: Token): Block {
  let block = bodyBlocks.get(body);
  if (!block) bodyBlocks.set(body, (block = readBlock(grammar, contents(body), body, NONE)));
  return block;
}

/** Statements with no braces of their own: a macro's output, or a constant's value. */
export function blockOfStatements(grammar: Grammar, tokens: readonly Token[]): Block {
  return readBlock(grammar, tokens, undefined, NONE);
}

/** The blocks inside an expression that have items. */
export function blocksOfExpression(grammar: Grammar, tokens: readonly Token[]): Block[] {
  const blocks: Block[] = [];
  findBlocks(grammar, tokens, NONE, blocks);
  return blocks;
}

function readBlock(
  grammar: Grammar,
  written: readonly Token[],
  group: Token | undefined,
  around: readonly Attribute[],
): Block {
  const tokens = openItemFragments(written);
  const inner = [...around];
  const items: Item[] = [];
  const blocks: Block[] = [];
  for (let at = 0; at < tokens.length;) {
    const attributes: Attribute[] = [];
    const start = readAttributes(tokens, at, attributes, inner);
    const found = findItem(tokens, start);
    if (found && isStatementItem(tokens, found)) {
      const item = readItem(grammar, tokens, found, attributes);
      if (item) items.push(item);
      at = found.extent.end;
    } else {
      at = endOfStatement(tokens, start);
      findBlocks(grammar, tokens.slice(start, at), attributes, blocks);
    }
  }
  return { group, attributes: inner, items, blocks };
}

function isStatementItem(tokens: readonly Token[], { extent: { keyword, keywordAt, end } }: FoundItem): boolean {
  if (keyword === 'extern block')
    return tokens.slice(Math.max(0, keywordAt - 2), keywordAt).some((token) => is(token, 'extern'));
  if (keyword !== 'macro call') return true;
  const inputAt = is(tokens[end - 1], ';') ? end - 2 : end - 1;
  return inputAt < end - 1 || is(tokens[inputAt], '{') || end === tokens.length;
}

/** May run past the true end, which only makes the statement's `cfg` cover more. */
function endOfStatement(tokens: readonly Token[], start: number): number {
  const isLet = is(tokens[start], 'let');
  for (let at = start; at < tokens.length; at++) {
    const next = tokens[at + 1];
    if (is(tokens[at], ';')) return at + 1;
    if (isLet || !is(tokens[at], '{') || !next) continue;
    if (is(next, '#') || (next.kind === 'word' && !CONTINUES_EXPRESSION.has(next.text))) return at + 1;
  }
  return Math.max(tokens.length, start + 1);
}

function findBlocks(grammar: Grammar, tokens: readonly Token[], around: readonly Attribute[], blocks: Block[]): void {
  let attributes = around;
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as Token;
    if (is(token, '#')) {
      const more = [...attributes];
      at = Math.max(at, readAttributes(tokens, at, more) - 1);
      attributes = more;
    } else if (token.kind !== 'group' && token.kind !== 'fragment') continue;
    else if (is(tokens[at - 1], '!') && isName(tokens[at - 2])) continue;
    else if (is(token, '{')) {
      const block = readBlock(grammar, contents(token), token, attributes);
      if (block.items.length > 0 || block.blocks.length > 0) blocks.push(block);
    } else findBlocks(grammar, contents(token), attributes, blocks);
  }
}
