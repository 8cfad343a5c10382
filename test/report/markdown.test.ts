import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Finding, Report } from '../../src/check/findings/report.js';
import { findingComment } from '../../src/report/markdown/finding.js';
import type { Linker } from '../../src/report/markdown/place.js';
import { failedSummary, jobSummary, summaryComment } from '../../src/report/markdown/summary.js';
import { at, finding, report } from '../action/support/findings.js';
import { OWN_TAGS, liveParts } from '../action/support/rendered.js';

const linker: Linker = {
  pageOf: (place) => ({ ...place, url: `/${place.branch ? 'theirs' : 'ours'}/${place.line}` }),
  branchUrl: (name) => (name === '#12' ? '/pull/12' : undefined),
};
const RUN = { scope: 'Checked.', problems: [] };

/** `text` in every field that can quote a pull request. */
function findingOf(text: string): Finding {
  return finding({
    crate: text,
    message: text,
    title: text,
    notes: [text, `See ${text}:2 and \`${text}\`.`],
    help: [text, text],
    example: { caption: text, code: text },
    suggestion: { line: 1, endLine: 1, replacement: text },
    location: at(text, 1),
    related: [2, 3].map((line) => ({ ...at(text, line), message: text })),
    conditionText: text,
    reproduce: text,
  });
}

function reportOf(text: string, count: number): Report {
  const many = <T>(make: (i: number) => T) => Array.from({ length: count }, (_, i) => make(i));
  const place = { file: text, line: 1 };
  return report({
    findings: many(() => findingOf(text)),
    undecided: many((i) => ({ ...place, reason: `${text}${i}` })),
    suppressed: many(() => ({ ...place, rule: 'orphan-impl', reason: text })),
    loosened: many(() => ({ ...place, kind: 'setting', text })),
    uncheckedFiles: many(() => text),
    notices: many(() => text),
    failures: many(() => ({ crate: text, cause: text })),
    otherBranches: {
      compared: [],
      skipped: many(() => ({ name: '#12', reason: 'conflicts textually', detail: text })),
    },
  });
}

describe('a comment', () => {
  test('gives the fault, the reason with links, the build and the fixes', () => {
    const conflict = finding({
      notes: [
        '`impl<T: Display> Render for T` (src/html.rs:12) already covers `Page`, because `Page` implements `Display` (src/page.rs:5).',
      ],
      related: [{ ...at('src/html.rs', 12), message: 'the other impl' }],
      conditionText: 'It happens only with the features `html` and `pdf` together',
      reproduce: 'cargo check -p site --no-default-features --features html,pdf',
      help: ['remove this impl', 'put it behind `not(feature = "html")`', 'implement `Render` for a wrapper type'],
    });
    expect(findingComment(conflict, linker, false).split('\n')).toEqual([
      '**E0119: this impl conflicts with another impl of `Render` for `Page`**',
      '',
      '`impl<T: Display> Render for T` ([`src/html.rs:12`](/ours/12)) already covers `Page`, because `Page` implements `Display` ([`src/page.rs:5`](/ours/5)).',
      'It happens only with the features `html` and `pdf` together:',
      '`cargo check -p site --no-default-features --features html,pdf`',
      '',
      '**Fix:** remove this impl, put it behind `not(feature = "html")`, or implement `Render` for a wrapper type.',
    ]);
  });

  test('lists only the places that its sentences do not name', () => {
    const related = [
      { ...at('src/my (old) file.rs', 2), message: 'the other impl' },
      { ...at('src/macros.rs', 7), message: 'written by this macro' },
    ];
    const text = findingComment(finding({ notes: ['It meets src/my (old) file.rs:2.'], related }), linker, false);
    expect(text.split('\n\n').slice(1)).toEqual([
      'It meets [`src/my (old) file.rs:2`](/ours/2).',
      '- [`src/macros.rs:7`](/ours/7): written by this macro',
    ]);
  });

  test('tells the same line of two branches apart', () => {
    const pending = finding({
      rule: 'pending-conflict',
      severity: 'warning',
      title: 'this clashes with `#12`',
      notes: ['src/pdf.rs:8 meets src/pdf.rs:8.'],
      related: [{ ...at('src/pdf.rs', 8), message: 'the other impl', branch: '#12' }],
    });
    expect(findingComment(pending, linker, false)).toBe(
      '**Warning (pending-conflict): this clashes with [#12](/pull/12)**\n\n[`src/pdf.rs:8`](/ours/8) meets [`src/pdf.rs:8`](/theirs/8).',
    );
  });

  test('fences a suggestion that has backticks, and leaves it empty to delete lines', () => {
    const suggesting = (replacement: string) =>
      findingComment(finding({ suggestion: { line: 8, endLine: 8, replacement } }), linker, true).split('\n\n')[1];
    expect(suggesting('/// ```\nstruct A;\n')).toBe('````suggestion\n/// ```\nstruct A;\n````');
    expect(suggesting('')).toBe('```suggestion\n```');
  });
});

