// Finds and merges the repository's Cargo configuration files as Cargo does when it runs in a workspace's folder
// (the Cargo Book, "Configuration"): a nearer file wins over one further up, a file wins over those that it includes,
// and lists are joined.
import type { FileTree } from '../../source/snapshot.js';
import {
  asString,
  asStrings,
  asTable,
  at,
  entriesOf,
  folderOf,
  foldersUpFrom,
  ManifestError,
  pathFrom,
  readToml,
  type Table,
} from '../manifest/toml.js';

export interface ConfigFiles {
  /** All of them as one table, whose paths are from the root of the repository. */
  readonly merged: Table;
  /** The files that Cargo finds by itself, the furthest first. */
  readonly found: readonly string[];
  /** Those, and every file that they include, whether or not it exists. */
  readonly paths: readonly string[];
  readonly unreadable: readonly ManifestError[];
}

/** Of the two, Cargo reads only the first that exists. */
const NAMES = ['.cargo/config', '.cargo/config.toml'];

function merge(lower: unknown, higher: unknown): unknown {
  if (Array.isArray(lower) && Array.isArray(higher)) return [...(lower as unknown[]), ...(higher as unknown[])];
  const [below, above] = [asTable(lower), asTable(higher)];
  if (!below || !above) return higher;
  const merged = new Map(Object.entries(below));
  for (const [key, value] of Object.entries(above)) merged.set(key, merge(merged.get(key), value));
  return Object.fromEntries(merged);
}

function mapValues(table: unknown, change: (value: unknown) => unknown): Table {
  return Object.fromEntries(entriesOf(table).map(([key, value]) => [key, change(value)]));
}

/** A relative path starts at the folder above the one that holds the file. */
function withRootedPaths(toml: Table, file: string): Table {
  const base = pathFrom(file, '../..');
  const rooted =
    (key: string) =>
    (table: unknown): unknown => {
      const written = asString(at(table, key));
      return written === undefined ? table : { ...asTable(table), [key]: pathFrom(base, written) };
    };
  return {
    ...toml,
    paths: asStrings(toml.paths).map((written) => pathFrom(base, written)),
    source: mapValues(toml.source, rooted('directory')),
    patch: mapValues(toml.patch, (patches) => mapValues(patches, rooted('path'))),
  };
}

export function readConfigFiles(files: FileTree, workspaceFolder: string): ConfigFiles {
  const found = foldersUpFrom(workspaceFolder)
    .toReversed()
    .flatMap((folder) => NAMES.map((name) => pathFrom(folder, name)).find((path) => files.isFile(path)) ?? []);
  const paths = new Set<string>();
  const unreadable: ManifestError[] = [];
  const layersOf = (file: string, isOptional: boolean): Table[] => {
    if (paths.has(file)) return [];
    paths.add(file);
    if (isOptional && files.read(file).kind === 'missing') return [];
    const toml = readToml(files, file);
    if (toml instanceof ManifestError) {
      unreadable.push(toml);
      return [];
    }
    const included = [toml.include].flat().flatMap((entry: unknown) => {
      const written = asString(entry) ?? asString(at(entry, 'path'));
      return written === undefined ? [] : layersOf(pathFrom(folderOf(file), written), at(entry, 'optional') === true);
    });
    return [...included, withRootedPaths(toml, file)];
  };
  const layers: unknown[] = found.flatMap((file) => layersOf(file, false));
  return { merged: asTable(layers.reduce(merge, {})) ?? {}, found, paths: [...paths], unreadable };
}
