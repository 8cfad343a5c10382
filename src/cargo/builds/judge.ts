// Whether a fault's builds include a supported one. On a platform that is not checked, or with a cfg outside Cargo's
// control, a fault counts only if it is inescapable: one of its impls is never built without it. See docs/settings.md.
import { ALWAYS, allOf, and, implies, isSet, NEVER, not, or, type Condition } from '../../cfg/condition.js';
import { printOption, type CfgOption } from '../../cfg/predicate.js';
import { forEvery, forSome, variablesOf, type VariableTest } from '../../cfg/transform.js';
import { hasCodegenOption } from '../config/config.js';
import { onCheckedPlatform } from '../features/target-cfg.js';
import { isOfKind, meaningOf } from '../features/variables.js';
import { buildScriptCanSet, declaresCfg } from '../manifest/build-script.js';
import type { Target, Workspace } from '../model.js';

/** All over build variables. */
export interface BuildQuery {
  readonly when: Condition;
  /** When each of its one or two impls is present. */
  readonly parts: readonly Condition[];
  /** The supported builds that nothing else stops. */
  readonly allowed: Condition;
  /** The builds that count, such as those in which the fault is new. It has no bearing on inescapability. */
  readonly among?: Condition;
}

export type BuildVerdict =
  | { readonly kind: 'none' }
  | { readonly kind: 'undecided'; readonly reason: string }
  | { readonly kind: 'proved'; readonly failing: Condition };

const isUnknown = isOfKind('unknown');
const isPlatform = isOfKind('platform');

/** The cfg that a variable stands for, if that is outside Cargo's control. */
export function externalOption(variable: number): CfgOption | undefined {
  const meaning = meaningOf(variable);
  return meaning.kind === 'flag' || meaning.kind === 'build script' ? meaning.option : undefined;
}

export function isCodegenOption({ name, value }: CfgOption): boolean {
  return value !== undefined && (name === 'target_feature' || name === 'panic');
}

/** Whether a plain `cargo check` may already have this cfg, from a build script or the repository's configuration. */
export function maySetItself(workspace: Workspace, target: Target, variable: number): boolean {
  const meaning = meaningOf(variable);
  if (meaning.kind !== 'flag') return meaning.kind === 'build script';
  const { option } = meaning;
  const config = workspace.config();
  if (config.isPartial) return true;
  if (!isCodegenOption(option)) return target.kind !== 'build' && buildScriptCanSet(target.package, option.name);
  if (option.name === 'panic') return config.mayAbortOnPanic || hasCodegenOption(config, 'panic');
  return hasCodegenOption(config, 'target-feature', 'target-cpu');
}

function isInRealUse(workspace: Workspace, target: Target, variable: number, { parts, allowed }: BuildQuery): boolean {
  const option = externalOption(variable);
  if (!option || option.name.toUpperCase() === 'FALSE') return false;
  const needs = (part: Condition): boolean => implies(and(part, allowed), isSet(variable));
  if (isCodegenOption(option) || needs(ALWAYS) || (parts.length > 1 && parts.every(needs))) return true;
  const meaning = meaningOf(variable);
  const owner =
    meaning.kind === 'build script'
      ? [...workspace.members, ...workspace.checked].find(({ name }) => name === meaning.packageName)
      : target.package;
  return owner !== undefined && declaresCfg(owner, option.name);
}

/** Where `failing` holds whatever the hidden variables are, leaving aside values with which nothing can be built. */
function regardless(failing: Condition, allowed: Condition, isHidden: VariableTest): Condition {
  if (!variablesOf(failing).some(isHidden)) return failing;
  const buildable = forSome(allowed, (variable) => !isHidden(variable) && !isPlatform(variable));
  return and(forSome(failing, isHidden), forEvery(or(not(buildable), failing), isHidden));
}

function reasonFor(failing: Condition, fault: BuildQuery, isOnlyElsewhere: boolean): string {
  if (isOnlyElsewhere) return 'it happens only on platforms that are not checked, which the `targets` setting can add';
  const variables = [...variablesOf(fault.when), ...variablesOf(failing)];
  const hidden = variables.map(meaningOf).find((meaning) => meaning.kind === 'unknown');
  if (hidden) return `it depends on ${hidden.subject}`;
  const options = new Set(variables.flatMap((variable) => externalOption(variable) ?? []).map(printOption));
  const names = [...options].slice(0, 4).map((option) => `\`cfg(${option})\``);
  return `it depends on ${names.join(' and ')}, which Cargo does not control`;
}

/** Whether rustc certainly rejects some supported build of `target` for this fault. */
export function judge(workspace: Workspace, target: Target, fault: BuildQuery): BuildVerdict {
  const { when, parts, allowed, among = ALWAYS } = fault;
  const { settings } = target.package;
  const checked = onCheckedPlatform(settings);
  const scope = settings.targets ? checked : ALWAYS;
  const failing = allOf([when, among, allowed, scope]);
  if (failing === NEVER) return { kind: 'none' };

  const external = variablesOf(failing).filter(externalOption);
  /** The builds that certainly fail when only the `chosen` cfgs may be given on the command line. */
  const certainWith = (chosen: readonly number[]): Condition => {
    const others = external.filter((variable) => !chosen.includes(variable));
    const hidden = others.filter((variable) => maySetItself(workspace, target, variable));
    const unset = allOf(
      others.filter((variable) => !hidden.includes(variable)).map((variable) => not(isSet(variable))),
    );
    return regardless(and(failing, unset), allowed, (variable) => isUnknown(variable) || hidden.includes(variable));
  };

  const plain = certainWith([]);
  if (and(plain, checked) !== NEVER) return { kind: 'proved', failing: and(plain, checked) };

  const isInescapable = parts.some((part) => implies(allOf([part, allowed, scope]), when));
  if (isInescapable) {
    const flagged = certainWith(external.filter((variable) => isInRealUse(workspace, target, variable, fault)));
    const proved = [and(flagged, checked), plain, flagged].find((builds) => builds !== NEVER);
    if (proved !== undefined) return { kind: 'proved', failing: proved };
  }
  const isOnlyElsewhere = !isInescapable && (plain !== NEVER || and(failing, checked) === NEVER);
  return { kind: 'undecided', reason: reasonFor(failing, fault, isOnlyElsewhere) };
}
