import { groupBy, once } from '../../base/collections.js';
import { asString, asStrings, asTables, type Table } from '../manifest/toml.js';

export interface LockEntry {
  readonly name: string;
  readonly version: string;
  /** Undefined for a member or a path dependency. */
  readonly source: string | undefined;
  dependencies(): readonly LockEntry[];
}

/** The entries for each package name. Empty where there is no readable lockfile. */
export type Lockfile = ReadonlyMap<string, readonly LockEntry[]>;

export function lockedId({ name, version, source }: LockEntry): string {
  return source === undefined ? `${name} ${version}` : `${name} ${version} (${source})`;
}

export function isRegistrySource(source: string | undefined): boolean {
  return source !== undefined && !source.startsWith('git+');
}

function withoutCommit(source: string | undefined): string | undefined {
  return source?.replace(/#.*/, '');
}

/** Reads versions 1 to 4, which differ in how much of `name version (source)` a reference spells out. */
export function parseLockfile(toml: Table): Lockfile {
  const referenced = (reference: string): LockEntry | undefined => {
    const [, name = '', version, source] = /^(\S+)(?: (\S+))?(?: \((.*)\))?$/.exec(reference) ?? [];
    const candidates = (lockfile.get(name) ?? []).filter((entry) => version === undefined || entry.version === version);
    if (candidates.length === 1) return candidates[0];
    return candidates.find((entry) => withoutCommit(entry.source) === withoutCommit(source));
  };
  const entries = [...asTables([toml.root]), ...asTables(toml.package)].flatMap((table): LockEntry[] => {
    const { name, version } = table;
    if (typeof name !== 'string' || typeof version !== 'string') return [];
    const references = typeof table.replace === 'string' ? [table.replace] : asStrings(table.dependencies);
    const dependencies = once(() => references.flatMap((reference) => referenced(reference) ?? []));
    return [{ name, version, source: asString(table.source), dependencies }];
  });
  const lockfile: Lockfile = groupBy(entries, (entry) => entry.name);
  return lockfile;
}
