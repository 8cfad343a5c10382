// The items and names of one module or block, as in rust-analyzer's `ItemScope`. A scope is filled in three steps, each
// when it is first needed, and no step looks at the results of a later one:
//
// 1. `collect` declares the written items, and expands the calls whose macro is in textual scope.
// 2. `expandCalls` expands the other calls. Macros are resolved against what it leaves.
// 3. `expand` applies derives and attribute macros. Types, traits and constants are resolved against what it leaves.
import type { Condition } from '../../cfg/condition.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import type { Crate } from './crate.js';
import { ExpansionLoop, type PendingCall } from './expansion-loop.js';
import type { Declared, Doubt, ImportEntry, ItemBinding, UncheckedCode, UnexpandedMacro } from './model.js';

export class ItemScope {
  readonly kind = 'scope';
  readonly id: number;
  /** Itself, or for a block the module around it. */
  readonly module: ItemScope;
  readonly depth: number;

  readonly items: Declared[] = [];
  readonly children: ItemScope[] = [];
  readonly names = {
    type: new Map<string, ItemBinding[]>(),
    value: new Map<string, ItemBinding[]>(),
    macro: new Map<string, ItemBinding[]>(),
    attribute: new Map<string, ItemBinding[]>(),
  };
  /** Under the name that they bring, `_` or `*`. */
  readonly imports = new Map<string, ImportEntry[]>();
  /** The builds in which an import here starts with each name. */
  readonly importRoots = new Map<string, Condition>();
  readonly externCrates = new Map<string, Declared<'extern-crate'>[]>();
  readonly unexpandedMacros: UnexpandedMacro[] = [];
  /** The items that an attribute macro may drop or rewrite. */
  readonly rewritable = new Map<Declared, Doubt>();
  /** The items that an attribute macro makes `pub`, and in which builds. */
  readonly published = new Map<Declared, Condition>();
  readonly unchecked: UncheckedCode[] = [];
  /** The builds that a `compile_error!` here stops. */
  readonly compileErrors: Condition[] = [];

  /** The work of step 2. */
  readonly pendingCalls = new Set<PendingCall>();
  /** The work of step 3. */
  readonly pendingAttributes: (() => void)[] = [];
  /** Calls among statements that write no impl. They are expanded only if a name is looked up in the block. */
  readonly idleCalls: (() => void)[] = [];

  private read: (() => void) | undefined;

  constructor(
    readonly crate: Crate,
    readonly parent: ItemScope | undefined,
    /** Undefined for a block. */
    readonly name: string | undefined,
    /** Narrows when inner attributes are read. */
    public when: Condition,
    read: (scope: ItemScope) => void,
    /** A block's braces. */
    readonly group?: Token,
  ) {
    this.id = crate.analysis.nextId();
    this.module = name === undefined && parent ? parent.module : this;
    this.depth = parent ? parent.depth + 1 : 0;
    this.read = (): void => read(this);
  }

  get isBlock(): boolean {
    return this.module !== this;
  }

  collect(): void {
    const { read } = this;
    this.read = undefined;
    read?.();
  }

  /** Inside the crate's expansion loop, this only tells the loop that the scope is wanted. */
  expandCalls(): void {
    const { crate } = this;
    this.collect();
    if (this.pendingCalls.size === 0) return;
    if (crate.expansionLoop) return crate.expansionLoop.consult(this);
    const loop = (crate.expansionLoop = new ExpansionLoop());
    try {
      crate.analysis.apartFromImports(() => loop.run(this));
    } finally {
      crate.expansionLoop = undefined;
    }
  }

  expand(): void {
    this.expandCalls();
    while (this.pendingAttributes.length > 0) this.drain(this.pendingAttributes);
  }

  /** With every name that a block's statements declare. */
  expandFully(): void {
    this.expand();
    while (this.idleCalls.length > 0) {
      this.drain(this.idleCalls);
      this.expand();
    }
  }

  contains(inner: ItemScope): boolean {
    let scope: ItemScope | undefined = inner;
    while (scope && scope.depth > this.depth) scope = scope.parent;
    return scope === this;
  }

  /** The names from the crate's own down to this module's. */
  path(): string[] {
    return [...(this.parent?.path() ?? []), ...(this.name === undefined ? [] : [this.name])];
  }

  private drain(work: (() => void)[]): void {
    this.crate.analysis.apartFromImports(() => {
      for (const step of work.splice(0)) step();
    });
    this.expandCalls();
  }
}
