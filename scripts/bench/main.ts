// Times the built CLI on a git checkout, beside a plain parse of it.
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { checkoutPath, namesAmong, wholeNumber } from '../support/arguments.js';
import { CLI_OPTION, CLI_USAGE, cliPath } from '../support/bundle.js';
import { lastChanges, rustFiles } from '../support/checkout.js';
import { output } from '../support/commands.js';
import { table } from '../support/figures.js';
import { scratchFolder } from '../support/scratch.js';
import { makeBodyChange } from './body-change.js';
import { machineText, memoryText, summary, timeCheck, timeNode, timeText, type Timing } from './timing.js';

const ROWS = ['baseline', 'full', 'changes', 'body', 'fetch', 'cargo', 'hack'] as const;
const USAGE = `npm run bench -- PATH [--rows LIST] [--runs N] [--changes N] [--package NAME] [--dependencies] [--cli FILE]
  --rows LIST       some of ${ROWS.join(',')} (default: the first four)
                    fetch is a full scan with --fetch; cargo and hack need \`cargo fetch\` first, and hack needs cargo-hack
  --runs N          runs of each row (default 5)
  --changes N       merged changes to time, once each (default 50)
  --package NAME    what the cargo and hack rows check (default: what \`cargo check\` does at PATH)
  --dependencies    let the CLI read what Cargo has downloaded (default: as on a runner that has fetched nothing)
${CLI_USAGE}`;

interface Row {
  readonly label: string;
  /** This row's share of one round. */
  readonly run: (round: number) => Timing[];
}

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rows: { type: 'string', default: 'baseline,full,changes,body' },
    runs: { type: 'string', default: '5' },
    changes: { type: 'string', default: '50' },
    package: { type: 'string' },
    dependencies: { type: 'boolean' },
    ...CLI_OPTION,
  },
});
const checkout = checkoutPath(positionals, USAGE);
const names = namesAmong('rows', options.rows, ROWS);
const runs = wholeNumber('runs', options.runs);

const env = options.dependencies ? process.env : { ...process.env, CARGO_HOME: scratchFolder('cargo-home') };
const timeCli = (folder: string, ...words: string[]): Timing => timeCheck(cliPath(options.cli), folder, words, env);

async function prepare(name: (typeof ROWS)[number]): Promise<Row> {
  switch (name) {
    case 'baseline': {
      const files = rustFiles(checkout);
      const script = fileURLToPath(new URL('baseline.mjs', import.meta.url));
      return {
        label: `Baseline: parse and walk ${files.length} files`,
        run: () => [timeNode([script], checkout, files.join('\0'))],
      };
    }
    case 'full':
      return { label: 'Full scan', run: () => [timeCli(checkout)] };
    case 'changes': {
      const changes = lastChanges(checkout, wholeNumber('changes', options.changes));
      return {
        label: `The last ${changes.length} merged changes`,
        run: (round) =>
          changes
            .filter((_, index) => index % runs === round)
            .map(({ base, head }) => timeCli(checkout, '--base', base, '--head', head)),
      };
    }
    case 'body': {
      const { folder, head } = await makeBodyChange(checkout);
      return {
        label: 'A change inside function bodies',
        run: () => [timeCli(folder, '--base', 'HEAD', '--head', head)],
      };
    }
    case 'fetch': {
      const run = (): Timing[] => [timeCheck(cliPath(options.cli), checkout, ['--fetch'], process.env)];
      return { label: 'Full scan with its dependencies', run };
    }
    case 'cargo':
    case 'hack': {
      const words = name === 'hack' ? ['hack', 'check', '--each-feature'] : ['check', '--all-features'];
      const command = ['cargo', ...words, ...(options.package ? ['-p', options.package] : [])];
      return { label: `Cold \`${command.join(' ')}\``, run: () => [timeColdBuild(command)] };
    }
  }
}

function timeColdBuild(command: readonly string[]): Timing {
  const target = scratchFolder('target');
  const started = performance.now();
  output(checkout, [...command, '--offline', '--target-dir', target]);
  const milliseconds = performance.now() - started;
  rmSync(target, { recursive: true });
  return { milliseconds, megabytes: NaN };
}

console.log(`${checkout} at ${output(checkout, ['git', 'rev-parse', '--short', 'HEAD']).trim()}; ${machineText()}\n`);
const rows = await Promise.all(
  names.map(async (name) => ({ name, ...(await prepare(name)), timings: [] as Timing[] })),
);
// The rows take turns, so that a busy spell on the machine slows them all.
for (let round = 0; round < runs; round++) for (const row of rows) row.timings.push(...row.run(round));

const medianOf = (name: string): number => summary(rows.find((row) => row.name === name)?.timings ?? []).milliseconds;
const cells = rows.map(({ name, label, timings }) => {
  const times = timings.map(({ milliseconds }) => milliseconds);
  return [
    label,
    timeText(medianOf(name)),
    `${timeText(Math.min(...times))} to ${timeText(Math.max(...times))}`,
    names.includes('baseline') ? (medianOf(name) / medianOf('baseline')).toFixed(2) : '',
    memoryText(summary(timings).megabytes),
  ];
});
console.log(table([['Work', 'Median', 'Range', 'Times the baseline', 'Peak memory'], ...cells]));
const scan = names.includes('fetch') ? 'fetch' : 'full';
for (const { name, label } of rows) {
  if ((name !== 'cargo' && name !== 'hack') || !names.includes(scan)) continue;
  console.log(`\n${label} takes ${(medianOf(name) / medianOf(scan)).toFixed(1)} times as long as the full scan.`);
}
