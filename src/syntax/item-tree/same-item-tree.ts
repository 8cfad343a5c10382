import { blockOfBody, mayDeclareItems } from '../body/blocks.js';
import { contents, lex } from '../lexer/lexer.js';
import { textAt } from '../lexer/places.js';
import { tokenText } from '../lexer/token-text.js';
import type { SourceFile, Token } from '../lexer/tokens.js';
import type { Grammar } from '../tree-sitter/grammar.js';
import { attributeText } from './attributes.js';
import type { Block, Item } from './item-tree.js';

/** Whether two versions of a file differ only in comments, layout and the statements of function bodies. */
export function haveSameItemTree(grammar: Grammar, before: SourceFile, after: SourceFile): boolean {
  const itemsIn = (body: Token): string => (mayDeclareItems(body) ? blockDigest(blockOfBody(grammar, body)) : '');
  // A doc comment is a token only inside a macro's input, and has no text there.
  const isSame = (old: Token, now: Token | undefined): boolean => {
    if (old.text !== now?.text || old.kind !== now.kind) return false;
    if (old.kind !== 'group' || textAt(old) === textAt(now)) return true;
    if (old.children && now.children) return areSame(old.children, now.children);
    return !old.children && !now.children && itemsIn(old) === itemsIn(now);
  };
  const areSame = (old: readonly Token[], now: readonly Token[]): boolean =>
    old.length === now.length && old.every((token, at) => isSame(token, now[at]));
  const [old, now] = [lex(before), lex(after)];
  return old.damage.length + now.damage.length > 0 ? before.text === after.text : areSame(old.tokens, now.tokens);
}

function blockDigest({ attributes, items, blocks }: Block): string {
  const inside = [...items.map(itemText), ...blocks.map(blockDigest)].filter((part) => part !== '');
  return inside.length > 0 ? `{${attributeText(attributes)} ${inside.join(' ')}}` : '';
}

function itemText(item: Item): string {
  const { first, last } = item.span;
  const tail =
    item.kind === 'macro-call'
      ? [item.call.input]
      : item.kind === 'constant'
        ? item.value
        : 'body' in item && item.body
          ? [item.body]
          : [];
  const end = item.kind === 'macro-call' || !tail[0] ? last.end : tail[0].start;
  const rest = tail.map((token) => (token.kind === 'group' ? tokenText(contents(token)) : token.text));
  return `${attributeText(item.attributes)} ${first.source.text.slice(first.start, end)} ${rest.join(' ')}`;
}
