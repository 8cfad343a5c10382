// Checks each of a checkout's locked dependencies as a project of its own.
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import type { Report } from '../../src/check/findings/report.js';
import { checkoutPath } from '../support/arguments.js';
import { CLI_OPTION, CLI_USAGE, cliPath, findingLines, runCheck } from '../support/bundle.js';
import { cargoMetadata } from '../support/cargo-metadata.js';
import { share, tally } from '../support/figures.js';

const USAGE = `npm run measure:dependencies -- PATH [--only NAME]... [--cli FILE]
Run \`cargo fetch\` at PATH first.
  --only NAME       check just this package
${CLI_USAGE}`;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', multiple: true }, ...CLI_OPTION },
});
const checkout = checkoutPath(positionals, USAGE);
const cli = cliPath(options.cli);
const packages = cargoMetadata(checkout).packages.filter(
  ({ name, source }) => source !== null && (options.only?.includes(name) ?? true),
);

const reports: Report[] = [];
let slowest = { name: 'none', seconds: 0 };
for (const { name, version, manifest_path: manifest } of packages) {
  const started = performance.now();
  const report = runCheck(cli, [dirname(manifest)]);
  const seconds = (performance.now() - started) / 1000;
  if (seconds > slowest.seconds) slowest = { name, seconds };
  const lines =
    typeof report === 'string'
      ? [`  could not run: ${report}`]
      : report.findings.filter(({ severity }) => severity === 'error').flatMap(findingLines);
  if (lines.length > 0) console.log([`${name} ${version} in ${dirname(manifest)}`, ...lines, ''].join('\n'));
  if (typeof report !== 'string') reports.push(report);
}

const findings = reports.flatMap((report) => report.findings);
const errors = findings.filter(({ severity }) => severity === 'error');
const total = (count: (report: Report) => number): number => reports.reduce((sum, report) => sum + count(report), 0);
console.log(
  `checked: ${share(reports.length, packages.length)} packages, with ${total(({ stats }) => stats.impls)} impls`,
);
console.log(`errors to confirm with cargo: ${tally(errors.map(({ crate }) => crate))}`);
console.log(`warnings: ${tally(findings.filter(({ severity }) => severity === 'warning').map(({ rule }) => rule))}`);
console.log(`undecided: ${total(({ undecided }) => undecided.length)}`);
console.log(`slowest: ${slowest.name}, ${slowest.seconds.toFixed(1)} s`);
process.exitCode = reports.length === packages.length ? 0 : 1;
