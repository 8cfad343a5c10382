// Splits tokens into items, and builds their item tree.
import { LimitReached } from '../../base/limits.js';
import { contents, lex } from '../lexer/lexer.js';
import { is, spanOf, withoutFragments, type SourceFile, type Token } from '../lexer/tokens.js';
import type { Grammar } from '../tree-sitter/grammar.js';
import { Unreadable } from '../tree-sitter/skeleton.js';
import { NONE, readAttributes, readSimplePath, readVisibility } from './attributes.js';
import { readDeclaration } from './declarations.js';
import { scanItem, type ItemExtent } from './item-scan.js';
import type { Attribute, Declaration, Item, ItemTree, Visibility } from './item-tree.js';

const ITEM_LEVEL_FRAGMENTS = new Set(['item', 'stmt', 'vis', 'block', 'path']);
/** After this many syntax errors the rest is given up, since each failed search for an item's end can be long. */
const MOST_ERRORS = 50;
const STARTS_WITH_INNER_ATTRIBUTE = /\{(?:\s|\/\/.*\n)*(?:#|\/\*)/y;

const groupItemTrees = new WeakMap<Token, ItemTree>();

export function itemTreeOfFile(grammar: Grammar, source: SourceFile, skipsBodies = true): ItemTree {
  const { tokens, damage } = lex(source, skipsBodies);
  const itemTree = itemTreeOf(grammar, tokens);
  if (damage.length === 0) return itemTree;
  const lost = damage.map(({ at, words, reason }) => unreadable([at, ...words], reason, NONE));
  return { ...itemTree, items: [...itemTree.items, ...lost] };
}

/** The inside of an inline module, an impl or a trait. */
export function itemTreeOfGroup(grammar: Grammar, group: Token): ItemTree {
  let itemTree = groupItemTrees.get(group);
  if (!itemTree) groupItemTrees.set(group, (itemTree = itemTreeOf(grammar, contents(group))));
  return itemTree;
}

export function itemTreeOf(grammar: Grammar, written: readonly Token[]): ItemTree {
  const tokens = openItemFragments(written);
  const inner: Attribute[] = [];
  const items: Item[] = [];
  for (let at = 0, errors = 0; at < tokens.length;) {
    const attributes: Attribute[] = [];
    const start = readAttributes(tokens, at, attributes, inner);
    const found = findItem(tokens, start);
    if (found) {
      const item = readItem(grammar, tokens, found, attributes);
      if (item) items.push(item);
      at = found.extent.end;
    } else if (start >= tokens.length || is(tokens[start], ';')) at = start + 1;
    else {
      at = ++errors > MOST_ERRORS ? tokens.length : endOfDamage(tokens, start);
      items.push(unreadable(tokens.slice(start, at), 'a syntax error', attributes));
    }
  }
  return { attributes: inner, items };
}

export function openItemFragments(tokens: readonly Token[]): readonly Token[] {
  return withoutFragments(tokens, ITEM_LEVEL_FRAGMENTS);
}

export interface FoundItem {
  readonly start: number;
  readonly visibility: Visibility;
  readonly afterVisibility: number;
  readonly extent: ItemExtent;
}

/** The item at `start`, which is past any attributes. */
export function findItem(tokens: readonly Token[], start: number): FoundItem | undefined {
  const { visibility, end: afterVisibility } = readVisibility(tokens, start);
  const extent = scanItem(tokens, afterVisibility);
  return extent && { start, visibility, afterVisibility, extent };
}

export function readItem(
  grammar: Grammar,
  tokens: readonly Token[],
  { start, visibility, afterVisibility, extent }: FoundItem,
  attributes: readonly Attribute[],
): Item | undefined {
  let declaration: Declaration | undefined;
  try {
    declaration = readDeclaration(grammar, tokens, afterVisibility, extent);
  } catch (error) {
    if (!(error instanceof Unreadable || error instanceof LimitReached)) throw error;
    return unreadable(tokens.slice(start, extent.end), error.message, attributes);
  }
  if (!declaration) return undefined;
  const span = { first: tokens[start] as Token, last: tokens[headerEnd(declaration, tokens, extent)] as Token };
  const inner = innerAttributesOf(declaration);
  return Object.assign(declaration, { attributes: inner ? [...attributes, ...inner] : attributes, visibility, span });
}

/** `#![cfg(…)]` in the body of an impl, a trait or a function is the item's own. A module reads its own later. */
function innerAttributesOf(declaration: Declaration): Attribute[] | undefined {
  const { kind } = declaration;
  const body = kind === 'impl' || kind === 'trait' || kind === 'function' ? declaration.body : undefined;
  if (!body) return undefined;
  STARTS_WITH_INNER_ATTRIBUTE.lastIndex = body.start;
  if (!body.children && !STARTS_WITH_INNER_ATTRIBUTE.test(body.source.text)) return undefined;
  const inner: Attribute[] = [];
  if (is(contents(body)[1], '!')) readAttributes(contents(body), 0, [], inner);
  return inner.length > 0 ? inner : undefined;
}

function headerEnd(declaration: Declaration, tokens: readonly Token[], { keywordAt, end }: ItemExtent): number {
  if (declaration.kind === 'macro-call') {
    return readSimplePath(tokens, keywordAt).end;
  }
  if (declaration.kind === 'constant') return Math.min(keywordAt + 2 + declaration.type.length, end - 2);
  return declaration.kind === 'adt' ? keywordAt + 1 : Math.max(keywordAt, end - 2);
}

/** Damage ends with its statement, or where the next impl or `pub` item starts. */
function endOfDamage(tokens: readonly Token[], start: number): number {
  for (let at = start + 1; at < tokens.length; at++) {
    const previous = tokens[at - 1];
    if (is(previous, ';') || is(previous, '{') || is(tokens[at], '#') || is(tokens[at], 'pub')) return at;
    if (is(tokens[at], 'impl') && !is(previous, '->')) return at;
  }
  return tokens.length;
}

function unreadable(tokens: readonly Token[], reason: string, attributes: readonly Attribute[]): Item {
  return { kind: 'unreadable', reason, tokens, attributes, visibility: 'private', span: spanOf(tokens[0] as Token) };
}
