// Some packages have hundreds of examples or tests, none of which is meant to build without the default features. The first
// few that fail there say all that there is to say, so the rest are checked only with those features on.
import { Query } from '../../base/caches.js';
import { featureAtom } from '../../cargo/features/variables.js';
import type { Package, Target } from '../../cargo/model.js';
import { and, without, type Condition } from '../../cfg/condition.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Diagnostic } from '../diagnostic.js';
import { isReportable, limitBuilds } from './builds.js';

const MOST_FAILING = 5;

const NEEDS_DEFAULTS = new Query<Package, Map<Target, boolean>>();

export function isAuxiliary({ kind }: Target): boolean {
  return kind === 'example' || kind === 'test' || kind === 'bench';
}

/** What `find` gives, for the builds that are checked. The answer does not depend on which crates were asked before. */
export function inCheckedBuilds(crate: Crate, find: (crate: Crate) => Diagnostic[]): Diagnostic[] {
  const { target, analysis } = crate;
  if (!target || !isAuxiliary(target) || !target.package.features.get('default')?.length) return find(crate);
  const { package: pkg } = target;
  const defaults = featureAtom(pkg, 'default');
  const known = pkg.caches.get(NEEDS_DEFAULTS, pkg, () => new Map<Target, boolean>());
  const earlier = pkg.targets.slice(0, pkg.targets.indexOf(target)).filter(isAuxiliary);
  const hasEnough = (): boolean => earlier.filter((other) => known.get(other)).length >= MOST_FAILING;
  const needsDefaults = (other: Crate, diagnostics: readonly Diagnostic[]): boolean =>
    diagnostics.some(
      ({ when, parts: [used = when], doubt }) => !doubt && isReportable(other, without(when, defaults), used),
    );

  if (!hasEnough()) {
    const diagnostics = find(crate);
    known.set(target, needsDefaults(crate, diagnostics));
    for (const other of known.get(target) ? earlier : []) {
      if (known.has(other) || hasEnough()) continue;
      known.set(other, needsDefaults(analysis.crateOf(other), find(analysis.crateOf(other))));
    }
    if (!known.get(target) || !hasEnough()) return diagnostics;
  }
  limitBuilds(crate, defaults);
  return find(crate).map((diagnostic) => narrowed(diagnostic, defaults));
}

function narrowed(diagnostic: Diagnostic, atoms: Condition): Diagnostic {
  return { ...diagnostic, when: and(diagnostic.when, atoms), shown: and(diagnostic.shown, atoms) };
}
