// Builds one release of a macro's package and expands samples with it. Only that package is compiled: a stub with
// nothing but its macros stands in for the facade, since rustc prints an expansion even if its names do not resolve.
import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crateNameOf } from '../../../src/expand/proc-macros/model.js';
import type { ModelFile } from '../../../src/expand/proc-macros/schema.js';
import { compilerErrors, type CompilerError } from '../../support/diagnostics.js';
import { scratchFolder, writeFiles } from '../../support/scratch.js';

/** Kept between runs, so that `syn` and each release are compiled once. */
const CACHE = process.env.MACROS_CACHE ?? join(tmpdir(), 'rust-coherence-macros');
export const TARGET = join(CACHE, 'target');
const SYN_FEATURES = '["full", "extra-traits", "visit", "visit-mut", "fold"]';
/** One set of features for `syn`, whichever a macro asks for. */
const BUILD_SETTINGS = `[build-dependencies]
syn1 = { package = "syn", version = "1", features = ${SYN_FEATURES} }
syn2 = { package = "syn", version = "2", features = ${SYN_FEATURES} }
syn3 = { package = "syn", version = "3", features = ${SYN_FEATURES} }
[profile.dev]
debug = false
incremental = false
[profile.dev.build-override]
debug = false
debug-assertions = false
overflow-checks = false
codegen-units = 1
`;

export interface Build {
  /** The compiled file of each crate that a sample can name. */
  readonly externs: Readonly<Record<string, string>>;
  readonly isProcMacro: boolean;
  /** The root file of the macros' package. */
  readonly root: string;
}

interface Artifact {
  readonly reason: string;
  readonly package_id: string;
  readonly target: { readonly name: string; readonly kind: readonly string[]; readonly src_path: string };
  readonly filenames: readonly string[];
}

function run(folder: string, command: readonly string[], env: NodeJS.ProcessEnv = {}): SpawnSyncReturns<string> {
  const options = { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 29, env: { ...process.env, ...env } } as const;
  const [program = '', ...rest] = command;
  const result = spawnSync(program, rest, options);
  if (result.error) throw result.error;
  return result;
}

export function dependencyLine(name: string, version: string, features: readonly string[]): string {
  return `${name} = { version = "${version}", default-features = false, features = ${JSON.stringify(features)} }`;
}

function manifestWith(dependencies: string): string {
  const heading = '[package]\nname = "probe"\nversion = "0.0.0"\nedition = "2021"\n[workspace]\nresolver = "3"';
  return `${heading}\n[dependencies]\n${dependencies}\n`;
}

function digest(text: string): string {
  return createHash('sha1').update(text).digest('hex').slice(0, 16);
}

function projectWith(dependencies: string): string {
  const folder = join(CACHE, 'projects', digest(dependencies));
  if (!existsSync(folder)) writeFiles(folder, { 'Cargo.toml': manifestWith(dependencies), 'src/lib.rs': '' });
  return folder;
}

function firstError({ stdout, stderr }: SpawnSyncReturns<string>): string {
  return compilerErrors(stdout)[0]?.message ?? /^error.*(?:\n.+){0,3}/m.exec(stderr)?.[0] ?? stderr;
}

/** The folder of a crate that has these dependencies, all downloaded, or else Cargo's complaint. */
export function fetchProject(dependencies: string): { folder: string } | string {
  const folder = projectWith(dependencies);
  const result = run(folder, ['cargo', 'fetch', '--quiet', '--target', 'host-tuple']);
  return result.status === 0 ? { folder } : firstError(result);
}

/** `others` are further lines of `[dependencies]`. Gives Cargo's complaint if the release does not build. */
export function buildRelease(
  name: string,
  version: string,
  features: readonly string[],
  others: string,
): Build | string {
  const folder = projectWith(`${dependencyLine(name, `=${version}`, features)}\n${others}\n${BUILD_SETTINGS}`);
  const record = join(folder, 'build.json');
  const earlier = existsSync(record) ? (JSON.parse(readFileSync(record, 'utf8')) as Build) : undefined;
  if (earlier && Object.values(earlier.externs).every((file) => existsSync(file))) return earlier;
  const command = ['cargo', 'check', '--quiet', '--jobs=1', '--message-format=json'];
  const result = run(folder, command, { CARGO_TARGET_DIR: TARGET });
  if (result.status !== 0) return firstError(result);
  const libraries = result.stdout
    .split('\n')
    .flatMap((line) => (line.startsWith('{') ? (JSON.parse(line) as Artifact) : []))
    .filter(({ reason, target }) => reason === 'compiler-artifact' && !target.kind.includes('custom-build'));
  const find = (wanted: string): Artifact | undefined =>
    libraries.findLast((it) => it.package_id.includes(`#${wanted}@`));
  const own = libraries.findLast((it) => it.package_id.includes(`#${name}@${version}`));
  if (!own) return `${name} has no library`;
  const direct = [own, ...(others.match(/^[\w-]+(?= *=)/gm) ?? []).flatMap((other) => find(other) ?? [])];
  const build: Build = {
    externs: Object.fromEntries(direct.map(({ target, filenames }) => [target.name, filenames[0] ?? ''])),
    isProcMacro: own.target.kind.includes('proc-macro'),
    root: own.target.src_path,
  };
  writeFileSync(record, JSON.stringify(build));
  return build;
}

