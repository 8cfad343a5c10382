import { cached } from '../base/collections.js';
import type { Token } from './tokens.js';

// Searching a body's text is far cheaper than lexing it.

const patterns = new Map<string, RegExp>();
const DECLARES_TRAITS = /\buse\s+[\w:]*::|\btrait\s/;

function textOf({ source, start, end }: Token): string {
  return source.text.slice(start, end);
}

/** A group that a macro wrote is searched by its tokens, since its text is the macro's. */
function hasWord(token: Token, isWanted: (word: string) => boolean, pattern: RegExp): boolean {
  if (token.kind === 'word') return isWanted(token.text);
  if (token.kind === 'group' && !(token.via && token.children)) return pattern.test(textOf(token));
  return token.children?.some((child) => hasWord(child, isWanted, pattern)) ?? false;
}

/** A test that is false only for a body with no `.name(…)` and no `::name`. */
export function mayUseAny(names: ReadonlySet<string>): (body: Token) => boolean {
  if (names.size === 0) return () => false;
  const choices = [...names].map((name) => name.replace(/^r#/, '')).join('|');
  const pattern = cached(patterns, choices, () => new RegExp(`[.:]\\s*(?:r#)?(?:${choices})(?!\\w)`));
  return (body) => hasWord(body, (word) => names.has(word), pattern);
}

/** The same for paths `Type::name` that give the type no arguments. */
export function mayUsePaths(paths: readonly { type: string; name: string }[]): (body: Token) => boolean {
  if (paths.length === 0) return () => false;
  const types = new Set(paths.map(({ type }) => type));
  const names = new Set(paths.map(({ name }) => name));
  const source = `::(?<=(?:${[...types].join('|')})::)(?:${[...names].join('|')})(?!\\w)`;
  const pattern = cached(patterns, source, () => new RegExp(source));
  return (body) => hasWord(body, (word) => types.has(word), pattern);
}

/** False only for a body that neither imports nor declares a trait. */
export function mayBringTraits(body: Token): boolean {
  return hasWord(body, (word) => word === 'use' || word === 'trait', DECLARES_TRAITS);
}
