import { structuredPatch } from 'diff';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { anchorLine, parseHunks, withinOneHunk } from '../../src/action/lines/hunks.js';
import { mapLines, mapSpan, mapSpanExactly } from '../../src/action/lines/line-map.js';

const SEEDED = { seed: 119, numRuns: 300 };

/** Two texts made of distinct lines, some of which look like diff syntax, so that the true mapping is known. */
const edited = fc
  .array(
    fc.record({
      fate: fc.constantFrom('kept', 'kept', 'kept', 'kept', 'kept', 'kept', 'added', 'removed'),
      prefix: fc.constantFrom('', '+', '-', ' ', '\\', '@@ -1 +1 @@', '+++ b/'),
    }),
    { maxLength: 80, size: 'max' },
  )
  .map((lines) => {
    const without = (fate: string) => lines.flatMap((line, i) => (line.fate === fate ? [] : `${line.prefix}${i}`));
    return { before: without('added'), after: without('removed') };
  });

const text = (lines: string[]) => lines.map((line) => `${line}\n`).join('');

function patchOf(before: string[], after: string[]) {
  const { hunks } = structuredPatch('a', 'b', text(before), text(after), '', '', { context: 3 });
  return hunks
    .flatMap((h) => [`@@ -${h.oldStart},${h.oldLines} +${h.newStart},${h.newLines} @@ fn f()`, ...h.lines])
    .join('\n');
}

describe('hunks', () => {
  test('the added lines are exactly those that the old text lacks, and each anchors itself', () => {
    fc.assert(
      fc.property(edited, ({ before, after }) => {
        const hunks = parseHunks(patchOf(before, after));
        const added = after.flatMap((line, i) => (before.includes(line) ? [] : i + 1));
        expect(hunks.flatMap((hunk) => hunk.added)).toEqual(added);
        for (const line of added) expect(anchorLine({ line, endLine: line }, hunks)).toBe(line);
        for (const hunk of hunks) expect(hunk.endLine).toBeLessThanOrEqual(after.length);
      }),
      SEEDED,
    );
  });

  test('a mangled patch gives anchors only inside its own hunks', () => {
    const noise = fc.oneof(
      fc.string(),
      fc.constantFrom('\n@@ -0,0 +999999999,999999999 @@\n', '\n@@ -1 +0 @@\n+', '\n'),
    );
    fc.assert(
      fc.property(edited, fc.nat(400), fc.nat(40), noise, fc.nat(80), ({ before, after }, at, cut, inserted, start) => {
        const patch = patchOf(before, after);
        const hunks = parseHunks(patch.slice(0, at) + inserted + patch.slice(at + cut));
        for (const hunk of hunks) expect(hunk.line >= 1 && hunk.line <= hunk.endLine).toBe(true);
        const line = anchorLine({ line: start + 1, endLine: start + 16 }, hunks);
        if (line !== undefined) expect(withinOneHunk({ line, endLine: line }, hunks)).toBe(true);
      }),
      SEEDED,
    );
  });

  test('an added line is preferred to a line of context', () => {
    const hunks = parseHunks(
      '@@ -4,3 +4,3 @@\n impl<T> A for T\n where\n-  T: B\n+  T: C\n\\ No newline at end of file',
    );
    expect(anchorLine({ line: 4, endLine: 6 }, hunks)).toBe(6);
    expect(anchorLine({ line: 2, endLine: 5 }, hunks)).toBe(4);
    expect(anchorLine({ line: 7, endLine: 9 }, hunks)).toBeUndefined();
  });

  test('a hunk that only deletes has no line to comment on', () => {
    expect(parseHunks('@@ -1,2 +0,0 @@\n-a\n-b')).toEqual([]);
  });
});

describe('line mapping', () => {
  test('every line maps to itself in the other text, or to nothing if it is gone', () => {
    fc.assert(
      fc.property(edited, ({ before, after }) => {
        const map = mapLines(text(before), text(after));
        expect(before.map((_, i) => map(i + 1))).toEqual(before.map((line) => after.indexOf(line) + 1 || undefined));
      }),
      SEEDED,
    );
  });

  test('a span keeps the lines that have a counterpart, and is exact only if unbroken', () => {
    const map = mapLines('a\nb\nc\nd\n', 'x\nb\ny\nc\nd\n');
    expect(mapSpan({ line: 1, endLine: 3 }, map)).toEqual({ line: 2, endLine: 4 });
    expect(mapSpan({ line: 1, endLine: 1 }, map)).toBeUndefined();
    expect(mapSpanExactly({ line: 2, endLine: 3 }, map)).toBeUndefined();
    expect(mapSpanExactly({ line: 3, endLine: 4 }, map)).toEqual({ line: 4, endLine: 5 });
  });

  test('a rewrite too large to diff still maps what lies around it', () => {
    const middle = (name: string, length: number) => Array.from({ length }, (_, i) => `${name}${i}`);
    const map = mapLines(text(['first', ...middle('a', 5000), 'last']), text(['first', ...middle('b', 3), 'last']));
    expect([map(1), map(2), map(5002)]).toEqual([1, undefined, 5]);
  });
});
