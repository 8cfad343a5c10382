import { Query } from '../../base/caches.js';
import { append, cached } from '../../base/collections.js';
import type { Package } from '../model.js';

const LISTERS = new Query<Package, Map<string, string[]>>();

/**
 * The features that list `value`, which is spelt as in the manifest: `std`, `dep:serde`, `serde/std`, `serde?/std`.
 * `serde/` stands for any `serde/…`.
 */
export function featuresListing(pkg: Package, value: string): readonly string[] {
  const table = pkg.caches.get(LISTERS, pkg, () => {
    const listers = new Map<string, string[]>();
    for (const [feature, values] of pkg.features) {
      for (const listed of values) {
        append(listers, listed, feature);
        if (listed.includes('/')) append(listers, listed.slice(0, listed.indexOf('/') + 1), feature);
      }
    }
    return listers;
  });
  return table.get(value) ?? [];
}

interface Forwarder {
  readonly feature: string;
  readonly isWeak: boolean;
}

const FORWARDERS = new Query<Package, Map<string, Map<string, Forwarder[]>>>();

/** The features that list `key/name` or `key?/name`. */
export function featuresForwarding(pkg: Package, key: string, name: string): readonly Forwarder[] {
  const table = pkg.caches.get(FORWARDERS, pkg, () => {
    const byKey = new Map<string, Map<string, Forwarder[]>>();
    for (const [feature, values] of pkg.features) {
      for (const value of values) {
        const [, dependency, weak, forwarded] = /^(.*?)(\?)?\/(.*)$/.exec(value) ?? [];
        if (dependency === undefined || forwarded === undefined) continue;
        const byName = cached(byKey, dependency, () => new Map<string, Forwarder[]>());
        append(byName, forwarded, { feature, isWeak: weak !== undefined });
      }
    }
    return byKey;
  });
  return table.get(key)?.get(name) ?? [];
}

/** How many features and dependencies a feature turns on within its package, itself included. */
export function featureWeight(pkg: Package, feature: string): number {
  const reached = new Set([feature]);
  for (const name of reached) for (const value of pkg.features.get(name) ?? []) reached.add(value);
  return reached.size;
}
