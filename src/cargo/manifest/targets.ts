// A package's targets, declared or found by their paths (the Cargo Book, "Cargo Targets").
import type { Edition, Package, Target, TargetKind } from '../model.js';
import { packageField, type Manifest } from './manifest.js';
import { asString, asStrings, asTable, asTables, at, ManifestError, pathFrom, type Table } from './toml.js';

const EDITIONS: readonly Edition[] = [2015, 2018, 2021, 2024];
const FOLDERS = { bin: 'src/bin', example: 'examples', test: 'tests', bench: 'benches' } as const;
const AUTO_KEYS = { bin: 'autobins', example: 'autoexamples', test: 'autotests', bench: 'autobenches' } as const;

type ListedKind = keyof typeof FOLDERS;

interface Root {
  readonly name: string;
  readonly path: string;
  readonly table?: Table;
}

function asEdition(value: unknown): Edition | undefined {
  return EDITIONS.find((edition) => String(edition) === value);
}

export function editionOf(manifest: Manifest): Edition {
  const written = packageField(manifest, 'edition') ?? '2015';
  const edition = asEdition(written);
  if (edition) return edition;
  throw new ManifestError(manifest.path, `has an edition that is not one of "${EDITIONS.join('", "')}"`);
}

export function crateName(name: string): string {
  return name.replaceAll('-', '_');
}

export function runsOnHost(target: Target): boolean {
  return target.kind === 'build' || target.isProcMacro;
}

function firstFile({ files, folder }: Manifest, candidates: readonly string[]): string | undefined {
  return candidates.map((candidate) => pathFrom(folder, candidate)).find((path) => files.isFile(path));
}

export function buildScriptOf(manifest: Manifest): string | undefined {
  const build = at(manifest.package, 'build');
  if (build === false) return undefined;
  return typeof build === 'string' ? pathFrom(manifest.folder, build) : firstFile(manifest, ['build.rs']);
}

function makeTarget(pkg: Package, manifest: Manifest, kind: TargetKind, { name, path, table }: Root): Target {
  return {
    package: pkg,
    kind,
    name,
    path,
    edition: asEdition(at(table, 'edition')) ?? editionOf(manifest),
    isProcMacro:
      kind === 'lib' && (at(table, 'proc-macro') === true || asStrings(at(table, 'crate-type')).includes('proc-macro')),
    requiredFeatures: kind === 'lib' ? [] : asStrings(at(table, 'required-features')),
    hasHarness: at(table, 'harness') !== false,
  };
}

export function discoverLibrary(pkg: Package, manifest: Manifest): Target | undefined {
  const table = asTable(manifest.toml.lib);
  if (!table && (at(manifest.package, 'autolib') === false || !firstFile(manifest, ['src/lib.rs']))) return undefined;
  const name = crateName(asString(at(table, 'name')) ?? pkg.name);
  const written = asString(at(table, 'path'));
  const legacy = written === undefined && editionOf(manifest) === 2015 ? ['src/lib.rs', `src/${name}.rs`] : [];
  const path = firstFile(manifest, legacy) ?? pathFrom(manifest.folder, written ?? 'src/lib.rs');
  return makeTarget(pkg, manifest, 'lib', { name, path, table });
}

function inferredRoots(pkg: Package, manifest: Manifest, kind: ListedKind): Root[] {
  const { files } = manifest;
  const folder = pathFrom(manifest.folder, FOLDERS[kind]);
  const roots = files.list(folder).flatMap((entry) => {
    const root = entry.endsWith('.rs')
      ? { name: entry.slice(0, -'.rs'.length), path: `${folder}/${entry}` }
      : { name: entry, path: `${folder}/${entry}/main.rs` };
    return !entry.startsWith('.') && files.isFile(root.path) ? [root] : [];
  });
  const main = kind === 'bin' ? firstFile(manifest, ['src/main.rs']) : undefined;
  return main === undefined ? roots : [{ name: pkg.name, path: main }, ...roots];
}

/** Where the 2015 edition also looks for a listed target that has no path. */
function legacyPaths(kind: ListedKind, name: string, hasLibrary: boolean): string[] {
  if (kind === 'bin') return [...(hasLibrary ? [] : [`src/${name}.rs`]), 'src/main.rs', 'src/bin/main.rs'];
  return kind === 'bench' && name === 'bench' ? ['src/bench.rs'] : [];
}

function rootsOf(pkg: Package, manifest: Manifest, kind: ListedKind, hasLibrary: boolean): Root[] {
  const is2015 = editionOf(manifest) === 2015;
  const inferred = inferredRoots(pkg, manifest, kind);
  const inferredPaths = new Map(inferred.map((root) => [root.name, root.path]));
  const listed = asTables(manifest.toml[kind]).map((table): Root => {
    const name = asString(table.name) ?? pkg.name;
    const written = asString(table.path);
    if (written !== undefined) return { name, path: pathFrom(manifest.folder, written), table };
    const found = inferredPaths.get(name) ?? firstFile(manifest, is2015 ? legacyPaths(kind, name, hasLibrary) : []);
    return { name, path: found ?? pathFrom(manifest.folder, `${FOLDERS[kind]}/${name}.rs`), table };
  });
  const isAutomatic = at(manifest.package, AUTO_KEYS[kind]) ?? !(is2015 && manifest.toml[kind] !== undefined);
  if (isAutomatic === false) return listed;
  const names = new Set(listed.map((root) => root.name));
  const paths = new Set(listed.filter((root) => root.table?.path !== undefined).map((root) => root.path));
  return [...listed, ...inferred.filter((root) => !names.has(root.name) && !paths.has(root.path))];
}

/** The binaries, tests, examples and benches, by Cargo's rules of discovery. */
export function discoverOtherTargets(pkg: Package, manifest: Manifest, hasLibrary: boolean): Target[] {
  return (['bin', 'test', 'example', 'bench'] as const).flatMap((kind) =>
    rootsOf(pkg, manifest, kind, hasLibrary).map((root) => makeTarget(pkg, manifest, kind, root)),
  );
}

export function buildScriptTarget(pkg: Package, manifest: Manifest): Target | undefined {
  if (pkg.buildScript === undefined) return undefined;
  const name = `build-script-${pkg.buildScript.replace(/^.*\/|\.rs$/g, '')}`;
  return makeTarget(pkg, manifest, 'build', { name, path: pkg.buildScript });
}
