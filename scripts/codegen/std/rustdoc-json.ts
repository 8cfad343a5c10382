/** The parts of rustdoc's JSON format (version 57) that the generator reads. */

export interface Crate {
  readonly root: number;
  readonly index: Readonly<Record<number, Item>>;
  readonly paths: Readonly<Record<number, { readonly path: readonly string[]; readonly kind: string }>>;
}

export interface Item {
  readonly id: number;
  readonly crate_id: number;
  readonly name: string | null;
  readonly span: Span | null;
  readonly visibility: string | object;
  readonly attrs: readonly (string | { readonly other?: string })[];
  readonly inner: Inner;
}

export interface Span {
  readonly filename: string;
  readonly begin: readonly [line: number, column: number];
  readonly end: readonly [line: number, column: number];
}

/** Exactly one field is present. */
export interface Inner {
  readonly module?: { readonly items: readonly number[] };
  readonly use?: Use;
  readonly struct?: Struct;
  readonly enum?: { readonly generics: Generics };
  readonly union?: { readonly generics: Generics };
  readonly struct_field?: Type;
  readonly trait?: Trait;
  readonly trait_alias?: { readonly params: readonly Bound[] };
  readonly type_alias?: { readonly type: Type; readonly generics: Generics };
  readonly macro?: string;
  readonly proc_macro?: object;
  readonly impl?: Impl;
  readonly function?: {
    readonly sig: Signature;
    readonly generics: Generics;
    readonly header: Header;
    readonly has_body: boolean;
  };
  readonly assoc_const?: { readonly type: Type; readonly value: string | null };
  readonly assoc_type?: { readonly generics: Generics; readonly bounds: readonly Bound[]; readonly type: Type | null };
}

export interface Use {
  readonly source: string;
  readonly name: string;
  readonly id: number | null;
  readonly is_glob: boolean;
}

export interface Struct {
  readonly generics: Generics;
  readonly kind:
    'unit' | { readonly tuple: readonly number[] } | { readonly plain: { readonly fields: readonly number[] } };
}

export interface Trait {
  readonly is_auto: boolean;
  readonly is_unsafe: boolean;
  readonly is_dyn_compatible: boolean;
  readonly items: readonly number[];
  readonly generics: Generics;
  readonly bounds: readonly Bound[];
}

export interface Impl {
  readonly generics: Generics;
  readonly trait: Path | null;
  readonly for: Type;
  readonly items: readonly number[];
  readonly is_negative: boolean;
  readonly is_synthetic: boolean;
  readonly blanket_impl: Type | null;
}

export interface Path {
  /** As written; empty for the trait that `T::Name` leaves out. */
  readonly path: string;
  readonly id: number;
  readonly args: Args | null;
  /** Not rustdoc's: the defining path, added on loading because an id means something only within its crate. */
  definition?: string;
}

export type Type =
  | 'infer'
  | { readonly resolved_path: Path }
  | { readonly dyn_trait: { readonly traits: readonly PolyTrait[]; readonly lifetime: string | null } }
  | { readonly generic: string }
  | { readonly primitive: string }
  | {
      readonly function_pointer: {
        readonly sig: Signature;
        readonly generic_params: readonly Param[];
        readonly header: Header;
      };
    }
  | { readonly tuple: readonly Type[] }
  | { readonly slice: Type }
  | { readonly array: { readonly type: Type; readonly len: string } }
  | { readonly pat: object }
  | { readonly impl_trait: readonly Bound[] }
  | { readonly raw_pointer: { readonly is_mutable: boolean; readonly type: Type } }
  | { readonly borrowed_ref: { readonly lifetime: string | null; readonly is_mutable: boolean; readonly type: Type } }
  | { readonly qualified_path: Projection };

export interface Projection {
  readonly name: string;
  readonly args: Args | null;
  readonly self_type: Type;
  readonly trait: Path | null;
}

export type Args =
  | 'return_type_notation'
  | { readonly angle_bracketed: { readonly args: readonly Arg[]; readonly constraints: readonly Constraint[] } }
  | { readonly parenthesized: { readonly inputs: readonly Type[]; readonly output: Type | null } };

export type Term = { readonly type: Type } | { readonly constant: { readonly expr: string } };
export type Arg =
  'infer' | { readonly lifetime: string } | { readonly type: Type } | { readonly const: { readonly expr: string } };

export interface Constraint {
  readonly name: string;
  readonly args: Args | null;
  readonly binding: { readonly equality: Term } | { readonly constraint: readonly Bound[] };
}

export interface PolyTrait {
  readonly trait: Path;
  readonly generic_params: readonly Param[];
}

export type Bound =
  | { readonly trait_bound: PolyTrait & { readonly modifier: 'none' | 'maybe' | 'maybe_const' } }
  | { readonly outlives: string }
  | { readonly use: unknown };

export interface Param {
  readonly name: string;
  readonly kind:
    | { readonly lifetime: { readonly outlives: readonly string[] } }
    | {
        readonly type: {
          readonly bounds: readonly Bound[];
          readonly default: Type | null;
          readonly is_synthetic: boolean;
        };
      }
    | { readonly const: { readonly type: Type; readonly default: string | null } };
}

export type Predicate =
  | {
      readonly bound_predicate: {
        readonly type: Type;
        readonly bounds: readonly Bound[];
        readonly generic_params: readonly Param[];
      };
    }
  | { readonly lifetime_predicate: { readonly lifetime: string; readonly outlives: readonly string[] } };

export interface Generics {
  readonly params: readonly Param[];
  readonly where_predicates: readonly Predicate[];
}

export interface Signature {
  readonly inputs: readonly (readonly [name: string, type: Type])[];
  readonly output: Type | null;
  readonly is_c_variadic: boolean;
}

export interface Header {
  readonly is_unsafe: boolean;
  readonly is_async: boolean;
  readonly abi: string | object;
}

/** rustdoc prints the compiler's own attributes as `#[attr = Name…]`. */
export function compilerAttributes(item: Item, name: string): string[] {
  const pattern = new RegExp(`^#\\[attr = ${name}\\b`);
  return item.attrs.flatMap((attr) => (typeof attr === 'object' && attr.other?.match(pattern) ? [attr.other] : []));
}

export function hasAttribute(item: Item, name: string): boolean {
  return compilerAttributes(item, name).length > 0;
}

export function isPublic(item: Item): boolean {
  return item.visibility === 'public';
}

/** Instability is inherited and stability never is, so an item without a mark of its own is unstable. */
export function isStable(item: Item): boolean {
  return compilerAttributes(item, 'Stability').some((attr) => /level:\s+Stable\b/.test(attr));
}
