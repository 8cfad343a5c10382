import picomatch from 'picomatch';
import { Caches } from '../../base/caches.js';
import { cached, once } from '../../base/collections.js';
import type { DependencyStore } from '../../source/snapshot.js';
import { lockedId, parseLockfile, type LockEntry, type Lockfile } from '../lockfile/lockfile.js';
import { readConfig } from '../manifest/config.js';
import { declaredDependencies, patchesOf, type Patch } from '../manifest/declared-dependencies.js';
import { isExcluded, workspaceRootOf, type Manifest } from '../manifest/manifest.js';
import { readPackage } from '../manifest/package.js';
import { DEFAULT_SETTINGS, readSettings } from '../manifest/settings.js';
import { editionOf } from '../manifest/targets.js';
import {
  asString,
  asStrings,
  at,
  attempt,
  isOutside,
  isWithin,
  ManifestError,
  pathFrom,
  readToml,
} from '../manifest/toml.js';
import type { Package, Problem, Settings, Workspace } from '../model.js';
import { linkDependency, type PackageSources } from './dependency.js';
import { findExternal } from './external.js';

function problemOf(error: ManifestError): Problem {
  return { file: error.file, reason: `the manifest ${error.problem}` };
}

/** Reads one workspace, and gives out one object for each package that its builds use. */
export class WorkspaceLoader implements PackageSources {
  readonly patches: readonly Patch[];
  /** By folder. */
  readonly members = new Map<string, Package>();
  readonly broken: ManifestError[] = [];
  readonly folder: string;
  private readonly caches = new Caches();
  private readonly packages = new Map<string, Package | null>();
  private readonly externals = new Map<LockEntry, Package | null>();
  private readonly lockfilePath: string;

  /** @throws ManifestError if the root's own package is broken. */
  constructor(
    private readonly root: Manifest,
    manifestFolders: () => readonly string[],
    private readonly store: DependencyStore,
    private readonly ruleNames: readonly string[],
  ) {
    this.folder = root.folder;
    this.patches = patchesOf(root);
    this.lockfilePath = pathFrom(root.folder, 'Cargo.lock');
    if (root.package) this.packages.set(root.folder, this.readFromRepository(root));
    this.findMembers(manifestFolders);
  }

  readonly lockfile = once((): Lockfile => {
    const toml = readToml(this.root.files, this.lockfilePath);
    return parseLockfile(toml instanceof ManifestError ? {} : toml);
  });

  private readonly config = once(() => readConfig(this.root));

  private readonly settings = once((): Settings =>
    readSettings(this.root, 'workspace', DEFAULT_SETTINGS, this.ruleNames, () =>
      // A member that could not be read may have any feature.
      this.broken.length > 0 ? undefined : [...this.members.values()].flatMap((pkg) => [...pkg.features.keys()]),
    ),
  );

  /** @throws InputError for bad settings. */
  workspace(asked: readonly string[], skipped: readonly ManifestError[]): Workspace {
    const { root } = this;
    const checked = [...this.members]
      .filter(([folder]) => asked.some((above) => isWithin(folder, above)))
      .map(([, pkg]) => pkg);
    // Settings are read on first use, and bad ones must stop the run even if no crate needs checking.
    this.settings();
    checked.forEach((pkg) => pkg.settings);
    const resolver = asString(at(root.workspace, 'resolver') ?? at(root.package, 'resolver'));
    const unifiesAll = resolver === undefined ? !root.package || editionOf(root) < 2021 : resolver === '1';
    return {
      manifestPath: root.path,
      lockfilePath: root.files.isFile(this.lockfilePath) ? this.lockfilePath : undefined,
      checked,
      members: [...this.members.values()],
      problems: [...this.broken, ...skipped].map(problemOf),
      resolver: unifiesAll ? 1 : 2,
      isPatched: this.patches.length > 0,
      caches: this.caches,
      config: this.config,
      lockfile: this.lockfile,
      open: (entry) => this.open(entry),
    };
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

  open(entry: LockEntry): Package | undefined {
    const { name, version, source } = entry;
    if (source === undefined)
      return [...this.packages.values()].find((pkg) => pkg?.name === name && pkg.locked() === entry) ?? undefined;
    const read = (): Package | null => {
      const manifest = findExternal(
        { name, version, source },
        this.root.files,
        this.config().vendorFolders,
        this.store,
      );
      if (!manifest) return null;
      const pkg = attempt(() =>
        readPackage(manifest, {
          origin: 'external',
          caches: this.caches,
          id: () => `${lockedId(entry)} for ${this.root.path}`,
          settings: () => DEFAULT_SETTINGS,
          locked: () => entry,
          link: (owner, declared) => linkDependency(owner, declared, this),
        }),
      );
      return pkg instanceof ManifestError ? null : pkg;
    };
    return cached(this.externals, entry, read) ?? undefined;
  }

  private readFromRepository(manifest: Manifest): Package {
    const isMember = (): boolean => this.members.has(manifest.folder);
    return readPackage(manifest, {
      origin: 'repository',
      caches: this.caches,
      id: () => (isMember() ? manifest.path : `${manifest.path} for ${this.root.path}`),
      settings: (pkg) =>
        isMember()
          ? readSettings(manifest, 'package', this.settings(), this.ruleNames, () => [...pkg.features.keys()])
          : DEFAULT_SETTINGS,
      locked: (pkg) => {
        const entries = (this.lockfile().get(pkg.name) ?? []).filter((entry) => entry.source === undefined);
        return entries.length === 1 ? entries[0] : entries.find((entry) => entry.version === pkg.version);
      },
      link: (owner, declared) => linkDependency(owner, declared, this),
    });
  }

  private listedFolders(manifestFolders: () => readonly string[]): string[] {
    const { root } = this;
    return asStrings(at(root.workspace, 'members')).flatMap((written) => {
      const wildcard = written.search(/[^/]*[*?[]/);
      if (wildcard < 0) return [pathFrom(root.folder, written)];
      const base = pathFrom(root.folder, written.slice(0, wildcard));
      const matches = picomatch(pathFrom('', written.slice(wildcard)), {
        dot: true,
        nobrace: true,
        noextglob: true,
        posix: true,
      });
      return manifestFolders().filter(
        (folder) =>
          folder !== base && isWithin(folder, base) && matches(base === '' ? folder : folder.slice(base.length + 1)),
      );
    });
  }

  /** Also reads every path dependency, so that the problems are complete. */
  private findMembers(manifestFolders: () => readonly string[]): void {
    const { root } = this;
    const listed = this.listedFolders(manifestFolders).filter((folder) => !isExcluded(root, folder));
    const members = new Set(root.package ? [root.folder, ...listed] : listed);
    for (const folder of members) {
      const pkg = this.packageIn(folder);
      if (pkg) this.members.set(folder, pkg);
      for (const next of this.pathDependenciesOf(folder)) if (!members.has(next) && this.joins(next)) members.add(next);
    }
    const used = new Set([...members, ...this.patches.map((patch) => patch.folder)]);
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
