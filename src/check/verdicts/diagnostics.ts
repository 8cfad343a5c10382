// Runs a rule on a crate, and finds the builds in which rustc would stop before it reached the rule's faults.
import { Query } from '../../base/caches.js';
import { anyOf, type Condition } from '../../cfg/condition.js';
import { textOf } from '../../resolve/crates/texts.js';
import { refusedByBuildScript, stoppedBuilds } from '../../resolve/crates/unsupported-builds.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { inEitherReading } from '../../resolve/def-map/readings.js';
import type { Diagnostic } from '../../rules/diagnostic.js';
import { provesGates, TREE_RULES, type TreeRule } from '../../rules/registry.js';
import type { Unit } from '../trees/tree.js';
import { belowCrate, type Below, type Externals } from './crates-below.js';
import { withoutReadings } from './readings.js';

const DIAGNOSTICS = new Query<TreeRule, readonly Diagnostic[]>();

export const ERROR_RULES = TREE_RULES.filter((rule) => rule.defaultSeverity === 'error');
const GATE_RULES = TREE_RULES.filter(({ name }) => provesGates(name));

export function diagnosticsOf(crate: Crate, rule: TreeRule): readonly Diagnostic[] {
  return crate.caches.get(DIAGNOSTICS, rule, () => withoutReadings(rule.find(crate)));
}

/** An external crate is asked only what its root refuses, which is where the convention puts it. */
function refusedBy(dependency: Crate): Condition[] {
  const { target, root } = dependency;
  if (dependency.isInRepository) return [stoppedBuilds(dependency, 'dependent')];
  if (!target || !textOf(target.package.files, target.path).includes('compile_error!')) return [];
  root.expand();
  return root.compileErrors.map(inEitherReading);
}

/** The builds that the crate, or one below it, declares unsupported. */
export function whereStopped(unit: Unit, externals: Externals): Condition {
  const { crate, builds } = unit;
  const own = [stoppedBuilds(crate, 'own'), ...refusedByBuildScript(crate)];
  const below = belowCrate(unit, externals, (other) => [...refusedBy(other), ...refusedByBuildScript(other)]);
  return anyOf([...own.map((atoms) => builds.of(atoms)), ...below.map(({ when }) => when)]);
}

/** The builds in which each fault that `rules` prove in the crate occurs. */
function faultsOf(crate: Crate, rules: readonly TreeRule[]): Condition[] {
  const all = (crate.isInRepository ? rules : []).flatMap((rule) => diagnosticsOf(crate, rule));
  return [...new Set(all.flatMap(({ when, doubt }) => (doubt === undefined ? when : [])))];
}

export function errorsBelow(unit: Unit): Below[] {
  return belowCrate(unit, 'none', (dependency) => faultsOf(dependency, ERROR_RULES));
}

function gateRulesOf({ target }: Crate): TreeRule[] {
  return GATE_RULES.filter(({ name }) => target?.package.settings.rules[name] !== 'off');
}

/** The builds in which Cargo never gets as far as the crate. */
export function whereBrokenBelow(unit: Unit): Condition {
  const faults = belowCrate(unit, 'none', (other) => faultsOf(other, [...ERROR_RULES, ...gateRulesOf(other)]));
  return anyOf(faults.map(({ when }) => when));
}

/** The builds in which rustc may stop at another rule's fault before it comes to one of `rule`. */
export function whereOthersFail(crate: Crate, rule: Diagnostic['rule']): Condition {
  const others = [...ERROR_RULES, ...gateRulesOf(crate)].filter(({ name }) => name !== rule);
  return anyOf(faultsOf(crate, others));
}
