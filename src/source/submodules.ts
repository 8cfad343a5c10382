// A snapshot lists no file of a submodule, so comparing and merging treat each submodule as a snapshot of its own.
import type { Snapshot } from './snapshot.js';

/** A submodule whose change cannot be seen whole, because the commit that one side records is not in the clone. */
export interface MissingSubmodule {
  readonly folder: string;
  readonly side: 'base' | 'head';
  readonly commit: string;
}

/** The folders of the submodules that the two snapshots may have in different states. */
export function changedSubmodules(base: Snapshot | undefined, head: Snapshot | undefined): string[] {
  const [before, after] = [base?.submodules?.(), head?.submodules?.()];
  return [...new Set([...(before?.keys() ?? []), ...(after?.keys() ?? [])])].filter((folder) => {
    const commit = before?.get(folder)?.commit;
    return commit === undefined || commit !== after?.get(folder)?.commit;
  });
}

export function openSubmodule(snapshot: Snapshot | undefined, folder: string): Snapshot | undefined {
  return snapshot?.submodules?.().get(folder)?.open();
}

/** At any depth. Where head's commit is missing, nothing there is checked, and the base's is not mentioned. */
export function missingSubmodules(base: Snapshot | undefined, head: Snapshot | undefined): MissingSubmodule[] {
  return changedSubmodules(base, head).flatMap((folder): MissingSubmodule[] => {
    const inside = { base: openSubmodule(base, folder), head: openSubmodule(head, folder) };
    const [old, now] = [base, head].map((side) => side?.submodules?.().get(folder)?.commit);
    if (now !== undefined && !inside.head) return [{ folder, side: 'head', commit: now }];
    if (old !== undefined && !inside.base) return [{ folder, side: 'base', commit: old }];
    return missingSubmodules(inside.base, inside.head).map((it) => ({ ...it, folder: `${folder}/${it.folder}` }));
  });
}

/** `under`, with the submodules at `folders` as `other` has them. */
export function withSubmodulesOf(under: Snapshot, other: Snapshot, folders: readonly string[]): Snapshot {
  if (folders.length === 0) return under;
  const holderOf = (path: string): Snapshot =>
    folders.some((folder) => path === folder || path.startsWith(`${folder}/`)) ? other : under;
  const submodules = new Map(
    [under, other].flatMap((side) => [...(side.submodules?.() ?? [])].filter(([folder]) => holderOf(folder) === side)),
  );
  return {
    paths: () => under.paths(),
    read: (path) => holderOf(path).read(path),
    contentId: (path) => holderOf(path).contentId(path),
    isFile: (path) => holderOf(path).isFile(path),
    list: (folder) => holderOf(folder).list(folder),
    prefetch: (paths) => under.prefetch?.(paths),
    submodules: () => submodules,
  };
}
