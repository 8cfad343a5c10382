// Programs with gated names and gated impls, which rustc compiles in every feature set.
import { availableParallelism } from 'node:os';
import { share, tally } from '../../../scripts/support/figures.js';
import { Random } from '../../../scripts/support/random.js';
import { writeFiles } from '../../../scripts/support/scratch.js';
import { kindOfError } from '../harness/errors.js';
import { countsTowards, describeGoal, type Goal, type Session } from '../harness/session.js';
import { engine, type Product } from '../workspaces/product.js';
import { inFolder } from '../workspaces/program/packages.js';
import { compare, FAILURES, ruleOfError, type Comparison, type Disagreement } from './compare.js';
import { generateLibrary, generateProgram, projectOf, type Library, type Program } from './program/generate.js';
import { Rustc, type Build } from './rustc.js';

interface Judges {
  readonly rustc: Rustc;
  readonly product: Product;
}

interface Trial extends Comparison {
  readonly name: string;
  readonly program: Program;
  readonly builds: readonly Build[];
}

interface Example {
  readonly trial: Trial;
  readonly disagreement: Disagreement;
}

const PROGRAMS_PER_LIBRARY = 20;
const LOOKAHEAD = availableParallelism();
/** A product that reports nothing has no false finding either, so a batch also fails if it finds less than this. */
const LEAST_RECALL = 0.8;
const WORST_FIRST: readonly Disagreement['kind'][] = [...FAILURES, 'missed', 'undecided'];

async function judge(name: string, program: Program, { rustc, product }: Judges): Promise<Trial> {
  const builds = await rustc.builds(program);
  return { name, program, builds, ...compare(program, builds, product) };
}

async function libraryFor(random: Random, rustc: Rustc): Promise<Library> {
  for (let attempt = 0; attempt < 100; attempt++) {
    const library = generateLibrary(random);
    if ((await rustc.libraryErrors(library)).length === 0) return library;
  }
  throw new Error('no library compiled in 100 attempts');
}

/** The same seed gives the same trials in the same order, on any number of cores. */
async function trials(seed: number, goal: Goal, judges: Judges): Promise<Trial[]> {
  const done: Trial[] = [];
  const running: Promise<Trial>[] = [];
  let library: Library | undefined;
  for (let index = 0, counted = 0; counted < goal.count; index++) {
    if (!library || index % PROGRAMS_PER_LIBRARY === 0)
      library = await libraryFor(new Random('gated library', seed, index), judges.rustc);
    running.push(judge(`gates-${seed}-${index}`, generateProgram(new Random('gates', seed, index), library), judges));
    const next = running.length > LOOKAHEAD ? await running.shift() : undefined;
    if (!next) continue;
    done.push(next);
    if (
      countsTowards(
        goal,
        next.builds.flatMap(({ errors }) => errors),
      )
    )
      counted++;
    if (process.stderr.isTTY) process.stderr.write(`${done.length} compiled\r`);
  }
  await Promise.all(running);
  return done;
}

function summarise(all: readonly Trial[]): { lines: string[]; passed: boolean } {
  const builds = all.flatMap((trial) => trial.builds);
  const rejected = all.filter((trial) => trial.builds.some(({ errors }) => errors.length > 0));
  const errors = all.flatMap((trial) => trial.errors);
  const codesOf = (kind: Disagreement['kind']): string[] =>
    all.flatMap(({ disagreements }) => disagreements.flatMap((it) => (it.kind === kind ? it.code : [])));
  const found = errors.length - codesOf('missed').length - codesOf('undecided').length;
  const others = builds.flatMap((build) => build.errors).filter((error) => !ruleOfError(error));
  return {
    lines: [
      `programs that compile in every feature set: ${share(all.length - rejected.length, all.length)}`,
      `feature sets that compile: ${share(builds.filter((build) => build.errors.length === 0).length, builds.length)}`,
      `rustc's errors of the gate rules' kinds: ${tally(errors.map(kindOfError))}`,
      `of other kinds, in each feature set: ${tally(others.map(kindOfError))}`,
      `findings: ${tally(all.flatMap(({ findings }) => findings.map(({ rule }) => rule)))}`,
      `errors found: ${share(found, errors.length)}`,
      `rejected programs that get a finding: ${share(rejected.filter((it) => it.findings.length > 0).length, rejected.length)}`,
      ...WORST_FIRST.map((kind) => `${kind}: ${tally(codesOf(kind))}`),
    ],
    passed: FAILURES.every((kind) => codesOf(kind).length === 0) && found >= LEAST_RECALL * errors.length,
  };
}

