import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';

interface Shell {
  readonly process: ChildProcessByStdio<Writable, Readable, null>;
  readonly waiting: ((status: number) => void)[];
}

const CPU_SECONDS = 20;
const MEMORY_KILOBYTES = 4_000_000;
// Generated bounds can grow without end. macOS refuses the memory limit, and runs without it.
const LIMITS = `ulimit -t ${CPU_SECONDS}; ulimit -v ${MEMORY_KILOBYTES} 2>/dev/null`;

/**
 * Runs commands through one long-lived shell for each core. Forking a large Node process costs nearly as much as
 * compiling a small crate, and a shell works through its queue while the engine keeps this process busy.
 */
export class Shells {
  private readonly shells = Array.from({ length: availableParallelism() }, startShell);

  /** Resolves to the exit status. Both output streams go to the file `log`. */
  run(folder: string, command: readonly string[], log: string): Promise<number> {
    const shell = this.shells.reduce((best, other) => (other.waiting.length < best.waiting.length ? other : best));
    const line = `cd ${quoted(folder)} && ${command.map(quoted).join(' ')} </dev/null >${quoted(log)} 2>&1`;
    return new Promise((resolve) => {
      shell.waiting.push(resolve);
      shell.process.stdin.write(`(${LIMITS}; ${line}); echo $?\n`);
    });
  }

  close(): void {
    for (const shell of this.shells) shell.process.stdin.end();
  }
}

function startShell(): Shell {
  const shell: Shell = { process: spawn('sh', { stdio: ['pipe', 'pipe', 'inherit'] }), waiting: [] };
  createInterface(shell.process.stdout).on('line', (status) => shell.waiting.shift()?.(Number(status)));
  return shell;
}

function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}
