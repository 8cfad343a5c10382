// rustc's verdict on every feature set of a program. Verdicts are kept on disk, so a seed is quick the second time.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { CompilerError } from '../../../scripts/support/diagnostics.js';
import { cached } from '../../../src/base/collections.js';
import { FLAGS, type Compiler } from '../harness/compiler.js';
import { remembered } from '../harness/memo.js';
import { featureSets } from './program/gates.js';
import { LIBRARY_FEATURES, libraryFeatures, sourceOf, type Library, type Program } from './program/generate.js';

export interface Build {
  readonly features: readonly string[];
  readonly errors: readonly CompilerError[];
}

const CRATE_FLAGS = ['src/lib.rs', '--crate-type=lib', '--edition=2021'];

function metadataFile(name: string, features: readonly string[]): string {
  return `lib${[name, ...features].join('-')}.rmeta`;
}

export class Rustc {
  private readonly libraries = new Map<string, Promise<{ folder: string; errors: CompilerError[] }>>();

  constructor(private readonly compiler: Compiler) {}

  libraryErrors(library: Library): Promise<CompilerError[]> {
    return remembered([this.compiler.version, FLAGS, library.text], async () => (await this.build(library)).errors);
  }

  builds(program: Program): Promise<Build[]> {
    const { library, features } = program;
    const source = sourceOf(program);
    return remembered([this.compiler.version, FLAGS, library.text, features, source], async () => {
      const below = (await this.build(library)).folder;
      const folder = this.compiler.write({ 'src/lib.rs': source });
      const build = async (set: string[]): Promise<Build> => {
        const forwarded = libraryFeatures(program, set);
        const externs = forwarded ? [`--extern=up=${join(below, metadataFile('up', forwarded))}`] : [];
        return { features: set, errors: await this.compile(folder, 'demo', set, externs) };
      };
      const builds = await Promise.all(featureSets(features).map(build));
      rmSync(folder, { recursive: true });
      return builds;
    });
  }

  private build({ text }: Library): Promise<{ folder: string; errors: CompilerError[] }> {
    return cached(this.libraries, text, async () => {
      const folder = this.compiler.write({ 'src/lib.rs': text });
      const runs = featureSets(LIBRARY_FEATURES).map((set) => this.compile(folder, 'up', set, []));
      return { folder, errors: (await Promise.all(runs)).flat() };
    });
  }

  private compile(folder: string, name: string, set: readonly string[], more: string[]): Promise<CompilerError[]> {
    const own = [`--crate-name=${name}`, `--emit=metadata=${metadataFile(name, set)}`];
    return this.compiler.run(folder, [...CRATE_FLAGS, ...own, ...set.map((it) => `--cfg=feature="${it}"`), ...more]);
  }
}
