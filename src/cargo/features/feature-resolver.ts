// Cargo's feature resolution (the Cargo Book, "Dependency Resolution"), for all builds at once: each answer is a
// condition.
import { Query } from '../../base/caches.js';
import { append, cached, groupBy, once } from '../../base/collections.js';
import { ALWAYS, and, NEVER, type Condition } from '../../cfg/condition.js';
import type { LockEntry } from '../lockfile/lockfile.js';
import type { Dependency, Package, Workspace } from '../model.js';
import { featuresForwarding, featuresListing } from './feature-table.js';
import { solve, type Fact, type Implication } from './implications.js';
import { DEV_DEPENDENCIES, unknownCfg } from './variables.js';

/** Resolver 2 keeps apart the features of code that runs during the build: build dependencies and procedural macros. */
export type Side = 'target' | 'host';

/** A lower bound counts only what the manifests that have been read so far turn on, and so opens no package. */
export type Precision = 'exact' | 'lower bound';

/** A package of the repository, or an external one, whose manifest is read only if it matters. */
type Unit = Package | LockEntry;

/** A way into a package from one that depends on it. `dependency` is undefined if the dependent's manifest is absent. */
interface Edge {
  readonly from: Unit;
  readonly side: Side;
  readonly dependency: Dependency | undefined;
  /** The dependency that no lockfile covers, if the way leads through that and whatever it may depend on. */
  readonly through?: Dependency;
  /** The way would close a cycle, unless it starts at a dev-dependency. */
  readonly needsDev?: boolean;
}

function isPackage(unit: Unit): unit is Package {
  return 'manifestPath' in unit;
}

function unitOf(pkg: Package): Unit {
  return (pkg.origin === 'external' && pkg.locked()) || pkg;
}

const DEPENDENCIES_BY_NAME = new Query<Package, Map<string, Dependency[]>>();

function dependenciesNamed(pkg: Package, name: string): readonly Dependency[] {
  return (
    pkg.caches.get(DEPENDENCIES_BY_NAME, pkg, () => groupBy(pkg.dependencies, (it) => it.packageName)).get(name) ?? []
  );
}

function isProcMacro(pkg: Package | undefined): boolean {
  return pkg?.targets[0]?.isProcMacro ?? false;
}

/**
 * Cargo's feature resolution for one selection of packages, for every command line at once. It works backwards
 * from the feature that is asked about, so it visits only the packages that can turn that feature on.
 */
export class FeatureResolver {
  private readonly facts = new Map<Unit, Map<string, Fact>>();
  private readonly edges = { target: new Map<Unit, Edge[]>(), host: new Map<Unit, Edge[]>() };
  private readonly repositoryDependents = once(() => this.findDependents(false));
  private readonly allDependents = once(() => this.findDependents(true));
  private readonly unlocked = once(() => this.findUnlocked());

  constructor(
    private readonly workspace: Workspace,
    private readonly selected: ReadonlySet<Package>,
    /** When the command line asks for this feature of a selected package. */
    private readonly isRequested: (feature: string) => Condition,
    private readonly precision: Precision,
  ) {}

  hasFeature(pkg: Package, side: Side, name: string): Condition {
    return solve(this.feature(pkg, this.effective(side), name));
  }

  hasOptionalDependency(pkg: Package, side: Side, key: string): Condition {
    return solve(this.enabled(pkg, this.effective(side), key));
  }

  /** When the package is compiled at all. Resolver 1 counts more than this towards features. */
  isBuilt(pkg: Package, side: Side): Condition {
    return solve(this.compiled(unitOf(pkg), side));
  }

  private effective(side: Side): Side {
    return this.workspace.resolver === 1 ? 'target' : side;
  }

  private fact(unit: Unit, key: string, rules: () => Implication[]): Fact {
    return cached(
      cached(this.facts, unit, () => new Map<string, Fact>()),
      key,
      () => ({ rules }),
    );
  }

  private packageOf(unit: Unit): Package | undefined {
    return isPackage(unit) ? unit : this.workspace.open(unit);
  }

  private isSelected(unit: Unit, side: Side): boolean {
    return isPackage(unit) && this.selected.has(unit) && (side === 'target' || isProcMacro(unit));
  }

