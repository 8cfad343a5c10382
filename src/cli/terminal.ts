import { harmless } from '../report/plain-text.js';
import type { ProcessEnv } from '../source/git/git.js';
import type { ColourChoice } from './arguments.js';

const REDRAW_MS = 80;
const CLEAR_LINE = '\r\x1b[K';

export function usesColour(choice: ColourChoice, env: ProcessEnv): boolean {
  if (choice !== 'auto') return choice === 'always';
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR) return env.FORCE_COLOR !== '0';
  return isTerminal(process.stdout, env);
}

/** Runs `work` with a progress line on standard error, if that is a terminal. */
export function withProgress<T>(
  env: ProcessEnv,
  work: (show: (done: number, total: number, crate: string) => void) => T,
): T {
  const visible = isTerminal(process.stderr, env);
  let drawnAt: number | undefined;
  try {
    return work((done, total, crate) => {
      if (!visible || (drawnAt !== undefined && performance.now() - drawnAt < REDRAW_MS)) return;
      drawnAt = performance.now();
      const line = `Checking ${Math.min(done + 1, total)}/${total}: ${harmless(crate)}`;
      process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    });
  } finally {
    if (drawnAt !== undefined) process.stderr.write(CLEAR_LINE);
  }
}

/** Resolves once the text has left the process, with what kept it from being written. */
export function write(stream: NodeJS.WriteStream, text: string): Promise<Error | undefined> {
  return new Promise((resolve) => {
    // A reader that has seen enough, such as `head`, is no fault.
    const finish = (error?: NodeJS.ErrnoException | null): void =>
      resolve(error && error.code !== 'EPIPE' ? error : undefined);
    stream.on('error', finish).write(text, finish);
  });
}

function isTerminal(stream: NodeJS.WriteStream, env: ProcessEnv): boolean {
  return stream.isTTY && env.TERM !== 'dumb';
}
