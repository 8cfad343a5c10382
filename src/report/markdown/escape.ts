/** Everything that quotes a pull request's text goes through this file, and comes out as inert Markdown. */

const LONGEST_TEXT = 2000;
const ZERO_WIDTH_SPACE = '\u200b';

/** One line of bounded length, with no character that hides or reorders its neighbours. */
function oneLine(text: string): string {
  const line = text.replace(/\s+/g, ' ').replace(/[\p{Cc}\p{Bidi_Control}]/gu, '\ufffd');
  return line.length > LONGEST_TEXT ? `${line.slice(0, LONGEST_TEXT).replace(/\p{Surrogate}$/u, '')}…` : line;
}

/** GitHub finds mentions and references after it has undone escapes, so only a character after `@` or `#` stops one. */
export function plain(text: string): string {
  return oneLine(text)
    .replace(/[\\`*_[\]~|!$#]/g, '\\$&')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replace(/@|#(?=\d)|\/(?=\/)|\bwww(?=\.)/gi, `$&${ZERO_WIDTH_SPACE}`);
}

export function code(text: string): string {
  const line = oneLine(text) || ' ';
  const fence = fenceFor(line, 1);
  const padding = line.includes('`') ? ' ' : '';
  return `${fence}${padding}${line}${padding}${fence}`;
}

/** A sentence with code between backticks. `words` renders what lies between the pieces of code, and `quoted` them. */
export function prose(text: string, words = plain, quoted = code): string {
  return oneLine(text)
    .trim()
    .split(/(?<!`)`([^`]+)`(?!`)/)
    .map((piece, index) => (index % 2 === 1 ? quoted(piece) : words(piece)))
    .join('');
}

export function codeBlock(language: string, text: string): string {
  const fence = fenceFor(text, 3);
  return [fence + language, ...(text === '' ? [] : [text.replace(/\n$/, '')]), fence].join('\n');
}

function fenceFor(text: string, shortest: number): string {
  const runs = text.match(/`+/g) ?? [];
  return '`'.repeat(runs.reduce((length, run) => Math.max(length, run.length + 1), shortest));
}
