// Files whose characters keep an identity through edits, so that a place in one tree can be found in another without
// asking the product's own diff.
import type { Files } from '../../../scripts/support/scratch.js';
import type { Location } from '../../../src/check/findings/report.js';

export interface Stretch {
  readonly path: string;
  readonly start: number;
  readonly end: number;
}

export interface TrackedText {
  readonly text: string;
  /** One for each character. */
  readonly ids: readonly number[];
}

let lastId = 0;

export function written(text: string): TrackedText {
  return { text, ids: Array.from({ length: text.length }, () => ++lastId) };
}

export class TrackedFiles {
  private constructor(private readonly texts: ReadonlyMap<string, TrackedText>) {}

  static of(files: Files): TrackedFiles {
    return new TrackedFiles(new Map(Object.entries(files).map(([path, text]) => [path, written(text)])));
  }

  get files(): Files {
    return Object.fromEntries([...this.texts].map(([path, { text }]) => [path, text]));
  }

  whole(path: string): TrackedText {
    return this.texts.get(path) ?? written('');
  }

  at({ path, start, end }: Stretch): TrackedText {
    const { text, ids } = this.whole(path);
    return { text: text.slice(start, end), ids: ids.slice(start, end) };
  }

  /** Without `text`, the file is deleted. */
  withFile(path: string, text?: TrackedText): TrackedFiles {
    const texts = new Map(this.texts);
    if (text) texts.set(path, text);
    else texts.delete(path);
    return new TrackedFiles(texts);
  }

  replace({ path, start, end }: Stretch, ...by: readonly (string | TrackedText)[]): TrackedFiles {
    const parts = [
      this.at({ path, start: 0, end: start }),
      ...by.map((part) => (typeof part === 'string' ? written(part) : part)),
      this.at({ path, start: end, end: Infinity }),
    ];
    return this.withFile(path, { text: parts.map(({ text }) => text).join(''), ids: parts.flatMap(({ ids }) => ids) });
  }

  /** Equal in two trees for code that no edit has touched, wherever it has moved. */
  identityOf({ file, line, column, endLine, endColumn }: Location): string {
    const lines = this.whole(file).text.split('\n');
    const offsetOf = (row: number, at: number): number =>
      lines.slice(0, row - 1).reduce((sum, text) => sum + text.length + 1, at - 1);
    const { text, ids } = this.at({ path: file, start: offsetOf(line, column), end: offsetOf(endLine, endColumn) });
    return ids.filter((_, at) => /\S/.test(text.charAt(at))).join();
  }
}
