// Compiles a workspace as Cargo would, but only what is new: the procedural macros once, and each library once for all
// the programs that share it. No build script is run; what it would write is put in place. Verdicts are kept on
// disk, so a seed is quick the second time.
import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { CompilerError } from '../../../scripts/support/diagnostics.js';
import { cached, once } from '../../../src/base/collections.js';
import { FLAGS, type Compiler } from '../harness/compiler.js';
import { remembered } from '../harness/memo.js';
import type { Crate, Workspace } from './program/model.js';
import { inFolder, MACRO_PACKAGE, MACRO_SOURCE } from './program/packages.js';
import { printCrate } from './program/print.js';

export interface Outcome {
  readonly errors: readonly CompilerError[];
  /** For each error, the id of the item at its first place. */
  readonly culprits: readonly (number | null)[];
}

interface Built extends Outcome {
  readonly folder: string;
}

const MACRO_LIBRARY = `lib${MACRO_PACKAGE}${process.platform === 'darwin' ? '.dylib' : '.so'}`;

export class Rustc {
  private readonly libraries = new Map<string, Promise<Built>>();
  private readonly macros = once(async () => {
    const folder = this.compiler.write({ 'lib.rs': MACRO_SOURCE });
    const flags = ['lib.rs', `--crate-name=${MACRO_PACKAGE}`, '--crate-type=proc-macro', '--edition=2021'];
    const [error] = await this.compiler.run(folder, [...flags, '-Cprefer-dynamic', '-Cstrip=symbols']);
    if (error) throw new Error(`the procedural macros do not compile: ${error.message}`);
    return folder;
  });

  constructor(private readonly compiler: Compiler) {}

  /** The errors of the last crate, or undefined if one below it has any. */
  async check({ crates, isEncoded }: Workspace): Promise<Outcome | undefined> {
    const printed = crates.map((crate) => [{ ...crate, items: [] }, printCrate(crate, isEncoded)]);
    const question = [this.compiler.version, FLAGS, MACRO_SOURCE, printed];
    return (await remembered(question, () => this.compileAll(crates, isEncoded))) ?? undefined;
  }

  private async compileAll(crates: readonly Crate[], isEncoded: boolean): Promise<Outcome | null> {
    const folders = new Map<string, string>();
    for (const [index, crate] of crates.slice(0, -1).entries()) {
      const key = JSON.stringify([crates.slice(0, index + 1), isEncoded]);
      const { errors, folder } = await cached(this.libraries, key, () => this.compile(crate, isEncoded, folders));
      if (errors.length > 0) return null;
      folders.set(crate.name, folder);
    }
    const last = crates.at(-1);
    if (!last) return null;
    const { folder, ...outcome } = await this.compile(last, isEncoded, folders);
    rmSync(folder, { recursive: true });
    return outcome;
  }

  private async compile(crate: Crate, isEncoded: boolean, below: ReadonlyMap<string, string>): Promise<Built> {
    const macros = await this.macros();
    const { files, generated, owners } = printCrate(crate, isEncoded);
    const folder = this.compiler.write({ ...inFolder(crate.name, files), ...inFolder('out', generated) });
    const flags = [
      ...[`${crate.name}/src/lib.rs`, `--crate-name=${crate.name}`, `--edition=${crate.edition}`],
      ...['--crate-type=lib', '--emit=metadata', `--extern=${crate.macroCrate}=${join(macros, MACRO_LIBRARY)}`],
      ...[macros, ...below.values()].map((path) => `-Ldependency=${path}`),
      ...crate.dependencies.map((name) => `--extern=${name}=${join(below.get(name) ?? '', `lib${name}.rmeta`)}`),
    ];
    const errors = await this.compiler.run(folder, flags, 'build.rs' in files ? [`OUT_DIR=${folder}/out`] : []);
    const culprits = errors.map(({ places: [place] }) => {
      if (!place) return null;
      const path = place.file.startsWith(folder) ? basename(place.file) : place.file.slice(crate.name.length + 1);
      return owners[path]?.[place.line - 1] ?? null;
    });
    return { folder, errors, culprits };
  }
}
