import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus, loadavg } from 'node:os';
import type { Report } from '../../src/check/findings/report.js';
import { refuse } from '../support/arguments.js';
import { median } from '../support/figures.js';

export interface Timing {
  readonly milliseconds: number;
  /** The Node process alone, without any git that it starts. NaN for another program. */
  readonly megabytes: number;
}

const PEAK_MEMORY = new URL('peak-memory.mjs', import.meta.url).href;

/** One whole Node process, from start to exit. */
export function timeNode(
  words: readonly string[],
  cwd: string,
  input = '',
  env = process.env,
): Timing & { readonly stdout: string } {
  const started = performance.now();
  const { status, stdout, stderr, output, error } = spawnSync(process.execPath, ['--import', PEAK_MEMORY, ...words], {
    cwd,
    env,
    input,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
  });
  const milliseconds = performance.now() - started;
  if (status !== 0) refuse(`${words.join(' ')} failed: ${error?.message ?? stderr.trim()}`);
  return { milliseconds, megabytes: Number(output[3]) / 1024, stdout };
}

export function timeCheck(
  cli: string,
  folder: string,
  words: readonly string[] = [],
  env = process.env,
): Timing & { readonly report: Report } {
  const { stdout, ...timing } = timeNode([cli, '--format=json', '--fail-on=never', ...words], folder, '', env);
  return { ...timing, report: JSON.parse(stdout) as Report };
}

/** The median time, and the most memory. */
export function summary(timings: readonly Timing[]): Timing {
  return {
    milliseconds: median(timings.map(({ milliseconds }) => milliseconds)),
    megabytes: Math.max(...timings.map(({ megabytes }) => megabytes)),
  };
}

export function timeText(milliseconds: number): string {
  return Math.abs(milliseconds) < 1000 ? `${milliseconds.toFixed(0)} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
}

export function memoryText(megabytes: number): string {
  return Number.isNaN(megabytes) ? '' : `${megabytes.toFixed(0)} MB`;
}

export function machineText(): string {
  const load = (loadavg()[0] ?? 0).toFixed(1);
  return `${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown processor'}, Node ${process.version}, load ${load} at the start`;
}
