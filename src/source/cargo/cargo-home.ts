import { homedir } from 'node:os';
import { join } from 'node:path';
import { cached } from '../../base/collections.js';
import { DiskStorage } from '../disk.js';
import type { ProcessEnv } from '../git/git.js';
import type { DependencyStore, FileTree, LockedPackage } from '../snapshot.js';
import { StoredTree } from '../storage.js';

/** Cargo writes this last, so of two copies the one that has it is whole. */
const COMPLETE_MARKER = '.cargo-ok';

/** What Cargo has downloaded. A lockfile's text is only compared with names found on disk, never made into a path. */
export function openCargoHome(env: ProcessEnv): DependencyStore {
  const home = env.CARGO_HOME || join(homedir(), '.cargo');
  const disk = new DiskStorage(home);
  const listings = new Map<string, readonly string[]>();
  const trees = new Map<string, FileTree>();
  const list = (folder: string): readonly string[] => cached(listings, folder, () => disk.names(folder).toSorted());

  function registryFolders({ name, version, source }: LockedPackage): string[] {
    const wanted = `${name}-${version}`;
    const holders = list('registry/src').filter((registry) => list(`registry/src/${registry}`).includes(wanted));
    // A registry's folder is its host and a hash. The default registry and mirrors are stored under another host.
    const host = /^\w+\+\w+:\/\/(?:[^@/]*@)?([^:/]+)/.exec(source)?.[1];
    const named = holders.filter((registry) => withoutHash(registry) === host);
    return (named.length > 0 ? named : holders).map((registry) => `registry/src/${registry}/${wanted}`);
  }

  /** A checkout is named after the start of its commit, which identifies it whatever the URL. */
  function gitFolders({ source }: LockedPackage): string[] {
    const commit = /#([0-9a-f]{40,64})$/.exec(source)?.[1];
    if (commit === undefined) return [];
    return list('git/checkouts').flatMap((repository) =>
      list(`git/checkouts/${repository}`)
        .filter((checkout) => checkout.length >= 7 && commit.startsWith(checkout))
        .map((checkout) => `git/checkouts/${repository}/${checkout}`),
    );
  }

  return {
    open(locked: LockedPackage): FileTree | undefined {
      const candidates = locked.source.startsWith('git+') ? gitFolders(locked) : registryFolders(locked);
      const folder = candidates.find((path) => disk.kind(`${path}/${COMPLETE_MARKER}`)) ?? candidates[0];
      if (folder === undefined) return undefined;
      return cached(trees, folder, () => new StoredTree(new DiskStorage(join(home, folder))));
    },
  };
}

function withoutHash(folder: string): string {
  return folder.replace(/-[0-9a-f]+$/, '');
}
