// From tokens to lines and columns, and from a macro's output back to its call.
import { cached } from '../../base/collections.js';
import type { Expansion, SourceFile, Span, Token } from './tokens.js';

/** A stretch of a file, in offsets. */
export interface Place {
  readonly source: SourceFile;
  readonly start: number;
  readonly end: number;
}

export interface Position {
  readonly line: number;
  readonly column: number;
}

const lineStarts = new WeakMap<SourceFile, number[]>();

function lineStartsOf(source: SourceFile): number[] {
  return cached(lineStarts, source, () => {
    const starts = [0];
    for (let at = source.text.indexOf('\n'); at >= 0; at = source.text.indexOf('\n', at + 1)) starts.push(at + 1);
    return starts;
  });
}

export function lineOf(source: SourceFile, offset: number): number {
  const starts = lineStartsOf(source);
  let low = 0;
  for (let high = starts.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] as number) <= offset) low = middle;
    else high = middle - 1;
  }
  return low + 1;
}

/** The whole of a line, without its line end. */
export function placeOfLine(source: SourceFile, line: number): Place {
  const starts = lineStartsOf(source);
  return { source, start: starts[line - 1] ?? 0, end: (starts[line] ?? source.text.length + 1) - 1 };
}

export function textAt({ source, start, end }: Place): string {
  return source.text.slice(start, end);
}

/** Columns count characters, as rustc's do. */
export function positionOf(source: SourceFile, offset: number): Position {
  const line = lineOf(source, offset);
  const before = source.text.slice(placeOfLine(source, line).start, offset);
  return { line, column: before.length - (before.match(/[\udc00-\udfff]/g)?.length ?? 0) + 1 };
}

/** The expansions that wrote a token, innermost first. */
export function expansionsOf(token: Token): Expansion[] {
  const chain: Expansion[] = [];
  for (let via = token.via; via; via = via.call.first.via) chain.push(via);
  return chain;
}

/** Where the span's own tokens stand, even if that is inside a macro's definition. */
export function writtenPlaceOf({ first, last }: Span): Place {
  const isOneStretch = last.source === first.source && last.via === first.via && last.end > first.start;
  if (isOneStretch) return { source: first.source, start: first.start, end: last.end };
  const lineEnd = placeOfLine(first.source, lineOf(first.source, first.start)).end;
  return { source: first.source, start: first.start, end: Math.max(lineEnd, first.end) };
}

/** Where a reader finds the span: for code that a macro's definition wrote, the outermost call. */
export function placeOf(span: Span): Place {
  return writtenPlaceOf(expansionsOf(span.first).at(-1)?.call ?? span);
}
