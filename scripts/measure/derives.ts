// Counts the uses of third-party derives that have a model. Then plants a written impl beside randomly chosen uses, in
// memory, and counts the conflicts that are caught.
import { parseArgs } from 'node:util';
import { groupBy } from '../../src/base/collections.js';
import { check } from '../../src/check/check.js';
import { openTree } from '../../src/check/trees/open-trees.js';
import { locate } from '../../src/cli/locate.js';
import { openDownloader } from '../../src/host/downloads.js';
import { loadToolkit } from '../../src/host/toolkit.js';
import { checkoutPath, wholeNumber } from '../support/arguments.js';
import { share, tally } from '../support/figures.js';
import { Random } from '../support/random.js';
import { deriveUsesIn, type DeriveUse } from './planted-impls.js';
import { plant, takeBatch, type Insertion } from './planting.js';

const USAGE = `npm run measure:derives -- PATH [--fetch] [--count N] [--batch N] [--seed N]
  --fetch           have Cargo download the dependencies that are needed
  --count N         impls to plant (default 100)
  --batch N         impls to plant in one change, each beside another type, which is faster (default 1)
  --seed N          the same seed gives the same impls (default 1)`;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    fetch: { type: 'boolean' },
    count: { type: 'string', default: '100' },
    batch: { type: 'string', default: '1' },
    seed: { type: 'string', default: '1' },
  },
});
const { env } = process;
const { repository, head: base, root } = locate(checkoutPath(positionals, USAGE), undefined, env);
const downloader = options.fetch ? openDownloader({ env, checkout: repository.root, secrets: [] }) : undefined;
const toolkit = await loadToolkit(env, downloader);
const random = new Random('derives', wholeNumber('seed', options.seed, 0));

interface Planting extends Insertion {
  readonly use: DeriveUse;
}

function reportMiss({ file, line, name }: DeriveUse, reason: string): void {
  console.log(`${file}:${line}: derive(${name})\n  ${reason}`);
}

function countFound(batch: readonly Planting[]): number {
  const planted = plant(base, batch);
  const report = check({ base, head: planted.head, roots: [root], toolkit });
  return batch.filter(({ file, offset, code, use }) => {
    const line = planted.lineOf(file, offset) + 1;
    const isHere = (place: { file: string; line: number }): boolean => place.file === file && place.line === line;
    const isFound = report.findings.some(
      ({ severity, code, location, related }) =>
        severity === 'error' && code === 'E0119' && [location, ...related].some(isHere),
    );
    if (!isFound)
      reportMiss(use, `${code}\n  ${report.undecided.find(isHere)?.reason ?? 'nothing was reported there'}`);
    return isFound;
  }).length;
}

// Crates can share a file, and a name can mean several macros. A use has a model if each of its meanings has.
const all = openTree({ head: base, roots: [root], toolkit })
  .units()
  .flatMap((unit) => (unit.isChecked ? deriveUsesIn(unit) : []));
const uses = [...groupBy(all, ({ file, line, name }) => `${file}:${line} ${name}`).values()].flatMap(
  (same) => same.find(({ unknown }) => unknown !== undefined) ?? same[0] ?? [],
);
const lacking = uses.filter(({ unknown }) => unknown !== undefined);
console.log(`uses with a model: ${share(uses.length - lacking.length, uses.length)}`);
console.log(`without: ${tally(lacking.map(({ name }) => name))}`);

const chosen = random
  .shuffled(uses.filter(({ mayImplement, offset }) => mayImplement && offset !== undefined))
  .slice(0, wholeNumber('count', options.count, 0));
// A use whose model states no impl to plant is a miss.
const waiting = chosen.flatMap((use): Planting[] => {
  const [code] = random.shuffled(use.impls);
  if (code !== undefined) return [{ use, file: use.file, offset: use.offset ?? 0, code }];
  reportMiss(use, use.unknown ?? 'its model states no impl');
  return [];
});
const batchSize = wholeNumber('batch', options.batch);
let found = 0;
while (waiting.length > 0)
  found += countFound(takeBatch(waiting, batchSize, (a, b) => a.file === b.file && a.offset === b.offset));
console.log(`planted impls found: ${share(found, chosen.length)}`);
