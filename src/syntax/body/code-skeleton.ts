// The text that tree-sitter is given for code. It holds one level of brackets: names become `x`, literals `0`, and each
// inner group an empty one, whose contents are parsed by themselves once its role is known. Most statements then have a
// text that was seen before, and a syntax error costs only the statement or the list that it is in.
import { NONE, readAttributes } from '../item-tree/attributes.js';
import type { Attribute } from '../item-tree/item-tree.js';
import { isReserved } from '../lexer/keywords.js';
import { is, isName, tokenAt, touch, type Token } from '../lexer/tokens.js';
import type { SyntaxNode } from '../tree-sitter/grammar.js';
import { Skeleton, Unreadable } from '../tree-sitter/skeleton.js';

const EMPTY_GROUPS: Readonly<Record<string, string>> = { '(': '()', '[': '[x]', '{': '{}' };
const PATH_KEYWORDS = new Set(['self', 'Self', 'super', 'crate']);
/** What stands for the braces that end each kind of header. */
const HEADER_BODIES = new Map([
  ['if', '{;}'],
  ['while', '{;}'],
  ['in', '{;}'],
  ['match', '{_=>x}'],
]);

export class CodeSkeleton extends Skeleton {
  /** By the offset of what they stand on. tree-sitter accepts attributes in fewer places than rustc. */
  private readonly attributes = new Map<number, readonly Attribute[]>();
  /** rustc allows no struct literal in a header. tree-sitter does, and would read one in `if a {} {}`. */
  private headers: string[] = [];
  private isInPattern = false;

  /** @throws Unreadable */
  addCode(tokens: readonly Token[]): this {
    for (let at = 0; at < tokens.length; at++) {
      if (is(tokens[at], '#')) {
        const attributes: Attribute[] = [];
        at = readAttributes(tokens, at, attributes, []);
        if (attributes.length > 0) this.attributes.set(this.length, attributes);
      }
      const token = tokens[at];
      if (token) this.addToken(token, tokens[at - 1], tokens[at + 1]);
    }
    return this;
  }

  /** The attributes before a node. The outermost node that asks gets them. */
  takeAttributes({ start }: SyntaxNode): readonly Attribute[] {
    const attributes = this.attributes.get(start);
    this.attributes.delete(start);
    return attributes ?? NONE;
  }

  /** @throws Unreadable if an attribute stood where the tree has no place for it. */
  finish(): void {
    if (this.attributes.size > 0) throw new Unreadable();
  }

  private addToken(token: Token, previous: Token | undefined, next: Token | undefined): void {
    const { text } = token;
    switch (token.kind) {
      case 'word':
        return this.addName(token, previous, next);
      case 'lifetime':
        return void this.add("'a", token);
      case 'literal':
        if (is(previous, '.')) return this.addTupleFields(token);
        return void this.add(is(previous, 'extern') ? '""' : '0', token);
      case 'punct':
        if (text === '=') this.isInPattern = false;
        if (text === '=>') this.headers = [];
        return void this.add(text, token, (text === '<' || text === '>') && next && touch(token, next) ? '' : ' ');
      case 'group':
        return void this.add(text === '{' ? this.bracesAfter(previous) : (EMPTY_GROUPS[text] ?? ''), token);
      case 'fragment':
        return void this.add(text === 'block' ? this.bracesAfter(previous) : 'x', token);
    }
  }

  private addName(token: Token, previous: Token | undefined, next: Token | undefined): void {
    const { text } = token;
    const body = HEADER_BODIES.get(text);
    if (body) this.headers.push(body);
    if (text === 'let') this.isInPattern = true;
    const isKeyword = isReserved(text) ? !PATH_KEYWORDS.has(text) : isContextualKeyword(text, previous, next);
    this.add(isKeyword ? text : 'x', token);
  }

  /** `pair.0.1` is lexed with the number `0.1`. */
  private addTupleFields(token: Token): void {
    for (const [at, index] of token.text.split('.').entries()) {
      if (at > 0) this.add('.');
      if (index !== '') this.add('0', at === 0 && index === token.text ? token : tokenAt(token, 'literal', index));
    }
  }

  private bracesAfter(previous: Token | undefined): string {
    return (!this.isInPattern && endsOperand(previous) ? this.headers.pop() : undefined) ?? '{}';
  }
}

function endsOperand(token: Token | undefined): boolean {
  if (token?.kind === 'punct') return token.text === '?' || token.text === '>' || token.text === '..';
  if (token?.kind !== 'word') return !!token;
  return isName(token) ? token.text !== 'async' : ['self', 'Self', 'true', 'false'].includes(token.text);
}

function isContextualKeyword(word: string, previous: Token | undefined, next: Token | undefined): boolean {
  switch (word) {
    case 'await':
      return is(previous, '.') && !is(next, '(');
    case 'async':
      return ['{', 'move', '|', '||'].some((text) => is(next, text)) || next?.kind === 'fragment';
    case 'dyn':
      return (next?.kind === 'word' && !is(next, 'as')) || next?.kind === 'fragment' || is(next, '::');
    case 'raw':
      return is(previous, '&') && (is(next, 'const') || is(next, 'mut'));
    default:
      return false;
  }
}
