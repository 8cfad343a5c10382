// A snapshot as a list of crates, each with its workspace and its analysis.
import { cached, groupBy, once } from '../../base/collections.js';
import { buildsOf, type Builds } from '../../cargo/builds/builds.js';
import type { Target, Workspace } from '../../cargo/model.js';
import { libraryOf } from '../../cargo/workspace/externs.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import type { Analysis } from '../../resolve/analysis.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Snapshot } from '../../source/snapshot.js';

/** One crate of the repository. */
export class Unit {
  constructor(
    readonly tree: Tree,
    readonly workspace: Workspace,
    readonly target: Target,
    /** False for a library that is only read for the sake of others. */
    readonly isChecked: boolean,
  ) {}

  get crate(): Crate {
    return this.tree.analysisOf(this.workspace).crateOf(this.target);
  }

  get builds(): Builds {
    return buildsOf(this.workspace, this.target);
  }

  /** "lib", "test send". */
  get label(): string {
    const { kind, name } = this.target;
    return kind === 'lib' ? kind : kind === 'build' ? 'build script' : `${kind} ${name}`;
  }
}

/** The crates of one snapshot. Each workspace has an analysis of its own, which holds all that is learnt of its code. */
export class Tree {
  private readonly analyses = new Map<Workspace, Analysis>();
  private readonly unfetchedBefore = new Set<string>();

  constructor(
    readonly snapshot: Snapshot,
    readonly workspaces: readonly Workspace[],
    private readonly newAnalysis: (workspace: Workspace) => Analysis,
  ) {}

  analysisOf(workspace: Workspace): Analysis {
    return cached(this.analyses, workspace, () => this.newAnalysis(workspace));
  }

  /** Frees every analysis, and what was learnt of its workspace's builds. A crate that is asked for again is read again. */
  release(): void {
    for (const name of this.unfetched()) this.unfetchedBefore.add(name);
    for (const [{ caches }, { sources }] of this.analyses) {
      caches.clear();
      sources.dropUnused();
    }
    this.analyses.clear();
  }

  /** The packages that were needed and that `cargo fetch` would bring. */
  unfetched(): Set<string> {
    return new Set([
      ...this.unfetchedBefore,
      ...[...this.analyses.values()].flatMap(({ unfetched }) => [...unfetched]),
    ]);
  }

  private readonly byTarget = once(() => {
    const units = new Map<Target, Unit>();
    for (const workspace of this.workspaces) {
      const checked = workspace.checked.filter(({ settings, manifestPath }) => !settings.ignores(manifestPath));
      const targets = checked.flatMap((pkg) => pkg.targets);
      for (const target of targets) units.set(target, new Unit(this, workspace, target, true));
      for (const pkg of new Set(targets.flatMap((target) => [...packagesBelow(target)]))) {
        const library = libraryOf(pkg);
        if (library) cached(units, library, () => new Unit(this, workspace, library, false));
      }
    }
    return units;
  });

  /** Libraries first, so that a module which several crates share is reported as the library's. */
  readonly units = once((): readonly Unit[] =>
    [...this.byTarget().values()].sort((a, b) => Number(b.target.kind === 'lib') - Number(a.target.kind === 'lib')),
  );

  private readonly byWorkspace = once(() => groupBy(this.units(), ({ workspace }) => workspace));

  unitsIn(workspace: Workspace): readonly Unit[] {
    return this.byWorkspace().get(workspace) ?? [];
  }

  unitOf(target: Target | undefined): Unit | undefined {
    return target && this.byTarget().get(target);
  }
}
