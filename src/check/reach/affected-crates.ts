// Chooses the crates in which a change can have made a fault. A crate is checked unless the change is provably harmless
// to it: Cargo builds it as before (cargo-changes.ts), its files have the same tokens (file-readers.ts), and each library
// below it shows the same to its dependents (surface.ts).
import { cached, once } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import type { Package, Workspace } from '../../cargo/model.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import { filesOf, hasFile } from '../../resolve/crates/file-owner.js';
import { haveSameTokens } from '../../syntax/lexer/same-tokens.js';
import type { Change } from '../diff/change.js';
import type { Unit } from '../trees/tree.js';
import { changesAllBuilds, changesTarget } from './cargo-changes.js';
import { FileReaders } from './file-readers.js';
import { haveSameSurface } from './surface.js';

export class AffectedCrates {
  private readonly paths: readonly string[];
  private readonly unowned: Set<string>;
  private readonly edits = new Map<string, boolean>();
  private readonly headReaders: FileReaders;
  private readonly baseReaders: FileReaders;

  constructor(private readonly change: Change) {
    const { head, lines } = change;
    this.paths = [...lines.paths];
    this.unowned = new Set(this.paths.filter((path) => path.endsWith('.rs') && head.snapshot.isFile(path)));
    this.headReaders = new FileReaders(head.snapshot);
    this.baseReaders = new FileReaders(lines.base);
  }

  /** The changed `.rs` files that belong to no checked crate of the workspaces asked about so far. */
  get uncheckedFiles(): string[] {
    return [...this.unowned];
  }

  /** The crates to check in one workspace of head. */
  in(workspace: Workspace): Unit[] {
    const units = this.paths.length > 0 ? this.change.head.unitsIn(workspace) : [];
    const checked = units.filter(({ isChecked }) => isChecked);
    const edited = new Set(units.filter((unit) => this.isEdited(unit)));
    if (units.length === 0 || changesAllBuilds(this.change, workspace)) return checked;

    const reached = new Set([...edited, ...units.filter((unit) => changesTarget(this.change, unit))]);
    const reach = (test: (unit: Unit) => boolean): void => units.filter(test).forEach((unit) => reached.add(unit));
    // A patch can be below any external package.
    const isBuiltOn = (pkg: Package, { target }: Unit): boolean =>
      workspace.patched.has(pkg) || packagesBelow(target).has(pkg);
    // Lower libraries first, since what they reach need not be compared.
    const libraries = [...reached].filter(({ target }) => target.kind === 'lib');
    for (const library of libraries.sort((a, b) => packagesBelow(a.target).size - packagesBelow(b.target).size)) {
      const pkg = library.target.package;
      const isOpen = (unit: Unit): boolean => !reached.has(unit) && isBuiltOn(pkg, unit);
      if (units.some(isOpen) && !this.showsTheSame(library)) reach(isOpen);
    }
    // A build script decides cfgs for all of its package, and can stop it.
    for (const { target } of reached) {
      if (target.kind !== 'build') continue;
      reach((unit) => unit.target.package === target.package || isBuiltOn(target.package, unit));
    }
    return checked.filter((unit) => reached.has(unit));
  }

  /** The checked crates of the base that had a file which the change touches. */
  readonly formerOwners = once((): Unit[] =>
    this.change
      .base()
      .units()
      .filter(({ isChecked, target }) => isChecked && this.baseReaders.among(target, this.paths).length > 0),
  );

  private showsTheSame(library: Unit): boolean {
    const old = this.change.counterpart(library);
    if (!old || changesTarget(this.change, library)) return false;
    return withinLimits(
      () => haveSameSurface(old.crate, library.crate),
      () => false,
    );
  }

  private isEdited(unit: Unit): boolean {
    const { snapshot } = this.change.head;
    const near = this.headReaders.among(unit.target, this.paths);
    const check = (): boolean => {
      const isOfInterest = (path: string): boolean => this.unowned.has(path) || this.changesTokens(path);
      const own = near.filter((path) => snapshot.isFile(path) && isOfInterest(path) && hasFile(unit.crate, path));
      if (unit.isChecked) for (const path of own) this.unowned.delete(path);
      if (own.some((path) => this.changesTokens(path))) return true;
      if (this.lost().length === 0) return false;
      const old = this.change.counterpart(unit);
      if (!old || this.baseReaders.among(old.target, this.lost()).length === 0) return false;
      // A file that goes can also make way for another.
      const [before, after] = [filesOf(old.crate), filesOf(unit.crate)];
      return before.size !== after.size || [...before.keys()].some((path) => !after.has(path));
    };
    return withinLimits(check, () => true);
  }

  /** The changed files that head lacks or cannot read as the base could. */
  private readonly lost = once(() => {
    const { head, lines } = this.change;
    return this.paths.filter(
      (path) =>
        lines.base.isFile(path) &&
        (!head.snapshot.isFile(path) ||
          (head.snapshot.read(path).kind !== 'text' && lines.base.read(path).kind === 'text')),
    );
  });

  private changesTokens(path: string): boolean {
    return cached(this.edits, path, () => {
      const [before, after] = [this.change.lines.base.read(path), this.change.head.snapshot.read(path)];
      if (before.kind !== 'text' || after.kind !== 'text') return true;
      return !haveSameTokens({ path, text: before.text }, { path, text: after.text });
    });
  }
}
