export interface KnownImpl {
  /**
   * Rust text of an impl header. `$Self` is the type with its parameters, `$Field` the field in question, and
   * `$trait_crate` the package that owns the traits. Paths into std start with `::core`. It may use the lifetime `'de`.
   */
  readonly header: string;
  /** Once; once per field that has this helper attribute; or only for a struct with exactly one field. */
  readonly each:
    | { readonly kind: 'type' }
    | { readonly kind: 'marked-field'; readonly attribute: string }
    | { readonly kind: 'only-field' };
  /**
   * What is asked of type parameters: nothing, the trait itself of each, or something that the table cannot say.
   * `each-parameter` does not hold where a field's type is a projection of a parameter, which gets the bound instead.
   */
  readonly bounds: 'none' | 'each-parameter' | 'unknown';
  /** Written only if the type, a variant or a field has this helper attribute. */
  readonly needs?: string;
  /** For a field whose type is spelled `Option<T>`, by any path, `$Field` is `T`. */
  readonly unwrapsOption?: boolean;
}

export interface KnownDerive {
  readonly kind: 'derive';
  readonly impls: readonly KnownImpl[];
  /** Written for an enum with an integer `repr`, which is their `$Field`. */
  readonly reprImpls?: readonly KnownImpl[];
  /** Written for each variant that has exactly one field. */
  readonly variantImpls?: readonly KnownImpl[];
  /** The packages that `$trait_crate` may stand for: the one that users name, then any that it re-exports from. */
  readonly traitPackages: readonly string[];
  /** The helper attributes that the derive owns. */
  readonly helpers: readonly string[];
  /** If one of these words occurs in a helper attribute, the impls are not certain. `*` stands for any use of one. */
  readonly unless: readonly string[];
  /** Whether it may also write inherent methods, other impls or new types. */
  readonly writesMore: boolean;
}

/** Keeps the item's name, generics, derives and impl header. */
export interface KnownAttribute {
  readonly kind: 'attribute';
  readonly keepsMemberNames: boolean;
  readonly writesMore: boolean;
}

/** Itself declares no type, trait or module other than those named among its tokens. */
export interface KnownFunctionLike {
  readonly kind: 'function-like';
}

export type KnownMacro = KnownDerive | KnownAttribute | KnownFunctionLike;

/** The macros of some releases of one package. */
export interface MacroPackage {
  readonly name: string;
  /** The procedural-macro package behind it, where that has the same release numbers. */
  readonly implementation?: string;
  /** As in a manifest: `1` is any 1.x and `0.27` any 0.27.x. Each is checked against the real package. */
  readonly releases: readonly string[];
  readonly macros: Readonly<Record<string, KnownMacro>>;
  /** The macros whose name is also that of a trait or module at the package's root. */
  readonly alsoItems?: readonly string[];
}

/** `Trait for $Self`, written once. */
export function forSelf(trait: string, bounds: KnownImpl['bounds'] = 'unknown'): KnownImpl {
  return { header: `${trait} for $Self`, each: { kind: 'type' }, bounds };
}

export function derive(impls: readonly KnownImpl[], rest: Partial<KnownDerive> = {}): KnownDerive {
  return { kind: 'derive', impls, traitPackages: [], helpers: [], unless: [], writesMore: false, ...rest };
}
