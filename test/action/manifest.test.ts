import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { INPUTS, OUTPUTS, readInputs } from '../../src/action/inputs.js';
import { PROJECT_ROOT } from '../support/bundle.js';
import { MANIFEST } from './support/runner.js';

const DOCS = readFileSync(join(PROJECT_ROOT, 'docs/action.md'), 'utf8');

/** The first two cells of each row of the table under `heading`. */
function rows(heading: string): string[][] {
  const section = DOCS.split(`\n## ${heading}\n`)[1]!.split('\n## ')[0]!;
  return [...section.matchAll(/^\| `(.+?)` +\| (.*?) +\|/gm)].map((row) => row.slice(1));
}

test('action.yml, the code and the manual have the same inputs, defaults and outputs', () => {
  const inputs = Object.entries(MANIFEST.inputs);
  expect(inputs.map(([name]) => name)).toEqual(Object.keys(INPUTS.entries));
  expect(rows('Inputs')).toEqual(
    inputs.map(([name, input]) => [name, input.default ? `\`${input.default}\`` : 'none']),
  );
  const declared = (name: string) => (name === 'github-token' ? '' : (MANIFEST.inputs[name]!.default ?? ''));
  expect(readInputs(declared)).toEqual(readInputs(() => ''));
  expect(Object.keys(MANIFEST.outputs)).toEqual(OUTPUTS);
  expect(rows('Outputs').map(([name]) => name)).toEqual(OUTPUTS);
  expect(MANIFEST.runs).toEqual({ using: 'node24', main: 'dist/action.js' });
});

test('the description is short enough for the Marketplace', () => {
  expect(MANIFEST.description.length).toBeLessThan(125);
});

test('the recipe that uploads SARIF has the permissions that a private repository needs', () => {
  const recipe = [...DOCS.matchAll(/^```yaml\n([^]*?)^```/gm)].find(([text]) => text.includes('upload-sarif'))![1];
  expect(parse(recipe).permissions).toMatchObject({ actions: 'read', contents: 'read', 'security-events': 'write' });
});

test("the manual's recipes give only inputs that exist, with values that are accepted", () => {
  const given: Record<string, unknown>[] = [];
  for (const [, recipe] of DOCS.matchAll(/^```yaml\n([^]*?)^```/gm)) {
    parse(recipe!, (_key, value) => {
      const step = value as { uses?: string; with?: Record<string, unknown> } | null;
      if (step?.uses?.includes('rust-coherence') && step.with) given.push(step.with);
      return value;
    });
  }
  expect(given.length).toBeGreaterThan(0);
  for (const inputs of given) {
    expect(Object.keys(MANIFEST.inputs)).toEqual(expect.arrayContaining(Object.keys(inputs)));
    // The runner evaluates an expression before the action sees it.
    const valueOf = (name: string) => String(inputs[name] ?? '').replace(/\$\{\{.*\}\}/, '');
    expect(() => readInputs((name) => valueOf(name).trim())).not.toThrow();
  }
});
