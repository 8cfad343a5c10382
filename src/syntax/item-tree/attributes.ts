// Reads attributes and simple paths straight from tokens.
import { contents } from '../lexer/lexer.js';
import { tokenText } from '../lexer/token-text.js';
import { is, tokenAt, withoutFragments, type Token } from '../lexer/tokens.js';
import type { Attribute, Path, Segment, Visibility } from './item-tree.js';

export const NONE: readonly never[] = [];

export function plainSegment(token: Token): Segment {
  return { name: token.text, token, args: NONE, bindings: NONE, isCallSugar: false };
}

/** Reads `a::b::c` at `from`. The path is empty if none starts there. */
export function readSimplePath(tokens: readonly Token[], from: number): { path: Path; end: number } {
  const isGlobal = is(tokens[from], '::');
  const segments: Segment[] = [];
  let end = from;
  for (let at = isGlobal ? from + 1 : from; tokens[at]?.kind === 'word'; at += 2) {
    segments.push(plainSegment(tokens[at] as Token));
    end = at + 1;
    if (!is(tokens[end], '::')) break;
  }
  return { path: { isGlobal, segments: segments.slice() }, end };
}

/** The path of a macro call, with the `$crate` that `local_inner_macros` puts before a bare name. */
export function macroPath(written: Path): Path {
  const [only, ...more] = written.segments;
  if (!only?.token.via?.hasLocalInnerMacros || more.length > 0 || written.isGlobal) return written;
  return { isGlobal: false, segments: [plainSegment(tokenAt(only.token, 'word', '$crate')), only] };
}

/** Reads what stands between an attribute's brackets. */
export function readMeta(written: readonly Token[]): Attribute | undefined {
  const tokens = withoutFragments(written);
  const [first, second] = tokens;
  if (!first) return undefined;
  if (is(first, 'unsafe') && second) return readMeta(contents(second));
  const { path, end } = readSimplePath(tokens, 0);
  const name = end === 1 ? first.text : '';
  return { path, name, rest: tokens.slice(end), span: { first, last: tokens.at(-1) ?? first } };
}

/** Moves past the attributes at `from`, sorting them into the two lists. Doc attributes are dropped. */
export function readAttributes(tokens: readonly Token[], from: number, outer: Attribute[], inner = outer): number {
  let at = from;
  while (is(tokens[at], '#')) {
    const isInner = is(tokens[at + 1], '!');
    const group = tokens[at + (isInner ? 2 : 1)];
    if (!group || !is(group, '[')) break;
    const attribute = is(contents(group)[0], 'doc') ? undefined : readMeta(contents(group));
    if (attribute) (isInner ? inner : outer).push(attribute);
    at += isInner ? 3 : 2;
  }
  return at;
}

export function attributePath({ path }: Attribute): string {
  return path.segments.map(({ name }) => name).join('::');
}

export function attributeText(attributes: readonly Attribute[]): string {
  return attributes.map((attribute) => attributePath(attribute) + tokenText(attribute.rest)).join();
}

export function readVisibility(tokens: readonly Token[], at: number): { visibility: Visibility; end: number } {
  if (!is(tokens[at], 'pub')) return { visibility: 'private', end: at };
  const group = tokens[at + 1];
  const inside = group && is(group, '(') ? withoutFragments(contents(group)) : NONE;
  if (is(inside[0], 'in')) return { visibility: readSimplePath(inside, 1).path, end: at + 2 };
  if (inside.length === 1 && ['crate', 'self', 'super'].some((word) => is(inside[0], word))) {
    return { visibility: readSimplePath(inside, 0).path, end: at + 2 };
  }
  return { visibility: 'public', end: at + 1 };
}

/** The comma-separated parts of `name(…)`. */
export function listOf(attribute: Attribute): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of attribute.rest[0] ? contents(attribute.rest[0]) : NONE) {
    if (is(token, ',')) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts.filter((part) => part.length > 0);
}
