import { Caches } from '../../base/caches.js';
import { cached } from '../../base/collections.js';
import type { Target } from '../../cargo/model.js';
import type { MacroModels } from '../../expand/proc-macros/catalog.js';
import type { Grammar } from '../../syntax/tree-sitter/grammar.js';
import { readCrateRoot } from '../collect/modules.js';
import { readStdModule, type StdName } from '../sysroot/std-crates.js';
import type { StdData } from '../sysroot/std-data.js';
import { Crate } from './crate.js';
import type { Sources } from './sources.js';

/** The external packages that are searched for impls even where no header names them. */
export interface Watched {
  has(packageName: string): boolean;
  /** Whether the package is one of them, or depends on one. */
  leadsTo(packageName: string): boolean;
}

const NOTHING_WATCHED: Watched = { has: () => false, leadsTo: () => false };

/** The crates of one tree, each made when it is first named. */
export class Analysis {
  /** The answers to questions that belong to no one crate. */
  readonly caches = new Caches();
  /** Counts the lookups that met unfinished work. A result is remembered only if this stood still while it was made. */
  partialViews = 0;
  /** How deeply imports are waiting on other imports. */
  importDepth = 0;
  /** Packages that were needed and that `cargo fetch` would bring. */
  readonly unfetched = new Set<string>();

  private readonly crates = new Map<Target | StdName, Crate>();
  private lastId = 0;

  constructor(
    readonly sources: Sources,
    readonly stdData: () => StdData,
    readonly macroModels: MacroModels,
    readonly watched = NOTHING_WATCHED,
  ) {}

  get grammar(): Grammar {
    return this.sources.grammar;
  }

  nextId(): number {
    return ++this.lastId;
  }

  crateOf(target: Target): Crate {
    const name = target.name.replaceAll('-', '_');
    return cached(this.crates, target, () => new Crate(this, name, target, (root) => readCrateRoot(root, target)));
  }

  std(name: StdName): Crate {
    return cached(this.crates, name, () => new Crate(this, name, undefined, readStdModule));
  }
}
