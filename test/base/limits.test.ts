import { expect, test } from 'vitest';
import { HARD_INPUTS } from '../../scripts/support/hard-inputs.js';
import type { Report } from '../../src/check/findings/report.js';
import { cli } from '../support/cli.js';
import { tempFolder } from '../support/repository.js';

// `npm run bench:limits` times these.
test.each(HARD_INPUTS)('$name costs only itself', ({ files, reason }) => {
  const { status, stdout, stderr } = cli(tempFolder(files()), ['--format', 'json'], {
    NODE_OPTIONS: '--max-old-space-size=900',
  });
  expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
  const { findings, undecided } = JSON.parse(stdout) as Report;
  expect(findings.map(({ message }) => message)).toContain('conflicting implementations of `Found` for `u8`');
  if (reason) expect(undecided.map((entry) => entry.reason).join('\n')).toMatch(reason);
});
