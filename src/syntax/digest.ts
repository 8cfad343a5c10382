import { attributePath } from './attributes.js';
import { blockOfBody, mayDeclareItems } from './blocks.js';
import type { Grammar } from './grammar.js';
import { contents, lex } from './lexer.js';
import type { Attribute, Block, Item } from './outline.js';
import { tokenText } from './token-text.js';
import type { SourceFile, Token } from './tokens.js';

/** Equal for two versions of a file that differ only in comments, layout and the statements of function bodies. */
export function outlineDigest(grammar: Grammar, source: SourceFile): string {
  const { tokens, damage } = lex(source);
  if (damage.length > 0) return source.text;
  const parts: string[] = [];
  const add = (token: Token): void => {
    // A doc comment is a token only inside a macro's input, and has no text there.
    parts.push(token.text);
    if (token.kind !== 'group') return;
    if (token.children) token.children.forEach(add);
    else parts.push(mayDeclareItems(token) ? blockDigest(blockOfBody(grammar, token)) : '');
    parts.push('end');
  };
  tokens.forEach(add);
  return parts.join(' ');
}

function blockDigest({ attributes, items, blocks }: Block): string {
  const inside = [...items.map(itemText), ...blocks.map(blockDigest)].filter((part) => part !== '');
  return inside.length > 0 ? `{${attributeText(attributes)} ${inside.join(' ')}}` : '';
}

export function attributeText(attributes: readonly Attribute[]): string {
  return attributes.map((attribute) => attributePath(attribute) + tokenText(attribute.rest)).join();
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
