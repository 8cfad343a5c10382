// Checks a checkout's latest merged changes as if each were a pull request.
import { parseArgs } from 'node:util';
import type { Finding } from '../../src/check/findings/report.js';
import { checkoutPath, wholeNumber } from '../support/arguments.js';
import { CLI_OPTION, CLI_USAGE, cliPath, findingLines, runCheck } from '../support/bundle.js';
import { lastChanges } from '../support/checkout.js';
import { share, tally } from '../support/figures.js';

const USAGE = `npm run measure:replay -- PATH [--count N] [--cli FILE]
  --count N         changes to check, along first parents (default 100)
${CLI_USAGE}`;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { count: { type: 'string', default: '100' }, ...CLI_OPTION },
});
const checkout = checkoutPath(positionals, USAGE);
const cli = cliPath(options.cli);
const changes = lastChanges(checkout, wholeNumber('count', options.count));

const results: (readonly Finding[])[] = [];
for (const { base, head, subject } of changes) {
  const report = runCheck(cli, [checkout, '--base', base, '--head', head]);
  const lines = typeof report === 'string' ? [`  could not run: ${report}`] : report.findings.flatMap(findingLines);
  if (lines.length > 0) console.log([`${head.slice(0, 10)} ${subject}`, ...lines, ''].join('\n'));
  if (typeof report !== 'string') results.push(report.findings);
}

const having = (severity: Finding['severity']): string =>
  share(results.filter((findings) => findings.some((finding) => finding.severity === severity)).length, results.length);
console.log(`checked: ${share(results.length, changes.length)}`);
console.log(`blocked: ${having('error')}`);
console.log(`with a warning: ${having('warning')}`);
console.log(`findings: ${tally(results.flat().map(({ rule }) => rule))}`);
process.exitCode = results.length === changes.length ? 0 : 1;
