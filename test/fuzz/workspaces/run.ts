// Workspaces of several crates in which code that the product cannot see decides what names mean and which impls exist.
import { writeFiles } from '../../../scripts/support/scratch.js';
import { describeGoal, type Goal, type Session } from '../harness/session.js';
import { trials, type Judged, type Trial } from './batch.js';
import { cargoObjection } from './cargo.js';
import { caseText, describeExample } from './case-text.js';
import { FAILURES, type Disagreement } from './compare.js';
import { builtCli, engine } from './product.js';
import { MACRO_PACKAGE, projectOf } from './program/packages.js';
import { Rustc } from './rustc.js';
import { shrink, type Example } from './shrink.js';
import { summarise } from './totals.js';

export interface Batch {
  readonly seed: number;
  readonly goal: Goal;
  /** How many programs are also given to Cargo. */
  readonly cargoSample: number;
  /** A built CLI, to be judged in place of the source. */
  readonly cli?: string;
}

const WORST_FIRST: readonly Disagreement['kind'][] = [...FAILURES, 'missed'];

export async function runWorkspaces({ seed, goal, cargoSample, cli }: Batch, session: Session): Promise<boolean> {
  console.log(`Seed ${seed}: ${describeGoal(goal)}, as workspaces with unseen code`);
  const started = performance.now();
  const judges = { rustc: new Rustc(session.compiler), product: cli ? builtCli(cli) : engine(session.toolkit) };
  const all: Trial[] = [];
  for await (const trial of trials(seed, goal, judges)) {
    all.push(trial);
    if (process.stderr.isTTY) process.stderr.write(`${all.length} compiled\r`);
  }
  const judged = all.filter((trial) => trial.kind === 'judged');
  const sample = spread(judged, cargoSample);
  const objections = sample.flatMap(({ name, workspace, errors }) => {
    const objection = cargoObjection(projectOf(workspace), errors);
    return objection === undefined ? [] : [`${name}: ${objection}`];
  });
  const { lines, passed } = summarise(all);
  lines.push(
    `cargo agrees with the direct calls of rustc: ${sample.length - objections.length} of ${sample.length}`,
    ...objections,
    `time: ${Math.round((performance.now() - started) / 1000)} s, with ${session.compiler.version}`,
  );
  console.log(lines.map((line) => `  ${line}`).join('\n'));
  // A passing batch may still have a few misses, which CI has no time to shrink.
  const shrinkLimit = session.isCi && passed ? 0 : session.shrinkLimit;
  for (const [index, original] of inOrderOfInterest(judged).entries()) {
    const example = index < shrinkLimit ? await shrink(original, judges) : original;
    if (session.out !== undefined) writeFiles(session.out, { [`${example.trial.name}.case`]: caseText(example) });
    if (index < shrinkLimit) show(example);
  }
  return passed && objections.length === 0;
}

function spread<T>(values: readonly T[], count: number): T[] {
  const stride = Math.max(1, Math.floor(values.length / count));
  return values.filter((_, index) => index % stride === 0).slice(0, count);
}

/** Gravest first, and within a kind one of each code and view before a second of any. */
function inOrderOfInterest(judged: readonly Judged[]): Example[] {
  const seen = new Map<string, number>();
  return judged
    .flatMap((trial) => {
      const [disagreement] = WORST_FIRST.flatMap((kind) => trial.disagreements.filter((it) => it.kind === kind));
      if (!disagreement) return [];
      const key = `${disagreement.kind} ${disagreement.code ?? ''} ${disagreement.view}`;
      const repeat = seen.get(key) ?? 0;
      seen.set(key, repeat + 1);
      return [{ trial, disagreement, repeat, gravity: WORST_FIRST.indexOf(disagreement.kind) }];
    })
    .sort((a, b) => a.gravity - b.gravity || a.repeat - b.repeat);
}

function show(example: Example): void {
  console.log(`\n=== ${describeExample(example)}`);
  const isInteresting = (section: string): boolean =>
    /^--- \S+\.rs\n./.test(section) && !section.split('\n')[0]?.endsWith(`${MACRO_PACKAGE}/src/lib.rs`);
  console.log(
    caseText(example)
      .split(/^(?=--- )/m)
      .filter(isInteresting)
      .join('')
      .trimEnd(),
  );
}
