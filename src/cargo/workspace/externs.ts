// Which crates each target can name, and in which builds: the `--extern` flags that Cargo would pass.
import { Query } from '../../base/caches.js';
import { groupBy, once } from '../../base/collections.js';
import { ALWAYS, and, anyOf, NEVER, type Condition } from '../../cfg/condition.js';
import { featuresListing } from '../features/feature-table.js';
import { testCondition } from '../features/target-cfg.js';
import { featureAtom, optionalDependencyAtom } from '../features/variables.js';
import { lockedId } from '../lockfile/lockfile.js';
import { crateName } from '../manifest/targets.js';
import type { Dependency, Extern, Package, ResolvedDependency, Target } from '../model.js';

export function libraryOf(pkg: Package): Target | undefined {
  const first = pkg.targets[0];
  return first?.kind === 'lib' ? first : undefined;
}

function availability(target: Target, dependency: Dependency): Condition {
  if ((dependency.kind === 'build') !== (target.kind === 'build')) return NEVER;
  const { key, kind, isOptional, platform } = dependency;
  if (kind === 'dev') return target.kind === 'example' ? platform : and(platform, testCondition(target));
  if (!isOptional) return platform;
  const pkg = target.package;
  // Sharing the atom of the one feature that turns it on shows at once that code under that feature has the crate.
  const named = featuresListing(pkg, `dep:${key}`);
  const listers = new Set(named.join() === key ? named : [...named, ...featuresListing(pkg, `${key}/`)]);
  const [only] = listers;
  const isShared = only !== undefined && listers.size === 1;
  return and(platform, isShared ? featureAtom(pkg, only) : optionalDependencyAtom(pkg, key));
}

/** An external library is taken to be named after its package, which saves reading its manifest. */
function nameOf(dependency: Dependency): string | undefined {
  const pkg = dependency.inRepository();
  const library = pkg && libraryOf(pkg);
  if (pkg && !library) return undefined;
  return library && !dependency.isRenamed ? library.name : crateName(dependency.key);
}

/** Once the manifest is read, its library may prove to have another name, and `name` to be another package's. */
function resolveAs(target: Target, name: string, dependency: Dependency): ResolvedDependency {
  const resolved = dependency.resolve();
  const isMisnamed = resolved.kind === 'read' && !dependency.isRenamed && libraryOf(resolved.package)?.name !== name;
  return (isMisnamed ? externByLibName(target, name)?.resolve() : undefined) ?? resolved;
}

function identityOf(dependency: Dependency): unknown {
  const locked = dependency.locked();
  if (locked) return lockedId(locked);
  const resolved = dependency.resolve();
  return resolved.kind === 'read' ? resolved.package : resolved.id;
}

/** One extern for each name and package, however many tables list it. */
function externsFrom(target: Target, name: (dependency: Dependency) => string | undefined): Extern[] {
  const listed = target.package.dependencies.flatMap((dependency) => {
    const when = availability(target, dependency);
    const crate = when === NEVER ? undefined : name(dependency);
    if (crate === undefined) return [];
    const resolve = once(() => resolveAs(target, crate, dependency));
    const extern: Extern = { name: crate, packageName: dependency.packageName, when, resolve };
    return [{ extern, dependency }];
  });
  return [...groupBy(listed, ({ extern }) => extern.name).values()]
    .flatMap((group) =>
      group.length === 1 ? [group] : [...groupBy(group, (it) => identityOf(it.dependency)).values()],
    )
    .flatMap((same) => (same[0] ? [{ ...same[0].extern, when: anyOf(same.map(({ extern }) => extern.when)) }] : []));
}

const EXTERNS = new Query<Target, readonly Extern[]>();

/** The crates that Cargo passes to rustc for this target. Two share a name only if they are different packages. */
export function externsOf(target: Target): readonly Extern[] {
  return target.package.caches.get(EXTERNS, target, () => {
    const pkg = target.package;
    // A package can have hundreds of examples or tests, and those of one kind see the same crates.
    const first =
      ['example', 'test', 'bench'].includes(target.kind) && pkg.targets.find(({ kind }) => kind === target.kind);
    if (first && first !== target) return externsOf(first);
    const library = target.kind === 'lib' || target.kind === 'build' ? undefined : libraryOf(pkg);
    const listed = externsFrom(target, nameOf);
    if (!library) return listed;
    const own: Extern = {
      name: library.name,
      packageName: pkg.name,
      when: ALWAYS,
      resolve: () => ({ kind: 'read', package: pkg }),
    };
    return [own, ...listed.filter((extern) => extern.name !== own.name || extern.packageName !== pkg.name)];
  });
}

const EXTERNS_BY_LIB_NAME = new Query<Target, readonly Extern[]>();

/** Finds an external library that is not named after its package. Slow: it reads every direct dependency's manifest. */
export function externByLibName(target: Target, name: string): Extern | undefined {
  const renamed = target.package.caches.get(EXTERNS_BY_LIB_NAME, target, () =>
    externsFrom(target, (dependency) => {
      const resolved = dependency.isRenamed || dependency.inRepository() ? undefined : dependency.resolve();
      const library = resolved?.kind === 'read' ? libraryOf(resolved.package) : undefined;
      return library?.name === crateName(dependency.key) ? undefined : library?.name;
    }),
  );
  return renamed.find((extern) => extern.name === name);
}

const REPOSITORY_DEPENDENCIES = new Query<Package, ReadonlySet<Package>>();

/** The packages of the repository that this one's library is built on, at any depth. */
export function repositoryDependencies(pkg: Package): ReadonlySet<Package> {
  return pkg.caches.get(REPOSITORY_DEPENDENCIES, pkg, () => {
    const reached = new Set([pkg]);
    for (const { dependencies } of reached) {
      for (const dependency of dependencies) {
        const next = dependency.kind === 'normal' ? dependency.inRepository() : undefined;
        if (next) reached.add(next);
      }
    }
    reached.delete(pkg);
    return reached;
  });
}
