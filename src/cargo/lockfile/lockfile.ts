// `Cargo.lock`: which version of each package a workspace is built with, and which of them depends on which.
import { groupBy, once } from '../../base/collections.js';
import { asString, asStrings, asTables, at, type Table } from '../manifest/toml.js';

export interface LockEntry {
  readonly name: string;
  readonly version: string;
  /** Undefined for a member or a path dependency. */
  readonly source: string | undefined;
  /** The SHA-256 of a registry package's archive. */
  readonly checksum: string | undefined;
  /** False for a version that the repository's lockfile lacks, and that Cargo would choose today. */
  readonly isPinned: boolean;
  dependencies(): readonly LockEntry[];
}

/** The entries for each package name. Empty where there is no readable lockfile. */
export type Lockfile = ReadonlyMap<string, readonly LockEntry[]>;

export function lockedId({ name, version, source }: Pick<LockEntry, 'name' | 'version' | 'source'>): string {
  return source === undefined ? `${name} ${version}` : `${name} ${version} (${source})`;
}

export function isRegistrySource(source: string | undefined): boolean {
  return source !== undefined && !source.startsWith('git+');
}

export function entriesIn(lockfile: Lockfile): LockEntry[] {
  return [...lockfile.values()].flat();
}

/** The entry of a package of the repository, whose version may have been raised since it was locked. */
export function localEntry(lockfile: Lockfile, name: string, version: string): LockEntry | undefined {
  const entries = (lockfile.get(name) ?? []).filter((entry) => entry.source === undefined);
  return entries.length === 1 ? entries[0] : entries.find((entry) => entry.version === version);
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
    const source = asString(table.source);
    const checksum = asString(table.checksum ?? at(toml.metadata, `checksum ${lockedId({ name, version, source })}`));
    const references = typeof table.replace === 'string' ? [table.replace] : asStrings(table.dependencies);
    const dependencies = once(() => references.flatMap((reference) => referenced(reference) ?? []));
    return [{ name, version, source, checksum: checksum?.match(/^[0-9a-f]{64}$/)?.[0], isPinned: true, dependencies }];
  });
  const lockfile: Lockfile = groupBy(entries, (entry) => entry.name);
  return lockfile;
}
