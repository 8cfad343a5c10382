import { availableParallelism } from 'node:os';
import type { CompilerError } from '../../../scripts/support/diagnostics.js';
import { Random } from '../../../scripts/support/random.js';
import { isCoherenceError, kindOfError } from '../harness/errors.js';
import { countsTowards, type Goal } from '../harness/session.js';
import { compare, type Comparison } from './compare.js';
import type { Product } from './product.js';
import { generateApplication, generateLibrary } from './program/generate.js';
import { withoutItems, type Crate, type Workspace } from './program/model.js';
import { projectOf } from './program/packages.js';
import type { Rustc } from './rustc.js';

export interface Judges {
  readonly rustc: Rustc;
  readonly product: Product;
}

export interface Judged extends Comparison {
  readonly kind: 'judged';
  readonly name: string;
  readonly workspace: Workspace;
  /** The package that is hidden alone. */
  readonly odd: string | undefined;
  /** rustc's, all of a kind that the product looks for. */
  readonly errors: readonly CompilerError[];
}

export type Trial = Judged | { readonly kind: 'discarded'; readonly reason: string };

type Repaired = { readonly crate: Crate; readonly errors: readonly CompilerError[] } | { readonly reason: string };

const PROGRAMS_PER_ROUND = 20;
const LOOKAHEAD = 3 * availableParallelism();
const MOST_REPAIRS = 4;
/** The application is never published. */
const PUBLISHED = [0, 1, 2, 2, 2, 3, 3];

/** Drops the items at which rustc reports an error that `isWanted` refuses, until there is none. */
async function repair(
  rustc: Rustc,
  upstream: readonly Crate[],
  first: Crate,
  isWanted: (error: CompilerError) => boolean,
): Promise<Repaired> {
  for (let crate = first, round = 0; ; round++) {
    const outcome = await rustc.check({ crates: [...upstream, crate], published: 0, isEncoded: true });
    if (!outcome) return { reason: 'a library does not compile' };
    const { errors, culprits } = outcome;
    const unwanted = errors.find((error) => !isWanted(error));
    if (!unwanted) return { crate, errors };
    if (round === MOST_REPAIRS) return { reason: kindOfError(unwanted) };
    crate = withoutItems(
      crate,
      new Set(errors.flatMap((error, index) => (isWanted(error) ? [] : (culprits[index] ?? [])))),
    );
  }
}

async function libraries(random: Random, rustc: Rustc): Promise<Crate[]> {
  const crates: Crate[] = [];
  for (let attempt = 0; attempt < 100 && crates.length < 2; attempt++) {
    const repaired = await repair(rustc, crates, generateLibrary(random, crates), () => false);
    if ('crate' in repaired) crates.push(repaired.crate);
  }
  if (crates.length < 2) throw new Error('no library compiled in 100 attempts');
  return crates;
}

async function trial(name: string, random: Random, upstream: readonly Crate[], judges: Judges): Promise<Trial> {
  const repaired = await repair(judges.rustc, upstream, generateApplication(random, upstream), isCoherenceError);
  if ('reason' in repaired) return { kind: 'discarded', reason: repaired.reason };
  const { crate, errors } = repaired;
  const workspace = { crates: [...upstream, crate], published: random.pick(PUBLISHED), isEncoded: true };
  const project = projectOf(workspace);
  const published = Object.keys(project.registry);
  const odd = published.length > 1 && random.chance(0.4) ? random.pick(published) : undefined;
  return { kind: 'judged', name, workspace, odd, errors, ...compare(project, odd, errors, judges.product) };
}

/** The same seed gives the same trials in the same order, on any number of cores. */
export async function* trials(seed: number, goal: Goal, judges: Judges): AsyncGenerator<Trial> {
  for (let round = 0, counted = 0; counted < goal.count; round++) {
    const upstream = await libraries(new Random('workspaces', seed, round), judges.rustc);
    const start = (index: number): Promise<Trial> => {
      const name = `workspace-${seed}-${round * PROGRAMS_PER_ROUND + index}`;
      return trial(name, new Random('workspaces', seed, round, index), upstream, judges);
    };
    const running: Promise<Trial>[] = [];
    for (let started = 0; counted < goal.count;) {
      while (running.length < LOOKAHEAD && started < PROGRAMS_PER_ROUND) running.push(start(started++));
      const next = await running.shift();
      if (!next) break;
      if (next.kind === 'judged' && countsTowards(goal, next.errors)) counted++;
      yield next;
    }
    await Promise.all(running);
  }
}
