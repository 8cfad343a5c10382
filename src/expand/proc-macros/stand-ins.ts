import { readAttributes, readVisibility } from '../../syntax/item-tree/attributes.js';
import { findItem, openItemFragments } from '../../syntax/item-tree/items.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { tokenAt, is, type Token } from '../../syntax/lexer/tokens.js';

// Two macros declare many of a crate's types. Where their source is not there, the types can still be read off the call.

/** The declarations that a well-known macro certainly writes, or undefined if the call is not understood. */
export function standInFor(
  packageName: string | undefined,
  macro: string | undefined,
  input: Token,
): Token[] | undefined {
  const tokens = (): readonly Token[] => openItemFragments(contents(input));
  if (packageName === 'pin-project-lite' && macro === 'pin_project') return pinnedType(tokens());
  return packageName === 'bitflags' && macro === 'bitflags' ? flagTypes(tokens()) : undefined;
}

/** The first item, without the attributes that name its projections. */
function pinnedType(tokens: readonly Token[]): Token[] | undefined {
  const start = readAttributes(tokens, 0, []);
  const extent = findItem(tokens, start)?.extent;
  if (extent?.keyword !== 'struct' && extent?.keyword !== 'enum') return undefined;
  const isOwn = (group: Token | undefined): boolean => !!group && /^project/.test(contents(group)[0]?.text ?? '');
  const attributes = tokens.slice(0, start).filter((token, at) => !isOwn(is(token, '#') ? tokens[at + 1] : token));
  return [...attributes, ...tokens.slice(start, extent.end)];
}

/** `struct Flags: u8 { … }` becomes `struct Flags(u8);`, and `impl Flags: u8 { … }` nothing. */
function flagTypes(tokens: readonly Token[]): Token[] | undefined {
  const written: Token[] = [];
  for (let at = 0; at < tokens.length;) {
    const keyword = readVisibility(tokens, readAttributes(tokens, at, [])).end;
    const end = tokens.findIndex((token, index) => index > keyword && is(token, '{'));
    const body = tokens[end];
    if (!body || !is(tokens[keyword + 2], ':')) return undefined;
    if (is(tokens[keyword], 'struct')) {
      const bits = tokenAt(body, 'group', '(', tokens.slice(keyword + 3, end));
      written.push(...tokens.slice(at, keyword + 2), bits, tokenAt(body, 'punct', ';'));
    }
    at = end + 1;
  }
  return written;
}
