// The text that tree-sitter is given for a declaration. Names are blanked out, so that most texts were parsed before,
// and valid forms that tree-sitter-rust misparses are respelled.
import { LimitReached, LIMITS } from '../../base/limits.js';
import { readAttributes } from '../item-tree/attributes.js';
import type { Attribute } from '../item-tree/item-tree.js';
import { isReserved } from '../lexer/keywords.js';
import { contents } from '../lexer/lexer.js';
import { CLOSER } from '../lexer/token-text.js';
import { is, isName, isRaw, tokenAt, withoutFragments, type Token } from '../lexer/tokens.js';
import type { Grammar, SyntaxNode } from './grammar.js';

/** Thrown while reading one declaration, which then becomes an `unreadable` item. */
export class Unreadable extends Error {
  constructor(reason = 'a syntax error') {
    super(reason);
  }
}

/**
 * The text that tree-sitter is given: names become `x` and constants `{0}`, and each piece remembers its token.
 * Valid forms that tree-sitter-rust misparses are written in an equivalent way that it accepts.
 */
export class Skeleton {
  private text = '';
  private readonly offsets: number[] = [];
  private readonly tokens: (Token | undefined)[] = [];
  private depth = 0;

  /** `token` is undefined for scaffolding that the source does not have. */
  add(text: string, token?: Token, separator = ' '): this {
    this.offsets.push(this.text.length);
    this.tokens.push(token);
    this.text += text + separator;
    return this;
  }

  /** The offset of the next piece. */
  get length(): number {
    return this.text.length;
  }

  /** Adds types, bounds or generic parameters. */
  addTypes(tokens: readonly Token[]): this {
    if (++this.depth > LIMITS.nesting) throw new LimitReached('nesting');
    for (let at = 0; at < tokens.length;) at = this.addTypeToken(tokens, at);
    this.depth--;
    return this;
  }

  parse(grammar: Grammar): SyntaxNode {
    const shape = grammar.parse(this.text);
    if (!shape) throw new Unreadable();
    return shape;
  }

  /** The token at which a node starts, or `skip` pieces later. */
  tokenAt(shape: SyntaxNode, skip = 0): Token {
    const token = this.tokens[this.indexAt(shape.start) + skip];
    if (!token) throw new Unreadable();
    return token;
  }

  lastTokenOf(shape: SyntaxNode): Token {
    return required(this.tokens[this.indexAt(shape.end - 1)]);
  }

  /** The tokens from the start of `shape` up to the offset `end`. */
  tokensOf(shape: SyntaxNode, end = shape.end): Token[] {
    return this.tokens.slice(this.indexAt(shape.start), this.indexAt(end - 1) + 1).filter((token) => !!token);
  }