function stubSource(file: ModelFile, facade: string, build: Build): string {
  const [macros = ''] = Object.keys(build.externs);
  const source = readFileSync(build.root, 'utf8');
  const { modules = [], renames = {} } = file.facades[facade] ?? {};
  const renamed = Object.entries(renames)
    .filter(([, own]) => source.includes(own))
    .map(([exported, own]) => `pub use ::${macros}::${own} as ${exported};`);
  const below = (parent: string): string => {
    const inside = modules.filter((path) => path !== '' && `::${path}`.startsWith(`${parent}::`));
    const children = new Set(inside.map((path) => `::${path}`.slice(parent.length + 2).split('::')[0] ?? ''));
    const nested = [...children].map((child) => `pub mod ${child} { ${below(`${parent}::${child}`)} }`);
    return [
      `pub use ::${macros}::*;`,
      ...renamed,
      parent === '' ? file.verify.stub : 'pub use crate::*;',
      ...nested,
    ].join('\n');
  };
  return below('');
}

let scratch: string | undefined;

interface Expansion {
  readonly text: string;
  /** Of macros that failed or were not found. */
  readonly errors: CompilerError[];
}

/** Kept like the builds, so that a change to a template alone starts no compiler. */
export function expandCrate(file: ModelFile, build: Build, source: string): Expansion {
  const name = `${digest(JSON.stringify([build, source, file.facades, file.verify.stub, file.verify.files]))}.json`;
  const folder = join(CACHE, 'expansions');
  if (!existsSync(join(folder, name)))
    writeFiles(folder, { [name]: JSON.stringify(expandWithModules(file, build, source)) });
  return JSON.parse(readFileSync(join(folder, name), 'utf8')) as Expansion;
}

/** An import in the output may go through modules that the stub lacks. Each is added, and holds all that the root does. */
function expandWithModules(file: ModelFile, build: Build, source: string): Expansion {
  const added = new Set<string>();
  for (;;) {
    const stub = [file.verify.stub, ...[...added].map((name) => `pub mod ${name} { pub use crate::*; }`)].join('\n');
    const expansion = runExpansion({ ...file, verify: { ...file.verify, stub } }, build, source);
    const missing = expansion.errors
      .flatMap(({ code, message }) =>
        code === 'E0433' ? (/^cannot find `([a-z_]\w*)` in `/.exec(message)?.[1] ?? []) : [],
      )
      .filter((name) => !added.has(name) && !source.includes(`::${name}`));
    if (missing.length === 0) return expansion;
    for (const name of missing) added.add(name);
  }
}

function runExpansion(file: ModelFile, build: Build, source: string): Expansion {
  const folder = (scratch ??= scratchFolder('macros'));
  const externs = { ...build.externs };
  const rustc = (...rest: string[]): SpawnSyncReturns<string> => {
    const crates = Object.entries(externs).map(([name, path]) => `--extern=${name}=${path}`);
    const search = [`-Ldependency=${join(TARGET, 'debug', 'deps')}`, `-Ldependency=${folder}`];
    const cargo = { CARGO: 'cargo', CARGO_MANIFEST_DIR: folder, CARGO_PKG_NAME: 'probe', CARGO_CRATE_NAME: 'probe' };
    const common = ['rustc', '--edition=2021', '--cap-lints=allow', '--error-format=json', ...search, ...crates];
    return run(folder, [...common, ...rest], {
      ...cargo,
      CARGO_PKG_VERSION: '0.0.0',
      OUT_DIR: folder,
      RUSTC_BOOTSTRAP: '1',
    });
  };
  // Some macros look in the manifest for the name of their facade.
  const [facade] = Object.keys(file.facades);
  // An import that fails silences the errors about types and traits, which are not there to be found.
  const lib = `${source}\nmod silence { use ::no_such_crate::*; }\n`;
  writeFiles(folder, file.verify.files);
  writeFiles(folder, { 'Cargo.toml': manifestWith(facade === undefined ? '' : `${facade} = "*"`), 'src/lib.rs': lib });
  if (facade !== undefined && !Object.hasOwn(externs, crateNameOf(facade))) {
    const name = crateNameOf(facade);
    writeFiles(folder, { 'stub.rs': stubSource(file, facade, build) });
    const [error] = compilerErrors(
      rustc('--crate-type=lib', `--crate-name=${name}`, '--emit=metadata', 'stub.rs').stderr,
    );
    if (error) return { text: '', errors: [{ ...error, message: `in the stub: ${error.message}` }] };
    externs[name] = join(folder, `lib${name}.rmeta`);
  }
  // As a test, since some attributes keep their item only then.
  const { stdout, stderr } = rustc('--test', '--crate-name=probe', '-Zunpretty=expanded', 'src/lib.rs');
  // These two come of what the stub lacks, and only once the expansion is complete.
  return { text: stdout, errors: compilerErrors(stderr).filter(({ code }) => code !== 'E0432' && code !== 'E0106') };
}

/** The procedural macros that a crate's root file declares in the usual way. */
export function declaredMacros({ root }: Build): { kind: string; name: string; helpers: string[] }[] {
  const code = readFileSync(root, 'utf8').replace(/^\s*\/\/.*$/gm, '');
  const derives = [...code.matchAll(/proc_macro_derive\(\s*(\w+)\s*(?:,\s*attributes\s*\(([^)]*)\))?/g)];
  const others = [...code.matchAll(/#\[proc_macro(_attribute)?\][^]*?\bpub fn (\w+)/g)];
  return [
    ...derives.map(([, name = '', helpers]) => ({
      kind: 'derive',
      name,
      helpers: [...(helpers?.match(/\w+/g) ?? [])],
    })),
    ...others.map(([, isAttribute, name = '']) => ({
      kind: isAttribute ? 'attribute' : 'function-like',
      name,
      helpers: [],
    })),
  ];
}
