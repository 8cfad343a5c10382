import * as core from '@actions/core';
import { describeError } from '../host/run-check.js';
import { failedSummary } from '../report/markdown/summary.js';
import { annotate, log } from './log.js';
import { writeSummary } from './outputs.js';
import { run } from './run.js';

export async function main(env: NodeJS.ProcessEnv): Promise<never> {
  const exitCode = await run(env).catch((error: unknown) => couldNotRun(error, env));
  await new Promise((resolve) => process.stdout.write('', resolve));
  // Left to end by itself, Node would wait for open connections and for WebAssembly that it is still optimising.
  process.exit(exitCode);
}

function couldNotRun(error: unknown, env: NodeJS.ProcessEnv): 2 {
  const cause = describeError(error);
  annotate('error', cause);
  if (core.isDebug() && error instanceof Error) log(error.stack ?? '');
  writeSummary(env, failedSummary(cause));
  return 2;
}
