import { eastAsianWidth } from 'get-east-asian-width';

/** Control characters, line separators and the marks that reorder text. */
export const UNSAFE_CHARACTERS = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** One line of untrusted text that can steer neither a terminal nor a CI runner, provided that it starts no line. */
export function harmless(text: string): string {
  return text
    .replaceAll('\t', '    ')
    .replace(UNSAFE_CHARACTERS, (character) => `\\u{${character.charCodeAt(0).toString(16)}}`)
    .replaceAll('##[', '## [');
}

/** How many terminal cells the text takes. */
export function displayWidth(text: string): number {
  let width = 0;
  for (const character of text) {
    const code = character.codePointAt(0) ?? 0;
    if (code < 0x7f) width += 1;
    else if (!/[\p{Mn}\p{Me}\p{Cf}]/u.test(character)) width += eastAsianWidth(code);
  }
  return width;
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
