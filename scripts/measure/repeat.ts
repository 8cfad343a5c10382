// Repeats randomly chosen impls of a checkout, one at a time and in memory, and counts the repeats that are caught.
import { parseArgs } from 'node:util';
import { check } from '../../src/check/check.js';
import type { Report } from '../../src/check/findings/report.js';
import { locate } from '../../src/cli/locate.js';
import { loadToolkit } from '../../src/host/toolkit.js';
import { overlay } from '../../src/source/overlay.js';
import { checkoutPath, wholeNumber } from '../support/arguments.js';
import { share, tally } from '../support/figures.js';
import { Random } from '../support/random.js';
import { loadRustParser } from '../support/rust-parser.js';
import { writtenImpls, type WrittenImpl } from './written-impls.js';

const USAGE = `npm run measure:repeat -- PATH [--count N] [--seed N]
  --count N         impls to repeat (default 100)
  --seed N          the same seed gives the same impls (default 1)`;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { count: { type: 'string', default: '100' }, seed: { type: 'string', default: '1' } },
});
const { head: base, root } = locate(checkoutPath(positionals, USAGE), undefined, process.env);
const count = wholeNumber('count', options.count);
const [toolkit, parser] = [await loadToolkit(process.env), await loadRustParser()];

function textOf(file: string): string {
  const content = base.read(file);
  return content.kind === 'text' ? content.text : '';
}

function checkRepeat({ file, start, end }: WrittenImpl): Report {
  const text = textOf(file);
  const changed = `${text.slice(0, end)}\n${text.slice(start, end)}${text.slice(end)}`;
  const repeated = { id: `${file} repeated at ${start}`, read: () => ({ kind: 'text', text: changed }) as const };
  return check({ base, head: overlay(base, new Map([[file, repeated]])), roots: [root], toolkit });
}

/** Undefined if the repeat was found. */
function reasonForMiss(impl: WrittenImpl, report: Report): string | undefined {
  const lastLine = impl.endLine + textOf(impl.file).slice(impl.start, impl.end).split('\n').length;
  const isHere = ({ file, line }: { file: string; line: number }): boolean =>
    file === impl.file && line >= impl.line && line <= lastLine;
  const isFound = report.findings.some(
    ({ severity, code, location }) =>
      severity === 'error' && (code === 'E0119' || code === 'E0592') && isHere(location),
  );
  if (isFound) return undefined;
  const [failure, undecided, other] = [report.failures[0], report.undecided.find(isHere), report.findings[0]];
  if (failure) return `the engine failed: ${failure.cause}`;
  if (undecided) return `undecided: ${undecided.reason}`;
  if (other) return `found only ${other.severity} ${other.rule} at ${other.location.file}:${other.location.line}`;
  return 'nothing was reported';
}

const pool = base
  .paths()
  .filter((file) => file.endsWith('.rs') && (root === '' || file.startsWith(`${root}/`)))
  .flatMap((file) => writtenImpls(parser, file, textOf(file)));
const outside: string[] = [];
let [tried, found] = [0, 0];
for (const impl of new Random('repeat', wholeNumber('seed', options.seed, 0)).shuffled(pool)) {
  if (tried === count) break;
  const report = checkRepeat(impl);
  if (report.uncheckedFiles.includes(impl.file)) {
    outside.push(impl.file);
    continue;
  }
  const reason = reasonForMiss(impl, report);
  tried++;
  if (reason === undefined) found++;
  else console.log(`${impl.file}:${impl.line}: ${impl.header}\n  ${reason}`);
}
console.log(`written impls: ${pool.length}`);
console.log(`drawn again, being in a file of no checked crate: ${tally(outside)}`);
console.log(`found: ${share(found, tried)}`);
