import type { MacroModels } from '../expand/proc-macros/catalog.js';
import type { StdData } from '../resolve/sysroot/std-data.js';
import type { DependencyStore, Snapshot } from '../source/snapshot.js';
import type { Grammar } from '../syntax/tree-sitter/grammar.js';

/** What the engine needs from outside, loaded by a front end. */
export interface Toolkit {
  readonly grammar: Grammar;
  /** Called only if something needs the standard library. */
  std(): StdData;
  readonly macroModels: MacroModels;
  readonly dependencies: DependencyStore;
  /** While this holds, no more files of dependencies are parsed. */
  readonly isHeapFull: () => boolean;
}

export interface TreeRequest {
  readonly head: Snapshot;
  /** Folders to check, relative to the repository root. `''` is the root. */
  readonly roots: readonly string[];
  readonly toolkit: Toolkit;
  readonly onProgress?: (done: number, total: number, crate: string) => void;
}

export interface CheckRequest extends TreeRequest {
  /** With a base, only what is new is reported. */
  readonly base?: Snapshot;
}

/** Names are matched whole against the end of a path: `Display` and `fmt::Display` both find `core::fmt::Display`. */
export interface ImplQuery {
  readonly trait?: string;
  readonly type?: string;
  readonly method?: string;
}
