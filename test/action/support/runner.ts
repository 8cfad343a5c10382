import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { parse } from 'yaml';
import type { Report } from '../../../src/check/findings/report.js';
import { PROJECT_ROOT, actionBundle, node24 } from '../../support/bundle.js';
import { tempFolder } from '../../support/repository.js';
import { REPOSITORY, TOKEN } from './github.js';
import { GIT_ENV } from './origin.js';
import type { Trigger } from './triggers.js';

export const MANIFEST = parse(readFileSync(join(PROJECT_ROOT, 'action.yml'), 'utf8')) as {
  description: string;
  inputs: Record<string, { default?: string }>;
  outputs: Record<string, unknown>;
  runs: { using: string; main: string };
};

export interface Step {
  inputs?: Record<string, string>;
  env?: Record<string, string | undefined>;
  bundle?: string;
}

export interface Command {
  name: string;
  properties: Record<string, string>;
  message: string;
}

export interface Run {
  exitCode: number;
  log: string;
  commands: Command[];
  errors: Command[];
  warnings: Command[];
  outputs: Record<string, string>;
  summary: string;
  temp: string;
  /** Reads the file that the `report-file` output names. */
  report(): Report;
}

/** Starts the bundle as GitHub's runner does. It inherits nothing but PATH, so the stand-in is all that it can reach. */
export async function runStep(server: string, workspace: string, trigger: Trigger, step: Step): Promise<Run> {
  const temp = tempFolder({ 'event.json': JSON.stringify(trigger.payload), output: '', summary: '' });
  const defaults = Object.entries(MANIFEST.inputs).map(([name, input]) => [name, input.default ?? '']);
  const inputs = { ...Object.fromEntries(defaults), 'github-token': TOKEN, ...step.inputs };
  const child = spawn(node24(), [step.bundle ?? actionBundle()], {
    cwd: workspace,
    stdio: ['ignore', 'pipe', 'pipe'],
    env: {
      ...GIT_ENV,
      ...Object.fromEntries(Object.entries(inputs).map(([name, value]) => [`INPUT_${name.toUpperCase()}`, value])),
      HOME: temp,
      // A test that wants downloads gives Cargo a mirror, and lifts this.
      CARGO_NET_OFFLINE: 'true',
      RUNNER_TEMP: temp,
      GITHUB_ACTIONS: 'true',
      GITHUB_SERVER_URL: server,
      GITHUB_API_URL: `${server}/api/v3`,
      GITHUB_REPOSITORY: REPOSITORY,
      GITHUB_WORKSPACE: workspace,
      GITHUB_EVENT_NAME: trigger.name,
      GITHUB_EVENT_PATH: join(temp, 'event.json'),
      GITHUB_SHA: trigger.sha,
      GITHUB_OUTPUT: join(temp, 'output'),
      GITHUB_STEP_SUMMARY: join(temp, 'summary'),
      ...step.env,
    },
  });
  const [stdout, stderr, [exitCode]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  const log = stdout + stderr;
  const commands = log.split(/[\r\n]/).flatMap(parseCommand);
  const written = readFileSync(join(temp, 'output'), 'utf8').matchAll(/^(.+)<<(.+)\n([^]*?)\n\2$/gm);
  const outputs = Object.fromEntries([...written].map(([, name, , value]) => [name, value]));
  return {
    exitCode,
    log,
    commands,
    errors: commands.filter(({ name }) => name === 'error'),
    warnings: commands.filter(({ name }) => name === 'warning'),
    outputs,
    summary: readFileSync(join(temp, 'summary'), 'utf8'),
    temp,
    report: () => JSON.parse(readFileSync(outputs['report-file'], 'utf8')),
  };
}

/** `file:line` of each annotation. */
export function placesOf(annotations: Command[]): string[] {
  return annotations.map(({ properties }) => `${properties.file}:${properties.line}`);
}

/** The runner obeys `::name::` at the start of a line, and failing that `##[name]` anywhere in it. */
function parseCommand(line: string): Command[] {
  const [, name, properties = '', message = ''] =
    /^\s*::([\w-]+)(?: (.*?))?::(.*)$/s.exec(line) ?? /##\[([\w-]+)(?: (.*?))?\](.*)$/s.exec(line) ?? [];
  if (name === undefined) return [];
  const unescape = (value: string) => value.replace(/%(25|0D|0A|3A|2C)/g, decodeURIComponent);
  const pairs = properties.split(',').map((pair) => pair.split(/=(.*)/s, 2).map(unescape));
  return [{ name, properties: Object.fromEntries(pairs), message: unescape(message) }];
}
