import { entriesIn, lockedId } from '../../cargo/lockfile/lockfile.js';
import { isCargoFile } from './cargo-changes.js';
import type { Tree } from '../trees/tree.js';
import type { Change } from '../diff/change.js';

/** The names of the packages that head locks or requires in a way that the base does not. */
export function updatedPackages({ head, base, lines }: Change): Set<string> {
  if (![...lines.paths].some(isCargoFile)) return new Set();
  const before = choicesIn(base());
  return new Set([...choicesIn(head)].flatMap(([choice, name]) => (before.has(choice) ? [] : name)));
}

/** From each lockfile entry and requirement, to its package's name. */
function choicesIn({ workspaces }: Tree): Map<string, string> {
  return new Map(
    workspaces.flatMap((workspace) => [
      ...entriesIn(workspace.writtenLockfile()).map((entry) => [lockedId(entry), entry.name] as const),
      ...workspace.checked
        .flatMap(({ dependencies }) => dependencies)
        .map(
          ({ packageName, requirement, source }) =>
            [JSON.stringify([packageName, requirement, source]), packageName] as const,
        ),
    ]),
  );
}
