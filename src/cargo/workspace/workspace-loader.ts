// Loads one workspace: finds its members as Cargo does, and links each dependency to a package on first use.
import { Caches } from '../../base/caches.js';
import { cached, once } from '../../base/collections.js';
import { DEFAULT_SOURCE } from '../../source/cargo/source-ids.js';
import type { DependencyStore, LockedPackage } from '../../source/snapshot.js';
import { readConfig, type CargoConfig } from '../config/config.js';
import { localEntry, lockedId, parseLockfile, type LockEntry, type Lockfile } from '../lockfile/lockfile.js';
import { updatedLockfile } from '../lockfile/update.js';
import { declaredDependencies, type DeclaredDependency } from '../manifest/declared-dependencies.js';
import { isExcluded, workspaceRootOf, type Manifest } from '../manifest/manifest.js';
import { readPackage } from '../manifest/package.js';
import { patchesIn, type Patch } from '../manifest/patches.js';
import { DEFAULT_SETTINGS, readSettings } from '../manifest/settings.js';
import { editionOf } from '../manifest/targets.js';
import {
  asString,
  at,
  attempt,
  folderOf,
  isOutside,
  isWithin,
  ManifestError,
  pathFrom,
  readToml,
} from '../manifest/toml.js';
import type { Package, Problem, Settings, Workspace } from '../model.js';
import { findPatch, linkDependency, writtenEntry, type PackageSources } from './dependency.js';
import { findDownloaded } from './external.js';
import { listedFolders } from './member-globs.js';
import { chooseFromRegistries } from './registry-versions.js';
import { Vendor } from './vendor.js';
import { chooseVendored } from './vendored-versions.js';

function problemOf(error: ManifestError): Problem {
  return { file: error.file, reason: `the manifest ${error.problem}` };
}

function resolverOf(root: Manifest): number {
  const stated = asString(at(root.workspace, 'resolver') ?? at(root.package, 'resolver'));
  if (stated !== undefined) return Number(stated);
  return root.package ? { 2015: 1, 2018: 1, 2021: 2, 2024: 3 }[editionOf(root)] : 1;
}

/** Gives out one object for each package that the workspace's builds use. */
export class WorkspaceLoader implements PackageSources {
  readonly patches: readonly Patch[];
  /** By folder. */
  readonly members = new Map<string, Package>();
  readonly broken: ManifestError[] = [];
  readonly folder: string;
  readonly vendor: Vendor;
  readonly config: CargoConfig;
  private readonly caches = new Caches();
  private readonly packages = new Map<string, Package | null>();
  private readonly externals = new Map<LockEntry, Package | null>();
  private readonly lockfilePath: string;
  private readonly defaultFolders: readonly string[] | undefined;

  /** @throws ManifestError if the root's own package is broken. */
  constructor(
    private readonly root: Manifest,
    manifestFolders: () => readonly string[],
    private readonly store: DependencyStore,
    private readonly ruleNames: readonly string[],
  ) {
    this.folder = root.folder;
    this.config = readConfig(root);
    this.vendor = new Vendor(root.files, this.config.sources, root.folder);
    this.lockfilePath = pathFrom(root.folder, 'Cargo.lock');
    if (root.package) this.packages.set(root.folder, this.readFromRepository(root));
    this.patches = [...this.overrides(), ...this.config.patches, ...patchesIn(root.toml, root.folder)];
    this.findMembers(listedFolders(root, 'members', manifestFolders));
    const hasDefaults = at(root.workspace, 'default-members') !== undefined;
    this.defaultFolders = hasDefaults
      ? listedFolders(root, 'default-members', manifestFolders)
      : root.package && [root.folder];
  }

  readonly writtenLockfile = once((): Lockfile => {
    const toml = readToml(this.root.files, this.lockfilePath);
    return parseLockfile(toml instanceof ManifestError ? {} : toml);
  });

  readonly lockfile = once((): Lockfile => {
    const written = this.writtenLockfile();
    const isVendored = this.config.sources.directoryFor(DEFAULT_SOURCE) !== undefined;
    const hasFolders = this.config.sources.directories.length > 0;
    const unlocked = hasFolders || this.downloads ? this.unlockedDependencies() : [];
    if (unlocked.length === 0) return written;
    const packages = this.repositoryPackages();
    const chosen =
      (isVendored ? undefined : chooseFromRegistries(packages, unlocked, this, this.store)) ??
      (hasFolders ? chooseVendored(packages, this) : undefined);
    return chosen ? updatedLockfile(written, chosen) : written;
  });

