export interface KnownImpl {
  /**
   * Rust text of an impl header. `$Self` is the type with its parameters, `$Field` the field in question, and
   * `$trait_crate` the package that owns the traits. Paths into std start with `::core`. It may use the lifetime `'de`.
   */
  readonly header: string;
  /**
   * Once; for each field that has this helper attribute; for a struct with exactly one field; for each such variant;
   * or for an enum's integer `repr`, which is then `$Field`.
   */
  readonly each:
    | { readonly kind: 'type' | 'only-field' | 'only-field-of-variant' | 'repr' }
    | { readonly kind: 'marked-field'; readonly attribute: string };
  /**
   * What is asked of type parameters: nothing; the trait itself, of each that a field uses outside `PhantomData`; or
   * something that the table cannot say. Where a field has a projection, `used-parameters` counts as unknown.
   */
  readonly bounds: 'none' | 'used-parameters' | 'unknown';
  /** A field that borrows for `'static` fixes `'de`, so the impl is then not certain. */
  readonly borrowsFromFields?: boolean;
  /** Written only if the type, a variant or a field has this helper attribute. */
  readonly needs?: string;
  /** For a field whose type is spelled `Option<T>`, by any path, `$Field` is `T`. */
  readonly unwrapsOption?: boolean;
}

export interface KnownDerive {
  readonly kind: 'derive';
  readonly impls: readonly KnownImpl[];
  /** The package that `$trait_crate` stands for. The macro's output names it, so it must be a dependency. */
  readonly traitPackage?: string;
  /** The helper attributes that the derive owns. */
  readonly helpers: readonly string[];
  /** If one of these words occurs in a helper attribute, the impls are not certain. `*` stands for any use of one. */
  readonly unless: readonly string[];
  /** If one of these words occurs in a helper attribute, the impls are there but their bounds are not certain. */
  readonly changesBounds: readonly string[];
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
  /** A module that has the macros and nothing else. */
  readonly macroModule?: string;
}

/** `Trait for $Self`, written once. */
export function forSelf(trait: string, bounds: KnownImpl['bounds'] = 'unknown'): KnownImpl {
  return { header: `${trait} for $Self`, each: { kind: 'type' }, bounds };
}

export function derive(impls: readonly KnownImpl[], rest: Partial<KnownDerive> = {}): KnownDerive {
  return { kind: 'derive', impls, helpers: [], unless: [], changesBounds: [], writesMore: false, ...rest };
}
