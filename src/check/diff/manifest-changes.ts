import { cached } from '../../base/collections.js';
import { lockedDependencyNames } from '../../cargo/lockfile/lock-changes.js';
import type { Dependency, Package, Target } from '../../cargo/model.js';
import type { Unit } from '../trees/tree.js';
import type { Change } from './change.js';

const CARGO_FILE = /(?:^|\/)(?:Cargo\.(?:toml|lock)|\.cargo\/config(?:\.toml)?)$/;

export function isCargoFile(path: string): boolean {
  return CARGO_FILE.test(path);
}

function dependencyText(dependency: Dependency): string {
  const { key, packageName, kind, isOptional, usesDefaultFeatures, features, platform } = dependency;
  const isOurs = dependency.inRepository() !== undefined;
  return JSON.stringify([key, packageName, kind, isOptional, usesDefaultFeatures, features, platform, isOurs]);
}

const texts = new WeakMap<Package, string>();

/** All of a manifest that can bear on a fault. */
function packageText(pkg: Package): string {
  return cached(texts, pkg, () => {
    const { features, dependencies, declaredCfgs, buildScript, settings } = pkg;
    const stated = settings.written.map(({ text }) => text);
    return JSON.stringify([[...features], dependencies.map(dependencyText), [...declaredCfgs], !!buildScript, stated]);
  });
}

function targetText({ path, edition, isProcMacro, requiredFeatures }: Target): string {
  return JSON.stringify([path, edition, isProcMacro, requiredFeatures]);
}

/** The crates of head that Cargo would build differently: other features, dependencies, edition or root. */
export function unitsWithNewManifest(change: Change): Unit[] {
  const changed = [...change.lines.paths];
  const hasNewConfig = changed.some((path) => isCargoFile(path) && path.includes('.cargo/'));
  const updated = changed.some((path) => path.endsWith('Cargo.lock')) ? change.updated() : new Set<string>();
  const usesUpdate = new Map<Package, boolean>();
  return change.head.units().filter((unit) => {
    const { target, workspace } = unit;
    const pkg = target.package;
    const old = change.counterpart(unit);
    if (hasNewConfig || !old || old.workspace.resolver !== workspace.resolver || old.isChecked !== unit.isChecked)
      return true;
    if (targetText(old.target) !== targetText(target) || packageText(old.target.package) !== packageText(pkg))
      return true;
    // A build script decides which cfgs are in real use.
    if (pkg.buildScript !== undefined && change.lines.paths.has(pkg.buildScript)) return true;
    return (
      updated.size > 0 &&
      cached(usesUpdate, pkg, () => [...lockedDependencyNames(pkg, workspace)].some((name) => updated.has(name)))
    );
  });
}

/** Whether the manifest's change can alter what the library, or a library below it, offers to other crates. */
export function changesFeatures(unit: Unit, old: Unit | undefined): boolean {
  const offered = ({ target }: Unit): string[] => [
    ...[...target.package.features].map((feature) => JSON.stringify(feature)),
    ...target.package.dependencies.filter((dependency) => dependency.inRepository()).map(dependencyText),
  ];
  const before = old ? offered(old) : [];
  return offered(unit).join() !== before.join();
}
