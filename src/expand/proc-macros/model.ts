// What is known of a package's macros. These are the files of data/macros/, less what only their check needs;
// docs/macros.md describes them.

export type MacroKind = 'derive' | 'attribute' | 'function-like';

/** The keys that a model covers, as dotted paths, or all. A listed key may have any value or contents. */
export type CoveredKeys = readonly string[] | '*';

export interface MacroModel {
  readonly kind: MacroKind;
  /** A template. For a function-like macro, `macro_rules!` rules whose bodies are templates. */
  readonly writes: string;
  /** For a derive: a test of each field, which passes if the field's type must have the trait of the derive's impl. */
  readonly fieldsNeed?: string;
  /** The macro is `paste!`, which no template can stand for. */
  readonly pastes?: boolean;
  /** The helper attributes that it owns. */
  readonly helpers: Readonly<Record<string, CoveredKeys>>;
  /** The keys in an attribute macro's own parentheses. */
  readonly args: CoveredKeys;
  /** Whether an attribute macro leaves the item's name, generics, fields, derives and impl header as they are. */
  readonly keepsItem: boolean;
  /** Whether it also leaves the names of an impl's or a trait's items. */
  readonly keepsMembers: boolean;
  /** Cargo requirements, which together are the releases that it covers. */
  readonly releases: readonly string[];
}

/** Where some releases of a package re-export the macros. */
export interface Facade {
  readonly package: string;
  readonly releases: readonly string[];
  /** The requirement that they have on the macros' package, or `=` for their own version. */
  readonly requires: string;
  /** By path from the root: the macro's own name. */
  readonly macros: Readonly<Record<string, string>>;
  /** The paths that also name a trait, a type or a module. */
  readonly alsoItems: readonly string[];
  /** The features that turn on the feature of the same name in the macros' package. */
  readonly forwards: readonly string[];
}

export interface PackageModel {
  readonly package: string;
  readonly macros: Readonly<Record<string, MacroModel>>;
  /** The parts that `@use` names. */
  readonly templates: Readonly<Record<string, string>>;
  /** For a crate that templates name: the paths by which other packages re-export it. */
  readonly crates: Readonly<Record<string, readonly string[]>>;
  /** By package: a requirement on the releases whose build script writes no impl. */
  readonly generatesNoImpl: Readonly<Record<string, string>>;
  /** The releases that were compared, which lie on both sides of every change. */
  readonly tried: readonly string[];
  readonly facades: readonly Facade[];
}

/** The registry does not tell `-` from `_`. */
export function crateNameOf(packageName: string): string {
  return packageName.replaceAll('-', '_');
}
