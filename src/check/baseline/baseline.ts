// Takes out of head's faults the builds in which the base has them too. A precedent is a fault that a full scan of the
// base proves, and in each build it accounts for one fault of head. same-fault.ts says which faults may be the same.
import { cached, groupBy, once } from '../../base/collections.js';
import { isFeatureChoice } from '../../cargo/features/variables.js';
import { and, anyOf, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import { forSome } from '../../cfg/transform.js';
import type { Diagnostic } from '../../rules/diagnostic.js';
import type { TreeRule } from '../../rules/registry.js';
import type { Change } from '../diff/change.js';
import { placeOfMark } from '../locations.js';
import type { Unit } from '../trees/tree.js';
import { diagnosticsOf, ERROR_RULES } from '../verdicts/diagnostics.js';
import { headDiagnostic, provedIn, type HeadDiagnostic } from '../verdicts/supported-builds.js';
import { likenessesAcross, likenessesWithin, type Likeness } from './same-fault.js';

interface Precedent {
  readonly diagnostic: Diagnostic;
  readonly when: Condition;
  unclaimed: Condition;
}

/**
 * `candidates` are all of one rule in some crates. `formerOwners` gives the crates of the base that the change can have
 * moved code out of.
 * @throws LimitReached
 */
export function discountOldDiagnostics(
  change: Change,
  rule: TreeRule,
  candidates: readonly HeadDiagnostic[],
  formerOwners: () => readonly Unit[],
): void {
  const byUnit = groupBy(candidates, ({ unit }) => unit);
  const pools = new Map<Unit, readonly Precedent[]>();
  /** The crate's precedents, after the same crate of head has had its pick. */
  const poolOf = (old: Unit): readonly Precedent[] =>
    cached(pools, old, () => {
      const pool = precedentsIn(old, rule);
      const unit = change.counterpart(old);
      if (!unit || pool.length === 0) return pool;
      const own = byUnit.get(unit) ?? certainIn(unit, rule);
      for (const likeness of likenessesWithin(change, old, unit)) match(change, own, old, pool, likeness);
      return pool;
    });
  for (const unit of byUnit.keys()) {
    const old = change.counterpart(unit);
    if (old) poolOf(old);
  }

  // What is left may have come from another crate that no longer has it.
  for (const [unit, own] of byUnit) {
    const isOpen = (): boolean => own.some(({ fresh }) => fresh !== NEVER);
    for (const old of isOpen() ? formerOwners() : []) {
      if (old === change.counterpart(unit) || !isOpen() || poolOf(old).length === 0) continue;
      for (const likeness of likenessesAcross(change, old, unit)) match(change, own, old, poolOf(old), likeness);
    }
  }
}

/** A fault that another hides counts only where that other is proved, since a full scan shows neither elsewhere. */
function precedentsIn(old: Unit, rule: TreeRule): Precedent[] {
  const reported = once(() =>
    anyOf([...new Set([rule, ...ERROR_RULES])].flatMap((each) => provedIn(old, each)).map(({ shown }) => shown)),
  );
  return provedIn(old, rule).map((diagnostic) => {
    const when = old.builds.of(
      diagnostic.shown === diagnostic.when ? diagnostic.when : and(diagnostic.when, reported()),
    );
    return { diagnostic, when, unclaimed: when };
  });
}

function certainIn(unit: Unit, rule: TreeRule): HeadDiagnostic[] {
  const certain = diagnosticsOf(unit.crate, rule).filter(({ doubt }) => doubt === undefined);
  return certain.map((diagnostic) => headDiagnostic(unit, diagnostic));
}

function match(
  change: Change,
  candidates: readonly HeadDiagnostic[],
  old: Unit,
  pool: readonly Precedent[],
  likeness: Likeness,
): void {
  // A fault that another one now hides is still there, and leaves no precedent for a new one.
  const claimOf = ({ unit, diagnostic, fresh }: HeadDiagnostic): Condition =>
    likeness.isByPlace ? unit.builds.of(diagnostic.when) : fresh;
  const open = candidates.filter((candidate) => claimOf(candidate) !== NEVER);
  if (open.length === 0) return;
  const alike = groupBy(pool, ({ diagnostic }) => likeness.baseKey(diagnostic));
  // Of several equal faults, the old ones are those that the change touched least.
  const touches = new Map(open.map((candidate) => [candidate, touchOf(change, candidate.diagnostic)]));
  for (const candidate of open.sort((a, b) => (touches.get(a) ?? 0) - (touches.get(b) ?? 0))) {
    const key = likeness.headKey(candidate.diagnostic);
    // Features are named by package, so across packages any choice of them is taken to be the same build.
    const isSamePackage = old.target.package.name === candidate.unit.target.package.name;
    const comparable = (builds: Condition): Condition => (isSamePackage ? builds : forSome(builds, isFeatureChoice));
    let wanted = claimOf(candidate);
    for (const precedent of key === undefined ? [] : (alike.get(key) ?? [])) {
      if (wanted === NEVER) break;
      if (!likeness.allows(precedent.diagnostic, candidate.diagnostic)) continue;
      const shared = and(wanted, comparable(precedent.unclaimed));
      candidate.atBase = or(candidate.atBase, comparable(precedent.when));
      candidate.fresh = without(candidate.fresh, shared);
      wanted = without(wanted, shared);
      if (shared !== NEVER) precedent.unclaimed = isSamePackage ? without(precedent.unclaimed, shared) : NEVER;
    }
  }
}

function touchOf({ lines }: Change, { marks }: Diagnostic): number {
  const places = marks.flatMap((mark) => placeOfMark(mark) ?? []);
  return places.reduce((sum, { file, line, endLine }) => sum + lines.noveltyOf(file, line, endLine), 0);
}