  /** When a dependency takes part at all. Resolver 1 counts every platform's, and dev-dependencies that are not built. */
  private counts(owner: Package, dependency: Dependency): Condition {
    if (dependency.kind === 'dev' && !this.selected.has(owner)) return NEVER;
    return this.workspace.resolver === 1 ? ALWAYS : this.isNeeded(owner, dependency);
  }

  private isNeeded(owner: Package, { kind, platform }: Dependency): Condition {
    if (kind !== 'dev') return platform;
    return this.selected.has(owner) ? and(platform, DEV_DEPENDENCIES) : NEVER;
  }

  private findDependents(withExternal: boolean): Map<Unit, Unit[]> {
    const dependents = new Map<Unit, Unit[]>();
    const reached = new Set<Unit>(this.selected);
    for (const unit of reached) {
      const below = isPackage(unit)
        ? unit.dependencies
            .filter(({ kind }) => kind !== 'dev' || this.selected.has(unit))
            .map((dependency) => dependency.inRepository() ?? (withExternal ? dependency.locked() : undefined))
        : unit.dependencies().map((entry) => (entry.source === undefined ? this.workspace.open(entry) : entry));
      for (const next of new Set(below)) {
        if (!next) continue;
        append(dependents, next, unit);
        reached.add(next);
      }
    }
    return dependents;
  }

  private findUnlocked(): [Package, Dependency][] {
    return [...new Set([...this.selected, ...this.allDependents().keys()])]
      .filter(isPackage)
      .flatMap((pkg) =>
        pkg.dependencies
          .filter((it) => !it.inRepository() && !it.locked() && this.counts(pkg, it) !== NEVER)
          .map((dependency): [Package, Dependency] => [pkg, dependency]),
      );
  }

  /** Cargo refuses a cycle, so no dependency of `base` but a dev-dependency can then lead to the unit. */
  private isBuiltOn(unit: Unit, base: Package): boolean {
    const reached = new Set(isPackage(unit) ? [unit] : []);
    for (const pkg of reached) {
      for (const dependency of pkg.dependencies) {
        const next = dependency.kind !== 'dev' && !dependency.isOptional ? dependency.inRepository() : undefined;
        if (next) reached.add(next);
      }
    }
    return reached.has(base);
  }

  /** The ways in which the unit comes to be compiled for `side`. */
  private edgesInto(unit: Unit, side: Side): Edge[] {
    return cached(this.edges[side], unit, () => {
      const { patched } = this.workspace;
      const dependents = isPackage(unit) && patched.size === 0 ? this.repositoryDependents() : this.allDependents();
      const isExact = this.precision === 'exact';
      const unlocked = isExact && (!isPackage(unit) || patched.has(unit)) ? this.unlocked() : [];
      const above = (dependents.get(unit) ?? []).filter((it) => isExact || isPackage(it) || this.workspace.isOpen(it));
      const sides: Side[] = side === 'host' ? ['target', 'host'] : ['target'];
      this.workspace.prefetch(above.flatMap((from) => (isPackage(from) ? [] : from)));
      const runsOnHost = isProcMacro(this.packageOf(unit));
      const known = above.flatMap((from) => {
        const owner = this.packageOf(from);
        const dependencies =
          owner && dependenciesNamed(owner, unit.name).filter((it) => (it.inRepository() ?? it.locked()) === unit);
        return sides.flatMap((fromSide): Edge[] => {
          if (!dependencies) return [{ from, side: fromSide, dependency: undefined }];
          return dependencies
            .filter(({ kind }) => (runsOnHost || kind === 'build' ? 'host' : fromSide) === side)
            .map((dependency) => ({ from, side: fromSide, dependency }));
        });
      });
      const needsDev = unlocked.length > 0 && [...this.selected].every((pkg) => this.isBuiltOn(unit, pkg));
      const unknown = unlocked
        .filter(([from, { kind }]) => kind === 'dev' || !this.isBuiltOn(unit, from))
        .flatMap(([from, through]) =>
          sides.map((fromSide): Edge => ({ from, side: fromSide, dependency: undefined, through, needsDev })),
        );
      return [...known, ...unknown];
    });
  }

  /** The ways in which features reach the unit. Resolver 1 has one side. */
  private featureEdges(unit: Unit, side: Side): Edge[] {
    if (this.workspace.resolver !== 1) return this.edgesInto(unit, side);
    return [...this.edgesInto(unit, 'target'), ...this.edgesInto(unit, 'host')].map((edge) => ({ ...edge, side }));
  }

