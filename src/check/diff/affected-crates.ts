import { append } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import type { Workspace } from '../../cargo/model.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import { haveSameItemTree } from '../../syntax/item-tree/same-item-tree.js';
import type { Unit } from '../trees/tree.js';
import type { Change } from './change.js';
import { triggersBetween } from './interface-changes.js';
import { changesFeatures, isCargoFile, unitsWithNewManifest } from './manifest-changes.js';
import { borrowersOf, ownersOf } from './owners.js';
import { EVERYWHERE, matcherFor, type Trigger } from './triggers.js';

export interface AffectedCrates {
  /** The crates of head in which the change can have made a fault. */
  readonly units: readonly Unit[];
  readonly uncheckedFiles: readonly string[];
}

/** `include!` and `#[path]` take files of any name. */
const MAY_BE_RUST = /\.(?:rs|in|inc|tpl)$|\.rs\.\w+$/;

export function affectedCratesOf(change: Change): AffectedCrates {
  const { head, lines } = change;
  const { edited, uncheckedFiles } = editsIn(change);
  const hasNewLayout =
    [...lines.paths].some(isCargoFile) || head.workspaces.some((it) => hasNewBuildScript(change, it));
  const rebuilt = new Set(hasNewLayout ? unitsWithNewManifest(change) : []);
  const direct = new Set([...edited.keys(), ...rebuilt]);
  const reached = new Set(direct);
  for (const unit of direct) {
    const { kind, isProcMacro, package: pkg } = unit.target;
    if (kind !== 'lib' || isProcMacro) continue;
    const isOpen = (other: Unit): boolean => other.isChecked && !reached.has(other);
    const dependents = head.units().filter((other) => isOpen(other) && packagesBelow(other.target).has(pkg));
    if (dependents.length === 0) continue;
    const canReach = matcherFor(triggersOf(change, unit, rebuilt.has(unit) ? undefined : edited.get(unit)));
    for (const dependent of dependents) if (canReach(dependent.target)) reached.add(dependent);
  }
  const unified = [...rebuilt].filter((unit) => changesFeatures(unit, change.counterpart(unit)));
  const isReached = (unit: Unit): boolean => reached.has(unit) || unified.some((other) => sharesFeatures(unit, other));
  return { units: head.units().filter((unit) => unit.isChecked && isReached(unit)), uncheckedFiles };
}

/** For each crate of head, its files whose item tree changed. */
function editsIn(change: Change): { edited: Map<Unit, string[]>; uncheckedFiles: string[] } {
  const { head, lines } = change;
  const edited = new Map<Unit, string[]>();
  const uncheckedFiles: string[] = [];
  for (const path of [...lines.paths].filter((candidate) => MAY_BE_RUST.test(candidate))) {
    const isKept = head.snapshot.isFile(path);
    const owners = isKept
      ? ownersOf(head, path)
      : ownersOf(change.base(), path).flatMap((unit) => change.counterpart(unit) ?? []);
    if (isKept && path.endsWith('.rs') && !owners.some(({ isChecked }) => isChecked)) uncheckedFiles.push(path);
    if (owners.length === 0 || !changesItemTree(change, path)) continue;
    for (const unit of new Set([...owners, ...borrowersOf(head, path)])) append(edited, unit, path);
  }
  return { edited, uncheckedFiles };
}

/** A build script decides which cfgs are in real use. */
function hasNewBuildScript({ lines }: Change, { members }: Workspace): boolean {
  return members.some(({ buildScript }) => buildScript !== undefined && lines.paths.has(buildScript));
}

function changesItemTree({ head, lines }: Change, path: string): boolean {
  const [before, after] = [lines.base.read(path), head.snapshot.read(path)];
  if (before.kind !== 'text' || after.kind !== 'text') return true;
  return !haveSameItemTree(head.analysis.grammar, { path, text: before.text }, { path, text: after.text });
}

/** Building the whole workspace gives each library the features that any member asks of it. */
function sharesFeatures({ target }: Unit, other: Unit): boolean {
  const asked = new Set([other.target.package, ...packagesBelow(other.target)]);
  return [target.package, ...packagesBelow(target)].some((pkg) => asked.has(pkg) && pkg.features.size > 0);
}

/** `files` is undefined where the manifest changed, which can alter any item. */
function triggersOf(change: Change, unit: Unit, files: readonly string[] | undefined): Trigger[] {
  const old = change.counterpart(unit);
  if (!old || (!files && change.updated().size > 0)) return [EVERYWHERE];
  return withinLimits(
    () => triggersBetween(old.crate, unit.crate, files),
    () => [EVERYWHERE],
  );
}
