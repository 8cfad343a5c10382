import { describeError } from '../host/run-check.js';
import { harmless } from '../report/plain-text.js';
import type { ProcessEnv } from '../source/git/git.js';
import { parseCommand } from './arguments.js';
import { type CommandResult, execute } from './commands.js';
import { write } from './terminal.js';

export async function main(args: readonly string[], env: ProcessEnv): Promise<never> {
  const outcome = await attempt(args, env);
  for (const remark of outcome.remarks ?? []) await write(process.stderr, `${harmless(remark)}\n`);
  const writeError = await write(process.stdout, outcome.output);
  const problem =
    outcome.problem ?? (writeError && `cannot write the output (${writeError.message}); send it elsewhere`);
  if (problem) await write(process.stderr, `error: ${harmless(problem)}\n`);
  // Left to end by itself, Node first waits for the WebAssembly that it is still optimising.
  process.exit(problem ? 2 : outcome.exitCode);
}

async function attempt(args: readonly string[], env: ProcessEnv): Promise<CommandResult> {
  try {
    return await execute(parseCommand(args), env);
  } catch (error) {
    if (env.RUST_COHERENCE_DEBUG) console.error(error);
    return { output: '', exitCode: 2, problem: describeError(error) };
  }
}