  private get downloads(): boolean {
    return this.store.prefetch !== undefined;
  }

  get prefersCompatibleVersions(): boolean {
    return this.config.prefersCompatibleVersions ?? resolverOf(this.root) === 3;
  }

  isMember(pkg: Package): boolean {
    return this.members.has(folderOf(pkg.manifestPath));
  }

  private readonly settings = once((): Settings => {
    const defaults = { ...DEFAULT_SETTINGS, configuredTargets: this.config.defaultTargets };
    return readSettings(this.root, 'workspace', defaults, this.ruleNames, () =>
      // A member that could not be read may have any feature.
      this.broken.length > 0 ? undefined : [...this.members.values()].flatMap((pkg) => [...pkg.features.keys()]),
    );
  });

  /** The members at or below these folders. */
  membersIn(asked: readonly string[]): Package[] {
    return [...this.members].filter(([folder]) => asked.some((above) => isWithin(folder, above))).map(([, pkg]) => pkg);
  }

  /**
   * `checkedMembers` are the manifests of the members that any workspace checks.
   * @throws InputError for bad settings.
   */
  workspace(
    asked: readonly string[],
    checkedMembers: ReadonlySet<string>,
    skipped: readonly ManifestError[],
  ): Workspace {
    const { root } = this;
    const members = [...this.members.values()];
    const patched = new Set(this.patchFolders().flatMap((folder) => this.packageIn(folder) ?? []));
    const others = this.repositoryPackages().filter(
      ({ manifestPath }) =>
        !this.members.has(folderOf(manifestPath)) &&
        !checkedMembers.has(manifestPath) &&
        asked.some((above) => isWithin(manifestPath, above)),
    );
    const checked = [...this.membersIn(asked), ...others];
    // Settings are read on first use, and bad ones must stop the run even if no crate needs checking.
    this.settings();
    checked.forEach((pkg) => pkg.settings);
    return {
      manifestPath: root.path,
      lockfilePath: root.files.isFile(this.lockfilePath) ? this.lockfilePath : undefined,
      checked,
      members,
      defaultMembers: this.defaultFolders?.flatMap((folder) => this.members.get(folder) ?? []) ?? members,
      problems: [...[...this.broken, ...skipped].map(problemOf), ...this.config.problems],
      resolver: resolverOf(root) === 1 ? 1 : 2,
      patched,
      vendorFolders: this.vendor.folders,
      caches: this.caches,
      config: () => this.config,
      lockfile: this.lockfile,
      writtenLockfile: this.writtenLockfile,
      open: (entry) => this.open(entry),
      downloads: this.downloads,
      isOpen: (entry) => !!this.externals.get(entry),
      mayOpen: (entry) => this.toDownload([entry]).some((it) => this.store.canDownload?.(it)) || !!this.open(entry),
      prefetch: (entries) => this.prefetch(entries),
    };
  }

  patchFor(declared: DeclaredDependency): Package | undefined {
    return findPatch(declared, this, () => undefined);
  }

  packageIn(folder: string): Package | undefined {
    if (isOutside(folder)) return undefined;
    const read = (): Package | null => {
      const manifest = this.root.tree.in(folder);
      const pkg = manifest instanceof ManifestError ? manifest : attempt(() => this.readFromRepository(manifest));
      if (!(pkg instanceof ManifestError)) return pkg;
      this.broken.push(pkg);
      return null;
    };
    return cached(this.packages, folder, read) ?? undefined;
  }

  open(entry: LockEntry, neighbours?: () => LockEntry[]): Package | undefined {
    const { name, source } = entry;
    if (source === undefined)
      return this.repositoryPackages().find((pkg) => pkg.name === name && pkg.locked() === entry);
    return cached(this.externals, entry, () => this.readExternal(entry, source, neighbours) ?? null) ?? undefined;
  }

  prefetch(entries: readonly LockEntry[]): void {
    this.store.prefetch?.(this.toDownload(entries));
  }

  private toDownload(entries: readonly LockEntry[]): LockedPackage[] {
    return [...new Set(entries)]
      .flatMap(({ source, ...entry }) => (source === undefined ? [] : { ...entry, source }))
      .filter((locked) => !this.vendor.find(locked));
  }

