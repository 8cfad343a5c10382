import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { addPendingConflicts } from '../../src/check/pending.js';
import { explain } from '../../src/report/explain.js';
import { provesGates, RULE_NAMES, RULES, type RuleName } from '../../src/rules/registry.js';
import { checkChange, checkProgram, filesOf, toolkit } from '../support/check.js';
import { memorySnapshot } from '../support/memory-snapshot.js';
import { codesIn, downstreamErrors, rustcErrors, skipWithoutRustc } from '../support/rustc.js';

const manual = readFileSync(new URL('../../docs/rules.md', import.meta.url), 'utf8').replaceAll('\r\n', '\n');

/** A `rust` block is a program, a `diff` block a change, and two of those are two branches. */
interface Example {
  base?: string;
  head: string;
  other?: string;
  merged?: string;
}

function exampleIn(text: string): Example {
  const [first, second] = [...text.matchAll(/^```(\w+)\n([^]*?)^```/gm)].map(([, kind, code]) => ({
    kind,
    code: code!,
  }));
  if (first!.kind === 'rust') return { head: first!.code };
  const side = (diff: string, dropped: RegExp) => diff.replace(dropped, '').replace(/^[ +-]/gm, '');
  const [base, head] = [side(first!.code, /^\+.*\n/gm), side(first!.code, /^-.*\n/gm)];
  if (!second) return { base, head };
  return { base, head, other: side(second.code, /^-.*\n/gm), merged: head + side(second.code, /^[ -].*\n/gm) };
}

function examplesOf(rule: RuleName) {
  const [, failing, fixed] = explain(rule, manual).split(/^(?:Failing|Fixed)\b.*:$/m);
  return { failing: exampleIn(failing!), fixed: exampleIn(fixed!) };
}

function findingsIn({ base, head, other, merged }: Example) {
  const report = base === undefined ? checkProgram(head) : checkChange(base, head);
  if (other === undefined) return report.findings;
  const tree = (code?: string) => memorySnapshot(filesOf(code!));
  const request = { head: tree(head), base: tree(base), roots: [''], toolkit };
  return addPendingConflicts(report, request, [{ name: 'other', other: tree(other), merged: tree(merged) }]).findings;
}

test('the manual, the registry and the folders have the same rules', () => {
  expect(manual.match(/(?<=^## ).*/gm)).toEqual(RULE_NAMES);
  const files = readdirSync(new URL('../../src/rules', import.meta.url), { recursive: true, encoding: 'utf8' });
  const folders = files.flatMap((file) => /^(.*)[\\/]definition\.ts$/.exec(file)?.[1] ?? []);
  expect(folders.sort()).toEqual(RULE_NAMES.toSorted());
});

test('no two rules share a name, and no rule that blocks shares a code', () => {
  const gateCodes = new Set(RULES.flatMap(({ name, codes }) => (provesGates(name) ? [...codes] : [])));
  const keys = [...RULES.flatMap(({ name, codes }) => (provesGates(name) ? [name] : [name, ...codes])), ...gateCodes];
  expect(keys).toEqual([...new Set(keys)]);
});

describe.each(RULES)('$name', ({ name: rule, codes, defaultSeverity }) => {
  test('has its codes, its level and every part of a section', () => {
    const section = explain(rule, manual);
    const row = manual.split('\n').find((line) => line.startsWith(`| [\`${rule}\`]`));
    for (const facts of [/^Codes: .*/m.exec(section)?.[0], row]) {
      expect(facts?.match(/E\d{4}/g) ?? []).toEqual(codes);
      expect(facts).toContain(` ${defaultSeverity}`);
    }
    expect(section).toMatch(/\*\*Detects\*\*[^]+\*\*Quiet\*\*[^]+\*\*Fix\*\*[^]+Failing[^]+Fixed/);
  });

  test('reports its failing example', (context) => {
    const { failing } = examplesOf(rule);
    const finding = findingsIn(failing).find((found) => found.rule === rule);
    expect(finding?.severity).toBe(defaultSeverity);
    skipWithoutRustc(context);
    expect(codesIn(rustcErrors(failing.merged ?? failing.head))).toEqual(finding!.code ? [finding!.code] : []);
    if (rule !== 'breaking-impl') return;
    expect(downstreamErrors(failing.base!, finding!.example!.code)).toEqual([]);
    expect(codesIn(downstreamErrors(failing.head, finding!.example!.code))).toEqual(['E0119']);
  });

  test('passes its fixed example', (context) => {
    const { fixed } = examplesOf(rule);
    // A call that names its trait is no error, though the two methods still share a name.
    const allowed = rule === 'ambiguous-call' ? 'method-clash' : undefined;
    expect(findingsIn(fixed).filter((finding) => finding.rule !== allowed)).toEqual([]);
    skipWithoutRustc(context);
    expect(rustcErrors(fixed.merged ?? fixed.head)).toEqual([]);
  });
});
