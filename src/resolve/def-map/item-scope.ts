import type { Condition } from '../../cfg/condition.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import type { Crate } from './crate.js';
import type { NameBinding, Declared, UncheckedCode, ImportEntry, Namespace, UnexpandedMacro } from './model.js';

/** Tries to expand a call that was put off. With `isLastTry` it must settle the call. */
export type WaitingCall = (isLastTry: boolean) => boolean;

const TRIES_WHILE_NESTED = 4;

/** A module, or a block with items. It is read, and its macros expanded, when a name is first looked up in it. */
export class ItemScope {
  readonly kind = 'scope';
  readonly id: number;
  /** Itself, or for a block the module around it. */
  readonly module: ItemScope;
  readonly depth: number;

  readonly items: Declared[] = [];
  readonly children: ItemScope[] = [];
  readonly names: Record<Namespace, Map<string, NameBinding[]>> = {
    type: new Map(),
    value: new Map(),
    macro: new Map(),
    attribute: new Map(),
  };
  /** Under the name that they bring, `_` or `*`. */
  readonly imports = new Map<string, ImportEntry[]>();
  readonly externCrates = new Map<string, Declared<'extern-crate'>[]>();
  readonly unexpandedMacros: UnexpandedMacro[] = [];
  readonly unchecked: UncheckedCode[] = [];
  /** The builds that a `compile_error!` here stops. */
  readonly refusals: Condition[] = [];
  waiting: WaitingCall[] = [];

  private read: (() => void) | undefined;
  private isBusy = false;
  private tries = 0;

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

  /** Declares the written items, and those of the macros that are in textual scope. */
  collect(): void {
    const { read } = this;
    if (!read) return;
    this.read = undefined;
    this.whileBusy(read);
  }

  /** Also expands the calls that need names resolved. That can lead back here, and then sees what there is so far. */
  expand(): void {
    this.collect();
    const { analysis } = this.crate;
    if (this.isBusy) analysis.partialViews++;
    if (this.isBusy || this.waiting.length === 0) return;
    // Work that is under way further out may yet define the macros that are missing.
    const maySettle = this.crate.workUnderWay === 0 || ++this.tries > TRIES_WHILE_NESTED;
    this.whileBusy(() => {
      while (this.tryWaitingCalls(false) || (maySettle && this.tryWaitingCalls(true)));
    });
    if (this.waiting.length > 0) analysis.partialViews++;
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

  private tryWaitingCalls(isLastTry: boolean): boolean {
    const calls = this.waiting;
    this.waiting = [];
    const failed = calls.filter((call) => !call(isLastTry));
    this.waiting = [...failed, ...this.waiting];
    return failed.length < calls.length;
  }

  private whileBusy(work: () => void): void {
    this.isBusy = true;
    this.crate.workUnderWay++;
    try {
      work();
    } finally {
      this.isBusy = false;
      this.crate.workUnderWay--;
    }
  }
}