  /** When the edge is followed. `what` names what an absent manifest may or may not ask for. */
  private follows({ from, side, dependency, through, needsDev }: Edge, what: string): Implication {
    const owner = this.packageOf(from);
    const first = dependency ?? through;
    // Only a package that is built has features, so an enabled dependency says as much.
    const given = [
      owner && first?.isOptional
        ? this.enabled(owner, this.effective(side), first.key)
        : this.built(from, this.effective(side)),
    ];
    const when = owner && first ? this.counts(owner, first) : ALWAYS;
    if (dependency) return { when, given };
    const subject = `\`${what}\`, which a dependency that has not been downloaded may turn on`;
    const possible = needsDev && this.workspace.resolver !== 1 ? and(when, DEV_DEPENDENCIES) : when;
    return { when: and(possible, unknownCfg(`feature = ${JSON.stringify(what)}`, subject)), given };
  }

  /** The unit takes part in the resolution of features. */
  private built(unit: Unit, side: Side): Fact {
    return this.fact(unit, `${side} built`, () =>
      this.isSelected(unit, side)
        ? [{ when: ALWAYS, given: [] }]
        : this.featureEdges(unit, side).map((edge) => this.follows(edge, `dep:${unit.name}`)),
    );
  }

  private compiled(unit: Unit, side: Side): Fact {
    if (this.workspace.resolver !== 1) return this.built(unit, side);
    return this.fact(unit, `${side} compiled`, () => {
      if (this.isSelected(unit, side)) return [{ when: ALWAYS, given: [] }];
      return this.edgesInto(unit, side).map((edge) => {
        const { when, given } = this.follows(edge, `dep:${unit.name}`);
        const owner = this.packageOf(edge.from);
        const isNeeded = owner && edge.dependency ? this.isNeeded(owner, edge.dependency) : ALWAYS;
        return { when: and(when, isNeeded), given: [...given, this.compiled(edge.from, edge.side)] };
      });
    });
  }

  private listing(pkg: Package, side: Side, value: string, when: Condition): Implication[] {
    return featuresListing(pkg, value).map((name) => ({ when, given: [this.feature(pkg, side, name)] }));
  }

  /** `key/feature` turns on an optional dependency, and the feature named after it. */
  private throughSlash(pkg: Package, side: Side, key: string): Implication[] {
    if (featuresListing(pkg, `${key}/`).length === 0) return [];
    return pkg.dependencies
      .filter((dependency) => dependency.key === key && dependency.isOptional)
      .flatMap((dependency) => this.listing(pkg, side, `${key}/`, this.counts(pkg, dependency)));
  }

  private enabled(pkg: Package, side: Side, key: string): Fact {
    return this.fact(unitOf(pkg), `${side} dep:${key}`, () => [
      ...this.listing(pkg, side, `dep:${key}`, ALWAYS),
      ...this.throughSlash(pkg, side, key),
    ]);
  }

  private feature(pkg: Package, side: Side, name: string): Fact {
    const unit = unitOf(pkg);
    return this.fact(unit, `${side} feature ${name}`, () => [
      { when: this.isSelected(unit, side) ? this.isRequested(name) : NEVER, given: [] },
      ...this.listing(pkg, side, name, ALWAYS),
      ...this.throughSlash(pkg, side, name),
      ...this.featureEdges(unit, side).flatMap((edge) => this.askedAlong(edge, pkg, name)),
    ]);
  }

  private askedAlong(edge: Edge, pkg: Package, name: string): Implication[] {
    const { dependency, side } = edge;
    const owner = this.packageOf(edge.from);
    const follow = (): Implication => this.follows(edge, `${pkg.name}/${name}`);
    if (!owner || !dependency) return [follow()];
    if (dependency.features.includes(name) || (name === 'default' && dependency.usesDefaultFeatures)) return [follow()];
    const forwarders = featuresForwarding(owner, dependency.key, name);
    if (forwarders.length === 0) return [];
    const { when, given } = follow();
    return forwarders.map(({ feature, isWeak }) => ({
      when,
      given: [this.feature(owner, side, feature), ...(isWeak ? given : [])],
    }));
  }
}
