import { once } from '../../base/collections.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Snapshot } from '../../source/snapshot.js';
import type { TreeRequest } from '../request.js';
import { openTrees, type Trees } from '../trees/open-trees.js';
import type { Unit } from '../trees/tree.js';
import { ChangedLines } from './changed-lines.js';
import { pairUnits } from './counterparts.js';

/** Head, the base, and how they correspond. */
export interface Change extends Trees {
  readonly lines: ChangedLines;
  /** The same crate in the other tree. */
  counterpart(unit: Unit): Unit | undefined;
  counterpartCrate(crate: Crate): Crate | undefined;
}

export function openChange(request: TreeRequest, baseFiles: Snapshot): Change {
  const trees = openTrees(request, baseFiles);
  const pairs = once(() => pairUnits(trees.base(), trees.head));
  const counterpart = (unit: Unit): Unit | undefined => pairs().get(unit);
  return {
    ...trees,
    lines: new ChangedLines(baseFiles, request.head, request.roots),
    counterpart,
    counterpartCrate(crate) {
      const unit = trees.head.unitOf(crate.target) ?? trees.base().unitOf(crate.target);
      return unit && counterpart(unit)?.crate;
    },
  };
}
