import { groupBy } from '../../src/base/collections.js';

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2;
}

/** "97 of 100 (97.0%)", rounded down. */
export function share(part: number, whole: number): string {
  return `${part} of ${whole}${whole === 0 ? '' : ` (${(Math.floor((1000 * part) / whole) / 10).toFixed(1)}%)`}`;
}

/** "3 (a 2, b 1)", commonest first. */
export function tally(values: readonly string[]): string {
  const groups = [...groupBy(values, (value) => value)].sort(([, a], [, b]) => b.length - a.length);
  const parts = groups.map(([value, group]) => `${value} ${group.length}`);
  return parts.length === 0 ? '0' : `${values.length} (${parts.join(', ')})`;
}

/** A Markdown table whose first row is the heading. */
export function table([heading = [], ...rows]: readonly (readonly string[])[]): string {
  const widths = heading.map((_, column) => Math.max(...[heading, ...rows].map((row) => row[column]?.length ?? 0)));
  const line = (row: readonly string[]): string =>
    `| ${widths.map((width, column) => (row[column] ?? '').padEnd(width)).join(' | ')} |`;
  return [heading, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}
