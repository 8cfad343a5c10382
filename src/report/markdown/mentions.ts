import { plain, prose } from './escape.js';
import { type Linker, type LineRange, branchLink, placeLink } from './place.js';

const PATH_CHARACTER = String.raw`[\p{L}\p{N}_./-]`;

/** Turns each `file:line` in a finding's sentences into a link, and remembers which of its places they name. */
export class Mentions {
  private readonly mentioned = new Set<LineRange>();
  private readonly pattern: RegExp;

  constructor(
    private readonly places: readonly LineRange[],
    private readonly linker: Linker,
  ) {
    // Only a known name can be told from the words around it when it has a space.
    const known = places.map(({ file }) => file.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
    const files = [...new Set(known), String.raw`${PATH_CHARACTER}+\.(?:rs|toml)`].join('|');
    this.pattern = new RegExp(String.raw`(?<!${PATH_CHARACTER})((?:${files}):\d+)`, 'u');
  }

  has(place: LineRange): boolean {
    return this.mentioned.has(place);
  }

  sentence(text: string): string {
    const words = (between: string): string =>
      between
        .split(this.pattern)
        .map((piece, index) => (index % 2 === 1 ? this.link(piece) : plain(piece)))
        .join('');
    return prose(text, words, (quoted) => branchLink(quoted, this.linker));
  }

  private link(text: string): string {
    // Two branches can have the same file and line, so each mention takes the next place of that name.
    const named = this.places.filter(({ file, line }) => `${file}:${line}` === text);
    const place = named.find((candidate) => !this.has(candidate)) ?? named[0] ?? parsePlace(text);
    this.mentioned.add(place);
    return this.linker.pageOf(place) ? placeLink(place, this.linker) : plain(text);
  }
}

function parsePlace(text: string): LineRange {
  const colon = text.lastIndexOf(':');
  return { file: text.slice(0, colon), line: Number(text.slice(colon + 1)) };
}
