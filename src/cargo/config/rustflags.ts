// Reads from a list of compiler flags what it changes about `cfg`.
import { parsePredicate, type CfgOption } from '../../cfg/predicate.js';
import { asStrings } from '../manifest/toml.js';

export interface Rustflags {
  readonly words: readonly string[];
  /** The options that `--cfg` sets. */
  readonly cfgs: readonly CfgOption[];
  /** The names of the `-C` options, with `-` for `_`. */
  readonly codegen: ReadonlySet<string>;
  /** Whether some flags are in a file (`@path`), so that any cfg may be set. */
  readonly isPartial: boolean;
}

/** The values of an option, however it is joined to them. */
function valuesOf(words: readonly string[], ...spellings: string[]): string[] {
  return words.flatMap((word, index) =>
    spellings.flatMap((spelling) => {
      if (word === spelling) return words[index + 1] ?? [];
      const joined = spelling.startsWith('--') ? `${spelling}=` : spelling;
      return word.startsWith(joined) ? word.slice(joined.length) : [];
    }),
  );
}

/** `value` is a list, or one string that Cargo splits at white space. */
export function parseRustflags(value: unknown): Rustflags {
  const words = typeof value === 'string' ? value.split(/\s+/).filter(Boolean) : asStrings(value);
  const cfgs = valuesOf(words, '--cfg')
    .map(parsePredicate)
    .flatMap((parsed) => (parsed.kind === 'option' ? [{ name: parsed.name, value: parsed.value }] : []));
  const codegen = valuesOf(words, '-C', '--codegen').map((option) => option.replace(/=.*/s, '').replaceAll('_', '-'));
  return {
    words,
    cfgs,
    codegen: new Set(words.includes('-O') ? [...codegen, 'opt-level'] : codegen),
    isPartial: words.some((word) => word.startsWith('@')),
  };
}
