// Compares the engine with rustc on generated programs.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { loadToolkit } from '../../src/host/toolkit.js';
import { userPath, wholeNumber } from '../../scripts/support/arguments.js';
import { writeFiles } from '../../scripts/support/scratch.js';
import { judge, trials, type Batch, type Judges, type Trial, type Verdict } from './traits/batch.js';
import type { Disagreement } from './traits/compare.js';
import { printProgram } from './traits/program/print.js';
import { Rustc } from './traits/rustc.js';
import { shrink } from './traits/shrink.js';
import { summarise } from './traits/totals.js';

const USAGE = `npm run fuzz -- [--seed N] [--count N] [--builds] [--ci] [--out DIR] [--shrink N]
  --seed N     the same seed gives the same programs (default: a random one, which is printed)
  --count N    programs to judge, not counting discarded ones (default 500)
  --builds     also write features, cfgs and macros, and build every feature set
  --ci         a short batch of both kinds from a fixed seed
  --out DIR    write each disagreement there as a Cargo workspace
  --shrink N   shrink and print at most this many disagreements of a batch (default 20)`;

const CI_BATCHES: readonly Batch[] = [
  { seed: 1, count: 300, builds: false },
  { seed: 1, count: 60, builds: true },
];
const SHRINK_BUDGET = 300;
const WORST_FIRST: readonly Disagreement['kind'][] = [
  'engine failure',
  'rustc accepts the program',
  'wrong code or place',
  'wrong build',
  'missed',
  'undecided',
];

const { values: options } = parseArgs({
  options: {
    seed: { type: 'string', default: `${Math.floor(Math.random() * 1e9)}` },
    count: { type: 'string', default: '500' },
    builds: { type: 'boolean', default: false },
    ci: { type: 'boolean', default: false },
    out: { type: 'string' },
    shrink: { type: 'string', default: '20' },
    help: { type: 'boolean', default: false },
  },
});

function disagreementsOf(verdict: Verdict): readonly Disagreement[] {
  return verdict.kind === 'judged' ? verdict.disagreements : [];
}

/** Gravest first, and within a kind one of each code before a second of any. */
function inOrderOfInterest(all: readonly Trial[]): { trial: Trial; disagreement: Disagreement }[] {
  const seen = new Map<string, number>();
  return all
    .flatMap((trial) =>
      disagreementsOf(trial.verdict)
        .slice(0, 1)
        .map((disagreement) => {
          const key = `${disagreement.kind} ${disagreement.code ?? ''}`;
          const repeat = seen.get(key) ?? 0;
          seen.set(key, repeat + 1);
          return { trial, disagreement, repeat, gravity: WORST_FIRST.indexOf(disagreement.kind) };
        }),
    )
    .sort((a, b) => a.gravity - b.gravity || a.repeat - b.repeat);
}

async function show(trial: Trial, original: Disagreement, judges: Judges, shrinks: boolean): Promise<void> {
  const same = (verdict: Verdict): Disagreement | undefined =>
    disagreementsOf(verdict).find(({ kind, code }) => kind === original.kind && code === original.code);
  const program = shrinks
    ? await shrink(trial.program, async (smaller) => same(await judge(smaller, judges)) !== undefined, SHRINK_BUDGET)
    : trial.program;
  const { kind, code, detail } = (shrinks ? same(await judge(program, judges)) : undefined) ?? original;
  const heading = `${trial.name}: ${kind}: ${code ?? ''} ${detail}`;
  const files = printProgram(program);
  if (options.out !== undefined)
    writeFiles(join(userPath(options.out), trial.name), { ...files, 'disagreement.txt': `${heading}\n` });
  if (!shrinks) return;
  console.log(`\n=== ${heading}`);
  for (const [path, text] of Object.entries(files)) {
    if (path.endsWith('.rs') ? text !== '' : text.includes('[features]')) console.log(`--- ${path}\n${text.trimEnd()}`);
  }
}

async function run(batch: Batch, judges: Judges, shrinkLimit: number): Promise<boolean> {
  console.log(`Seed ${batch.seed}: ${batch.count} programs${batch.builds ? ' with features and macros' : ''}`);
  const started = performance.now();
  const all: Trial[] = [];
  for await (const trial of trials(batch, judges)) {
    all.push(trial);
    if (process.stderr.isTTY) process.stderr.write(`${all.length} compiled\r`);
  }
  const { lines, passed } = summarise(all);
  lines.push(`time: ${Math.round((performance.now() - started) / 1000)} s, with ${judges.rustc.version}`);
  console.log(lines.map((line) => `  ${line}`).join('\n'));
  for (const [index, { trial, disagreement }] of inOrderOfInterest(all).entries()) {
    // A passing batch may still have a few misses, which CI has no time to shrink.
    await show(trial, disagreement, judges, index < shrinkLimit && !(options.ci && passed));
  }
  return passed;
}

async function main(): Promise<number> {
  if (options.help) {
    console.log(USAGE);
    return 0;
  }
  const asked = {
    seed: wholeNumber('seed', options.seed, 0),
    count: wholeNumber('count', options.count),
    builds: options.builds,
  };
  const shrinkLimit = wholeNumber('shrink', options.shrink, 0);
  const rustc = Rustc.find();
  if (!rustc) {
    console.log('Skipped the comparison with rustc, which is not installed.');
    return options.ci ? 0 : 2;
  }
  const judges = { rustc, toolkit: await loadToolkit(process.env) };
  let passed = true;
  for (const batch of options.ci ? CI_BATCHES : [asked]) passed = (await run(batch, judges, shrinkLimit)) && passed;
  rustc.close();
  return passed ? 0 : 1;
}

process.exitCode = await main();
