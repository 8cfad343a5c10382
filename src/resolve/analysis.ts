// The root of name resolution: it owns the crates of one tree, and through them every cache.
import { Caches } from '../base/caches.js';
import { cached } from '../base/collections.js';
import type { Target, Workspace } from '../cargo/model.js';
import type { MacroModels } from '../expand/proc-macros/catalog.js';
import type { Grammar } from '../syntax/tree-sitter/grammar.js';
import { readCrateRoot } from './collect/modules.js';
import { Crate } from './def-map/crate.js';
import { ImportFixedPoint } from './def-map/fixed-point.js';
import type { ItemScope } from './def-map/item-scope.js';
import type { Sources } from './sources.js';
import { readStdModule } from './sysroot/std-crates.js';
import type { StdData, StdName } from './sysroot/std-data.js';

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
  /** The imports that are being resolved. */
  imports = new ImportFixedPoint();
  /** Packages that were needed and that are not on this machine. */
  readonly unfetched = new Set<string>();

  private readonly crates = new Map<Target | StdName, Crate>();
  private lastId = 0;

  constructor(
    readonly workspace: Workspace,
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

  readStdModule(module: ItemScope): void {
    readStdModule(module);
  }

  /** Runs work whose results are kept, so that it does not see what the imports under way have for now. */
  apartFromImports<T>(work: () => T): T {
    const { imports } = this;
    this.imports = new ImportFixedPoint();
    try {
      return work();
    } finally {
      this.imports = imports;
    }
  }
}