  private indexAt(offset: number): number {
    let low = 0;
    for (let high = this.offsets.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if ((this.offsets[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private addTypeToken(tokens: readonly Token[], at: number): number {
    const token = tokens[at] as Token;
    const previous = tokens[at - 1];
    switch (token.kind) {
      case 'word':
        return this.addWord(tokens, at);
      case 'lifetime':
        this.add("'a", token);
        break;
      case 'literal':
        this.add(is(previous, 'extern') ? '""' : '{0}', token);
        break;
      case 'punct':
        return this.addPunctuation(tokens, at);
      case 'group':
        if (is(previous, '!') && isName(tokens[at - 2])) this.add('()', token);
        else if (token.text === '{') this.add('{0}', token);
        else if (isBinderInParentheses(token, previous)) this.addTypes(contents(token));
        else this.addGroup(token);
        break;
      case 'fragment':
        this.addFragment(token, previous);
        break;
    }
    return at + 1;
  }

  private addWord(tokens: readonly Token[], at: number): number {
    const token = tokens[at] as Token;
    const next = tokens[at + 1];
    const startsBound = next?.kind === 'word' || next?.kind === 'fragment' || is(next, '::');
    const isDyn = token.text === 'dyn' && !isRaw(token) && !is(next, 'as');
    if (isDyn && (startsBound || is(next, '(') || next?.kind === 'lifetime')) {
      this.add('dyn', token);
      if (next?.kind !== 'lifetime') return at + 1;
      // The grammar wants a trait first, so a lifetime there is written as one.
      this.add('x', next);
      return at + 2;
    }
    // Nightly's `const Trait`, and `async Fn()`.
    const isModifier = token.text === 'const' && startsBound && !is(tokens[at - 1], '*') && !is(tokens[at + 2], ':');
    if (isModifier) return at + 1;
    if (token.text === 'for' && is(next, '<') && is(tokens[at + 2], '>')) return at + 3;
    if (token.text === 'true' || token.text === 'false') this.add('{0}', token);
    else if (token.text === '$crate') this.add('crate', token);
    else this.add(isReserved(token.text) && token.text !== 'Self' ? token.text : 'x', token);
    return at + 1;
  }

  private addPunctuation(tokens: readonly Token[], at: number): number {
    const token = tokens[at] as Token;
    const next = tokens[at + 1];
    switch (token.text) {
      case '#': {
        const attributes: Attribute[] = [];
        const end = readAttributes(tokens, at, attributes);
        if (end === at) throw new Unreadable();
        if (attributes.some(({ name }) => name === 'cfg'))
          throw new Unreadable('a `cfg` inside a type or its parameters');
        return end;
      }
      case '-':
        if (!next) throw new Unreadable();
        this.add('{0}', tokenAt(token, 'fragment', 'expr', [token, next]));
        return at + 2;
      case '&&':
        this.add('&', token).add('&', token);
        return at + 1;
      case '<':
        if (is(next, '>')) return at + 2;
        break;
      case '~':
        return at + 1;
      case '::':
        if (is(next, '<')) return at + 1;
        break;
      case ':':
      case '+':
        if (!next || is(next, ',') || is(next, '>') || is(next, '=')) return at + 1;
        break;
    }
    this.add(token.text, token);
    return at + 1;
  }

  private addGroup(group: Token): void {
    const inside = contents(group);
    const semicolon = group.text === '[' ? inside.findIndex((token) => is(token, ';')) : -1;
    if (group.text === '[' && inside.length === 1 && is(inside[0], 'const')) return;
    this.add(group.text, group).addTypes(semicolon < 0 ? inside : inside.slice(0, semicolon));
    if (semicolon >= 0) this.add(';').add('0', tokenAt(group, 'fragment', 'expr', inside.slice(semicolon + 1)));
    this.add(CLOSER[group.text] ?? '');
  }

  private addFragment(fragment: Token, previous: Token | undefined): void {
    const inside = withoutFragments(contents(fragment));
    if (is(previous, 'extern')) this.add('""', inside[0]);
    else if (fragment.text !== 'ty' && fragment.text !== 'path') this.add('{0}', fragment);
    else if (is(inside[0], 'dyn'))
      this.add('(', tokenAt(fragment, 'group', '(', [fragment]))
        .addTypes(inside)
        .add(')');
    else this.addTypes(contents(fragment));
  }
}

/** The bound `(for<'a> Trait<'a>)`. */
function isBinderInParentheses(group: Token, previous: Token | undefined): boolean {
  if (!is(group, '(') || !(is(previous, ':') || is(previous, '+'))) return false;
  return is(contents(group)[0], 'for') && !contents(group).some((token) => is(token, 'fn'));
}

export function child(shape: SyntaxNode, field: string): SyntaxNode | undefined {
  return shape.children.find((candidate) => candidate.field === field);
}

export function childOfType(shape: SyntaxNode, type: string): SyntaxNode | undefined {
  return shape.children.find((candidate) => candidate.type === type);
}

export function required<T>(value: T | undefined): T {
  if (value === undefined) throw new Unreadable();
  return value;
}
