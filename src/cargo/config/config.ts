// What the repository's Cargo configuration and profiles change about every build of a workspace.
import type { Manifest } from '../manifest/manifest.js';
import { patchesIn, type Patch } from '../manifest/patches.js';
import { asString, asStrings, at, entriesOf, type Table } from '../manifest/toml.js';
import type { Problem } from '../model.js';
import { readConfigFiles } from './config-files.js';
import { parseRustflags, type Rustflags } from './rustflags.js';
import { SourceMap } from './source-map.js';

export interface CargoConfig {
  /** Every file that it is read from, or would be if an optional `include` existed. */
  readonly paths: readonly string[];
  /** The files that Cargo would miss when run at the root of the repository, the furthest first. */
  readonly filesBelowRoot: readonly string[];
  readonly problems: readonly Problem[];
  readonly sources: SourceMap;
  readonly patches: readonly Patch[];
  /** The folders in `paths`, whose packages stand in for every version of their names. */
  readonly overrides: readonly string[];
  /** They apply where no table of `platformFlags` does. */
  readonly buildFlags: Rustflags;
  /** By a triple or `cfg(...)`. All that match a platform apply. */
  readonly platformFlags: ReadonlyMap<string, Rustflags>;
  /** Cargo refuses to merge a list into a `build.rustflags` that is a string. */
  readonly hasFlagsInOneString: boolean;
  /** Whether it may set cfgs that were not read. */
  readonly isPartial: boolean;
  /** `build.target`: what a command without `--target` builds for. */
  readonly defaultTargets: readonly string[];
  /** The profiles that set `debug-assertions`, and to what. */
  readonly debugAssertions: ReadonlyMap<string, boolean>;
  readonly mayAbortOnPanic: boolean;
  /** `resolver.incompatible-rust-versions`, where it is set. */
  readonly prefersCompatibleVersions: boolean | undefined;
}

/** A table for a `links` library replaces that library's build script, and can set cfgs in its place. */
function overridesBuildScript(merged: Table): boolean {
  return entriesOf(merged.target).some(([, table]) => entriesOf(table).some(([, links]) => at(links, 'rustc-cfg')));
}

export function readConfig(root: Manifest): CargoConfig {
  const { merged, found, paths, unreadable } = readConfigFiles(root.files, root.folder);
  const buildFlags = parseRustflags(at(merged, 'build', 'rustflags'));
  const platformFlags = entriesOf(merged.target)
    .map(([key, table]) => [key, parseRustflags(at(table, 'rustflags'))] as const)
    .filter(([, flags]) => flags.words.length > 0);
  // The configuration comes last, since it wins over the manifest.
  const profiles = [root.toml, merged].flatMap((toml) => entriesOf(toml.profile));
  const debugAssertions = profiles.flatMap(([name, profile]) => {
    const value = at(profile, 'debug-assertions');
    return typeof value === 'boolean' ? [[name, value] as const] : [];
  });
  const incompatible = asString(at(merged, 'resolver', 'incompatible-rust-versions'));
  return {
    paths,
    filesBelowRoot: found.filter((path) => !path.startsWith('.cargo/')),
    problems: unreadable.map(({ file, problem }) => ({ file, reason: `the Cargo configuration ${problem}` })),
    sources: new SourceMap(merged),
    patches: patchesIn(merged, ''),
    overrides: asStrings(merged.paths),
    buildFlags,
    platformFlags: new Map(platformFlags),
    hasFlagsInOneString: typeof at(merged, 'build', 'rustflags') === 'string',
    isPartial:
      unreadable.length > 0 ||
      overridesBuildScript(merged) ||
      buildFlags.isPartial ||
      platformFlags.some(([, flags]) => flags.isPartial),
    defaultTargets: asStrings([at(merged, 'build', 'target')].flat()),
    debugAssertions: new Map(debugAssertions),
    mayAbortOnPanic: profiles.some(([, profile]) => at(profile, 'panic') === 'abort'),
    prefersCompatibleVersions: incompatible === undefined ? undefined : incompatible === 'fallback',
  };
}

/** Whether the flags of some platform have one of these `-C` options. */
export function hasCodegenOption({ buildFlags, platformFlags }: CargoConfig, ...names: string[]): boolean {
  return [buildFlags, ...platformFlags.values()].some(({ codegen }) => names.some((name) => codegen.has(name)));
}
