// Counts the uses of third-party derives that have a model. Then plants a written impl beside randomly chosen uses, one
// at a time and in memory, and counts the conflicts that are caught.
import { parseArgs } from 'node:util';
import { groupBy } from '../../src/base/collections.js';
import { check } from '../../src/check/check.js';
import { openTree } from '../../src/check/trees/open-trees.js';
import { locate } from '../../src/cli/locate.js';
import { openDownloader } from '../../src/host/downloads.js';
import { loadToolkit } from '../../src/host/toolkit.js';
import { lineOf } from '../../src/syntax/lexer/places.js';
import { overlay } from '../../src/source/overlay.js';
import { checkoutPath, wholeNumber } from '../support/arguments.js';
import { share, tally } from '../support/figures.js';
import { Random } from '../support/random.js';
import { deriveUsesIn, type DeriveUse } from './planted-impls.js';

const USAGE = `npm run measure:derives -- PATH [--fetch] [--count N] [--seed N]
  --fetch           have Cargo download the dependencies that are needed
  --count N         impls to plant (default 100)
  --seed N          the same seed gives the same impls (default 1)`;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    fetch: { type: 'boolean' },
    count: { type: 'string', default: '100' },
    seed: { type: 'string', default: '1' },
  },
});
const { env } = process;
const { repository, head: base, root } = locate(checkoutPath(positionals, USAGE), undefined, env);
const downloader = options.fetch ? openDownloader({ env, checkout: repository.root, secrets: [] }) : undefined;
const toolkit = await loadToolkit(env, downloader);
const random = new Random('derives', wholeNumber('seed', options.seed, 0));

/** Undefined if the conflict was found. A use whose model states no impl to plant is a miss. */
function reasonForMiss({ file, impls, unknown, end = 0 }: DeriveUse): string | undefined {
  const [impl] = random.shuffled(impls);
  const content = base.read(file);
  if (impl === undefined || content.kind !== 'text') return unknown ?? 'its model states no impl';
  const text = `${content.text.slice(0, end)}\n${impl}${content.text.slice(end)}`;
  const planted = { id: `${file} with ${impl} at ${end}`, read: () => ({ kind: 'text', text }) as const };
  const report = check({ base, head: overlay(base, new Map([[file, planted]])), roots: [root], toolkit });
  const line = lineOf({ path: file, text }, end + 1);
  const isHere = (place: { file: string; line: number }): boolean => place.file === file && place.line === line;
  const isFound = report.findings.some(
    ({ severity, code, location, related }) =>
      severity === 'error' && code === 'E0119' && [location, ...related].some(isHere),
  );
  return isFound ? undefined : `${impl}\n  ${report.undecided.find(isHere)?.reason ?? 'nothing was reported there'}`;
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
  .shuffled(uses.filter(({ mayImplement, end }) => mayImplement && end !== undefined))
  .slice(0, wholeNumber('count', options.count, 0));
let found = 0;
for (const use of chosen) {
  const reason = reasonForMiss(use);
  if (reason === undefined) found++;
  else console.log(`${use.file}:${use.line}: derive(${use.name})\n  ${reason}`);
}
console.log(`planted impls found: ${share(found, chosen.length)}`);
