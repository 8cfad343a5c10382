// Maps line numbers between two versions of a file.
import { diffArrays } from 'diff';
import type { LineSpan } from './hunks.js';

/** Gives the number that a line has in the other text, or undefined if the line is not there. */
export type LineMap = (line: number) => number | undefined;

/** Diffing is quadratic in the number of edits. Past this, only the common start and end are mapped. */
const MOST_EDITS = 4000;

export function mapLines(from: string, to: string): LineMap {
  if (from === to) return (line) => line;
  const source = from.split('\n');
  const target = to.split('\n');
  const mapped = new Map<number, number>();
  let sourceLine = 1;
  let targetLine = 1;
  for (const { count, added, removed } of diffArrays(source, target, { maxEditLength: MOST_EDITS }) ??
    coarseDiff(source, target)) {
    if (!added && !removed) for (let i = 0; i < count; i++) mapped.set(sourceLine + i, targetLine + i);
    if (!added) sourceLine += count;
    if (!removed) targetLine += count;
  }
  return (line) => mapped.get(line);
}

/** From the first to the last line of `span` that has a counterpart. */
export function mapSpan(span: LineSpan, map: LineMap): LineSpan | undefined {
  const lines: number[] = [];
  for (let line = span.line; line <= span.endLine; line++) {
    const counterpart = map(line);
    if (counterpart !== undefined) lines.push(counterpart);
  }
  const [line] = lines;
  return line === undefined ? undefined : { line, endLine: lines.at(-1) ?? line };
}

/** Only if the lines are all there, with nothing between them. */
export function mapSpanExactly(span: LineSpan, map: LineMap): LineSpan | undefined {
  const line = map(span.line);
  if (line === undefined) return undefined;
  const length = span.endLine - span.line;
  for (let i = 1; i <= length; i++) if (map(span.line + i) !== line + i) return undefined;
  return { line, endLine: line + length };
}

function coarseDiff(
  source: readonly string[],
  target: readonly string[],
): { count: number; added?: boolean; removed?: boolean }[] {
  const shorter = Math.min(source.length, target.length);
  let start = 0;
  while (start < shorter && source[start] === target[start]) start++;
  let end = 0;
  while (start + end < shorter && source.at(-1 - end) === target.at(-1 - end)) end++;
  return [
    { count: start },
    { count: source.length - start - end, removed: true },
    { count: target.length - start - end, added: true },
    { count: end },
  ];
}
