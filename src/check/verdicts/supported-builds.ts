// Judges what the rules find against the builds that a crate supports. Only what some such build certainly has is proved.
// cargo/builds/judge.ts decides that for one fault, rare platforms and custom cfgs included.
import { Query } from '../../base/caches.js';
import { groupBy } from '../../base/collections.js';
import { onceWithinLimits, withinLimits } from '../../base/limits.js';
import { joinsAlternatives } from '../../cargo/builds/build-history.js';
import { onCheckedPlatform, type BuildVerdict, type Description } from '../../cargo/builds/builds.js';
import { isFeatureChoice, isOfKind } from '../../cargo/features/variables.js';
import { ALWAYS, and, anyOf, intersects, NEVER, not, without, type Condition } from '../../cfg/condition.js';
import { onPlatforms, platformsOf } from '../../cfg/platforms.js';
import { forSome, variablesOf } from '../../cfg/transform.js';
import type { Diagnostic } from '../../rules/diagnostic.js';
import { defaultSeverity, isProof, provesGates, type TreeRule } from '../../rules/registry.js';
import type { Unit } from '../trees/tree.js';
import type { Externals } from './crates-below.js';
import {
  diagnosticsOf,
  ERROR_RULES,
  errorsBelow,
  whereBrokenBelow,
  whereOthersFail,
  whereStopped,
} from './diagnostics.js';
import { platformsCaredFor } from './named-platforms.js';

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

const UNSTOPPED = new Query<Externals, () => Condition>();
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

/** The supported builds that nothing refuses, as far as that bears on a fault with these atoms. */
function unstoppedBuilds(unit: Unit, atoms: Condition): Condition {
  const { builds, crate, workspace } = unit;
  const externals = workspace.downloads ? externalsFor(atoms) : 'all';
  const find = (): Condition => without(builds.supported, whereStopped(unit, externals));
  return crate.caches.get(UNSTOPPED, externals, () => onceWithinLimits(find))();
}

/** A package is not downloaded to learn what it refuses, unless it can tell the fault's builds from the others. */
function externalsFor(atoms: Condition): Externals {
  if (atoms === ALWAYS || atoms === NEVER) return 'none';
  return variablesOf(atoms).every(isOfKind('feature', 'optional dependency', 'test')) ? 'steered' : 'all';
}

function atomsOf(fault: readonly Diagnostic[]): Condition {
  return anyOf(fault.map(({ when }) => when));
}

function judge(unit: Unit, fault: readonly Diagnostic[], allowed: Condition, among = ALWAYS): BuildVerdict {
  const { builds, crate, target } = unit;
  const when = builds.of(atomsOf(fault));
  const query = { when, parts: (fault[0]?.parts ?? []).map((part) => builds.of(part)), allowed, among };
  const verdict = builds.judge(query);
  const { settings } = target.package;
  if (verdict.kind === 'none' || settings.targets || !fault.some(({ rule }) => provesGates(rule))) return verdict;

  const checked = and(allowed, onCheckedPlatform(settings));
  const platforms = platformsOf(checked);
  if (platforms !== 0n && (platforms & ~platformsOf(and(when, allowed))) === 0n) return verdict;
  const narrowed = and(among, onPlatforms(platformsCaredFor(target.package, crate.analysis)));
  const told = builds.judge({ ...query, among: narrowed });
  // Nearly every crate lacks something on some rare platform, so that is not even undecided.
  return told.kind === 'undecided' && !intersects(and(when, narrowed), checked) ? { kind: 'none' } : told;
}

/** `builds`, narrowed in turn by each wish that leaves some. */
function preferring(builds: Condition, wishes: readonly Condition[]): Condition {
  return wishes.reduce((left, wish) => (intersects(left, wish) ? and(left, wish) : left), builds);
}

/** The diagnostics of a rule that some supported build certainly has. @throws LimitReached */
export function provedIn(unit: Unit, rule: TreeRule): readonly Diagnostic[] {
  return unit.crate.caches.get(PROVED, rule, () => {
    const certain = diagnosticsOf(unit.crate, rule).filter(({ doubt }) => doubt === undefined);
    return [...groupBy(certain, faultOf).values()].flatMap((fault) =>
      judge(unit, fault, unstoppedBuilds(unit, atomsOf(fault))).kind === 'proved' ? fault : [],
    );
  });
}

/** `old` is the crate at the base. */
export function verdictsOn(unit: Unit, old: Unit | undefined, candidates: readonly HeadDiagnostic[]): Verdict[] {
  const { builds, crate } = unit;
  const brokenBefore = onceWithinLimits(() => (old ? failedCombinations(old) : NEVER));
  const upstreamIsFine = onceWithinLimits(() => not(whereBrokenBelow(unit)));

  const verdictOn = (group: readonly HeadDiagnostic[], first: Diagnostic): Verdict | undefined => {
    const fault = group.map(({ diagnostic }) => diagnostic);
    const atoms = atomsOf(fault);
    if (first.doubt !== undefined) {
      return builds.isChecked(atoms) ? { kind: 'undecided', diagnostic: first, reason: first.doubt } : undefined;
    }
    const among = anyOf(group.map(({ fresh }) => fresh));
    // Finding out what stops builds means reading every crate below, which most faults never need.
    if (judge(unit, fault, builds.supported, among).kind === 'none') return undefined;
    const unstopped = unstoppedBuilds(unit, atoms);
    if (unstopped === NEVER) return { kind: 'undecided', diagnostic: first, reason: NEVER_BUILDS };
    // One wrong gate below would otherwise be told again in every crate above, where no command can show it.
    const reached = provesGates(first.rule) ? and(among, upstreamIsFine()) : among;
    const verdict = judge(unit, fault, without(unstopped, brokenBefore()), reached);
    if (verdict.kind === 'none') return undefined;
    if (verdict.kind === 'undecided') return { ...verdict, diagnostic: first };
    const { failing } = verdict;
    const failingOnes = group.filter(({ fresh }) => and(fresh, failing) !== NEVER);
    const chosen = failingOnes.find(({ lackingAtBase }) => lackingAtBase.length === 0) ?? failingOnes[0];
    const isError = defaultSeverity(first.rule) === 'error';
    const shown = and(failing, chosen?.fresh ?? ALWAYS);
    const prefer =
      isProof(first.rule) && atoms !== ALWAYS
        ? preferring(shown, [upstreamIsFine(), not(builds.of(whereOthersFail(crate, first.rule)))])
        : shown;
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
  const { builds, target } = old;
  if (target.package.features.size === 0) return NEVER;
  const proved = ERROR_RULES.flatMap((rule) => provedIn(old, rule)).map(({ when }) => when);
  const errors = errorsBelow(old);
  const allowed = unstoppedBuilds(old, anyOf([...proved, ...errors.map(({ atoms }) => atoms)]));
  const own = proved.map((when) => builds.of(when));
  const below = errors
    .map(({ when }) => when)
    .filter((when) => builds.judge({ when, parts: [], allowed }).kind === 'proved');
  const failed = and(allowed, anyOf([...own, ...below]));
  return and(failed, forSome(without(allowed, failed), isFeatureChoice));
}
