// Programs of two crates whose sources are all in view, with intricate types, bounds and impls.
import { join } from 'node:path';
import { writeFiles } from '../../../scripts/support/scratch.js';
import { describeGoal, type Session } from '../harness/session.js';
import { judge, trials, type Batch, type Judges, type Trial, type Verdict } from './batch.js';
import type { Disagreement } from './compare.js';
import { printProgram } from './program/print.js';
import { Rustc } from './rustc.js';
import { shrink } from './shrink.js';
import { summarise } from './totals.js';

const SHRINK_BUDGET = 300;
const WORST_FIRST: readonly Disagreement['kind'][] = [
  'engine failure',
  'rustc accepts the program',
  'wrong code or place',
  'wrong build',
  'missed',
  'undecided',
];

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

async function show(
  trial: Trial,
  original: Disagreement,
  judges: Judges,
  shrinks: boolean,
  out: string | undefined,
): Promise<void> {
  const same = (verdict: Verdict): Disagreement | undefined =>
    disagreementsOf(verdict).find(({ kind, code }) => kind === original.kind && code === original.code);
  const program = shrinks
    ? await shrink(trial.program, async (smaller) => same(await judge(smaller, judges)) !== undefined, SHRINK_BUDGET)
    : trial.program;
  const { kind, code, detail } = (shrinks ? same(await judge(program, judges)) : undefined) ?? original;
  const heading = `${trial.name}: ${kind}: ${code ?? ''} ${detail}`;
  const files = printProgram(program);
  if (out !== undefined) writeFiles(join(out, trial.name), { ...files, 'disagreement.txt': `${heading}\n` });
  if (!shrinks) return;
  console.log(`\n=== ${heading}`);
  for (const [path, text] of Object.entries(files)) {
    if (path.endsWith('.rs') ? text !== '' : text.includes('[features]')) console.log(`--- ${path}\n${text.trimEnd()}`);
  }
}

export async function runTraits(
  batch: Batch,
  { compiler, toolkit, shrinkLimit, out, isCi }: Session,
): Promise<boolean> {
  const judges = { rustc: new Rustc(compiler), toolkit };
  console.log(`Seed ${batch.seed}: ${describeGoal(batch.goal)}${batch.builds ? ', with features and macros' : ''}`);
  const started = performance.now();
  const all: Trial[] = [];
  for await (const trial of trials(batch, judges)) {
    all.push(trial);
    if (process.stderr.isTTY) process.stderr.write(`${all.length} compiled\r`);
  }
  const { lines, passed } = summarise(all);
  lines.push(`time: ${Math.round((performance.now() - started) / 1000)} s, with ${compiler.version}`);
  console.log(lines.map((line) => `  ${line}`).join('\n'));
  for (const [index, { trial, disagreement }] of inOrderOfInterest(all).entries()) {
    // A passing batch may still have a few misses, which CI has no time to shrink.
    await show(trial, disagreement, judges, index < shrinkLimit && !(isCi && passed), out);
  }
  return passed;
}
