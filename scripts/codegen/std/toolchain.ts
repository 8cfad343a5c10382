import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Crate } from './rustdoc-json.js';

export const CRATES = ['core', 'alloc', 'std'] as const;
export type CrateName = (typeof CRATES)[number];

/** Fixed, so that the output does not depend on who generates it. */
const TARGET = 'x86_64-unknown-linux-gnu';

export interface Toolchain {
  readonly sysroot: string;
  /** The directory that holds the sources of `core`, `alloc` and `std`. */
  readonly library: string;
  readonly version: string;
  /** The documented target's options, as `rustc --print cfg` writes them. */
  readonly cfg: ReadonlySet<string>;
}

export function findToolchain(given: string | undefined): Toolchain {
  const sysroot = given ?? execFileSync('rustc', ['--print', 'sysroot'], { encoding: 'utf8' }).trim();
  const library = join(sysroot, 'lib/rustlib/src/rust/library');
  if (!existsSync(library)) throw new Error(`no library source in ${sysroot}: run \`rustup component add rust-src\``);
  if (!existsSync(compiledCrates(sysroot)))
    throw new Error(`no compiled std in ${sysroot}: run \`rustup target add ${TARGET}\``);
  const [, version = ''] = run(sysroot, 'rustc', ['--version']).split(' ');
  const cfg = new Set(run(sysroot, 'rustc', ['--print', 'cfg', '--target', TARGET]).trim().split('\n'));
  return { sysroot, library, version, cfg };
}

export function document(toolchain: Toolchain, crate: CrateName, scratch: string): Crate {
  const library = crate === 'core' ? withRealImpls(toolchain.library, scratch) : toolchain.library;
  run(toolchain.sysroot, 'rustdoc', [
    join(library, crate, 'src/lib.rs'),
    ...[
      '--crate-name',
      crate,
      '--edition',
      edition(library, crate),
      '--target',
      TARGET,
      '--sysroot',
      toolchain.sysroot,
    ],
    ...['-Zunstable-options', '-Zforce-unstable-if-unmarked', '--cap-lints', 'allow'],
    ...['--document-private-items', '--document-hidden-items', '--output-format', 'json', '-o', scratch],
    ...(crate === 'std' ? ['--cfg', 'backtrace_in_libstd', ...dependenciesOfStd(toolchain)] : []),
  ]);
  return JSON.parse(readFileSync(join(scratch, `${crate}.json`), 'utf8')) as Crate;
}

/** `core` shows rustdoc a simpler impl than the compiler sees (`DerefMut for Pin`), so document a copy that does not. */
function withRealImpls(library: string, scratch: string): string {
  const copy = join(scratch, 'library');
  cpSync(join(library, 'core'), join(copy, 'core'), { recursive: true, dereference: true });
  for (const name of readdirSync(library)) {
    if (name !== 'core') symlinkSync(join(library, name), join(copy, name), 'junction');
  }
  const sources = join(copy, 'core/src');
  for (const name of readdirSync(sources, { recursive: true, encoding: 'utf8' })) {
    if (!name.endsWith('.rs')) continue;
    const text = readFileSync(join(sources, name), 'utf8');
    const real = text.replace(/#\[cfg\((not\(doc\)|doc)\)\](?=\s*impl\b)/g, (_, cfg) => `#[cfg(${cfg !== 'doc'})]`);
    if (real !== text) writeFileSync(join(sources, name), real);
  }
  return copy;
}

function manifest(library: string, crate: CrateName): string {
  return readFileSync(join(library, crate, 'Cargo.toml'), 'utf8');
}

function edition(library: string, crate: CrateName): string {
  return /^edition = "(\d+)"/m.exec(manifest(library, crate))?.[1] ?? '2024';
}

/** The compiled crates that std's manifest names. */
function dependenciesOfStd({ sysroot, library }: Toolchain): string[] {
  const named = new Set(
    manifest(library, 'std')
      .replaceAll('-', '_')
      .match(/^\w+(?= = )/gm),
  );
  const files = new Map<string, string>();
  // Sorted, so that a crate's .rmeta replaces its .rlib, which may hold no metadata.
  for (const file of readdirSync(compiledCrates(sysroot)).sort()) {
    const name = /^lib(\w+)-\w+\.(?:rlib|rmeta)$/.exec(file)?.[1];
    if (name !== undefined && named.has(name)) files.set(name, join(compiledCrates(sysroot), file));
  }
  return [...files].flatMap(([name, file]) => ['--extern', `${name}=${file}`]);
}

function compiledCrates(sysroot: string): string {
  return join(sysroot, 'lib/rustlib', TARGET, 'lib');
}

function run(sysroot: string, tool: string, args: readonly string[]): string {
  // A distribution's toolchain that is unpacked rather than installed does not find its shared libraries by itself.
  const libraries = [join(sysroot, 'lib'), join(sysroot, 'lib/x86_64-linux-gnu'), process.env.LD_LIBRARY_PATH];
  const LD_LIBRARY_PATH = libraries.filter(Boolean).join(delimiter);
  return execFileSync(join(sysroot, 'bin', tool), args, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, LD_LIBRARY_PATH, RUSTC_BOOTSTRAP: '1', STD_ENV_ARCH: 'x86_64' },
  });
}
