// Judges what the rules find against the builds that a crate supports. Only what some such build certainly has is proved.
import { Query } from '../../base/caches.js';
import { groupBy, once } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { joinsAlternatives } from '../../cargo/builds/build-history.js';
import type { BuildVerdict, Description } from '../../cargo/builds/builds.js';
import { isFeatureChoice } from '../../cargo/features/variables.js';
import { ALWAYS, and, anyOf, NEVER, not, without, type Condition } from '../../cfg/condition.js';
import { forSome } from '../../cfg/transform.js';
import type { Diagnostic } from '../../rules/diagnostic.js';
import { defaultSeverity, type TreeRule } from '../../rules/registry.js';
import type { Unit } from '../trees/tree.js';
import { diagnosticsOf, ERROR_RULES, errorsBelow, whereStopped } from './diagnostics.js';

/** A diagnostic of head, and what the base says about it. Its conditions are over build variables. */
export interface HeadDiagnostic {
  readonly unit: Unit;
  readonly diagnostic: Diagnostic;
  /** The builds that show it, less those in which the base has been found to have it too. */
  fresh: Condition;
  /** The builds in which the base has a fault like it. */
  atBase: Condition;
  /** The sources without which it is not known whether the base has it. */
  lackingAtBase: readonly string[];
}

export type Verdict =
  | { readonly kind: 'undecided'; readonly diagnostic: Diagnostic; readonly reason: string }
  | {
      readonly kind: 'proved';
      readonly diagnostic: Diagnostic;
      readonly builds: Description;
      /** It needs a new feature together with one of some that already excluded each other. */
      readonly joinsAlternatives: boolean;
      readonly lackingAtBase: readonly string[];
    };

const NEVER_BUILDS = 'every build of the crate stops sooner, at a `compile_error!` or a name that is defined twice';

const PROVED = new Query<TreeRule, readonly Diagnostic[]>();

export function headDiagnostic(unit: Unit, diagnostic: Diagnostic): HeadDiagnostic {
  const fresh = diagnostic.doubt === undefined ? unit.builds.of(diagnostic.shown) : diagnostic.shown;
  return { unit, diagnostic, fresh, atBase: NEVER, lackingAtBase: [] };
}

/** Diagnostics that agree in this are one fault in several builds. */
function faultOf({ rule, code, detail, doubt, marks }: Diagnostic): string {
  const places = marks.map(({ declared, span }) => `${declared.id}@${span.first.start}`).sort();
  return `${rule} ${code ?? ''} ${detail ?? ''} ${String(doubt === undefined)} ${places.join()}`;
}

function unstoppedBuilds({ builds, crate }: Unit): Condition {
  return without(builds.supported, builds.of(whereStopped(crate)));
}

function judge({ builds }: Unit, fault: readonly Diagnostic[], allowed: Condition, among = ALWAYS): BuildVerdict {
  const when = builds.of(anyOf(fault.map((diagnostic) => diagnostic.when)));
  return builds.judge({ when, parts: (fault[0]?.parts ?? []).map((part) => builds.of(part)), allowed, among });
}

/** The diagnostics of a rule that some supported build certainly has. @throws LimitReached */
export function provedIn(unit: Unit, rule: TreeRule): readonly Diagnostic[] {
  return unit.crate.caches.get(PROVED, rule, () => {
    const certain = diagnosticsOf(unit.crate, rule).filter(({ doubt }) => doubt === undefined);
    const allowed = once(() => unstoppedBuilds(unit));
    return [...groupBy(certain, faultOf).values()].flatMap((fault) =>
      judge(unit, fault, allowed()).kind === 'proved' ? fault : [],
    );
  });
}

/** `old` is the crate at the base. */
export function verdictsOn(unit: Unit, old: Unit | undefined, candidates: readonly HeadDiagnostic[]): Verdict[] {
  const { builds, crate } = unit;
  const unstopped = once(() => unstoppedBuilds(unit));
  const brokenBefore = once(() => (old ? failedCombinations(old) : NEVER));
  const upstreamIsFine = once(() => not(builds.of(anyOf(errorsBelow(crate)))));

  const verdictOn = (group: readonly HeadDiagnostic[], first: Diagnostic): Verdict | undefined => {
    const fault = group.map(({ diagnostic }) => diagnostic);
    const atoms = anyOf(fault.map(({ when }) => when));
    if (first.doubt !== undefined) {
      return builds.isChecked(atoms) ? { kind: 'undecided', diagnostic: first, reason: first.doubt } : undefined;
    }
    const among = anyOf(group.map(({ fresh }) => fresh));
    // Finding out what stops builds means reading every crate below, which most faults never need.
    if (judge(unit, fault, builds.supported, among).kind === 'none') return undefined;
    if (unstopped() === NEVER) return { kind: 'undecided', diagnostic: first, reason: NEVER_BUILDS };
    const verdict = judge(unit, fault, without(unstopped(), brokenBefore()), among);
    if (verdict.kind === 'none') return undefined;
    if (verdict.kind === 'undecided') return { ...verdict, diagnostic: first };
    const { failing } = verdict;
    const failingOnes = group.filter(({ fresh }) => and(fresh, failing) !== NEVER);
    const chosen = failingOnes.find(({ lackingAtBase }) => lackingAtBase.length === 0) ?? failingOnes[0];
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
      lackingAtBase: chosen?.lackingAtBase ?? [],
    };
  };

  const live = candidates.filter(({ fresh }) => fresh !== NEVER);
  return [...groupBy(live, ({ diagnostic }) => faultOf(diagnostic)).values()].flatMap((group) => {
    const { diagnostic } = group[0] as HeadDiagnostic;
    const verdict = withinLimits(
      () => verdictOn(group, diagnostic),
      (reason): Verdict => ({ kind: 'undecided', diagnostic, reason }),
    );
    return verdict ?? [];
  });
}

/** The supported feature combinations in which the base has a proved error, while other combinations have none. */
function failedCombinations(old: Unit): Condition {
  const { crate, builds, target } = old;
  if (target.package.features.size === 0) return NEVER;
  const allowed = unstoppedBuilds(old);
  const own = ERROR_RULES.flatMap((rule) => provedIn(old, rule)).map(({ when }) => builds.of(when));
  const below = errorsBelow(crate)
    .map((when) => builds.of(when))
    .filter((when) => builds.judge({ when, parts: [], allowed }).kind === 'proved');
  const failed = and(allowed, anyOf([...own, ...below]));
  return and(failed, forSome(without(allowed, failed), isFeatureChoice));
}
