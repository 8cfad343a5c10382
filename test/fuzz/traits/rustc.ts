import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../../../src/base/collections.js';
import type { CompilerError } from '../../../scripts/support/diagnostics.js';
import type { Files } from '../../../scripts/support/scratch.js';
import { FLAGS, type Compiler } from '../harness/compiler.js';
import { remembered } from '../harness/memo.js';
import { featureSets, type Crate, type Program } from './program/model.js';
import { printCrate } from './program/print.js';

export interface Build {
  readonly features: readonly string[];
  readonly errors: readonly CompilerError[];
}

interface BuiltUpstream {
  readonly folder: string;
  readonly errors: readonly CompilerError[];
}

const CRATE_FLAGS = ['--crate-type=lib', '--edition=2021'];

/**
 * rustc's verdicts on programs. Programs never share a run, because an error on one impl of a trait hides
 * errors on others. Verdicts are kept on disk, so a seed is quick the second time.
 */
export class Rustc {
  private readonly upstreams = new Map<string, Promise<BuiltUpstream>>();

  constructor(private readonly compiler: Compiler) {}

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
      const folder = this.compiler.write(files);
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
    return remembered([this.compiler.version, FLAGS, CRATE_FLAGS, crates], answer);
  }

  private buildUpstream(upstream: Crate, files: Files): Promise<BuiltUpstream> {
    return cached(this.upstreams, JSON.stringify(files), async () => {
      const folder = this.compiler.write(files);
      const runs = featureSets(upstream).map((set) => this.compile(folder, upstream, set, upstreamStem(set)));
      return { folder, errors: (await Promise.all(runs)).flat() };
    });
  }

  private compile(
    folder: string,
    { name }: Crate,
    features: readonly string[],
    stem: string,
    ...more: string[]
  ): Promise<CompilerError[]> {
    const cfgs = features.map((feature) => `--cfg=feature="${feature}"`);
    const flags = [`--crate-name=${name}`, `--emit=metadata=lib${stem}.rmeta`, ...CRATE_FLAGS, ...cfgs, ...more];
    return this.compiler.run(folder, [`${name}/src/lib.rs`, ...flags]);
  }
}

function upstreamStem(features: readonly string[]): string {
  return ['up', ...features].join('-');
}
