import type { Package, PackageRelease } from '../model.js';
import { isRegistrySource } from './lockfile.js';

export function releaseOf(pkg: Package): PackageRelease {
  const locked = pkg.locked();
  const isFromRegistry = pkg.origin === 'external' && (!locked || isRegistrySource(locked.source));
  return { ...unlistedRelease(pkg.name), isFromRegistry, version: pkg.version, locked };
}

/** For a crate that no manifest lists. */
export function unlistedRelease(name: string): PackageRelease {
  return { name, isFromRegistry: false, version: undefined, requirement: undefined, locked: undefined, features: [] };
}
