// Times the built CLI on inputs that are made to reach a limit.
import { parseArgs } from 'node:util';
import { CLI_OPTION, cliPath } from '../support/bundle.js';
import { table } from '../support/figures.js';
import { HARD_INPUTS } from '../support/hard-inputs.js';
import { scratchFolder, writeFiles } from '../support/scratch.js';
import { machineText, memoryText, timeCheck, timeText } from './timing.js';

const MOST_MILLISECONDS = 10_000;
const MOST_MEGABYTES = 1024;

const cli = cliPath(parseArgs({ options: CLI_OPTION }).values.cli);
console.log(`${machineText()}\n`);
const timings = HARD_INPUTS.map(({ name, files }) => {
  const folder = scratchFolder('limits');
  writeFiles(folder, files());
  const { milliseconds, megabytes } = timeCheck(cli, folder);
  return { name, milliseconds, megabytes, isMet: milliseconds <= MOST_MILLISECONDS && megabytes <= MOST_MEGABYTES };
}).sort((a, b) => b.milliseconds - a.milliseconds);

console.log(
  table([
    ['Input', 'Time', 'Peak memory', 'Within 10 s and 1 GB'],
    ...timings.map((row) => [
      row.name,
      timeText(row.milliseconds),
      memoryText(row.megabytes),
      row.isMet ? 'yes' : 'no',
    ]),
  ]),
);
process.exitCode = timings.every(({ isMet }) => isMet) ? 0 : 1;
