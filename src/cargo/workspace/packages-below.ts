import { Query } from '../../base/caches.js';
import { cached } from '../../base/collections.js';
import type { Package, Target } from '../model.js';
import { repositoryDependencies } from './externs.js';

const PACKAGES_BELOW = new Query<Package, Map<string, ReadonlySet<Package>>>();

/** The packages of the repository whose libraries the target is built on, in some build. */
export function packagesBelow({ package: pkg, kind }: Target): ReadonlySet<Package> {
  const role = kind === 'build' || kind === 'lib' ? kind : 'other';
  const known = pkg.caches.get(PACKAGES_BELOW, pkg, () => new Map<string, ReadonlySet<Package>>());
  return cached(known, role, () => {
    const direct = pkg.dependencies.flatMap((dependency) =>
      (dependency.kind === 'build') === (role === 'build') ? (dependency.inRepository() ?? []) : [],
    );
    const all = direct.flatMap((next) => [next, ...repositoryDependencies(next)]);
    return new Set(role === 'other' ? [pkg, ...all] : all);
  });
}