describe('a summary', () => {
  test('puts errors first and groups what is undecided by its reason', () => {
    const undecided = [1, 2, 3, 4, 5].map((line) => ({ file: 'a.rs', line, reason: 'a macro is unknown' }));
    const findings = [finding({ severity: 'warning', rule: 'method-clash', code: null }), finding()];
    const text = jobSummary(report({ findings, undecided }), RUN, linker);
    expect(text.match(/^#+ [^:\n]*/gm)).toEqual([
      '## rust-coherence',
      '### Findings',
      '#### E0119',
      '#### Warning (method-clash)',
    ]);
    expect(text).toContain('1 error and 1 warning\n\nChecked. Analysed 14 impls in 3 files of 1 crate: 5 undecided');
    expect(text).toContain('[`a.rs:3`](/ours/3) and 2 other places: a macro is unknown');
  });

  test('never says "no findings" when a crate was not checked', () => {
    const text = jobSummary(report({ failures: [{ crate: 'site', cause: 'out of stack' }] }), RUN, linker);
    expect(text).not.toContain('no findings');
    expect(text).toContain('- `site`: `out of stack`');
  });
});

describe('any text', () => {
  const pieces = [
    '`',
    '``',
    '```',
    '\n',
    '\r',
    '\n\n',
    ' ',
    '    ',
    '\\',
    '*',
    '_',
    '[',
    ']',
    '(',
    ')',
    '|',
    '> ',
    'a',
  ];
  const live = ['@everyone', '&#64;everyone', '#7', '<img src=x>', '</details>', '<!--', '![a](b)', 'http://a.invalid'];
  const awkward = fc.array(fc.constantFrom(...pieces, ...live), { maxLength: 10 }).map((parts) => parts.join(''));

  test('stays text', () => {
    fc.assert(
      fc.property(awkward, (text) => {
        const full = reportOf(text, 1);
        for (const markdown of [
          findingComment(findingOf(text), linker, true),
          summaryComment(full, full.findings, linker),
          jobSummary(full, { scope: text, problems: [text] }, linker),
          failedSummary(text),
        ]) {
          const { tags, links, mentions } = liveParts(markdown);
          expect(tags.filter((tag) => !OWN_TAGS.includes(tag))).toEqual([]);
          expect(links.filter((link) => !/^\/(ours|pull)\/\d+$/.test(link))).toEqual([]);
          expect(mentions).toEqual([]);
        }
      }),
      { seed: 119, numRuns: 400 },
    );
  });

  test.for([
    ['short', 'a type', 5000],
    ['long', '<é>'.repeat(3000), 200],
  ] as const)("fits GitHub's limits when %s and plentiful", ([, text, count]) => {
    const full = reportOf(text, count);
    const summary = jobSummary(full, { scope: text, problems: full.notices }, linker);
    expect(Buffer.byteLength(summary)).toBeLessThan(1024 * 1024);
    expect(summary).toMatch(/… and \d+ more/);
    expect(summaryComment(full, full.findings, linker).length).toBeLessThan(65_000);
    expect(findingComment(findingOf(text), linker, true).length).toBeLessThan(65_000);
  });
});
