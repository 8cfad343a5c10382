import { Caches } from '../../base/caches.js';
import { conditionOf, platformKeyCondition } from '../../cargo/features/target-cfg.js';
import type { Target } from '../../cargo/model.js';
import { ALWAYS, NEVER, type Condition } from '../../cfg/condition.js';
import { Fuel } from '../../expand/macro-rules/fuel.js';
import type { SourceFile } from '../../syntax/lexer/tokens.js';
import type { Analysis } from '../analysis.js';
import type { ExpansionLoop } from './expansion-loop.js';
import { ItemScope } from './item-scope.js';
import type { ActiveAttribute, Declared, Home } from './model.js';

/** One target of a package, or one crate of the standard library. It serves every build at once. */
export class Crate implements Home {
  readonly root: ItemScope;
  readonly edition: number;
  /** The answers to questions about this crate and its items. */
  readonly caches = new Caches();
  /** The files read so far. */
  readonly files = new Map<string, SourceFile>();
  readonly fuel = new Fuel('macro output per crate');
  /** The root's inner attributes. */
  attributes: readonly ActiveAttribute[] = [];
  /** `#[macro_use] extern crate`. */
  readonly macroUseCrates: Declared<'extern-crate'>[] = [];
  /** Every `macro_rules!` so far, by name, which saves searching the textual scope for other names. */
  readonly macroNames = new Map<string, Declared<'macro-definition'>[]>();
  /** Set while its macro calls are being expanded. */
  expansionLoop: ExpansionLoop | undefined;
  fileReads = 0;

  constructor(
    readonly analysis: Analysis,
    readonly name: string,
    /** Undefined for the standard library. */
    readonly target: Target | undefined,
    readRoot: (root: ItemScope) => void,
  ) {
    this.edition = target?.edition ?? 2024;
    this.root = new ItemScope(this, undefined, name, ALWAYS, readRoot);
  }

  get isStd(): boolean {
    return !this.target;
  }

  get isInRepository(): boolean {
    return this.target?.package.origin === 'repository';
  }

  /** The builds in which `cfg(predicate)` holds in this crate. */
  condition(predicate: string): Condition {
    if (predicate === '') return NEVER;
    return this.target ? conditionOf(this.target, predicate) : platformKeyCondition(`cfg(${predicate})`);
  }
}
