import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check } from '../src/check/check.js';
import { loadToolkit } from '../src/host/toolkit.js';
import { downloadsOf, parseCase, problemsWith } from './support/case-file.js';
import { memorySnapshot, memoryStore } from './support/memory-snapshot.js';

const root = join(import.meta.dirname, 'cases');
const tools = await loadToolkit({});
const folders = readdirSync(root, { withFileTypes: true }).filter((entry) => entry.isDirectory());

describe.each(folders.map(({ name }) => name))('%s', (folder) => {
  test.each(readdirSync(join(root, folder)))('%s', (name) => {
    const sample = parseCase(readFileSync(join(root, folder, name), 'utf8'));
    const head = memorySnapshot(sample.head);
    const toolkit = { ...tools, dependencies: memoryStore(downloadsOf(sample)) };
    const report = check({ head, base: sample.base && memorySnapshot(sample.base), roots: [''], toolkit });
    expect(report.failures).toEqual([]);
    expect(problemsWith(sample, report.findings)).toEqual([]);
    // A comment joins the fixes into one sentence.
    expect(report.findings.flatMap(({ help }) => help).filter((fix) => /^[A-Z]|\.$/.test(fix))).toEqual([]);
  });
});
