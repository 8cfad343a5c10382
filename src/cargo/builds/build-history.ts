import { and, anyOf, implies, NEVER, without, type Condition } from '../../cfg/condition.js';
import { forSome, variablesOf, withUnset } from '../../cfg/transform.js';
import { featureAtom, isFeatureChoice, meaningOf } from '../features/variables.js';
import type { Builds } from './builds.js';

// Every condition here is over build variables.

function requestedFeature(variable: number): string | undefined {
  const meaning = meaningOf(variable);
  return meaning.kind === 'requested' ? meaning.feature : undefined;
}

/** The feature combinations that already failed at the base while others worked. */
export function alternativesIn(baseFaults: readonly Condition[], baseBuilds: Builds): Condition {
  return anyOf(baseFaults.map((fault) => and(fault, forSome(without(baseBuilds.supported, fault), isFeatureChoice))));
}

/** The features that take part in a fault which other feature combinations avoid, sorted. */
function clashingFeatures(fault: Condition, builds: Builds): string[] {
  if (alternativesIn([fault], builds) === NEVER) return [];
  return variablesOf(fault)
    .flatMap((variable) => requestedFeature(variable) ?? [])
    .sort();
}

/** Whether the fault needs a feature that the base lacks, together with one that already clashed there in this way. */
export function joinsAlternatives(
  headFault: Condition,
  sameFaultAtBase: Condition,
  head: Builds,
  base: Builds,
): boolean {
  const pkg = head.target.package;
  const added = without(headFault, sameFaultAtBase);
  const isNewFeature = (variable: number): boolean => {
    const name = requestedFeature(variable);
    // A change that breaks the default build is never excused.
    return name !== undefined && name !== 'default' && !base.target.package.features.has(name);
  };
  if (added === NEVER || withUnset(added, isNewFeature) !== NEVER) return false;
  const clashed = clashingFeatures(sameFaultAtBase, base).filter((name) => pkg.features.has(name));
  return implies(added, anyOf(clashed.map((name) => head.of(featureAtom(pkg, name)))));
}
