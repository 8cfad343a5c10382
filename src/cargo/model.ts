// Workspaces, packages, targets and dependencies, in Cargo's terms.
import type { Caches } from '../base/caches.js';
import type { Severity } from '../base/severity.js';
import type { Condition } from '../cfg/condition.js';
import type { FileTree } from '../source/snapshot.js';
import type { CargoConfig } from './config/config.js';
import type { LockEntry, Lockfile } from './lockfile/lockfile.js';
import type { DeclaredDependency } from './manifest/declared-dependencies.js';

export type Edition = 2015 | 2018 | 2021 | 2024;

export type TargetKind = 'lib' | 'bin' | 'test' | 'example' | 'bench' | 'build';

/** One crate of a package. */
export interface Target {
  readonly package: Package;
  readonly kind: TargetKind;
  /** As Cargo spells it; a library's has `_` for `-`. */
  readonly name: string;
  /** The root file, in `package.files`. */
  readonly path: string;
  readonly edition: Edition;
  readonly isProcMacro: boolean;
  readonly requiredFeatures: readonly string[];
  /** False with `harness = false`: a test build then has `cfg(test)`, but drops `#[test]` functions. */
  readonly hasHarness: boolean;
}

export interface Package {
  /** Unique in one tree. */
  readonly id: string;
  readonly name: string;
  readonly version: string;
  /** `repository`: a member or path dependency. `external`: from a registry, git or a vendor folder. */
  readonly origin: 'repository' | 'external';
  /** For a repository package, the snapshot itself. */
  readonly files: FileTree;
  readonly manifestPath: string;
  readonly isPublished: boolean;
  readonly rustVersion: string | undefined;
  /** With the implicit features of optional dependencies. */
  readonly features: ReadonlyMap<string, readonly string[]>;
  readonly dependencies: readonly Dependency[];
  /** An external package has only its library. Another that is no member also has its build script. */
  readonly targets: readonly Target[];
  readonly settings: Settings;
  /** An external package has one too, though it is not among its targets. */
  readonly buildScript: string | undefined;
  /** The cfg names in the `check-cfg` of its lints. */
  readonly declaredCfgs: ReadonlySet<string>;
  /** Those of the workspace that it is built in. Two workspaces never share a package object. */
  readonly caches: Caches;
  /** For a package in a vendor folder of the repository, the folder that `files` shows. */
  readonly vendorFolder: string | undefined;
  /** That of the workspace that it is built in. */
  readonly config: CargoConfig;
  /** Its entry in the workspace's lockfile. */
  locked(): LockEntry | undefined;
}

export interface Dependency extends DeclaredDependency {
  readonly platform: Condition;
  /** The package, if it is in the repository. Reads nothing outside it. */
  inRepository(): Package | undefined;
  /** The lockfile's entry, if the package is outside the repository. */
  locked(): LockEntry | undefined;
  /** Reads the package's manifest on first use. */
  resolve(): ResolvedDependency;
}

export type ResolvedDependency =
  | { readonly kind: 'read'; readonly package: Package }
  | {
      readonly kind: 'unknown';
      /** Equal for two dependencies only if they are certainly one package. */
      readonly id: string;
      /** The locked version, or else the least that the requirement allows, where either is known. */
      readonly version: string | undefined;
      /** Whether Cargo would download it for some build. */
      readonly isFetchable: boolean;
      readonly release: PackageRelease;
    };

/** What is known of which release a dependency is, with or without its source. */
export interface PackageRelease {
  readonly name: string;
  /** False for a path or git dependency, whose code may differ from the release of its number. */
  readonly isFromRegistry: boolean;
  /** Undefined where only `requirement` is known. */
  readonly version: string | undefined;
  readonly requirement: string | undefined;
  readonly locked: LockEntry | undefined;
  /** Features that it has wherever its dependent can name it. It may have more. */
  readonly features: readonly string[];
}

/** An entry of the `macros` setting. In names and paths, `{}` is the name of the macro's item. */
export interface DescribedMacro {
  readonly implements: readonly string[];
  readonly declares: readonly string[];
  readonly keepsItem: boolean;
}

/** A crate that a target can name. */
export interface Extern {
  /** The name in source code. */
  readonly name: string;
  readonly packageName: string;
  readonly when: Condition;
  resolve(): ResolvedDependency;
}

export interface Settings {
  readonly rules: Readonly<Partial<Record<string, Severity | 'off'>>>;
  /** Undefined while the default platforms are checked. */
  readonly targets: readonly string[] | undefined;
  /** The `build.target` of the Cargo configuration, which joins the default platforms. */
  readonly configuredTargets: readonly string[];
  /** Groups of features, of which a supported build has at most one each. */
  readonly exclusiveFeatures: readonly (readonly string[])[];
  /** Whether `ignore` covers this path, which is relative to the repository root. */
  ignores(path: string): boolean;
  /** By path, such as `shop_derive::Record`. */
  readonly macros: ReadonlyMap<string, DescribedMacro>;
  /** Each setting as written, one line per entry, for showing what a change adds. */
  readonly written: readonly { readonly file: string; readonly text: string }[];
}

export interface Workspace {
  readonly manifestPath: string;
  readonly lockfilePath: string | undefined;
  /**
   * The packages to check: all the members, or those at or below the path that was asked for, and the repository's other
   * packages that they are built on, unless another workspace checks those as its members.
   */
  readonly checked: readonly Package[];
  readonly members: readonly Package[];
  /** What a plain `cargo check` selects. */
  readonly defaultMembers: readonly Package[];
  /** Members, path dependencies and configuration files that could not be read. */
  readonly problems: readonly Problem[];
  /** Resolver 3 unifies features as 2 does. */
  readonly resolver: 1 | 2;
  /** The packages of the repository on which `[patch]` or `[replace]` can make an external package depend. */
  readonly patched: ReadonlySet<Package>;
  /** The folders of the repository in which the sources of external packages are looked for. */
  readonly vendorFolders: readonly string[];
  /** All that is remembered about its packages and builds, so that dropping the workspace frees it. */
  readonly caches: Caches;
  config(): CargoConfig;
  /** Where it lags behind the manifests, it is brought up to date as far as that is possible. */
  lockfile(): Lockfile;
  /** As the repository has it. Unlike `lockfile`, this never asks a registry. */
  writtenLockfile(): Lockfile;
  /** The package that a lockfile entry stands for, if its source is there. */
  open(entry: LockEntry): Package | undefined;
  /** Whether `open` downloads what is not there. */
  readonly downloads: boolean;
  /** Whether `open` has already read it. */
  isOpen(entry: LockEntry): boolean;
  /** Whether its source is there or may be downloaded. Asking downloads nothing. */
  mayOpen(entry: LockEntry): boolean;
  /** A hint that these are about to be opened, so that they can be downloaded together. */
  prefetch(entries: readonly LockEntry[]): void;
}

export interface Problem {
  readonly file: string;
  /** A clause that can stand alone: "the manifest is not valid TOML (line 3: …)". */
  readonly reason: string;
}
