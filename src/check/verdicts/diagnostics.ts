import { Query } from '../../base/caches.js';
import { cached } from '../../base/collections.js';
import { externsOf } from '../../cargo/workspace/externs.js';
import { and, anyOf, NEVER, type Condition } from '../../cfg/condition.js';
import { textOf } from '../../resolve/crates/texts.js';
import { refusedByBuildScript, stoppedBuilds } from '../../resolve/crates/unsupported-builds.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { inEitherReading } from '../../resolve/def-map/readings.js';
import { rootOfExtern } from '../../resolve/paths/externs.js';
import type { Diagnostic } from '../../rules/diagnostic.js';
import { provesGates, TREE_RULES, type TreeRule } from '../../rules/registry.js';
import { withoutReadings } from './readings.js';

const DIAGNOSTICS = new Query<TreeRule, readonly Diagnostic[]>();
const STOPS = new Query<Crate, readonly Condition[]>();

export const ERROR_RULES = TREE_RULES.filter((rule) => rule.defaultSeverity === 'error');
const GATE_RULES = TREE_RULES.filter(({ name }) => provesGates(name));

export function diagnosticsOf(crate: Crate, rule: TreeRule): readonly Diagnostic[] {
  return crate.caches.get(DIAGNOSTICS, rule, () => withoutReadings(rule.find(crate)));
}

/** Asks of each crate that `crate` is built on, and narrows each answer to the builds that have that crate. */
function belowCrate(crate: Crate, ask: (dependency: Crate) => Condition[]): Condition[] {
  const answers = new Map<Crate, Condition[]>();
  const visit = (user: Crate): Condition[] =>
    (user.target && user.isInRepository ? externsOf(user.target) : []).flatMap((extern) => {
      const root = extern.resolve().kind === 'read' ? rootOfExtern(user, extern) : undefined;
      if (root?.kind !== 'scope') return [];
      const inside = cached(answers, root.crate, () => {
        answers.set(root.crate, []);
        return [...new Set([...ask(root.crate), ...visit(root.crate)])];
      });
      return inside.map((when) => and(when, extern.when)).filter((when) => when !== NEVER);
    });
  return visit(crate);
}

/** An external crate is asked only what its root refuses, which is where the convention puts it. */
function refusedBy(dependency: Crate): Condition[] {
  const { target, root } = dependency;
  if (dependency.isInRepository) return [stoppedBuilds(dependency, 'dependent')];
  if (!target || !textOf(target.package.files, target.path).includes('compile_error!')) return [];
  root.expand();
  return root.compileErrors.map(inEitherReading);
}

/** The builds that the crate, or one below it, declares unsupported. Each condition has one cause. */
function stopsOf(crate: Crate): readonly Condition[] {
  return crate.caches.get(STOPS, crate, () => [
    stoppedBuilds(crate, 'own'),
    ...refusedByBuildScript(crate),
    ...belowCrate(crate, (dependency) => [...refusedBy(dependency), ...refusedByBuildScript(dependency)]),
  ]);
}

/** The builds in which each fault that `rules` prove in the crate occurs. */
function faultsOf(crate: Crate, rules: readonly TreeRule[]): Condition[] {
  return (crate.isInRepository ? rules : [])
    .flatMap((rule) => diagnosticsOf(crate, rule))
    .flatMap(({ when, doubt }) => (doubt === undefined ? when : []));
}

export function errorsBelow(crate: Crate): Condition[] {
  return belowCrate(crate, (dependency) => faultsOf(dependency, ERROR_RULES));
}

function gateRulesOf({ target }: Crate): TreeRule[] {
  return GATE_RULES.filter(({ name }) => target?.package.settings.rules[name] !== 'off');
}

/** The builds in which Cargo never gets as far as `crate`. */
export function whereBrokenBelow(crate: Crate): Condition {
  return anyOf(belowCrate(crate, (dependency) => faultsOf(dependency, [...ERROR_RULES, ...gateRulesOf(dependency)])));
}

/** The builds in which rustc may stop at another rule's fault before it comes to one of `rule`. */
export function whereOthersFail(crate: Crate, rule: Diagnostic['rule']): Condition {
  const others = [...ERROR_RULES, ...gateRulesOf(crate)].filter(({ name }) => name !== rule);
  return anyOf(faultsOf(crate, others));
}

export function whereStopped(crate: Crate): Condition {
  return anyOf(stopsOf(crate));
}
