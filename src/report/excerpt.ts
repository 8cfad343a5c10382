import type { Location } from '../check/findings/report.js';
import type { Paint } from './palette.js';
import { displayWidth, harmless } from './plain-text.js';

/** A longer line is cut down to the part around the span. */
const MAX_COLUMNS = 160;
const LEAD_COLUMNS = 40;

export interface Underline {
  readonly sign: '^' | '-';
  readonly label: string;
  readonly paint: Paint;
}

export interface ExcerptRow {
  /** Absent on a row of markers. */
  readonly line?: number;
  readonly text: string;
}

/** The span's lines, each underlined, with the label after the last. Columns count Unicode code points. */
export function excerpt(lines: readonly string[], span: Location, marker: Underline): ExcerptRow[] {
  const rows: ExcerptRow[] = [];
  const lastLine = Math.min(span.endLine, lines.length);
  for (let line = span.line; line <= lastLine; line++) {
    const characters = Array.from(lines[line - 1] ?? '');
    const indent = Math.max(
      characters.findIndex((character) => /\S/.test(character)),
      0,
    );
    const start = line === span.line ? span.column - 1 : indent;
    const end = line === span.endLine ? span.endColumn - 1 : characters.length;

    const from = characters.length > MAX_COLUMNS ? Math.max(start - LEAD_COLUMNS, 0) : 0;
    const to = from + MAX_COLUMNS;
    const upTo = (column: number): string =>
      (from > 0 ? '...' : '') + harmless(characters.slice(from, Math.min(column, to)).join(''));
    rows.push({ line, text: upTo(to) + (to < characters.length ? '...' : '') });

    const offset = displayWidth(upTo(start));
    const signs = marker.sign.repeat(Math.max(displayWidth(upTo(end)) - offset, 1));
    const label = line === lastLine && marker.label ? ` ${harmless(marker.label)}` : '';
    if (characters.length > 0 || line === lastLine)
      rows.push({ text: ' '.repeat(offset) + marker.paint(signs + label) });
  }
  return rows;
}
