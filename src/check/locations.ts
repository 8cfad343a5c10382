// From places in the source to the locations of a report: lines and columns in the repository.
import { lineOf, placeOf, placeOfLine, positionOf, type Place } from '../syntax/lexer/places.js';
import type { Span } from '../syntax/lexer/tokens.js';
import type { Location } from './findings/report.js';

const MOST_LINES = 16;

/** Undefined for code that is not in the repository. */
export function locationOf({ source, start, end }: Place): Location | undefined {
  if (source.outside !== undefined) return undefined;
  const { line, column } = positionOf(source, start);
  const lastLine = line + MOST_LINES - 1;
  const last = positionOf(source, lineOf(source, end) > lastLine ? placeOfLine(source, lastLine).end : end);
  return { file: source.path, line, column, endLine: last.line, endColumn: last.column };
}

export function placeOfMark({ span }: { readonly span: Span }): Location | undefined {
  return locationOf(placeOf(span));
}

export function isSameLocation(a: Location, b: Location): boolean {
  return a.file === b.file && a.line === b.line && a.column === b.column;
}

export function compareLocations(a: Pick<Location, 'file' | 'line'>, b: Pick<Location, 'file' | 'line'>): number {
  return a.file < b.file ? -1 : a.file > b.file ? 1 : a.line - b.line;
}
