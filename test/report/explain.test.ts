import { expect, test } from 'vitest';
import { explain, findRule } from '../../src/report/explain.js';

const MANUAL = `# Rules

## conflicting-impls

Two impls.

### Fixed

One impl.

## \`orphan-impl\`

A foreign trait.

## Suppressing a finding
`;

test.each(['conflicting-impls', 'Conflicting-Impls', 'E0119', 'e0751', '119'])('%s names a rule', (topic) => {
  expect(findRule(topic)).toBe('conflicting-impls');
});

test("a rule's explanation is its section, with the subsections", () => {
  expect(explain('conflicting-impls', MANUAL)).toBe('## conflicting-impls\n\nTwo impls.\n\n### Fixed\n\nOne impl.\n');
  expect(explain('orphan-impl', MANUAL)).toBe('## `orphan-impl`\n\nA foreign trait.\n');
  expect(() => explain('method-clash', MANUAL)).toThrow('no section on method-clash');
});
