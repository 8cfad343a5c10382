import { groupBy, once } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { alternativesIn, joinsAlternatives } from '../../cargo/builds/build-history.js';
import type { Description } from '../../cargo/builds/builds.js';
import { ALWAYS, and, anyOf, NEVER, not, without, type Condition } from '../../cfg/condition.js';
import type { Diagnostic } from '../../rules/diagnostic.js';
import { defaultSeverity } from '../../rules/registry.js';
import type { HeadDiagnostic } from '../diff/baseline.js';
import type { Unit } from '../trees/tree.js';
import { errorsBelow, errorsOf, stopsOf, whereStopped } from './diagnostics.js';

export type Verdict =
  | { readonly kind: 'undecided'; readonly diagnostic: Diagnostic; readonly reason: string }
  | {
      readonly kind: 'proved';
      readonly diagnostic: Diagnostic;
      readonly builds: Description;
      /** It needs a new feature together with one of some that already excluded each other. */
      readonly joinsAlternatives: boolean;
    };

const NEVER_BUILDS = 'every build of the crate stops sooner, at a `compile_error!` or a name that is defined twice';

function sameDiagnostic({ diagnostic }: HeadDiagnostic): string {
  const marks = diagnostic.marks.map(({ declared, span }) => `${declared.id}@${span.first.start}`).sort();
  return `${diagnostic.rule} ${diagnostic.code ?? ''} ${diagnostic.detail ?? ''} ${String(diagnostic.doubt === undefined)} ${marks.join()}`;
}

/** Judges a crate's faults against the builds that it supports. `old` is the crate at the base. */
export function verdictsOn(unit: Unit, old: Unit | undefined, candidates: readonly HeadDiagnostic[]): Verdict[] {
  const { builds, crate } = unit;
  const unstopped = once(() => without(builds.supported, builds.of(whereStopped(crate))));
  const brokenBefore = once(() => (old ? failedCombinations(old) : NEVER));
  const upstreamIsFine = once(() => not(builds.of(anyOf(errorsBelow(crate)))));

  const rule = (group: readonly HeadDiagnostic[], first: Diagnostic): Verdict | undefined => {
    const atoms = anyOf(group.map(({ diagnostic }) => diagnostic.when));
    const among = anyOf(group.map(({ fresh }) => fresh));
    if (first.doubt !== undefined) {
      return builds.isChecked(atoms) ? { kind: 'undecided', diagnostic: first, reason: first.doubt } : undefined;
    }
    const when = builds.of(atoms);
    const parts = first.parts.map((part) => builds.of(part));
    const judge = (allowed: Condition): ReturnType<typeof builds.judge> =>
      builds.judge({ when, parts, allowed, among });
    // Finding out what stops builds means reading every crate below, which most faults never need.
    if (judge(builds.supported).kind === 'none') return undefined;
    if (unstopped() === NEVER) return { kind: 'undecided', diagnostic: first, reason: NEVER_BUILDS };
    const verdict = judge(without(unstopped(), brokenBefore()));
    if (verdict.kind === 'none') return undefined;
    if (verdict.kind === 'undecided') return { ...verdict, diagnostic: first };
    const { failing } = verdict;
    const chosen = group.find(({ fresh }) => and(fresh, failing) !== NEVER);
    const isError = defaultSeverity(first.rule) === 'error';
    const shown = and(failing, chosen?.fresh ?? ALWAYS);
    const prefer =
      isError && atoms !== ALWAYS && and(shown, upstreamIsFine()) !== NEVER ? and(shown, upstreamIsFine()) : shown;
    const atBase = anyOf(group.map((candidate) => candidate.atBase));
    return {
      kind: 'proved',
      diagnostic: chosen?.diagnostic ?? first,
      builds: builds.describe(failing, atoms, prefer),
      joinsAlternatives: !!old && isError && atBase !== NEVER && joinsAlternatives(failing, atBase, builds, old.builds),
    };
  };

  const live = candidates.filter(({ fresh }) => fresh !== NEVER);
  return [...groupBy(live, sameDiagnostic).values()].flatMap((group) => {
    const { diagnostic } = group[0] as HeadDiagnostic;
    const verdict = withinLimits(
      () => rule(group, diagnostic),
      (reason): Verdict => ({ kind: 'undecided', diagnostic, reason }),
    );
    return verdict ?? [];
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
