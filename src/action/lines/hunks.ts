export interface LineSpan {
  readonly line: number;
  readonly endLine: number;
}

/** The lines of the new file that one hunk shows, and those among them that it adds. */
export interface Hunk extends LineSpan {
  readonly added: readonly number[];
}

const HEADER = /^@@ -\d+(?:,\d+)? \+(\d{1,9})(?:,(\d{1,9}))? @@/;

/** Reads a file's `patch` from the REST API. A hunk that was cut short covers only the lines that are there. */
export function parseHunks(patch: string): Hunk[] {
  const hunks: { line: number; endLine: number; added: number[] }[] = [];
  let expected = 0;
  for (const text of patch.split('\n')) {
    const header = HEADER.exec(text);
    const hunk = hunks.at(-1);
    if (header) {
      const line = Number(header[1]);
      expected = Number(header[2] ?? 1);
      hunks.push({ line, endLine: line - 1, added: [] });
    } else if (hunk && expected > 0 && (text.startsWith('+') || text.startsWith(' '))) {
      expected -= 1;
      hunk.endLine += 1;
      if (text.startsWith('+')) hunk.added.push(hunk.endLine);
    }
  }
  return hunks.filter((hunk) => hunk.line >= 1 && hunk.endLine >= hunk.line);
}

export function withinOneHunk(span: LineSpan, hunks: readonly Hunk[]): boolean {
  return hunks.some((hunk) => hunk.line <= span.line && span.endLine <= hunk.endLine);
}

/** The line of `span` to comment on: the first that the change adds, or else the first that the diff shows. */
export function anchorLine(span: LineSpan, hunks: readonly Hunk[]): number | undefined {
  const touching = hunks.filter((hunk) => hunk.line <= span.endLine && span.line <= hunk.endLine);
  const added = touching.flatMap((hunk) => hunk.added).find((line) => span.line <= line && line <= span.endLine);
  return added ?? (touching[0] && Math.max(touching[0].line, span.line));
}
