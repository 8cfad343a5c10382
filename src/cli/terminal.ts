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

/** One line on standard error, if that is a terminal. */
export class Progress {
  readonly isVisible: boolean;
  private drawnAt: number | undefined;
  private crate = '';

  constructor(env: ProcessEnv) {
    this.isVisible = isTerminal(process.stderr, env);
  }

  readonly checking = (done: number, total: number, crate: string): void => {
    this.crate = `Checking ${Math.min(done + 1, total)}/${total}: ${crate}`;
    if (this.drawnAt === undefined || performance.now() - this.drawnAt >= REDRAW_MS) this.draw(this.crate);
  };

  readonly downloading = (activity: string): void => this.draw(this.crate ? `${this.crate} | ${activity}` : activity);

  /** Runs `work`, and then clears the line. */
  during<T>(work: () => T): T {
    try {
      return work();
    } finally {
      if (this.drawnAt !== undefined) process.stderr.write(CLEAR_LINE);
    }
  }

  private draw(line: string): void {
    if (!this.isVisible) return;
    this.drawnAt = performance.now();
    process.stderr.write(CLEAR_LINE + harmless(line).slice(0, (process.stderr.columns || 80) - 1));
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
