// Compares the engine with rustc on generated programs.
import { parseArgs } from 'node:util';
import { refuse, userPath, wholeNumber } from '../../scripts/support/arguments.js';
import { loadToolkit } from '../../src/host/toolkit.js';
import { runEdits } from './edits/run.js';
import { runGates } from './gates/run.js';
import { Compiler } from './harness/compiler.js';
import type { Goal, Session } from './harness/session.js';
import { runTraits } from './traits/run.js';
import { runWorkspaces } from './workspaces/run.js';

const USAGE = `npm run fuzz -- [OPTION]...
  --seed N       the same seed gives the same programs (default: a random one, which is printed)
  --count N      programs to judge, not counting discarded ones (default 500)
  --compiling N  instead, go on until this many programs that compile are judged
  --builds       also write features, cfgs and macros, and build every feature set
  --workspaces   instead, write workspaces with procedural macros, generated files and hidden dependencies
  --edits        instead, edit workspaces at random, and hold --base to full(head) minus full(base)
  --gates        instead, write gated names and impls, a few of them wrong, and build every feature set
  --cargo N      with --workspaces: check that cargo agrees with the direct calls of rustc on N programs (default 3)
  --cli FILE     with --workspaces: judge this built cli.js, not the source
  --ci           a short batch of each kind from a fixed seed
  --out DIR      write the disagreements there: as case files with --workspaces, --edits or --gates, else as workspaces
  --shrink N     shrink and print at most this many disagreements of a batch (default 20)`;

const { values: options } = parseArgs({
  options: {
    seed: { type: 'string', default: `${Math.floor(Math.random() * 1e9)}` },
    count: { type: 'string' },
    compiling: { type: 'string' },
    builds: { type: 'boolean', default: false },
    workspaces: { type: 'boolean', default: false },
    edits: { type: 'boolean', default: false },
    gates: { type: 'boolean', default: false },
    cargo: { type: 'string' },
    cli: { type: 'string' },
    ci: { type: 'boolean', default: false },
    out: { type: 'string' },
    shrink: { type: 'string', default: '20' },
    help: { type: 'boolean', default: false },
  },
});

type Run = (session: Session) => Promise<boolean>;

const CI_RUNS: readonly Run[] = [
  (session) => runTraits({ seed: 1, goal: { count: 300, of: 'programs' }, builds: false }, session),
  (session) => runTraits({ seed: 1, goal: { count: 60, of: 'programs' }, builds: true }, session),
  (session) => runWorkspaces({ seed: 1, goal: { count: 150, of: 'programs that compile' }, cargoSample: 2 }, session),
  (session) => runGates({ seed: 1, goal: { count: 60, of: 'programs' } }, session),
];

function askedRun(): Run {
  const { count, compiling, builds, workspaces, cargo, cli } = options;
  if (count !== undefined && compiling !== undefined) refuse('give --count or --compiling, not both');
  if (builds && workspaces) refuse('give --builds or --workspaces, not both');
  if (options.edits && (builds || workspaces || compiling)) refuse('--edits takes only --seed, --count and --out');
  if (options.gates && (builds || workspaces || options.edits)) refuse('--gates writes programs of its own');
  if (!workspaces && (cargo ?? cli) !== undefined) refuse('--cargo and --cli need --workspaces');
  const seed = wholeNumber('seed', options.seed, 0);
  const goal: Goal =
    compiling === undefined
      ? { count: wholeNumber('count', count ?? '500'), of: 'programs' }
      : { count: wholeNumber('compiling', compiling), of: 'programs that compile' };
  if (options.edits) return (session) => runEdits(seed, goal.count, session);
  if (options.gates) return (session) => runGates({ seed, goal }, session);
  if (!workspaces) return (session) => runTraits({ seed, goal, builds }, session);
  const batch = { seed, goal, cargoSample: wholeNumber('cargo', cargo ?? '3', 0), cli: cli && userPath(cli) };
  return (session) => runWorkspaces(batch, session);
}

async function main(): Promise<number> {
  if (options.help) {
    console.log(USAGE);
    return 0;
  }
  const runs = options.ci ? CI_RUNS : [askedRun()];
  const shrinkLimit = wholeNumber('shrink', options.shrink, 0);
  const compiler = Compiler.find();
  if (!compiler) {
    console.log('Skipped the comparison with rustc, which is not installed.');
    return options.ci ? 0 : 2;
  }
  const toolkit = await loadToolkit(process.env);
  const session = { compiler, toolkit, shrinkLimit, out: options.out && userPath(options.out), isCi: options.ci };
  let passed = true;
  for (const run of runs) passed = (await run(session)) && passed;
  compiler.close();
  return passed ? 0 : 1;
}

process.exitCode = await main();
