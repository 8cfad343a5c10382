import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Finding, Report } from '../../src/check/findings/report.js';
import { refuse, userPath } from './arguments.js';

export const CLI_OPTION = { cli: { type: 'string' } } as const;
export const CLI_USAGE = '  --cli FILE        the built CLI to run (default: dist/cli.js)';

const TIME_LIMIT_MS = 300_000;

export function cliPath(option: string | undefined): string {
  const path = option === undefined ? fileURLToPath(new URL('../../dist/cli.js', import.meta.url)) : userPath(option);
  return existsSync(path) ? path : refuse(`${path} does not exist: run \`npm run bundle\``);
}

/** The report of one check, or why there is none. */
export function runCheck(cli: string, words: readonly string[]): Report | string {
  const { status, stdout, stderr, error } = spawnSync(process.execPath, [cli, ...words, '--format=json'], {
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    timeout: TIME_LIMIT_MS,
  });
  const ran = (status === 0 || status === 1) && stdout !== '';
  return ran ? (JSON.parse(stdout) as Report) : (error?.message ?? stderr.trim());
}

/** A finding with enough around it to confirm or dismiss it. */
export function findingLines(finding: Finding): string[] {
  const { severity, rule, code, message, location, related, notes, conditionText, reproduce } = finding;
  const details = [
    `${location.file}:${location.line}`,
    ...related.map((place) => `${place.file}:${place.line}: ${place.message}`),
    ...notes,
    conditionText,
    reproduce,
  ];
  return [
    `  ${severity} ${rule}${code ? ` ${code}` : ''}: ${message}`,
    ...details.filter((line) => line !== null).map((line) => `    ${line}`),
  ];
}
