// Rust's keywords, as the Reference lists them. The lexer makes a `word` of each, like any name.

const RESERVED = new Set(
  `_ as break const continue crate else enum extern false fn for if impl in let loop match mod move mut pub ref return
  self Self static struct super trait true type unsafe use where while`.split(/\s+/),
);
const UNUSED = 'abstract become box do final macro override priv typeof unsized virtual yield'.split(' ');
const SINCE: ReadonlyMap<string, number> = new Map([
  ...[...RESERVED, ...UNUSED].map((word) => [word, 2015] as const),
  ...['async', 'await', 'dyn', 'try'].map((word) => [word, 2018] as const),
  ['gen', 2024],
]);

/** Whether `word` is a keyword that every edition uses. As a raw name, only such a word keeps its `r#`. */
export function isReserved(word: string): boolean {
  return RESERVED.has(word);
}

/** The first edition in which `word` is a keyword. */
export function editionOfKeyword(word: string): number | undefined {
  return SINCE.get(word);
}

export function isPathKeyword(word: string): boolean {
  return word === 'self' || word === 'Self' || word === 'super' || word === 'crate';
}
