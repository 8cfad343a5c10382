// Repeats randomly chosen impls of a checkout, in memory, and counts the repeats that are caught.
import { parseArgs } from 'node:util';
import { check } from '../../src/check/check.js';
import type { Report } from '../../src/check/findings/report.js';
import { locate } from '../../src/cli/locate.js';
import { loadToolkit } from '../../src/host/toolkit.js';
import { checkoutPath, wholeNumber } from '../support/arguments.js';
import { share, tally } from '../support/figures.js';
import { Random } from '../support/random.js';
import { loadRustParser } from '../support/rust-parser.js';
import { lineCount, plant, takeBatch, textIn, type Planted } from './planting.js';
import { writtenImpls, type WrittenImpl } from './written-impls.js';

const USAGE = `npm run measure:repeat -- PATH [--count N] [--batch N] [--seed N]
  --count N         impls to repeat (default 100)
  --batch N         impls to repeat in one change, which is faster (default 1)
  --seed N          the same seed gives the same impls (default 1)`;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    count: { type: 'string', default: '100' },
    batch: { type: 'string', default: '1' },
    seed: { type: 'string', default: '1' },
  },
});
const { head: base, root } = locate(checkoutPath(positionals, USAGE), undefined, process.env);
const count = wholeNumber('count', options.count);
const [toolkit, parser] = [await loadToolkit(process.env), await loadRustParser()];

const batchSize = wholeNumber('batch', options.batch);

function codeOf({ file, start, end }: WrittenImpl): string {
  return textIn(base, file).slice(start, end);
}

function areNested(a: WrittenImpl, b: WrittenImpl): boolean {
  return a.file === b.file && a.start < b.end && b.start < a.end;
}

/** Undefined if the repeat was found. */
function reasonForMiss(impl: WrittenImpl, planted: Planted, report: Report): string | undefined {
  const firstLine = planted.lineOf(impl.file, impl.start);
  const lastLine = planted.lineOf(impl.file, impl.end) + lineCount(codeOf(impl));
  const isHere = ({ file, line }: { file: string; line: number }): boolean =>
    file === impl.file && line >= firstLine && line <= lastLine;
  const isFound = report.findings.some(
    ({ severity, code, location }) =>
      severity === 'error' && (code === 'E0119' || code === 'E0592') && isHere(location),
  );
  if (isFound) return undefined;
  const [failure, undecided] = [report.failures[0], report.undecided.find(isHere)];
  const other = report.findings.find(({ location }) => batchSize === 1 || isHere(location));
  if (failure) return `the engine failed: ${failure.cause}`;
  if (undecided) return `undecided: ${undecided.reason}`;
  if (other) return `found only ${other.severity} ${other.rule} at ${other.location.file}:${other.location.line}`;
  return 'nothing was reported';
}

const pool = base
  .paths()
  .filter((file) => file.endsWith('.rs') && (root === '' || file.startsWith(`${root}/`)))
  .flatMap((file) => writtenImpls(parser, file, textIn(base, file)));
const outside: string[] = [];
let [tried, found] = [0, 0];
const waiting = new Random('repeat', wholeNumber('seed', options.seed, 0)).shuffled(pool);
while (tried < count && waiting.length > 0) {
  const batch = takeBatch(waiting, Math.min(batchSize, count - tried), areNested);
  const planted = plant(
    base,
    batch.map((impl) => ({ file: impl.file, offset: impl.end, code: codeOf(impl) })),
  );
  const report = check({ base, head: planted.head, roots: [root], toolkit });
  for (const impl of batch) {
    if (report.uncheckedFiles.includes(impl.file)) {
      outside.push(impl.file);
      continue;
    }
    const reason = reasonForMiss(impl, planted, report);
    tried++;
    if (reason === undefined) found++;
    else console.log(`${impl.file}:${impl.line}: ${impl.header}\n  ${reason}`);
  }
}
console.log(`written impls: ${pool.length}`);
console.log(`drawn again, being in a file of no checked crate: ${tally(outside)}`);
console.log(`found: ${share(found, tried)}`);
