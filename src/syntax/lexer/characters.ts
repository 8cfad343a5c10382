// The lexer's lowest level, on character codes. Each `skip` function takes the offset of a token's first character and
// returns the offset just past the token, which is past the end of the text if the token is not closed.

export const SLASH = 47;
export const STAR = 42;
export const QUOTE = 34;
export const APOSTROPHE = 39;
export const HASH = 35;
const BACKSLASH = 92;
const OPEN_BRACE = 123;
const CLOSE_BRACE = 125;
const LETTER_R = 114;

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

export function isSpace(code: number): boolean {
  if (code < 128) return code <= 32;
  return code === 0x85 || code === 0x200e || code === 0x200f || code === 0x2028 || code === 0x2029;
}

export function isWordPart(code: number): boolean {
  if (code >= 128) return !isSpace(code);
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95 || isDigit(code);
}

export function skipWord(text: string, at: number): number {
  while (at < text.length && isWordPart(text.charCodeAt(at))) at++;
  return at;
}

export function skipLine(text: string, at: number): number {
  const end = text.indexOf('\n', at);
  return end < 0 ? text.length : end;
}

export function skipBlockComment(text: string, at: number): number {
  let depth = 0;
  while (at < text.length) {
    const code = text.charCodeAt(at++);
    if (code === SLASH && text.charCodeAt(at) === STAR) {
      depth++;
      at++;
    } else if (code === STAR && text.charCodeAt(at) === SLASH) {
      at++;
      if (--depth === 0) return at;
    }
  }
  return text.length + 1;
}

/** Passes over white space and comments. */
export function skipTrivia(text: string, at: number): number {
  for (;;) {
    if (isSpace(text.charCodeAt(at))) at++;
    else if (text.startsWith('//', at)) at = skipLine(text, at);
    else if (text.startsWith('/*', at)) at = skipBlockComment(text, at);
    else return at;
  }
}

export function skipString(text: string, at: number): number {
  for (at++; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) return at + 1;
    if (code === BACKSLASH) at++;
  }
  return text.length + 1;
}

/** `at` is just past the `r`. Returns `at` if no raw string starts there. */
export function skipRawString(text: string, at: number): number {
  let quote = at;
  while (text.charCodeAt(quote) === HASH) quote++;
  if (text.charCodeAt(quote) !== QUOTE) return at;
  const end = text.indexOf(`"${text.slice(at, quote)}`, quote + 1);
  return end < 0 ? text.length + 1 : end + 1 + quote - at;
}

/** Returns `at` if the apostrophe starts a lifetime. */
export function skipCharacter(text: string, at: number): number {
  if (text.charCodeAt(at + 1) === BACKSLASH) {
    const end = text.indexOf("'", at + 3);
    return end < 0 ? text.length + 1 : end + 1;
  }
  const close = at + ((text.codePointAt(at + 1) ?? 0) > 0xffff ? 3 : 2);
  return text.charCodeAt(close) === APOSTROPHE ? close + 1 : at;
}

const NUMBER = /0[xob]\w*|\d[\d_]*(?:\.(?![.A-Za-z_\u00a0-\u200d\u202a-\uffff])[\d_]*)?(?:[eE][+-]?[\d_]+)?\w*/y;

export function skipNumber(text: string, at: number): number {
  NUMBER.lastIndex = at;
  NUMBER.test(text);
  return NUMBER.lastIndex;
}

/** The fast scan: passes over a `{…}` without making tokens. Returns -1 if it does not close before `limit`. */
export function skipBraces(text: string, at: number, limit: number): number {
  let depth = 0;
  while (at < limit) {
    const code = text.charCodeAt(at);
    if (code > SLASH && code < OPEN_BRACE) at++;
    else if (code === OPEN_BRACE) {
      depth++;
      at++;
    } else if (code === CLOSE_BRACE) {
      at++;
      if (--depth === 0) return at;
    } else if (code === SLASH) {
      const next = text.charCodeAt(at + 1);
      at = next === SLASH ? skipLine(text, at) : next === STAR ? skipBlockComment(text, at) : at + 1;
    } else if (code === APOSTROPHE) at = Math.max(skipCharacter(text, at), at + 1);
    else if ((code === QUOTE || code === HASH) && followsRawPrefix(text, at)) {
      at = Math.max(skipRawString(text, at), at + 1);
    } else at = code === QUOTE ? skipString(text, at) : at + 1;
  }
  return -1;
}

function followsRawPrefix(text: string, at: number): boolean {
  if (text.charCodeAt(at - 1) !== LETTER_R) return false;
  const before = text[at - 2] === 'b' || text[at - 2] === 'c' ? at - 3 : at - 2;
  return !isWordPart(text.charCodeAt(before));
}
