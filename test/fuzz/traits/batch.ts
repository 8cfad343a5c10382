import { availableParallelism } from 'node:os';
import { check } from '../../../src/check/check.js';
import type { Toolkit } from '../../../src/check/request.js';
import { memorySnapshot } from '../../support/memory-snapshot.js';
import type { CompilerError } from '../../../scripts/support/diagnostics.js';
import { Random } from '../../../scripts/support/random.js';
import { countsTowards, type Goal } from '../harness/session.js';
import { coherenceErrors, disagreements, reasonToDiscard, type Disagreement } from './compare.js';
import { generateLocal, generateUpstream } from './program/generate.js';
import type { Program } from './program/model.js';
import { printProgram } from './program/print.js';
import type { Rustc } from './rustc.js';

export interface Batch {
  readonly seed: number;
  readonly goal: Goal;
  readonly builds: boolean;
}

export interface Judges {
  readonly rustc: Rustc;
  readonly toolkit: Toolkit;
}

export type Verdict =
  | { readonly kind: 'discarded'; readonly reason: string }
  | {
      readonly kind: 'judged';
      readonly errors: readonly CompilerError[];
      readonly disagreements: readonly Disagreement[];
    };

export interface Trial {
  readonly name: string;
  readonly program: Program;
  readonly verdict: Verdict;
}

const PROGRAMS_PER_UPSTREAM = 50;
const LOOKAHEAD = 4 * availableParallelism();

export async function judge(program: Program, { rustc, toolkit }: Judges): Promise<Verdict> {
  const builds = await rustc.builds(program);
  if (!builds) return { kind: 'discarded', reason: 'the upstream crate does not compile' };
  const reason = reasonToDiscard(builds);
  if (reason !== undefined) return { kind: 'discarded', reason };
  const errors = coherenceErrors(builds);
  const head = memorySnapshot(printProgram(program));
  try {
    return {
      kind: 'judged',
      errors,
      disagreements: disagreements(program, builds, check({ head, roots: [''], toolkit })),
    };
  } catch (thrown) {
    const detail = thrown instanceof Error ? (thrown.stack ?? thrown.message) : String(thrown);
    const misses = errors.map(({ code, message }): Disagreement => ({ kind: 'missed', code, detail: message }));
    return { kind: 'judged', errors, disagreements: [{ kind: 'engine failure', code: null, detail }, ...misses] };
  }
}

/** The same batch gives the same trials in the same order, on any number of cores. */
export async function* trials({ seed, goal, builds }: Batch, judges: Judges): AsyncGenerator<Trial> {
  const { count } = goal;
  for (let round = 0, judged = 0; judged < count; round++) {
    const upstream = await generateUpstream(new Random(seed, round), builds, async (crate) =>
      (await judges.rustc.upstreamErrors(crate)).map(({ places }) => places[0] ?? { file: '', line: 0, endLine: 0 }),
    );
    const start = async (index: number): Promise<Trial> => {
      const program = { upstream, local: generateLocal(new Random(seed, round, index), upstream, builds) };
      const name = `${builds ? 'builds' : 'plain'}-${seed}-${round * PROGRAMS_PER_UPSTREAM + index}`;
      return { name, program, verdict: await judge(program, judges) };
    };
    const running: Promise<Trial>[] = [];
    for (let started = 0; judged < count;) {
      while (running.length < LOOKAHEAD && started < PROGRAMS_PER_UPSTREAM) running.push(start(started++));
      const trial = await running.shift();
      if (!trial) break;
      if (trial.verdict.kind === 'judged' && countsTowards(goal, trial.verdict.errors)) judged++;
      yield trial;
    }
    await Promise.all(running);
  }
}
