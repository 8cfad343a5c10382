import { execFile, spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../../src/base/collections.js';
import { compilerErrors, type CompilerError } from '../support/diagnostics.js';
import { scratchFolder, writeFiles } from '../support/scratch.js';
import { featureSets, type Crate, type Program } from './model.js';
import { printCrate } from './print.js';

export interface Build {
  readonly features: readonly string[];
  readonly errors: readonly CompilerError[];
}

interface BuiltUpstream {
  readonly folder: string;
  readonly errors: readonly CompilerError[];
}

const TIME_LIMIT_MS = 20_000;

/** The real compiler, run without Cargo. */
export class Rustc {
  private readonly scratch = scratchFolder('fuzz');
  private readonly upstreams = new Map<string, Promise<BuiltUpstream>>();
  private folders = 0;

  private constructor(private readonly binary: string) {}

  /** Goes past rustup's proxy, which would add to every run. */
  static find(): Rustc | undefined {
    const { status, stdout } = spawnSync('rustc', ['--print', 'sysroot'], { encoding: 'utf8' });
    return status === 0 ? new Rustc(join(stdout.trim(), 'bin', 'rustc')) : undefined;
  }

  /** The errors of every feature set. */
  async upstreamErrors(upstream: Crate): Promise<readonly CompilerError[]> {
    return (await this.buildUpstream(upstream)).errors;
  }

  /** Every feature set of the local crate, or undefined if the upstream one does not compile. */
  async builds({ upstream, local }: Program): Promise<Build[] | undefined> {
    const built = await this.buildUpstream(upstream);
    if (built.errors.length > 0) return undefined;
    const folder = this.write(local, upstream);
    const builds: Build[] = [];
    for (const features of featureSets(local)) {
      const forwarded = features.filter((name) => name.startsWith('up/')).map((name) => name.slice('up/'.length));
      const dependency = `--extern=up=${join(built.folder, metadataFile(upstream, forwarded))}`;
      const own = features.filter((name) => !name.includes('/'));
      builds.push({ features, errors: await this.compile(folder, local, own, dependency) });
    }
    rmSync(folder, { recursive: true });
    return builds;
  }

  private buildUpstream(upstream: Crate): Promise<BuiltUpstream> {
    return cached(this.upstreams, JSON.stringify(upstream), async () => {
      const folder = this.write(upstream, upstream);
      const errors: CompilerError[] = [];
      for (const features of featureSets(upstream)) errors.push(...(await this.compile(folder, upstream, features)));
      return { folder, errors };
    });
  }

  private write(crate: Crate, upstream: Crate): string {
    const folder = join(this.scratch, `${this.folders++}`);
    writeFiles(folder, printCrate(crate, upstream).files);
    return folder;
  }

  private compile(
    folder: string,
    crate: Crate,
    features: readonly string[],
    ...more: string[]
  ): Promise<CompilerError[]> {
    const flags = [
      `${crate.name}/src/lib.rs`,
      `--crate-name=${crate.name}`,
      '--crate-type=lib',
      '--edition=2021',
      `--emit=metadata=${metadataFile(crate, features)}`,
      '--error-format=json',
      '--cap-lints=allow',
      ...features.map((name) => `--cfg=feature="${name}"`),
      ...more,
    ];
    return new Promise((resolve) => {
      execFile(
        this.binary,
        flags,
        { cwd: folder, timeout: TIME_LIMIT_MS, maxBuffer: 2 ** 26 },
        (failure, _, stderr) => {
          // Exit code 1 is an ordinary rejection. After a crash or a time-out the output proves nothing.
          const crashed = failure !== null && failure.code !== 1;
          resolve(
            crashed
              ? [{ code: null, message: 'rustc crashed or ran out of time', places: [] }]
              : compilerErrors(stderr),
          );
        },
      );
    });
  }
}

function metadataFile(crate: Crate, features: readonly string[]): string {
  return `lib${[crate.name, ...features].join('-')}.rmeta`;
}
