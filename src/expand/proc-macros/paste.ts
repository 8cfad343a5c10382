// Token pasting, as the `paste` and `pastey` crates do it: `[<get_ $name:snake>]` becomes one identifier. Templates
// paste with the same syntax, and have the case conversions of the `heck` crate too, which most derives use.
import { contents } from '../../syntax/lexer/lexer.js';
import { isReserved } from '../../syntax/lexer/keywords.js';
import { is, stringValue, tokenAt, withoutFragments, type Token } from '../../syntax/lexer/tokens.js';

/** The macro's real output cannot be told. The message completes a sentence about the macro. */
export class NotModelled extends Error {}

/** By name. `args` are the words in parentheses after it. */
export type Modifiers = Readonly<Record<string, (text: string, args: readonly string[]) => string>>;

const isUpper = (character: string): boolean => /\p{Uppercase}/u.test(character);

function snake(text: string): string {
  return text.replace(/(?<=[^_])\p{Uppercase}/gu, '_$&').toLowerCase();
}

/** With `keepsEdges`, an `_` stays if it starts the text or follows another. */
function camel(text: string, keepsEdges = false): string {
  const characters = Array.from(text);
  return characters
    .map((character, at) => {
      const previous = characters[at - 1] ?? '_';
      if (character === '_') return keepsEdges && previous === '_' ? '_' : '';
      return previous === '_' ? character.toUpperCase() : isUpper(previous) ? character.toLowerCase() : character;
    })
    .join('');
}

/** `paste` has the first four and rejects the others, which are `pastey`'s. */
export const PASTE_MODIFIERS: Modifiers = {
  lower: (text) => text.toLowerCase(),
  upper: (text) => text.toUpperCase(),
  snake,
  camel: (text) => camel(text),
  upper_camel: (text) => camel(text),
  lower_camel: (text) => camel(text).replace(/^./u, (first) => first.toLowerCase()),
  camel_edge: (text) => camel(text, true),
  replace: (text, [from = '', to = '']) => {
    if (from === '') throw new NotModelled('replaces an empty text');
    return text.split(from).join(to);
  },
};

/** A word ends at `_`, before a capital that follows a small letter, and before the last capital of a run. */
function heckWords(text: string): string[] {
  return text.split(/_+|(?<=\p{Ll}\p{N}*)(?=\p{Lu})|(?<=\p{Lu}\p{N}*)(?=\p{Lu}\p{Ll})/u).filter((word) => word !== '');
}

export const TEMPLATE_MODIFIERS: Modifiers = {
  ...PASTE_MODIFIERS,
  snake_case: (text) => heckWords(text).join('_').toLowerCase(),
  UpperCamelCase: (text) =>
    heckWords(text)
      .map((word) => word.toLowerCase().replace(/^./u, (first) => first.toUpperCase()))
      .join(''),
  trim_end: (text, [suffix = '']) => {
    let trimmed = text;
    while (suffix !== '' && trimmed.endsWith(suffix)) trimmed = trimmed.slice(0, -suffix.length);
    return trimmed;
  },
};

/** What stands between `[<` and `>]`, or undefined for any other token. */
export function segmentsOf(token: Token): readonly Token[] | undefined {
  const inside = is(token, '[') ? contents(token) : [];
  const isPaste =
    inside.length > 2 && is(inside[0], '<') && inside.findIndex((it) => is(it, '>')) === inside.length - 1;
  return isPaste ? inside.slice(1, -1) : undefined;
}

function textOf(token: Token): string | undefined {
  if (token.kind === 'word') return token.text.replace(/^r#/, '');
  if (token.kind === 'lifetime') return token.text;
  if (token.kind !== 'literal' || /[\\.+]|^b['"r]/.test(token.text)) return undefined;
  return (stringValue(token) ?? token.text.replace(/^'(.*)'$/, '$1')).replaceAll('-', '_');
}

/** @throws NotModelled */
function argumentsIn(list: Token): string[] {
  return withoutFragments(contents(list))
    .filter((token) => !is(token, ','))
    .map((token) => {
      const text = /^(["']?)(\p{XID_Continue}*)\1$/u.exec(token.text)?.[2];
      if (text === undefined) throw new NotModelled(`pastes with \`${token.text}\`, which is not understood`);
      return text;
    });
}

/** @throws NotModelled */
export function joinSegments(group: Token, segments: readonly Token[], modifiers: Modifiers): Token {
  const tokens = withoutFragments(segments);
  // In `pastey`, a `#` at the start asks for a raw identifier.
  const isRaw = is(tokens[0], '#');
  const parts: string[] = [];
  for (let at = isRaw ? 1 : 0; at < tokens.length; at++) {
    const token = tokens[at] as Token;
    const name = is(token, ':') ? (tokens[++at]?.text ?? '') : undefined;
    const modify = name !== undefined && Object.hasOwn(modifiers, name) ? modifiers[name] : undefined;
    const args = modify && is(tokens[at + 1], '(') ? argumentsIn(tokens[++at] as Token) : [];
    const text = modify ? modify(parts.pop() ?? '', args) : textOf(token);
    if (text === undefined) throw new NotModelled(`pastes \`${token.text}${name ?? ''}\`, which is not understood`);
    parts.push(text);
  }
  const text = parts.join('');
  if (isRaw && isReserved(text)) return tokenAt(group, 'word', `r#${text}`);
  if (!/^'?[\p{XID_Start}_]\p{XID_Continue}*$/u.test(text) || isReserved(text))
    throw new NotModelled(`pastes \`${text}\`, which is no plain name`);
  return tokenAt(group, text.startsWith("'") ? 'lifetime' : 'word', text);
}

/** The output of `paste!`. Groups with nothing to paste are shared with the input. @throws NotModelled */
export function paste(tokens: readonly Token[]): readonly Token[] {
  const pasted = tokens.map((token) => {
    if (token.kind !== 'group' && token.kind !== 'fragment') return token;
    const segments = segmentsOf(token);
    if (segments) return joinSegments(token, segments, PASTE_MODIFIERS);
    const inside = paste(contents(token));
    return inside === contents(token) ? token : tokenAt(token, token.kind, token.text, inside);
  });
  return pasted.every((token, at) => token === tokens[at]) ? tokens : pasted;
}
