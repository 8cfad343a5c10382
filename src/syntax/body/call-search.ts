// Says which calls are wanted, and whether a body can hold one. Searching a body's text is far cheaper than lexing it.
import type { Token } from '../lexer/tokens.js';

/** `Type::name`, with no arguments given to the type. */
export interface TypePath {
  readonly type: string;
  readonly name: string;
}

/** Some calls to look for. */
export interface CallSearch {
  readonly names: ReadonlySet<string>;
  /** False only for a body that has none of them. */
  mayMatch(body: Token): boolean;
  /** `type` is the word before the name in a path, and undefined for a method call. */
  matches(name: string, type: string | undefined): boolean;
}

const BRINGS_TRAITS = /\b(?:use|trait)\b/;
const DECLARES_BODIES = /\b(?:fn|const|(?<!')static)\b/;
/** Whatever may end a comment, which can stand between any two tokens. */
const COMMENT_END = String.raw`\/(?:[^\n/]*\n)?`;

/** A group that a macro wrote is searched by its tokens, since its text is the macro's. */
function hasWord(token: Token, isWanted: (word: string) => boolean, pattern: RegExp): boolean {
  if (token.kind === 'word') return isWanted(token.text);
  const { kind, via, children, source, start, end } = token;
  if (kind === 'group' && !(via && children)) return pattern.test(source.text.slice(start, end));
  return children?.some((child) => hasWord(child, isWanted, pattern)) ?? false;
}

function choiceOf(words: ReadonlySet<string>): string {
  return `(?:r#)?(?:${[...words].join('|').replaceAll('r#', '') || '(?!)'})`;
}

function bodyTest(words: ReadonlySet<string>, source: string): CallSearch['mayMatch'] {
  if (words.size === 0) return () => false;
  const pattern = new RegExp(source);
  const isWanted = (word: string): boolean => words.has(word);
  return (body) => hasWord(body, isWanted, pattern);
}

/** For `receiver.name(…)` with one of `methods`, and `Type::name` with one of `paths`. */
export function searchForNames(methods: ReadonlySet<string>, paths: ReadonlySet<string>): CallSearch {
  const names = new Set([...methods, ...paths]);
  return {
    names,
    mayMatch: bodyTest(
      names,
      `(?:\\.|${COMMENT_END})\\s*${choiceOf(methods)}\\s*[(:/]|(?:::|${COMMENT_END})\\s*${choiceOf(paths)}(?!\\w)`,
    ),
    matches: (name, type) => (type === undefined ? methods : paths).has(name),
  };
}

export function searchForPaths(paths: readonly TypePath[]): CallSearch {
  const types = new Set(paths.map(({ type }) => type));
  const names = new Set(paths.map(({ name }) => name));
  return {
    names,
    mayMatch: bodyTest(types, `\\b${choiceOf(types)}\\s*(?:\\/|::\\s*(?:[/<]|${choiceOf(names)}(?!\\w)))`),
    matches: (name, type) => names.has(name) && types.has(type ?? ''),
  };
}

/** False only for a body that neither imports nor declares a trait. */
export function mayBringTraits(body: Token): boolean {
  return hasWord(body, (word) => word === 'use' || word === 'trait', BRINGS_TRAITS);
}

/** False only for a body that has no function or constant written inside it. */
export function mayNestBodies(body: Token): boolean {
  return hasWord(body, (word) => word === 'fn' || word === 'const' || word === 'static', DECLARES_BODIES);
}
