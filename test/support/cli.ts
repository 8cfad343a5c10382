import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { inject } from 'vitest';
import type { Report } from '../../src/check/findings/report.js';
import { cliBundle } from './bundle.js';
import { GIT_ENV } from './repository.js';

/** The developer's colours, git settings and downloaded crates stay out of it. */
export function cliEnvironment(env: Record<string, string> = {}): Record<string, string | undefined> {
  const { PATH, SystemRoot, TEMP } = process.env;
  return { PATH, SystemRoot, TEMP, ...GIT_ENV, CARGO_HOME: join(inject('scratch'), 'no-cargo-home'), ...env };
}

/** Runs the real bundle in `cwd`. */
export function cli(cwd: string, args: string[] = [], env: Record<string, string> = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [cliBundle(), ...args], {
    cwd,
    env: cliEnvironment(env),
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  return { status, stdout, stderr };
}

export function cliReport(cwd: string, args: string[] = [], env: Record<string, string> = {}): Report {
  const { status, stdout, stderr } = cli(cwd, [...args, '--format', 'json'], env);
  if (status !== 0 && status !== 1) throw new Error(`exit code ${status}: ${stderr}`);
  return JSON.parse(stdout) as Report;
}

/** Each finding as "E0119 src/lib.rs:3:1". */
export function placesOf({ findings }: Report): string[] {
  return findings.map(({ code, rule, location: at }) => `${code ?? rule} ${at.file}:${at.line}:${at.column}`);
}