  private readExternal(entry: LockEntry, source: string, neighbours?: () => LockEntry[]): Package | undefined {
    const locked = { ...entry, source };
    const vendored = this.vendor.find(locked);
    const downloaded = vendored ? undefined : this.store.open(locked, () => this.toDownload(neighbours?.() ?? []));
    const manifest = downloaded ? findDownloaded(locked, downloaded) : vendored?.manifest;
    if (!manifest) return undefined;
    const pkg = attempt(() =>
      readPackage(manifest, {
        origin: 'external',
        caches: this.caches,
        config: this.config,
        vendorFolder: vendored?.folder,
        isMember: () => false,
        id: () => `${lockedId(entry)} for ${this.root.path}`,
        settings: () => DEFAULT_SETTINGS,
        locked: () => entry,
        link: (owner, declared) => linkDependency(owner, declared, this),
      }),
    );
    return pkg instanceof ManifestError ? undefined : pkg;
  }

  private readFromRepository(manifest: Manifest): Package {
    const isMember = (): boolean => this.members.has(manifest.folder);
    // A package that is no member follows the root package, since a root with no `[workspace]` has no other settings.
    const inherited = (): Settings =>
      isMember()
        ? this.settings()
        : { ...(this.members.get(this.folder)?.settings ?? this.settings()), exclusiveFeatures: [] };
    return readPackage(manifest, {
      origin: 'repository',
      caches: this.caches,
      config: this.config,
      isMember,
      id: () => (isMember() ? manifest.path : `${manifest.path} for ${this.root.path}`),
      settings: (pkg) => readSettings(manifest, 'package', inherited(), this.ruleNames, () => [...pkg.features.keys()]),
      locked: (pkg) => localEntry(this.lockfile(), pkg.name, pkg.version),
      link: (owner, declared) => linkDependency(owner, declared, this),
    });
  }

  /** The members, the patches, and the path dependencies of either. */
  private repositoryPackages(): Package[] {
    return [...this.packages.values()].filter((pkg) => pkg !== null);
  }

  /** Of a package that is no member, Cargo locks an optional dependency only if it is used. */
  private unlockedDependencies(): DeclaredDependency[] {
    return this.repositoryPackages().flatMap((pkg) =>
      pkg.dependencies.filter(
        (dependency) =>
          (this.isMember(pkg) || !dependency.isOptional) &&
          dependency.source.kind !== 'path' &&
          !dependency.inRepository() &&
          writtenEntry(pkg, dependency, this)?.source === undefined,
      ),
    );
  }

  private overrides(): Patch[] {
    return this.config.overrides.flatMap((folder): Patch[] => {
      const manifest = isOutside(folder) ? undefined : this.root.tree.in(folder);
      const packageName = manifest instanceof ManifestError ? undefined : asString(at(manifest?.package, 'name'));
      return packageName ? [{ packageName, source: { kind: 'path', folder }, replaces: { kind: 'any version' } }] : [];
    });
  }

  private patchFolders(): string[] {
    return this.patches.flatMap(({ source }) => (source.kind === 'path' ? source.folder : []));
  }

  /** Also reads every path dependency, so that the problems are complete. */
  private findMembers(listed: readonly string[]): void {
    const { root } = this;
    const included = listed.filter((folder) => !isExcluded(root, folder));
    const members = new Set(root.package ? [root.folder, ...included] : included);
    for (const folder of members) {
      const pkg = this.packageIn(folder);
      if (pkg) this.members.set(folder, pkg);
      for (const next of this.pathDependenciesOf(folder)) if (!members.has(next) && this.joins(next)) members.add(next);
    }
    const used = new Set([...members, ...this.patchFolders()]);
    for (const folder of used) for (const next of this.pathDependenciesOf(folder, !members.has(folder))) used.add(next);
  }

  private pathDependenciesOf(folder: string, skipsDev = false): string[] {
    const manifest = this.packageIn(folder) && this.root.tree.in(folder);
    if (!manifest || manifest instanceof ManifestError) return [];
    return declaredDependencies(manifest).flatMap(({ source, kind }) =>
      source.kind === 'path' && !isOutside(source.folder) && !(skipsDev && kind === 'dev') ? [source.folder] : [],
    );
  }

  /** Whether a path dependency of a member is a member too. */
  private joins(folder: string): boolean {
    const manifest = this.root.tree.in(folder);
    return !(manifest instanceof ManifestError) && workspaceRootOf(manifest) === this.root;
  }
}
