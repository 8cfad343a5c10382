import { cached } from '../../base/collections.js';
import type { Package, Target } from '../model.js';
import { repositoryDependencies } from './externs.js';

const below = new WeakMap<Package, Map<string, ReadonlySet<Package>>>();

/** The packages of the repository whose libraries the target is built on, in some build. */
export function packagesBelow({ package: pkg, kind }: Target): ReadonlySet<Package> {
  const role = kind === 'build' || kind === 'lib' ? kind : 'other';
  const known = cached(below, pkg, () => new Map<string, ReadonlySet<Package>>());
  return cached(known, role, () => {
    const direct = pkg.dependencies.flatMap((dependency) =>
      (dependency.kind === 'build') === (role === 'build') ? (dependency.inRepository() ?? []) : [],
    );
    const all = direct.flatMap((next) => [next, ...repositoryDependencies(next)]);
    return new Set(role === 'other' ? [pkg, ...all] : all);
  });
}
