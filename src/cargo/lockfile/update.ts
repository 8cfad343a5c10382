// Brings a lockfile that is missing, or lags behind the manifests, up to date in memory, as Cargo does on disk before
// a build: what is locked stays, unless a newly chosen version of the same compatible series replaces it.
import { groupBy, once } from '../../base/collections.js';
import { entriesIn, isRegistrySource, lockedId, type LockEntry, type Lockfile } from './lockfile.js';
import { seriesOf } from './requirement.js';

/** Cargo allows one version from each compatible series of a registry's package. */
function slotOf(entry: LockEntry): string {
  const { name, version, source } = entry;
  return isRegistrySource(source) ? `${name} ${seriesOf(version)} ${source}` : lockedId(entry);
}

/** `written` with `chosen` laid over it. The dependencies of either may be entries of the other. */
export function updatedLockfile(written: Lockfile, chosen: readonly LockEntry[]): Lockfile {
  const pinned = new Set(entriesIn(written).map(lockedId));
  const localNames = new Set(chosen.filter(({ source }) => source === undefined).map(({ name }) => name));
  const kept = entriesIn(written).filter(({ name, source }) => source !== undefined || !localNames.has(name));
  const slots = new Map<string, LockEntry>();
  for (const entry of [...kept, ...chosen]) {
    slots.set(slotOf(entry), {
      ...entry,
      isPinned: pinned.has(lockedId(entry)),
      dependencies: once(() => entry.dependencies().flatMap((next) => slots.get(slotOf(next)) ?? [])),
    });
  }
  return groupBy(slots.values(), (entry) => entry.name);
}
