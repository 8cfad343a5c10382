// Runs a rule on a crate, and finds the builds in which rustc would stop before it reached the rule's faults.
import { Query } from '../../base/caches.js';
import { cached } from '../../base/collections.js';
import { featuresListing } from '../../cargo/features/feature-table.js';
import type { Dependency, Package } from '../../cargo/model.js';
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
const STOPS = new Query<Externals, readonly Condition[]>();

/** Which packages from outside the repository are asked. A steered one is optional, or has features forwarded to it. */
export type Externals = 'none' | 'steered' | 'all';

export const ERROR_RULES = TREE_RULES.filter((rule) => rule.defaultSeverity === 'error');
const GATE_RULES = TREE_RULES.filter(({ name }) => provesGates(name));

export function diagnosticsOf(crate: Crate, rule: TreeRule): readonly Diagnostic[] {
  return crate.caches.get(DIAGNOSTICS, rule, () => withoutReadings(rule.find(crate)));
}

function isAsked(owner: Package, dependency: Dependency, externals: Externals): boolean {
  if (externals === 'all' || dependency.inRepository()) return true;
  const { key, isOptional } = dependency;
  return (
    externals === 'steered' &&
    (isOptional || [key, `${key}?`].some((it) => featuresListing(owner, `${it}/`).length > 0))
  );
}

/** Asks of each crate that `crate` is built on, and narrows each answer to the builds that have that crate. */
function belowCrate(crate: Crate, externals: Externals, ask: (dependency: Crate) => Condition[]): Condition[] {
  const answers = new Map<Crate, Condition[]>();
  const visit = (user: Crate): Condition[] =>
    (user.target && user.isInRepository ? externsOf(user.target) : []).flatMap((extern) => {
      const owner = user.target?.package;
      const listed = owner?.dependencies.filter(({ packageName }) => packageName === extern.packageName) ?? [];
      if (owner && listed.length > 0 && !listed.some((it) => isAsked(owner, it, externals))) return [];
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
export function stopsOf(crate: Crate, externals: Externals): readonly Condition[] {
  return crate.caches.get(STOPS, externals, () => [
    stoppedBuilds(crate, 'own'),
    ...refusedByBuildScript(crate),
    ...belowCrate(crate, externals, (dependency) => [...refusedBy(dependency), ...refusedByBuildScript(dependency)]),
  ]);
}

/** The builds in which each fault that `rules` prove in the crate occurs. */
function faultsOf(crate: Crate, rules: readonly TreeRule[]): Condition[] {
  return (crate.isInRepository ? rules : [])
    .flatMap((rule) => diagnosticsOf(crate, rule))
    .flatMap(({ when, doubt }) => (doubt === undefined ? when : []));
}

export function errorsBelow(crate: Crate): Condition[] {
  return belowCrate(crate, 'none', (dependency) => faultsOf(dependency, ERROR_RULES));
}

function gateRulesOf({ target }: Crate): TreeRule[] {
  return GATE_RULES.filter(({ name }) => target?.package.settings.rules[name] !== 'off');
}

/** The builds in which Cargo never gets as far as `crate`. */
export function whereBrokenBelow(crate: Crate): Condition {
  return anyOf(
    belowCrate(crate, 'none', (dependency) => faultsOf(dependency, [...ERROR_RULES, ...gateRulesOf(dependency)])),
  );
}

/** The builds in which rustc may stop at another rule's fault before it comes to one of `rule`. */
export function whereOthersFail(crate: Crate, rule: Diagnostic['rule']): Condition {
  const others = [...ERROR_RULES, ...gateRulesOf(crate)].filter(({ name }) => name !== rule);
  return anyOf(faultsOf(crate, others));
}
