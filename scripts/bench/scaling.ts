// Times the built CLI on pairs of generated crates that differ in one respect.
import { parseArgs } from 'node:util';
import { namesAmong, refuse, wholeNumber } from '../support/arguments.js';
import { CLI_OPTION, CLI_USAGE, cliPath } from '../support/bundle.js';
import { table } from '../support/figures.js';
import { scratchFolder, writeFiles } from '../support/scratch.js';
import { machineText, memoryText, summary, timeCheck, timeText, type Timing } from './timing.js';
import * as workloads from './workloads.js';

interface Comparison {
  readonly label: string;
  readonly small: workloads.Workload;
  readonly large: workloads.Workload;
  /** The most that `large` may take, as a multiple of `small` or in milliseconds more. */
  readonly limit: { readonly times: number } | { readonly added: number };
}

function tenfold(what: string, size: number, make: (size: number) => workloads.Workload): Comparison {
  return { label: `${size} to ${10 * size} ${what}`, small: make(size), large: make(10 * size), limit: { times: 12 } };
}

const COMPARISONS = {
  files: () => tenfold('files', 300, workloads.manyFiles),
  impls: () => tenfold('impls of one trait', 1000, workloads.manyImpls),
  features: () => tenfold('features', 100, (size) => workloads.manyFeatures(size, true)),
  gates: () => tenfold('gated uses', 1000, workloads.manyGatedUses),
  macros: () => tenfold('macro calls', 1000, workloads.manyMacroCalls),
  'forty-features': () => ({
    label: 'No features to 40',
    small: workloads.manyFeatures(40, false),
    large: workloads.manyFeatures(40, true),
    limit: { times: 2 },
  }),
  // The difference also holds the first use of the solver, so it overstates the cost of the data.
  std: () => ({
    label: "A small crate without and with std's data",
    small: workloads.OWN_NAMES_ONLY,
    large: workloads.USES_STD,
    limit: { added: 100 },
  }),
  methods: () => ({
    label: '2 to 102 traits with methods on one type',
    small: workloads.manyMethods(2),
    large: workloads.manyMethods(102),
    limit: { added: 100 },
  }),
} satisfies Record<string, () => Comparison>;

const ROWS = Object.keys(COMPARISONS) as (keyof typeof COMPARISONS)[];
const USAGE = `npm run bench:scaling -- [--rows LIST] [--runs N] [--cli FILE]
  --rows LIST       some of ${ROWS.join(',')} (default: all)
  --runs N          runs of each crate (default 5)
${CLI_USAGE}`;

const { values: options } = parseArgs({
  options: {
    rows: { type: 'string', default: ROWS.join() },
    runs: { type: 'string', default: '5' },
    help: { type: 'boolean' },
    ...CLI_OPTION,
  },
});
if (options.help) refuse(USAGE);
const cli = cliPath(options.cli);
const runs = wholeNumber('runs', options.runs);

function timerFor({ files, findings }: workloads.Workload): () => Timing & { fault: string | undefined } {
  const folder = scratchFolder('scaling');
  writeFiles(folder, files);
  return () => {
    const { report, ...timing } = timeCheck(cli, folder);
    const found = [...report.findings.map(({ rule }) => rule), ...report.undecided.map(({ reason }) => reason)];
    const isRight = found.join() === findings.join();
    return {
      ...timing,
      fault: isRight ? undefined : `expected [${findings.join(', ')}], found [${found.slice(0, 3).join(', ')}]`,
    };
  };
}

function compare({ label, small, large, limit }: Comparison): string[] {
  const [timeSmall, timeLarge] = [timerFor(small), timerFor(large)];
  const pairs = Array.from({ length: runs }, () => [timeSmall(), timeLarge()] as const);
  const fault = pairs.flat().find((run) => run.fault !== undefined)?.fault;
  if (fault !== undefined) process.exitCode = 1;
  const [from, to] = [summary(pairs.map(([first]) => first)), summary(pairs.map(([, second]) => second))];
  const [time, memory] = [to.milliseconds / from.milliseconds, to.megabytes / from.megabytes];
  const added = to.milliseconds - from.milliseconds;
  const isMet = 'times' in limit ? Math.max(time, memory) <= limit.times : added <= limit.added;
  return [
    label,
    `${timeText(from.milliseconds)} to ${timeText(to.milliseconds)}`,
    `${memoryText(from.megabytes)} to ${memoryText(to.megabytes)}`,
    'times' in limit ? `${time.toFixed(1)} times the time, ${memory.toFixed(1)} the memory` : `${timeText(added)} more`,
    fault ?? `${'times' in limit ? `${limit.times} times` : `${limit.added} ms`}: ${isMet ? 'met' : 'missed'}`,
  ];
}

console.log(`${machineText()}\n`);
const rows = namesAmong('rows', options.rows, ROWS).map((name) => compare(COMPARISONS[name]()));
console.log(table([['Work', 'Median', 'Peak memory', 'Growth', 'Target'], ...rows]));
