import { expect, test } from 'vitest';
import { renderSarif } from '../../src/report/sarif.js';
import { RULE_NAMES } from '../../src/rules/registry.js';
import { sarifFaults } from '../support/sarif.js';
import { at, finding, report } from './samples.js';

const other = { ...at('src/html.rs', 12, 1, 9), message: 'the other impl' };
const full = report({
  findings: [
    finding({ location: at('my crate/é#1.rs', 8, 3, 21), related: [other, other], notes: ['See [a](b).'] }),
    finding({ rule: 'pending-conflict', severity: 'warning', related: [{ ...other, branch: 'pdf' }] }),
  ],
  undecided: [{ file: 'src/api.rs', line: 3, reason: 'an unknown attribute' }],
  notices: ['`cargo fetch` would decide more.'],
  failures: [{ crate: 'core', cause: 'out of memory' }],
});

test.each([
  ['an empty report', report()],
  ['a report with every part', full],
])('%s is valid SARIF 2.1.0', (_, given) => {
  expect(sarifFaults(JSON.parse(renderSarif(given, '1.0.0')))).toEqual([]);
});

test('the schema rejects a line counted from zero', () => {
  const wrong = report({ findings: [finding({ location: at('a.rs', 0, 1, 2) })] });
  expect(sarifFaults(JSON.parse(renderSarif(wrong)))).toContainEqual(expect.stringContaining('startLine'));
});

test('a result has what code scanning reads', () => {
  const [run] = JSON.parse(renderSarif(full)).runs;
  expect(run.tool.driver.rules.map((rule: { id: string }) => rule.id)).toEqual(RULE_NAMES);
  expect(run.invocations[0].executionSuccessful).toBe(false);
  expect(run.results).toMatchObject([
    {
      ruleId: 'conflicting-impls',
      level: 'error',
      message: { text: expect.stringContaining('See [a\\](b).') },
      locations: [
        {
          physicalLocation: {
            artifactLocation: { uri: 'my%20crate/%C3%A9%231.rs' },
            region: { startLine: 8, startColumn: 3, endLine: 8, endColumn: 21 },
          },
        },
      ],
      partialFingerprints: { primaryLocationLineHash: 'ab12' },
    },
    { ruleId: 'pending-conflict', level: 'warning', relatedLocations: [] },
  ]);
});
