// What name resolution produces: declared items, what a name resolves to (`Res`), and bindings with their conditions.
import type { Package, PackageRelease } from '../../cargo/model.js';
import type { Condition } from '../../cfg/condition.js';
import type { Fuel } from '../../expand/macro-rules/fuel.js';
import type { ModelSearch } from '../../expand/proc-macros/catalog.js';
import type { MacroKind } from '../../expand/proc-macros/model.js';
import type { Attribute, Import, Item, ItemOf } from '../../syntax/item-tree/item-tree.js';
import type { MacroHome, Span } from '../../syntax/lexer/tokens.js';
import type { Crate } from './crate.js';
import type { ImportResolution } from './fixed-point.js';
import type { ItemScope } from './item-scope.js';

/**
 * `macro` is for calls with `!`, and `attribute` for derives and attribute macros. `module` is the type namespace as the
 * path of a macro sees it: before any derive or attribute is applied.
 */
export type Namespace = 'type' | 'value' | 'module' | 'macro' | 'attribute';

export function isForMacros(namespace: Namespace): boolean {
  return namespace !== 'type' && namespace !== 'value';
}

/** The code that a result rests on, for naming the line that caused a fault. */
export type Provenance =
  | { readonly span: Span; readonly rest: Provenance }
  | { readonly left: Provenance; readonly right: Provenance }
  | undefined;

/** An attribute after `cfg_attr` is resolved. */
export interface ActiveAttribute {
  readonly attribute: Attribute;
  readonly when: Condition;
}

/** The `macro_rules!` definitions that are in textual scope, latest first. */
export type TextualMacros =
  | { readonly kind: 'definition'; readonly definition: Declared<'macro-definition'>; readonly earlier: TextualMacros }
  /** A pending call. Once it is expanded, `earlier` starts with the macros that it defined. */
  | { readonly kind: 'call'; readonly scope: ItemScope; earlier: TextualMacros }
  /** A module that has `#[macro_use]` only in the builds `when`. `inside` leads on to `earlier`. */
  | {
      readonly kind: 'macro-use';
      readonly when: Condition;
      readonly inside: TextualMacros;
      readonly earlier: TextualMacros;
    }
  | undefined;

/** An outermost macro call, and all the expansion that it leads to. */
export interface MacroRun {
  readonly fuel: Fuel;
  /** Set when a limit stopped it. What it wrote until then is not checked. */
  isAbandoned: boolean;
}

/** The place in a crate at which a list of items stands. */
export interface ItemContext {
  readonly scope: ItemScope;
  readonly when: Condition;
  /** Where `mod name;` looks. */
  readonly moduleFolder: string;
  /** What `#[path]` is relative to. */
  readonly pathFolder: string;
  /** The files being read, outermost first. */
  readonly files: readonly string[];
  /** The module, function, impl or macro call around the items. */
  readonly owner: Declared | undefined;
  readonly run: MacroRun | undefined;
  readonly macroDepth: number;
}

/** An item at its place in a crate. */
export type Declared<Kind extends Item['kind'] = Item['kind']> = Kind extends unknown
  ? {
      readonly kind: Kind;
      readonly id: number;
      readonly item: ItemOf<Kind>;
      readonly scope: ItemScope;
      readonly context: ItemContext;
      readonly when: Condition;
      readonly attributes: readonly ActiveAttribute[];
      readonly macros: TextualMacros;
      /** Its position among the items of `context`. */
      readonly index: number;
      /** For an impl that a derive wrote. */
      readonly derivedFrom: Declared<'adt'> | undefined;
    }
  : never;

export type Origin = 'written' | 'derived' | 'expanded';

export function originOf({ derivedFrom, context }: Declared): Origin {
  return derivedFrom ? 'derived' : context.run ? 'expanded' : 'written';
}

