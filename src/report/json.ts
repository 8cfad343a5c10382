import type { Report } from '../check/findings/report.js';
import { UNSAFE_CHARACTERS } from './plain-text.js';

export function renderJson(report: Report): string {
  return toJson(report);
}

/** JSON that is safe to print in a terminal or a CI log. It parses back to the same value. */
export function toJson(value: unknown): string {
  const text = JSON.stringify(value, null, 2)
    .replace(UNSAFE_CHARACTERS, (character) => (character === '\n' ? character : escaped(character)))
    .replaceAll('##[', `##${escaped('[')}`);
  return `${text}\n`;
}

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
