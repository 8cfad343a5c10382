// Opens the workspaces of head, and of the base if there is one.
import { cached, once } from '../../base/collections.js';
import { InputError } from '../../base/errors.js';
import { changedLockedPackages } from '../../cargo/lockfile/lock-changes.js';
import type { LockEntry } from '../../cargo/lockfile/lockfile.js';
import type { Workspace } from '../../cargo/model.js';
import { loadWorkspaces } from '../../cargo/workspace/workspace.js';
import { Analysis, type Watched } from '../../resolve/analysis.js';
import { Sources } from '../../resolve/sources.js';
import { RULE_NAMES } from '../../rules/registry.js';
import { childOf } from '../../source/folders.js';
import { overlay } from '../../source/overlay.js';
import type { DependencyStore, Snapshot } from '../../source/snapshot.js';
import type { TreeRequest } from '../request.js';
import { Tree } from './tree.js';

export interface Trees {
  readonly head: Tree;
  /** Loaded when first needed. */
  readonly base: () => Tree;
  /** Head as it would be without the sources of these external packages. */
  headWithout(packages: ReadonlySet<string>): Tree;
  /** Frees what has been learnt of the code of either tree. */
  release(): void;
}

export function openTree({ head, roots, toolkit }: TreeRequest): Tree {
  const sources = new Sources(toolkit.grammar, toolkit.isHeapFull);
  const analysis = (workspace: Workspace): Analysis =>
    new Analysis(workspace, sources, () => toolkit.std(), toolkit.macroModels);
  return new Tree(head, loadWorkspaces(head, roots, toolkit.dependencies, RULE_NAMES), analysis);
}

/** The two trees share their parsed files. */
export function openTrees(request: TreeRequest, baseFiles: Snapshot): Trees {
  const { head: headFiles, roots, toolkit } = request;
  const headWorkspaces = loadWorkspaces(headFiles, roots, toolkit.dependencies, RULE_NAMES);
  const baseWorkspaces = once(() => workspacesAtBase(baseFiles, request));
  const updated = once(() => new Set(headWorkspaces.flatMap((head) => updatedIn(head, baseWorkspaces()))));
  const watched = watch(updated, () => [...headWorkspaces, ...baseWorkspaces()]);
  const sources = new Sources(toolkit.grammar, toolkit.isHeapFull);
  const analysis = (workspace: Workspace): Analysis =>
    new Analysis(workspace, sources, () => toolkit.std(), toolkit.macroModels, watched);
  const head = new Tree(headFiles, headWorkspaces, analysis);
  let base: Tree | undefined;
  return {
    head,
    base: () => (base ??= new Tree(baseFiles, baseWorkspaces(), analysis)),
    headWithout(packages) {
      const { dependencies } = toolkit;
      const store: DependencyStore = {
        open: (locked) => (packages.has(locked.name) ? undefined : dependencies.open(locked)),
      };
      const vendored = headWorkspaces.flatMap((workspace) =>
        [...packages].flatMap((name) =>
          (workspace.lockfile().get(name) ?? []).flatMap((entry) => workspace.open(entry)?.vendorFolder ?? []),
        ),
      );
      const files = overlay(headFiles, new Map(vendored.map((folder) => [childOf(folder, 'Cargo.toml'), null])));
      return new Tree(files, loadWorkspaces(files, roots, store, RULE_NAMES), analysis);
    },
    release() {
      head.release();
      base?.release();
    },
  };
}

/** The change may add, move or repair the workspace, so whatever the base has is taken. */
function workspacesAtBase(files: Snapshot, { roots, toolkit }: TreeRequest): Workspace[] {
  const load = (folders: readonly string[]): Workspace[] => {
    try {
      return loadWorkspaces(files, folders, toolkit.dependencies, RULE_NAMES);
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  };
  const together = load(roots);
  if (together.length > 0) return together;
  const anywhere = load(['']);
  return anywhere.length > 0 ? anywhere : roots.flatMap((root) => load([root]));
}

function sameWorkspace(head: Workspace, atBase: readonly Workspace[]): Workspace | undefined {
  return (
    atBase.find(({ manifestPath }) => manifestPath === head.manifestPath) ??
    (atBase.length === 1 ? atBase[0] : undefined)
  );
}

function updatedIn(head: Workspace, atBase: readonly Workspace[]): string[] {
  const base = sameWorkspace(head, atBase);
  const isThere = (name: string): boolean => (head.lockfile().get(name) ?? []).some((entry) => head.mayOpen(entry));
  return base ? [...changedLockedPackages(base, head)].filter(isThere) : [];
}

function watch(updated: () => ReadonlySet<string>, workspaces: () => readonly Workspace[]): Watched {
  const known = new Map<LockEntry, boolean>();
  const leads = (entry: LockEntry): boolean =>
    cached(known, entry, () => {
      known.set(entry, false);
      return updated().has(entry.name) || entry.dependencies().some(leads);
    });
  return {
    has: (name) => updated().has(name),
    leadsTo: (name) =>
      updated().size > 0 && workspaces().some((workspace) => (workspace.lockfile().get(name) ?? []).some(leads)),
  };
}
