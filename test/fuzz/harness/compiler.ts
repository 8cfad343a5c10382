import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compilerErrors, type CompilerError } from '../../../scripts/support/diagnostics.js';
import { scratchFolder, writeFiles, type Files } from '../../../scripts/support/scratch.js';
import { Shells } from './shells.js';

export const FLAGS = ['--error-format=json', '--cap-lints=allow'];

/** The real compiler, run without Cargo. */
export class Compiler {
  private readonly scratch = scratchFolder('fuzz');
  private readonly shells = new Shells();
  private made = 0;

  private constructor(
    private readonly binary: string,
    readonly version: string,
  ) {}

  /** Goes past rustup's proxy, which would add to every run. */
  static find(): Compiler | undefined {
    const { status, stdout } = spawnSync('rustc', ['--print', 'sysroot'], { encoding: 'utf8' });
    if (status !== 0) return undefined;
    const binary = join(stdout.trim(), 'bin', 'rustc');
    return new Compiler(binary, spawnSync(binary, ['--version'], { encoding: 'utf8' }).stdout.trim());
  }

  close(): void {
    this.shells.close();
  }

  /** Into a new folder, which is returned. */
  write(files: Files): string {
    const folder = join(this.scratch, `${this.made++}`);
    writeFiles(folder, files);
    return folder;
  }

  /** Each of `variables` is `NAME=VALUE`. */
  async run(folder: string, flags: readonly string[], variables: readonly string[] = []): Promise<CompilerError[]> {
    const log = join(folder, `${this.made++}.log`);
    const environment = variables.length > 0 ? ['env', ...variables] : [];
    const status = await this.shells.run(folder, [...environment, this.binary, ...flags, ...FLAGS], log);
    const errors = compilerErrors(readFileSync(log, 'utf8'));
    // After a crash or a time-out the output proves nothing.
    const isSound = status === (errors.length > 0 ? 1 : 0);
    return isSound ? errors : [{ code: null, message: 'rustc crashed or ran out of time', places: [] }];
  }
}