/** Gravest first, and within a kind one of each code before a second of any. */
function inOrderOfInterest(all: readonly Trial[]): Example[] {
  const seen = new Map<string, number>();
  return all
    .flatMap((trial) => {
      const [disagreement] = WORST_FIRST.flatMap((kind) => trial.disagreements.filter((it) => it.kind === kind));
      if (!disagreement) return [];
      const key = `${disagreement.kind} ${disagreement.code}`;
      const repeat = seen.get(key) ?? 0;
      seen.set(key, repeat + 1);
      return [{ trial, disagreement, repeat, gravity: WORST_FIRST.indexOf(disagreement.kind) }];
    })
    .sort((a, b) => a.gravity - b.gravity || a.repeat - b.repeat);
}

/** Drops items, last first, while the disagreement stays. One that a later item names stays too, or the fault would change. */
async function shrink(example: Example, judges: Judges): Promise<Example> {
  let best = example;
  const withoutPlace = ({ kind, detail }: Disagreement): string => kind + detail.replace(/^\S+/, '');
  for (let at = example.trial.program.chunks.length - 1; at >= 0; at--) {
    const { name, program } = best.trial;
    const declared = [
      ...(program.chunks[at] ?? '').matchAll(/(?:struct|enum|trait|fn|as|pub type|macro_rules!) (\w+\d)/g),
    ];
    const later = program.chunks.slice(at + 1).join('\n');
    if (declared.some(([, word]) => new RegExp(`\\b${word ?? ''}\\b`).test(later))) continue;
    const trial = await judge(name, { ...program, chunks: program.chunks.toSpliced(at, 1) }, judges);
    const disagreement = trial.disagreements.find((it) => withoutPlace(it) === withoutPlace(example.disagreement));
    if (disagreement) best = { trial, disagreement };
  }
  return best;
}

/** The example as a file for test/cases, with rustc's errors as its markers. */
function caseText({ trial, disagreement: { kind, code, detail } }: Example): string {
  const { repository, registry } = projectOf(trial.program);
  const errors = trial.builds.flatMap((build) => build.errors);
  const marked = (line: string, index: number): string => {
    const codes = new Set(errors.flatMap((error) => (error.places[0]?.line === index + 1 ? (error.code ?? []) : [])));
    return codes.size > 0 ? `${line} //~ ${[...codes].join(' ')}` : line;
  };
  const files = Object.entries({ ...repository, ...inFolder('registry:up', registry.up ?? {}) });
  return [
    `# Why: ${trial.name}: ${kind}: ${code} ${detail.split('\n')[0] ?? ''}\n`,
    registry.up ? '# Downloaded: up\n' : '',
    ...files.map(
      ([path, text]) => `--- ${path}\n${path === 'src/lib.rs' ? text.split('\n').map(marked).join('\n') : text}`,
    ),
  ].join('');
}

export async function runGates({ seed, goal }: { seed: number; goal: Goal }, session: Session): Promise<boolean> {
  console.log(`Seed ${seed}: ${describeGoal(goal)}, with gated names and impls, in every feature set`);
  const started = performance.now();
  const judges = { rustc: new Rustc(session.compiler), product: engine(session.toolkit) };
  const all = await trials(seed, goal, judges);
  const { lines, passed } = summarise(all);
  lines.push(`time: ${Math.round((performance.now() - started) / 1000)} s, with ${session.compiler.version}`);
  console.log(lines.map((line) => `  ${line}`).join('\n'));
  // A passing batch may still have a few misses, which CI has no time to shrink.
  const shrinkLimit = session.isCi && passed ? 0 : session.shrinkLimit;
  for (const [index, original] of inOrderOfInterest(all).entries()) {
    const example = index < shrinkLimit ? await shrink(original, judges) : original;
    if (session.out !== undefined) writeFiles(session.out, { [`${example.trial.name}.case`]: caseText(example) });
    if (index < shrinkLimit) console.log(`\n${caseText(example).trimEnd()}`);
  }
  return passed;
}
