import { groupBy, once } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { defaultSeverity } from '../../base/rule-names.js';
import { alternativesIn, joinsAlternatives } from '../../cargo/builds/build-history.js';
import type { Description } from '../../cargo/builds/builds.js';
import { ALWAYS, and, anyOf, NEVER, not, without, type Condition } from '../../cfg/condition.js';
import type { Fault } from '../../rules/diagnostic.js';
import { errorsBelow, errorsOf, stopsOf, whereStopped } from './diagnostics.js';
import type { Candidate } from '../diff/baseline.js';
import type { Unit } from '../trees/tree.js';

export type Ruling =
  | { readonly kind: 'undecided'; readonly fault: Fault; readonly reason: string }
  | {
      readonly kind: 'proved';
      readonly fault: Fault;
      readonly builds: Description;
      /** It needs a new feature together with one of some that already excluded each other. */
      readonly joinsAlternatives: boolean;
    };

const NEVER_BUILDS = 'every build of the crate stops sooner, at a `compile_error!` or a name that is defined twice';

function sameFault({ fault }: Candidate): string {
  const marks = fault.marks.map(({ declared, span }) => `${declared.id}@${span.first.start}`).sort();
  return `${fault.rule} ${fault.code ?? ''} ${fault.detail ?? ''} ${String(fault.doubt === undefined)} ${marks.join()}`;
}

/** Judges a crate's faults against the builds that it supports. `old` is the crate at the base. */
export function rulingsOn(unit: Unit, old: Unit | undefined, candidates: readonly Candidate[]): Ruling[] {
  const { builds, crate } = unit;
  const unstopped = once(() => without(builds.supported, builds.of(whereStopped(crate))));
  const brokenBefore = once(() => (old ? failedCombinations(old) : NEVER));
  const upstreamIsFine = once(() => not(builds.of(anyOf(errorsBelow(crate)))));

  const rule = (group: readonly Candidate[], first: Fault): Ruling | undefined => {
    const atoms = anyOf(group.map(({ fault }) => fault.when));
    const among = anyOf(group.map(({ fresh }) => fresh));
    if (first.doubt !== undefined) {
      return builds.isChecked(atoms) ? { kind: 'undecided', fault: first, reason: first.doubt } : undefined;
    }
    const when = builds.of(atoms);
    const parts = first.parts.map((part) => builds.of(part));
    const judge = (allowed: Condition): ReturnType<typeof builds.judge> =>
      builds.judge({ when, parts, allowed, among });
    // Finding out what stops builds means reading every crate below, which most faults never need.
    if (judge(builds.supported).kind === 'none') return undefined;
    if (unstopped() === NEVER) return { kind: 'undecided', fault: first, reason: NEVER_BUILDS };
    const verdict = judge(without(unstopped(), brokenBefore()));
    if (verdict.kind === 'none') return undefined;
    if (verdict.kind === 'undecided') return { ...verdict, fault: first };
    const { failing } = verdict;
    const chosen = group.find(({ fresh }) => and(fresh, failing) !== NEVER);
    const isError = defaultSeverity(first.rule) === 'error';
    const shown = and(failing, chosen?.fresh ?? ALWAYS);
    const prefer =
      isError && atoms !== ALWAYS && and(shown, upstreamIsFine()) !== NEVER ? and(shown, upstreamIsFine()) : shown;
    const atBase = anyOf(group.map((candidate) => candidate.atBase));
    return {
      kind: 'proved',
      fault: chosen?.fault ?? first,
      builds: builds.describe(failing, atoms, prefer),
      joinsAlternatives: !!old && isError && atBase !== NEVER && joinsAlternatives(failing, atBase, builds, old.builds),
    };
  };

  const live = candidates.filter(({ fresh }) => fresh !== NEVER);
  return [...groupBy(live, sameFault).values()].flatMap((group) => {
    const { fault } = group[0] as Candidate;
    const ruling = withinLimits(
      () => rule(group, fault),
      (reason): Ruling => ({ kind: 'undecided', fault, reason }),
    );
    return ruling ?? [];
  });
}

/** The feature combinations that already failed at the base while others worked. */
function failedCombinations({ crate, builds, target }: Unit): Condition {
  const failures =
    target.package.features.size > 0 ? [...errorsOf(crate), ...errorsBelow(crate), ...stopsOf(crate)] : [];
  return alternativesIn(
    [...new Set(failures)].map((failure) => builds.of(failure)),
    builds,
  );
}