/** A name whose definition cannot be read. */
export interface Unknown {
  readonly kind: 'unknown';
  /** Equal only for names that are certainly the same thing. */
  readonly key: string;
  /** From its package's root, where that is known. */
  readonly path: readonly string[];
  readonly reason: string;
  /** Only another crate can have defined it. */
  readonly isForeign: boolean;
  /** The crate whose code names it, to whose dependents it is foreign in any case. */
  readonly namedIn?: Crate;
  readonly package?: UnknownPackage;
  /** It may not exist at all: only a glob or an unexpanded macro could supply it. */
  readonly isOnlyPossible?: boolean;
  /** A path of the standard library that its data lacks. */
  readonly isFromStd?: boolean;
}

/** A package whose source is absent, or holds only procedural macros. */
export interface UnknownPackage {
  readonly name: string;
  readonly hasOnlyMacros: boolean;
  readonly release: PackageRelease;
  readonly source: Package | undefined;
  /** The model of the macro at this path from its root. */
  modelAt(path: readonly string[]): ModelSearch;
  /** Defined for a crate of procedural macros whose source is there. */
  exports(): ProcMacroExports | undefined;
}

export interface ProcMacroExports {
  readonly macros: readonly ExportedMacro[];
  /** False if an unexpanded macro may write more. */
  readonly isComplete: boolean;
}

export interface ExportedMacro {
  readonly name: string;
  readonly kind: MacroKind;
  readonly helpers: readonly string[];
  readonly isInEveryBuild: boolean;
}

export function isForeignTo({ isForeign, namedIn }: Unknown, crate: Crate): boolean {
  return isForeign || (!!namedIn && namedIn !== crate);
}

export interface Primitive {
  readonly kind: 'primitive';
  readonly name: string;
}

export type NamedItem = Declared<'adt' | 'trait' | 'alias' | 'constant' | 'function' | 'macro-definition'>;

export type Res = ItemScope | NamedItem | Primitive | Unknown;

/** What a name means in the builds where `when` holds. */
export interface NameBinding {
  readonly when: Condition;
  readonly target: Res;
  /** The module outside which it cannot be named. Undefined if it is public. */
  readonly privateTo: ItemScope | undefined;
  readonly provenance: Provenance;
}

/** The name that an item gives itself. */
export interface ItemBinding extends NameBinding {
  readonly declared: Declared;
}

export interface ImportEntry {
  readonly import: Import;
  readonly declared: Declared<'use'>;
  /** `failure` is what its name means if it names nothing in any namespace. */
  readonly resolutions: Partial<Record<Namespace | 'failure', ImportResolution>>;
}

/** A macro whose output is not known in full, or other code in a scope that could not be read. */
export interface UnexpandedMacro extends SpannedDoubt {
  /** The names that it may declare. */
  readonly declares: ReadonlySet<string> | 'any';
  readonly mayWriteImpls: boolean;
  /** The names of the only traits that it may implement, where its model says so. */
  readonly traits?: readonly string[];
  /** A derive or an attribute. */
  readonly isAttached: boolean;
}

/** The builds in which something cannot be relied on, and why. */
export interface Doubt {
  readonly when: Condition;
  readonly reason: string;
}

export interface SpannedDoubt extends Doubt {
  readonly span: Span;
}

/** Code that is listed as undecided. */
export interface UncheckedCode extends SpannedDoubt {
  /** The derive or attribute macro of which this is one use. */
  readonly macro?: string;
  /** Broken input or a limit, rather than code that is out of sight. */
  readonly isDamage: boolean;
}

/** The meaning of `$crate` in a macro's or a derive's output. */
export interface Home extends MacroHome {
  readonly root: Res;
}

export function join(left: Provenance, right: Provenance): Provenance {
  return left && right ? { left, right } : (left ?? right);
}

export function spansOf(provenance: Provenance): Span[] {
  const spans: Span[] = [];
  const seen = new Set<Provenance>();
  const waiting = [provenance];
  while (waiting.length > 0) {
    const next = waiting.pop();
    if (!next || seen.has(next)) continue;
    seen.add(next);
    if ('span' in next) {
      spans.push(next.span);
      waiting.push(next.rest);
    } else waiting.push(next.right, next.left);
  }
  return spans;
}
