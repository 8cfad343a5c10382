import { describe, expect, test } from 'vitest';
import { readMarker, scopeOf, withMarker } from '../../src/action/comments/marker.js';
import { type Thread, planComments } from '../../src/action/comments/plan.js';
import { parseHunks } from '../../src/action/lines/hunks.js';
import { Places } from '../../src/action/lines/places.js';
import type { Finding } from '../../src/check/findings/report.js';
import { memorySnapshot } from '../support/memory-snapshot.js';
import { at, finding } from './support/findings.js';

const HEAD = 'a\nb\nc\nd\ne\nf\n';

/** The diff shows lines 1 to 4 of the head, and adds 2 and 3. */
function plan(findings: Finding[], { merged = HEAD, threads = [] as Thread[] } = {}) {
  const head = { commit: 'abc', files: () => memorySnapshot({ 'a.rs': HEAD }) };
  const places = new Places(memorySnapshot({ 'a.rs': merged }), [head], '', new Map());
  const hunks = new Map([['a.rs', parseHunks('@@ -1,2 +1,4 @@\n a\n+b\n+c\n d')]]);
  return planComments({ findings, scope: 's', head: 'abc', places, isComplete: () => true }, threads, hunks);
}

function suggesting(located: number, line: number, endLine: number): Finding {
  return finding({ location: at('a.rs', located), suggestion: { line, endLine, replacement: 'new\n' } });
}

describe('a suggestion', () => {
  test("is offered on exactly the lines that it replaces, in the head's numbering", () => {
    const { create } = plan([suggesting(3, 3, 4)], { merged: `from the base\n${HEAD}` });
    expect(create).toMatchObject([
      { span: { line: 2, endLine: 3 }, body: expect.stringContaining('```suggestion\nnew\n```') },
    ]);
  });

  test.for([
    ['reach outside the diff', suggesting(2, 2, 5), HEAD],
    ['lie elsewhere', suggesting(2, 4, 4), HEAD],
    ['were changed by the base', suggesting(2, 2, 4), HEAD.replace('c', 'from the base\nc')],
  ] as const)('is left out if those lines %s', ([, suggestion, merged]) => {
    expect(plan([suggestion], { merged }).create).toMatchObject([
      { span: { line: 2, endLine: 2 }, body: expect.not.stringContaining('suggestion') },
    ]);
  });

  test('is taken out of a comment whose lines no longer match', () => {
    const { body, span } = plan([suggesting(2, 2, 3)]).create[0]!;
    const thread = { id: 1, author: '', body, span, replyTo: undefined, fixed: false, answered: false };
    const threads = [{ ...thread, rule: 'conflicting-impls', fingerprint: 'f00d' }];
    expect(plan([suggesting(2, 2, 3)], { threads }).edit).toEqual([]);
    expect(plan([suggesting(2, 2, 4)], { threads }).edit).toEqual([
      { id: 1, body: expect.not.stringContaining('suggestion') },
    ]);
  });
});

test('a line outside the diff, or one that only the base has, gets no comment', () => {
  const findings = [5, 7].map((line) => finding({ location: at('a.rs', line), fingerprint: `f${line}` }));
  expect(plan(findings, { merged: `${HEAD}from the base\n` })).toMatchObject({ create: [], elsewhere: findings });
});

test('errors get the comments before warnings do', () => {
  const many = (severity: Finding['severity']) =>
    Array.from({ length: 15 }, (_, i) => finding({ severity, location: at('a.rs', 2), fingerprint: severity + i }));
  const { elsewhere } = plan([...many('warning'), ...many('error')]);
  expect(elsewhere.map(({ severity }) => severity)).toEqual(Array(10).fill('warning'));
});

// Comments outlive releases. A change to any of these needs a new version that still reads the old.
test.for([
  ['<!-- rust-coherence:v1 review scope=e3b0c442 -->', { kind: 'review', scope: scopeOf(['']) }],
  ['<!-- rust-coherence:v1 summary scope=7e18f737 -->', { kind: 'summary', scope: scopeOf(['b', 'a']) }],
  [
    '<!-- rust-coherence:v1 finding scope=s rule=orphan-impl fingerprint=f00d -->',
    { kind: 'finding', scope: 's', rule: 'orphan-impl', fingerprint: 'f00d' },
  ],
  [
    '<!-- rust-coherence:v1 fixed scope=s rule=orphan-impl fingerprint=f00d -->',
    { kind: 'fixed', scope: 's', rule: 'orphan-impl', fingerprint: 'f00d' },
  ],
] as const)('the stored marker %s', ([text, marker]) => {
  expect(withMarker(marker, 'Words.')).toBe(`${text}\n\nWords.`);
  expect(readMarker(`${text}\r\n\r\nWords.`)).toEqual(marker);
});
