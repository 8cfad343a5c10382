// Chooses the code in which a change can have made a fault. A crate is checked whole unless the change is provably
// harmless to its items: Cargo builds it as before (cargo-changes.ts), its files have the same tokens outside sealed
// bodies (crate-edits.ts), and each library below it shows the same to its dependents (surface.ts).
import { once } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import type { Package, Workspace } from '../../cargo/model.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import type { Declared } from '../../resolve/def-map/model.js';
import type { Change } from '../diff/change.js';
import type { Unit } from '../trees/tree.js';
import { changesAllBuilds, changesTarget } from './cargo-changes.js';
import { CrateEdits } from './crate-edits.js';
import { haveSameSurface } from './surface.js';

export interface Reached {
  readonly unit: Unit;
  /** If given, a new fault can only be inside one of these. */
  readonly bodies?: readonly Declared<'function'>[];
}

export class AffectedCrates {
  private readonly edits: CrateEdits;

  constructor(private readonly change: Change) {
    this.edits = new CrateEdits(change);
  }

  /** The changed `.rs` files that belong to no checked crate of the workspaces asked about so far. */
  get uncheckedFiles(): string[] {
    return this.edits.uncheckedFiles;
  }

  /** What to check in one workspace of head. */
  in(workspace: Workspace): Reached[] {
    const { change } = this;
    const units = change.lines.paths.size > 0 ? change.head.unitsIn(workspace) : [];
    const checked = units.filter(({ isChecked }) => isChecked);
    const edits = new Map(units.map((unit) => [unit, this.edits.of(unit)]));
    if (units.length === 0 || changesAllBuilds(change, workspace)) return checked.map((unit) => ({ unit }));

    const changed = units.filter((unit) => edits.get(unit)?.kind === 'items' || changesTarget(change, unit));
    const reached = this.spread(workspace, changed);
    return checked.flatMap((unit): Reached[] => {
      const edit = edits.get(unit);
      return reached.has(unit) ? [{ unit }] : edit?.kind === 'bodies' ? [{ unit, bodies: edit.bodies }] : [];
    });
  }

  /** The checked crates of the base that had a file which the change touches. */
  readonly formerOwners = once((): Unit[] =>
    this.change
      .base()
      .units()
      .filter((unit) => unit.isChecked && this.edits.mayHaveTouched(unit)),
  );

  /** The changed crates, and those that can tell. */
  private spread(workspace: Workspace, changed: readonly Unit[]): Set<Unit> {
    const units = this.change.head.unitsIn(workspace);
    const reached = new Set(changed);
    const reach = (isNear: (unit: Unit) => boolean, isAffected: () => boolean): void => {
      const open = units.filter((unit) => !reached.has(unit) && isNear(unit));
      if (open.length > 0 && isAffected()) for (const unit of open) reached.add(unit);
    };
    // A patch can be below any external package.
    const isBuiltOn = (pkg: Package, { target }: Unit): boolean =>
      workspace.patched.has(pkg) || packagesBelow(target).has(pkg);
    // Lower libraries first, since what they reach need not be compared.
    const libraries = changed.filter(({ target }) => target.kind === 'lib');
    for (const library of libraries.sort((a, b) => packagesBelow(a.target).size - packagesBelow(b.target).size)) {
      reach(
        (unit) => isBuiltOn(library.target.package, unit),
        () => !this.showsTheSame(library),
      );
    }
    // A build script decides cfgs for all of its package, and can stop it.
    for (const { target } of reached) {
      if (target.kind !== 'build') continue;
      reach(
        (unit) => unit.target.package === target.package || isBuiltOn(target.package, unit),
        () => true,
      );
    }
    for (const edited of changed) {
      reach(
        (unit) => unit.target.package === edited.target.package,
        () => this.edits.namesMorePlatforms(edited),
      );
    }
    return reached;
  }

  private showsTheSame(library: Unit): boolean {
    const old = this.change.counterpart(library);
    if (!old || changesTarget(this.change, library)) return false;
    return withinLimits(
      () => haveSameSurface(old.crate, library.crate),
      () => false,
    );
  }
}
