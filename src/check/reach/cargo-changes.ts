// Whether Cargo builds a workspace as it did at the base. Features are unified across a whole workspace, so any change
// to a manifest, the lockfile, the configuration or a vendored package reaches all its crates, unless it is on the short
// lists of harmless ones here.
import { isDeepStrictEqual } from 'node:util';
import { entriesIn, lockedId } from '../../cargo/lockfile/lockfile.js';
import { asTable, at, folderOf, isWithin, ManifestError, readToml, type Table } from '../../cargo/manifest/toml.js';
import type { Package, Target, Workspace } from '../../cargo/model.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import type { Snapshot } from '../../source/snapshot.js';
import type { Change } from '../diff/change.js';
import type { Unit } from '../trees/tree.js';

const CARGO_FILE = /(?:^|\/)(?:Cargo\.(?:toml|lock)|\.cargo\/config(?:\.toml)?)$/;

/** Keys of `[package]` that are only for a registry's pages. */
const DESCRIPTIVE = `authors categories description documentation homepage keywords license license-file readme repository`;
/** These tables are compared target by target. */
const TARGET_TABLES = ['bin', 'example', 'test', 'bench'];

export function isCargoFile(path: string): boolean {
  return CARGO_FILE.test(path);
}

/** Whether the change can alter the builds of every crate in this workspace of head. */
export function changesAllBuilds(change: Change, workspace: Workspace): boolean {
  const old = change.base().workspaces.find(({ manifestPath }) => manifestPath === workspace.manifestPath);
  if (!old) return true;
  const { paths } = change.lines;
  const both = [old, workspace];
  if (both.some((it) => it.config().paths.some((path) => paths.has(path)))) return true;
  const vendorFolders = both.flatMap((it) => it.vendorFolders);
  if ([...paths].some((path) => vendorFolders.some((folder) => isWithin(path, folder)))) return true;
  if (both.some(({ lockfilePath }) => paths.has(lockfilePath ?? '')) && lockText(old) !== lockText(workspace))
    return true;
  const [before = [], after = []] = both.map(packagesOf);
  if (!isDeepStrictEqual(before.map(layoutOf).sort(), after.map(layoutOf).sort())) return true;
  const manifests = new Set([workspace.manifestPath, ...after.map(({ manifestPath }) => manifestPath)]);
  // A path dependency inherits from the root of its own workspace, which may be any manifest that has one.
  const hasOutsiders = after.length > workspace.members.length;
  return [...paths].some((path) => {
    if (!/(?:^|\/)Cargo\.toml$/.test(path) || !(manifests.has(path) || hasOutsiders)) return false;
    const [was, is] = [change.lines.base, change.head.snapshot].map((files) => meaningOf(files, path));
    return manifests.has(path) ? !isDeepStrictEqual(was, is) : !isDeepStrictEqual(was?.workspace, is?.workspace);
  });
}

/** Whether Cargo builds this one crate differently, in a workspace that is otherwise built as before. */
export function changesTarget(change: Change, unit: Unit): boolean {
  const old = change.counterpart(unit);
  return !old || old.isChecked !== unit.isChecked || targetText(old.target) !== targetText(unit.target);
}

function targetText({ kind, path, edition, isProcMacro, requiredFeatures, hasHarness }: Target): string {
  return JSON.stringify([kind, path, edition, isProcMacro, requiredFeatures, hasHarness]);
}

/** The members, the patches, and the path dependencies of either. */
function packagesOf({ members, checked, patched }: Workspace): Package[] {
  const roots = [...members, ...checked, ...patched];
  const targets = roots.flatMap((pkg) => pkg.targets);
  const below = new Set(targets.map(packagesBelow));
  return [...new Set([...roots, ...[...below].flatMap((packages) => [...packages])])];
}

/** What the mere presence of a file can change about a package. */
function layoutOf({ manifestPath, buildScript, targets }: Package): string {
  return JSON.stringify([folderOf(manifestPath), buildScript, targets.find(({ kind }) => kind === 'lib')?.path]);
}

/** The same in every version of the lockfile's format. */
function lockText(workspace: Workspace): string {
  return entriesIn(workspace.lockfile())
    .map((entry) => [lockedId(entry), entry.checksum, ...entry.dependencies().map(lockedId).sort()].join())
    .sort()
    .join('\n');
}

/** The manifest without its harmless parts. Undefined if it cannot be read. */
function meaningOf(files: Snapshot, path: string): Table | undefined {
  const toml = readToml(files, path);
  if (toml instanceof ManifestError) return undefined;
  const bare = (table: unknown): Table | undefined =>
    asTable(table) && {
      ...omit(table, DESCRIPTIVE.split(' ')),
      metadata: at(table, 'metadata', 'rust-coherence'),
    };
  const lints = (table: unknown): Table => ({
    inherits: at(table, 'lints', 'workspace'),
    cfgs: at(table, 'lints', 'rust', 'unexpected-cfgs', 'check-cfg'),
  });
  return {
    ...omit(toml, [...TARGET_TABLES, 'badges']),
    package: bare(toml.package),
    lints: lints(toml),
    workspace: asTable(toml.workspace) && {
      ...bare(toml.workspace),
      package: bare(at(toml.workspace, 'package') ?? {}),
      lints: lints(toml.workspace),
    },
  };
}

function omit(table: unknown, keys: readonly string[]): Table {
  return Object.fromEntries(Object.entries(asTable(table) ?? {}).filter(([key]) => !keys.includes(key)));
}
