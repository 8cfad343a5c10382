import { groupBy } from '../../base/collections.js';
import { followRename } from '../../source/renames.js';
import type { Tree, Unit } from '../trees/tree.js';

type Key = (unit: Unit) => string;

const targetName: Key = ({ target: { kind, name } }) => (kind === 'lib' || kind === 'build' ? kind : `${kind} ${name}`);

/** From the surest to the least sure. */
const KEYS: readonly Key[] = [
  (unit) =>
    `${unit.workspace.manifestPath} ${unit.target.package.manifestPath} ${unit.target.package.name} ${targetName(unit)}`,
  // A package that several workspaces build is checked in one of them.
  (unit) =>
    `${String(unit.isChecked)} ${unit.target.package.name} ${unit.target.package.manifestPath} ${targetName(unit)}`,
  (unit) => `${String(unit.isChecked)} ${unit.target.package.name} ${targetName(unit)}`,
  (unit) => `${unit.target.package.name} ${unit.target.package.manifestPath} ${targetName(unit)}`,
  (unit) => `${unit.target.package.name} ${targetName(unit)}`,
  (unit) => `${unit.target.package.manifestPath} ${targetName(unit)}`,
  ({ target }) => target.path,
];

/** Pairs each crate of head with what it was at the base, through renames and moves. The map goes both ways. */
export function pairUnits(base: Tree, head: Tree): Map<Unit, Unit> {
  const pairs = new Map<Unit, Unit>();
  const pair = (baseKey: Key, headKey: (unit: Unit) => string | undefined): void => {
    const waiting = groupBy(
      base.units().filter((unit) => !pairs.has(unit)),
      baseKey,
    );
    for (const unit of waiting.size > 0 ? head.units() : []) {
      const old = pairs.has(unit) ? undefined : waiting.get(headKey(unit) ?? '')?.shift();
      if (old) pairs.set(unit, old).set(old, unit);
    }
  };
  for (const key of KEYS) pair(key, key);
  pair(
    ({ target }) => target.path,
    ({ target }) => followRename(head.snapshot, base.snapshot, target.path),
  );
  return pairs;
}
