// The two ways to close a gap: the `cfg` that the use lacks, and the feature that Cargo.toml could turn on for it.
import type { Builds } from '../../cargo/builds/builds.js';
import { featureAtom, isOfKind, meaningOf } from '../../cargo/features/variables.js';
import type { Package } from '../../cargo/model.js';
import { allOf, ALWAYS, and, anyOf, intersects, isSet, NEVER, without, type Condition } from '../../cfg/condition.js';
import { forEvery, forSome, substitute, variablesOf, type VariableTest } from '../../cfg/transform.js';

const isPlatform = isOfKind('platform');

function holdsWherever(builds: Builds, given: Condition, wanted: Condition): boolean {
  return !intersects(builds.of(without(given, wanted)), builds.supported);
}

/** A shorter condition that agrees with `gate` in the builds `given`. */
export function simplified(builds: Builds, gate: Condition, given: Condition): Condition {
  const others = variablesOf(gate).filter((variable) => !isPlatform(variable));
  const tests: VariableTest[] = [
    isPlatform,
    ...others.toReversed().map((one) => (variable: number) => variable === one),
  ];
  return tests.reduce((kept, test) => {
    const agrees = (other: Condition): boolean =>
      holdsWherever(builds, and(given, other), kept) && holdsWherever(builds, and(given, kept), other);
    return [forSome(kept, test), forEvery(kept, test)].find(agrees) ?? kept;
  }, gate);
}

/** A feature of another package, or an optional dependency: no `cfg` of this package can name it. */
function isForeign(variable: number, pkg: Package): boolean {
  const meaning = meaningOf(variable);
  return meaning.kind === 'optional dependency' || (meaning.kind === 'feature' && meaning.packageName !== pkg.name);
}

/** The package's features under which `wanted` holds, without those that only turn on another of them. */
export function featuresGiving(builds: Builds, wanted: Condition): string[] {
  const pkg = builds.target.package;
  const gives = (name: string, condition: Condition): boolean =>
    holdsWherever(builds, featureAtom(pkg, name), condition);
  const all = [...pkg.features.keys()].filter((name) => gives(name, wanted));
  const isAbove = (name: string, other: string): boolean =>
    gives(name, featureAtom(pkg, other)) && (other < name || !gives(other, featureAtom(pkg, name)));
  return all.filter((name) => !all.some((other) => other !== name && isAbove(name, other)));
}

/** What a `cfg` on the use must say, in this package's terms. Undefined if that would leave no build with the use. */
export function gateFor(builds: Builds, needed: Condition, used: Condition, failing: Condition): Condition | undefined {
  const pkg = builds.target.package;
  const own = substitute(needed, (variable) =>
    isForeign(variable, pkg)
      ? anyOf(featuresGiving(builds, isSet(variable)).map((name) => featureAtom(pkg, name)))
      : undefined,
  );
  const gate = simplified(builds, own, used);
  const isUseful = gate !== ALWAYS && !holdsWherever(builds, and(used, gate), NEVER);
  const canWrite = !variablesOf(gate).some(isOfKind('unknown'));
  return isUseful && canWrite && holdsWherever(builds, and(failing, gate), NEVER) ? gate : undefined;
}

/** One thing that a manifest can turn on. */
export interface Switch {
  /** As an entry of `[features]`: `io`, `dep:serde` or `serde/std`. */
  readonly entry: string;
  /** The key of the dependency that it is, or whose feature it is. */
  readonly dependency?: string;
  readonly feature?: string;
}

function switchOf(variable: number, pkg: Package): Switch | undefined {
  const meaning = meaningOf(variable);
  if (meaning.kind === 'optional dependency') {
    return meaning.packageName === pkg.name ? { entry: `dep:${meaning.key}`, dependency: meaning.key } : undefined;
  }
  if (meaning.kind !== 'feature') return undefined;
  const { name: feature, packageName } = meaning;
  if (packageName === pkg.name) return { entry: feature, feature };
  const dependency = pkg.dependencies.find((it) => it.packageName === packageName)?.key;
  return dependency === undefined ? undefined : { entry: `${dependency}/${feature}`, dependency, feature };
}

/** The fewest switches that leave none of the `failing` builds, if there are such. */
export function switchesFor(builds: Builds, needed: Condition, failing: Condition): Switch[] {
  const pkg = builds.target.package;
  const mends = (variables: readonly number[]): boolean =>
    holdsWherever(builds, and(failing, allOf(variables.map(isSet))), NEVER);
  const isNeeded = (variable: number): boolean => !holdsWherever(builds, and(needed, isSet(variable)), NEVER);
  const all = variablesOf(needed).filter((variable) => switchOf(variable, pkg) && isNeeded(variable));
  if (!mends(all)) return [];
  const fewest = all.reduceRight((kept, variable) => {
    const rest = kept.filter((other) => other !== variable);
    return mends(rest) ? rest : kept;
  }, all);
  return fewest.flatMap((variable) => switchOf(variable, pkg) ?? []);
}

/** The package's features of which the use needs one, so that they are the ones to turn on what it lacks. */
export function featuresOfUse(builds: Builds, used: Condition): string[] {
  const pkg = builds.target.package;
  const named = variablesOf(used).flatMap((variable) => {
    const meaning = meaningOf(variable);
    return meaning.kind === 'feature' && meaning.packageName === pkg.name ? meaning.name : [];
  });
  const atoms = (names: readonly string[]): Condition => anyOf(names.map((name) => featureAtom(pkg, name)));
  const always = named.findLast((name) => without(used, atoms([name])) === NEVER);
  if (always !== undefined) return [always];
  return without(used, atoms(named)) === NEVER ? named.sort() : [];
}
