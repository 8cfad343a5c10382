// Chooses versions from a vendor folder for the dependencies that the lockfile lacks. Cargo takes the highest that
// fits. It backtracks where two requirements compete for one compatible series, so such a choice is left unmade.
import compare from 'semver/functions/compare.js';
import { cached } from '../../base/collections.js';
import { findLocked, redirectionsOf } from '../lockfile/locked-entry.js';
import { localEntry, type LockEntry, type Lockfile } from '../lockfile/lockfile.js';
import { meetsRequirement, seriesOf } from '../lockfile/requirement.js';
import { declaredDependencies, type DeclaredDependency } from '../manifest/declared-dependencies.js';
import type { Patch } from '../manifest/patches.js';
import { attempt, ManifestError } from '../manifest/toml.js';
import type { Package } from '../model.js';
import type { Vendor, VendoredPackage } from './vendor.js';

export interface VendoredWorkspace {
  readonly vendor: Vendor;
  readonly patches: readonly Patch[];
  writtenLockfile(): Lockfile;
  /** The package of the repository that stands in for an unlocked dependency. */
  patchFor(declared: DeclaredDependency): Package | undefined;
}

function highest(versions: readonly VendoredPackage[], requirement: string | undefined): VendoredPackage | undefined {
  const [best, next] = versions
    .filter(({ version }) => meetsRequirement(version, requirement ?? '*'))
    .sort((a, b) => compare(b.version, a.version));
  return best && next && seriesOf(best.version) === seriesOf(next.version) ? undefined : best;
}

/** New entries for `packages`, which are those of the repository, and for the vendored ones that they newly need. */
export function chooseVendored(packages: readonly Package[], workspace: VendoredWorkspace): LockEntry[] {
  const { vendor, patches } = workspace;
  const written = workspace.writtenLockfile();
  const chosen = new Map<Package | VendoredPackage, LockEntry>();
  const add = (pkg: Package | VendoredPackage, source: string | undefined, below: () => LockEntry[]): LockEntry =>
    cached(chosen, pkg, () => {
      const { name, version } = pkg;
      return { name, version, source, checksum: undefined, isPinned: false, dependencies: below };
    });

  const local = (pkg: Package): LockEntry =>
    add(pkg, undefined, () =>
      pkg.dependencies.flatMap((dependency) => {
        const next = dependency.inRepository();
        return next ? local(next) : external(localEntry(written, pkg.name, pkg.version), dependency);
      }),
    );
  const external = (owner: LockEntry | undefined, declared: DeclaredDependency): LockEntry[] => {
    const locked = findLocked(owner, declared, written, patches);
    if (locked?.source !== undefined) return [locked];
    if (declared.source.kind !== 'registry' || redirectionsOf(declared, patches).length > 0) return [];
    const source = vendor.sources.sourceOfRegistry(declared.source.name);
    const versions = source === undefined ? undefined : vendor.versionsOf(declared.packageName, source);
    const pkg = highest(versions ?? [], declared.requirement);
    return pkg ? [add(pkg, source, () => dependenciesOf(pkg))] : [];
  };
  const dependenciesOf = ({ manifest }: VendoredPackage): LockEntry[] => {
    const all = attempt(() => declaredDependencies(manifest));
    return (all instanceof ManifestError ? [] : all)
      .filter(({ kind }) => kind !== 'dev')
      .flatMap((declared) => {
        const patch = workspace.patchFor(declared);
        return patch ? local(patch) : external(undefined, declared);
      });
  };

  packages.forEach(local);
  // Asking for an entry's dependencies adds them to the map, whose iterator then reaches them too.
  for (const entry of chosen.values()) entry.dependencies();
  return [...chosen.values()];
}
