import { cached, groupBy } from '../../base/collections.js';
import { isFeatureChoice } from '../../cargo/features/variables.js';
import { libraryOf } from '../../cargo/workspace/externs.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import { and, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import { forSome } from '../../cfg/transform.js';
import { mentionsName } from '../../resolve/crates/texts.js';
import type { Diagnostic } from '../../rules/diagnostic.js';
import { withoutNames } from '../../rules/identity.js';
import type { TreeRule } from '../../rules/registry.js';
import { placeOfMark } from '../findings/places.js';
import type { Unit } from '../trees/tree.js';
import { diagnosticsOf } from '../verdicts/diagnostics.js';
import type { Change } from './change.js';

/** A fault of head. Its conditions are over build variables. */
export interface HeadDiagnostic {
  readonly unit: Unit;
  readonly diagnostic: Diagnostic;
  /** The builds that show it, less those in which the base has been found to have it too. */
  fresh: Condition;
  /** The builds in which the base has a fault like it. */
  atBase: Condition;
}

/** A fault of the base. In each build it can account for one fault of head. */
interface Precedent {
  readonly diagnostic: Diagnostic;
  readonly when: Condition;
  unclaimed: Condition;
}

type Key = (diagnostic: Diagnostic) => string;

export function diagnosticKey(diagnostic: Diagnostic, rename = (identity: string): string => identity): string {
  return `${diagnostic.rule} ${diagnostic.code ?? ''} ${diagnostic.identity().map(rename).sort().join(' & ')}`;
}

/** Takes out of each candidate of one rule the builds in which the base has the same fault. */
export function discountOldDiagnostics(
  change: Change,
  rule: TreeRule,
  candidates: readonly HeadDiagnostic[],
  reached: readonly Unit[],
): void {
  const pools = new Map<Unit, Precedent[]>();
  const poolOf = (old: Unit): Precedent[] =>
    cached(pools, old, () =>
      diagnosticsOf(old.crate, rule).map((diagnostic) => {
        const when = and(old.builds.of(diagnostic.when), old.builds.possible);
        return { diagnostic, when, unclaimed: when };
      }),
    );
  const claimIn = (old: Unit, claimants: readonly HeadDiagnostic[], baseKey: Key, headKey: Key): void => {
    const open = claimants.filter(({ fresh }) => fresh !== NEVER);
    if (open.length === 0) return;
    const precedents = groupBy(poolOf(old), ({ diagnostic }) => baseKey(diagnostic));
    for (const candidate of open) claim(candidate, old, precedents.get(headKey(candidate.diagnostic)) ?? []);
  };

  // Of several equal faults, the old ones are those that the change touched least.
  const touch = new Map(candidates.map((candidate) => [candidate, touchOf(change, candidate.diagnostic)]));
  const ordered = candidates.toSorted((a, b) => (touch.get(a) ?? 0) - (touch.get(b) ?? 0));
  for (const [unit, own] of groupBy(ordered, (candidate) => candidate.unit)) {
    const old = change.counterpart(unit);
    if (!old) continue;
    claimIn(old, own, diagnosticKey, diagnosticKey);
    claimIn(old, own, keyPastRenames(unit), keyPastRenames(old));
  }

  // What is left may have come from another crate that no longer has it.
  const moved = ordered.filter(({ fresh, diagnostic }) => fresh !== NEVER && diagnostic.doubt === undefined);
  if (moved.length === 0) return;
  const removed = change
    .base()
    .units()
    .filter((old) => old.isChecked && !change.counterpart(old));
  const edited = reached.filter((unit) => [...unit.crate.files.keys()].some((path) => change.lines.paths.has(path)));
  for (const old of [...removed, ...edited.flatMap((unit) => change.counterpart(unit) ?? [])]) {
    claimIn(
      old,
      moved.filter(({ unit }) => change.counterpart(unit) !== old),
      diagnosticKey,
      diagnosticKey,
    );
  }
}

function claim(candidate: HeadDiagnostic, old: Unit, precedents: readonly Precedent[]): void {
  // Features are named by package, so across packages any choice of them is taken to be the same build.
  const isSamePackage = old.target.package.name === candidate.unit.target.package.name;
  const comparable = (builds: Condition): Condition => (isSamePackage ? builds : forSome(builds, isFeatureChoice));
  for (const precedent of precedents) {
    if (candidate.fresh === NEVER) return;
    const shared = and(candidate.fresh, comparable(precedent.unclaimed));
    candidate.atBase = or(candidate.atBase, comparable(precedent.when));
    candidate.fresh = without(candidate.fresh, shared);
    if (shared !== NEVER) precedent.unclaimed = isSamePackage ? without(precedent.unclaimed, shared) : NEVER;
  }
}

function touchOf({ lines }: Change, { marks, doubt }: Diagnostic): number {
  const places = marks.flatMap((mark) => placeOfMark(mark) ?? []);
  const touch = places.reduce((sum, { file, line, endLine }) => sum + lines.noveltyOf(file, line, endLine), 0);
  return doubt === undefined ? touch : touch + 100;
}

/** A key in which the names that `other` has nowhere are blank, since those are what a rename leaves. */
function keyPastRenames(other: Unit): Key {
  const answers = new Map<string, boolean>();
  const isWritten = (name: string): boolean =>
    cached(answers, name, () => {
      const libraries = [...packagesBelow(other.target)].flatMap((pkg) => libraryOf(pkg) ?? []);
      return [other.target, ...libraries].some((target) => mentionsName(target, name));
    });
  return (diagnostic) => diagnosticKey(diagnostic, (identity) => withoutNames(identity, isWritten));
}
