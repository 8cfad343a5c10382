// Checks a checkout's latest merged changes as if each were a pull request.
import { parseArgs } from 'node:util';
import type { Finding } from '../../src/check/findings/report.js';
import { provesGates } from '../../src/rules/registry.js';
import { checkoutPath, wholeNumber } from '../support/arguments.js';
import { CLI_OPTION, CLI_USAGE, cliPath, findingLines, runCheck } from '../support/bundle.js';
import { lastChanges } from '../support/checkout.js';
import { share, tally } from '../support/figures.js';

const USAGE = `npm run measure:replay -- PATH [--count N] [--minutes N] [--fetch] [--cli FILE]
  --count N         changes to check, along first parents (default 100)
  --minutes N       start no further change after this long
  --fetch           download the dependencies, as the action does
${CLI_USAGE}`;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    count: { type: 'string', default: '100' },
    minutes: { type: 'string' },
    fetch: { type: 'boolean', default: false },
    ...CLI_OPTION,
  },
});
const checkout = checkoutPath(positionals, USAGE);
const cli = cliPath(options.cli);
const changes = lastChanges(checkout, wholeNumber('count', options.count));
const deadline =
  options.minutes === undefined ? Infinity : Date.now() + wholeNumber('minutes', options.minutes) * 60_000;

const results: (readonly Finding[])[] = [];
for (const { base, head, subject } of changes) {
  if (Date.now() > deadline) break;
  const report = runCheck(cli, [checkout, '--base', base, '--head', head, ...(options.fetch ? ['--fetch'] : [])]);
  const lines = typeof report === 'string' ? [`  could not run: ${report}`] : report.findings.flatMap(findingLines);
  if (lines.length > 0) console.log([`${head.slice(0, 10)} ${subject}`, ...lines, ''].join('\n'));
  if (typeof report !== 'string') results.push(report.findings);
}

const having = (severity: Finding['severity']): string =>
  share(results.filter((findings) => findings.some((finding) => finding.severity === severity)).length, results.length);
console.log(`checked: ${share(results.length, changes.length)}`);
console.log(`blocked: ${having('error')}`);
console.log(`with a warning: ${having('warning')}`);
const withGates = results.filter((findings) => findings.some(({ rule }) => provesGates(rule)));
console.log(`with a finding about gates: ${share(withGates.length, results.length)}`);
console.log(`findings: ${tally(results.flat().map(({ rule }) => rule))}`);
process.exitCode = results.length === changes.length ? 0 : 1;
