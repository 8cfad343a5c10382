import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cached } from '../../../src/base/collections.js';
import { compilerErrors, type CompilerError } from '../../../scripts/support/diagnostics.js';
import { scratchFolder, writeFiles, type Files } from '../../../scripts/support/scratch.js';
import { remembered } from '../harness/memo.js';
import { featureSets, type Crate, type Program } from './program/model.js';
import { printCrate } from './program/print.js';
import { Shells } from '../harness/shells.js';

export interface Build {
  readonly features: readonly string[];
  readonly errors: readonly CompilerError[];
}

interface BuiltUpstream {
  readonly folder: string;
  readonly errors: readonly CompilerError[];
}

const VERDICTS = fileURLToPath(new URL('../../../node_modules/.cache/fuzz-verdicts', import.meta.url));
const FLAGS = ['--crate-type=lib', '--edition=2021', '--error-format=json', '--cap-lints=allow'];

/**
 * The real compiler, run without Cargo. Programs never share a run, because an error on one impl of a trait hides
 * errors on others. Verdicts are kept on disk, so a seed is quick the second time.
 */
export class Rustc {
  private readonly scratch = scratchFolder('fuzz');
  private readonly shells = new Shells();
  private readonly upstreams = new Map<string, Promise<BuiltUpstream>>();
  private folders = 0;

  private constructor(
    private readonly binary: string,
    readonly version: string,
  ) {}

  /** Goes past rustup's proxy, which would add to every run. */
  static find(): Rustc | undefined {
    const { status, stdout } = spawnSync('rustc', ['--print', 'sysroot'], { encoding: 'utf8' });
    if (status !== 0) return undefined;
    const binary = join(stdout.trim(), 'bin', 'rustc');
    return new Rustc(binary, spawnSync(binary, ['--version'], { encoding: 'utf8' }).stdout.trim());
  }

  close(): void {
    this.shells.close();
  }

  /** The errors of every feature set. */
  upstreamErrors(upstream: Crate): Promise<readonly CompilerError[]> {
    const { files } = printCrate(upstream, upstream);
    return this.remembered([files], async () => (await this.buildUpstream(upstream, files)).errors);
  }

  /** Every feature set of the local crate, or null if the upstream one does not compile. */
  builds({ upstream, local }: Program): Promise<Build[] | null> {
    const upstreamFiles = printCrate(upstream, upstream).files;
    const { files } = printCrate(local, upstream);
    return this.remembered([upstreamFiles, files], async () => {
      const built = await this.buildUpstream(upstream, upstreamFiles);
      if (built.errors.length > 0) return null;
      const folder = this.write(files);
      const build = async (features: readonly string[], index: number): Promise<Build> => {
        const forwarded = features.filter((name) => name.startsWith('up/')).map((name) => name.slice('up/'.length));
        const dependency = `--extern=up=${join(built.folder, `lib${upstreamStem(forwarded)}.rmeta`)}`;
        const own = features.filter((name) => !name.includes('/'));
        return { features, errors: await this.compile(folder, local, own, `local${index}`, dependency) };
      };
      const builds = await Promise.all(featureSets(local).map(build));
      rmSync(folder, { recursive: true });
      return builds;
    });
  }

  private remembered<T>(crates: readonly Files[], answer: () => Promise<T>): Promise<T> {
    return remembered(VERDICTS, [this.version, FLAGS, crates], answer);
  }

  private buildUpstream(upstream: Crate, files: Files): Promise<BuiltUpstream> {
    return cached(this.upstreams, JSON.stringify(files), async () => {
      const folder = this.write(files);
      const runs = featureSets(upstream).map((set) => this.compile(folder, upstream, set, upstreamStem(set)));
      return { folder, errors: (await Promise.all(runs)).flat() };
    });
  }

  private write(files: Files): string {
    const folder = join(this.scratch, `${this.folders++}`);
    writeFiles(folder, files);
    return folder;
  }

  private async compile(
    folder: string,
    { name }: Crate,
    features: readonly string[],
    stem: string,
    ...more: string[]
  ): Promise<CompilerError[]> {
    const cfgs = features.map((feature) => `--cfg=feature="${feature}"`);
    const flags = [`--crate-name=${name}`, `--emit=metadata=lib${stem}.rmeta`, ...FLAGS, ...cfgs, ...more];
    const log = join(folder, `${stem}.log`);
    const status = await this.shells.run(folder, [this.binary, `${name}/src/lib.rs`, ...flags], log);
    const errors = compilerErrors(readFileSync(log, 'utf8'));
    // After a crash or a time-out the output proves nothing.
    const isSound = status === (errors.length > 0 ? 1 : 0);
    return isSound ? errors : [{ code: null, message: 'rustc crashed or ran out of time', places: [] }];
  }
}

function upstreamStem(features: readonly string[]): string {
  return ['up', ...features].join('-');
}
