import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import type { Location } from '../../src/check/findings/report.js';
import { renderJson } from '../../src/report/json.js';
import { renderText } from '../../src/report/text.js';
import { memorySnapshot } from '../support/memory-snapshot.js';
import { at, finding, report } from './samples.js';

const source = memorySnapshot({
  'src/pdf.rs': 'impl Render for Page {}\n',
  'src/html.rs': `${'\n'.repeat(11)}impl<T> Render for T\nwhere\n    T: Display,\n{}\n`,
});

const conflict = finding({
  location: at('src/pdf.rs', 1, 1, 21),
  related: [{ ...at('src/html.rs', 12, 1, 15, 14), message: 'the other impl' }],
  notes: ['`Page` implements `Display`.'],
  conditionText: 'It happens only with the feature `pdf`',
  help: ['use a wrapper type'],
  example: { caption: 'A wrapper', code: 'struct Pdf(Page);\n' },
  reproduce: 'cargo check -p site --features pdf',
});

function excerptOf(line: string, location: Location): string[] {
  const text = renderText(report({ findings: [finding({ location })] }), { source: memorySnapshot({ 'a.rs': line }) });
  return text.split('\n').slice(3, 5);
}

test("a finding is laid out in rustc's style", () => {
  expect(renderText(report({ findings: [conflict] }), { source })).toMatchInlineSnapshot(`
    "error[E0119]: conflicting implementations of \`Render\` for \`Page\`
      --> src/pdf.rs:1:1
       |
     1 | impl Render for Page {}
       | ^^^^^^^^^^^^^^^^^^^^
       |
      --> src/html.rs:12:1
       |
    12 | impl<T> Render for T
       | --------------------
    13 | where
       | -----
    14 |     T: Display,
       |     ---------- the other impl
       |
       = note: \`Page\` implements \`Display\`.
       = note: It happens only with the feature \`pdf\`.
       = help: use a wrapper type
       = example: A wrapper
       |     struct Pdf(Page);
       = reproduce: cargo check -p site --features pdf
       = rule: conflicting-impls (E0119), in crate \`site\`

    1 error; checked 14 impls in 3 files of 1 crate
    "
  `);
});

test('colour adds nothing but colour', () => {
  const [plain, coloured] = [false, true].map((colour) =>
    renderText(report({ findings: [conflict] }), { source, colour }),
  );
  expect(coloured).toContain('\x1b[1;91merror[E0119]');
  expect(stripVTControlCharacters(coloured!)).toBe(plain);
});

test.each([
  ['a tab', '\timpl', 2, '1 |     impl', 4],
  ['wide characters', '/*日本*/impl', 7, '1 | /*日本*/impl', 8],
  ['a character outside the basic plane', '/*🦀*/impl', 6, '1 | /*🦀*/impl', 6],
  ['a combining accent', '/*e\u0301*/impl', 7, '1 | /*e\u0301*/impl', 5],
])('the carets stay under the span after %s', (_, line, column, shown, cells) => {
  expect(excerptOf(line, at('a.rs', 1, column, column + 4))).toEqual([shown, `  | ${' '.repeat(cells)}^^^^`]);
});

test('a very long line is cut down to the span', () => {
  const [code, carets] = excerptOf(`${'x'.repeat(5000)} impl ${'y'.repeat(5000)}`, at('a.rs', 1, 5002, 5006));
  expect(code).toMatch(/^1 \| \.\.\.x{39} impl y{115}\.\.\.$/);
  expect(carets!.indexOf('^^^^')).toBe(code!.indexOf('impl'));
});

test('source text and file names steer neither a terminal nor a CI runner', () => {
  const nasty = '\n::error::forged\r\x1b[2J##[error]\u202e';
  const hostile = report({
    findings: [finding({ message: nasty, notes: [nasty], help: [nasty], location: at(nasty, 1, 1, 2) })],
    undecided: [{ file: nasty, line: 1, reason: nasty }],
    notices: [nasty],
  });
  for (const text of [
    renderText(hostile, { source: memorySnapshot({ [nasty]: nasty.trim() }) }),
    renderJson(hostile),
  ]) {
    expect(text).toContain('forged');
    expect(text).not.toMatch(/^\s*::/m);
    for (const sequence of ['\r', '\x1b', '##[', '\u202e']) expect(text).not.toContain(sequence);
  }
  expect(JSON.parse(renderJson(hostile))).toEqual(hostile);
});

test('the tally says what was held back', () => {
  const held = report({
    undecided: [1, 2, 3].map((line) => ({ file: 'src/api.rs', line, reason: 'an unknown attribute' })),
    suppressed: [{ rule: 'method-clash', file: 'src/a.rs', line: 4, reason: 'kept for callers' }],
    loosened: [{ kind: 'setting', file: 'Cargo.toml', line: 9, text: 'ignore = ["gen"]' }],
    uncheckedFiles: Array.from('abcdefg', (name) => `${name}.rs`),
    notices: ['`cargo fetch` would decide more.'],
    failures: [{ crate: 'core', cause: 'out of memory' }],
    otherBranches: { compared: ['pdf'], skipped: [{ name: 'old', reason: 'conflicts textually', detail: 'a.rs' }] },
  });
  expect(renderText(held, { source })).toMatchInlineSnapshot(`
    "undecided: neither proved nor ruled out, so never blocking
      - src/api.rs:1: an unknown attribute (and 2 other places)

    suppressed: findings that a comment or a setting allows
      - src/a.rs:4: method-clash: kept for callers

    loosened: suppressions and settings that this change adds
      - Cargo.toml:9: ignore = ["gen"]

    unchecked: changed files that belong to no checked crate
      - a.rs
      - b.rs
      - c.rs
      - d.rs
      - e.rs
      and 2 more; --verbose lists them

    skipped: other branches that were not compared
      - old conflicts textually (a.rs)

    failed: crates that a fault in rust-coherence kept from being checked
      - core: out of memory

    note: \`cargo fetch\` would decide more.
    1 crate not checked, 3 undecided, 1 suppressed; checked 14 impls in 3 files of 1 crate, compared with 1 other branch
    "
  `);
  const verbose = renderText(held, { source, verbose: true });
  expect(verbose).toContain('  - src/api.rs:3: an unknown attribute\n');
  expect(verbose).toContain('  - g.rs\n');
});
