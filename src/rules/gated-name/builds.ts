// The builds of a crate in which a gap counts. Most gaps are closed by one feature turning on another, and most others
// need a platform that is not checked or a cfg that Cargo does not set.
import { Query } from '../../base/caches.js';
import { cached } from '../../base/collections.js';
import { buildsOf, type Builds } from '../../cargo/builds/builds.js';
import { isOfKind } from '../../cargo/features/variables.js';
import { ALWAYS, and, intersects, NEVER, type Condition } from '../../cfg/condition.js';
import { withUnset } from '../../cfg/transform.js';
import type { Crate } from '../../resolve/def-map/crate.js';

const REPORTABLE = new Query<Condition, Map<Condition, boolean>>();
const LIMIT = new Query<Crate, Condition>();
const isUnknown = isOfKind('unknown');

export function buildsOfCrate({ analysis, target }: Crate): Builds | undefined {
  return target && buildsOf(analysis.workspace, target);
}

/** From now on, only the gaps of these builds count. */
export function limitBuilds(crate: Crate, atoms: Condition): void {
  crate.caches.tableOf(LIMIT).set(crate, atoms);
  crate.caches.tableOf(REPORTABLE).clear();
}

export function limitOf(crate: Crate): Condition {
  return crate.caches.tableOf(LIMIT).get(crate) ?? ALWAYS;
}

/** Whether the gap would be a finding if nothing unseen closed it. `used` holds the builds that compile the use. */
export function isReportable(crate: Crate, gap: Condition, used: Condition): boolean {
  if (gap === NEVER) return false;
  const known = crate.caches.get(REPORTABLE, used, () => new Map<Condition, boolean>());
  return cached(known, gap, () => {
    const atoms = and(and(gap, used), limitOf(crate));
    const builds = atoms === NEVER ? undefined : buildsOfCrate(crate);
    if (!builds || builds.rulesOut(atoms)) return false;
    const when = withUnset(builds.of(atoms), isUnknown);
    const allowed = builds.supported;
    if (!intersects(when, allowed)) return false;
    return builds.judge({ when, parts: [withUnset(builds.of(used), isUnknown)], allowed }).kind === 'proved';
  });
}
