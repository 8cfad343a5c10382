// The items of a file as plain data, after rust-analyzer's `ItemTree`. It depends on the file's text alone, so base and
// head share it.
import type { Span, Token } from '../lexer/tokens.js';

export interface Segment {
  readonly name: string;
  readonly token: Token;
  /** Lifetimes, types and constants, in the order written. `Fn(A, B)` has the one tuple. */
  readonly args: readonly TypeExpr[];
  readonly bindings: readonly AssociatedBinding[];
  /** Written `Fn(…) -> …`, where elided lifetimes are bound. */
  readonly isCallSugar: boolean;
}

/** `Item = T`, or `Item: Bound`. */
export interface AssociatedBinding {
  readonly name: string;
  readonly args: readonly TypeExpr[];
  readonly type: TypeExpr | undefined;
  readonly bounds: readonly Bound[];
}

export interface Path {
  /** Starts with `::`. */
  readonly isGlobal: boolean;
  readonly segments: readonly Segment[];
}

export interface MacroCall {
  readonly path: Path;
  readonly input: Token;
}

/** A type, or anything else that can be a generic argument. */
export type TypeExpr =
  | { readonly kind: 'path'; readonly path: Path }
  | {
      readonly kind: 'qualified';
      readonly self: TypeExpr;
      readonly trait?: Path;
      readonly segments: readonly Segment[];
    }
  | { readonly kind: 'reference'; readonly isMutable: boolean; readonly lifetime?: string; readonly target: TypeExpr }
  | { readonly kind: 'pointer'; readonly isMutable: boolean; readonly target: TypeExpr }
  | { readonly kind: 'tuple'; readonly elements: readonly TypeExpr[] }
  | { readonly kind: 'slice'; readonly element: TypeExpr }
  | { readonly kind: 'array'; readonly element: TypeExpr; readonly length: Token }
  | {
      readonly kind: 'function';
      readonly binder: readonly string[];
      readonly isUnsafe: boolean;
      readonly abi: string;
      readonly isVariadic: boolean;
      readonly inputs: readonly TypeExpr[];
      readonly output: TypeExpr;
    }
  | {
      readonly kind: 'dyn' | 'impl';
      readonly bounds: readonly Bound[];
      /** For `dyn ::A`: the `dyn`, and the type if that token is of edition 2015, where it starts a path. */
      readonly in2015?: { readonly token: Token; readonly type: TypeExpr };
    }
  | { readonly kind: 'never' | 'inferred' }
  | { readonly kind: 'macro'; readonly call: MacroCall }
  | { readonly kind: 'const'; readonly value: Token }
  | { readonly kind: 'lifetime'; readonly name: string };

export type Bound =
  | { readonly kind: 'trait'; readonly path: Path; readonly binder: readonly string[]; readonly isRelaxed: boolean }
  | { readonly kind: 'lifetime'; readonly name: string };

export interface GenericParam {
  readonly kind: 'lifetime' | 'type' | 'const';
  readonly name: string;
  readonly token: Token;
  readonly default: TypeExpr | undefined;
  /** A const parameter's type. */
  readonly type?: TypeExpr;
}

export interface WherePredicate {
  readonly binder: readonly string[];
  readonly subject: TypeExpr;
  readonly bounds: readonly Bound[];
}

/** Bounds written on a parameter are among the predicates. */
export interface Generics {
  readonly params: readonly GenericParam[];
  readonly predicates: readonly WherePredicate[];
  /** There is a bound such as `'a: 'b`. Those are not among the predicates. */
  readonly hasOutlives?: boolean;
}

export interface Attribute {
  readonly path: Path;
  /** The path as one word, or `''` if it has several. */
  readonly name: string;
  /** What follows the path: one group, or `=` and a value. */
  readonly rest: readonly Token[];
  readonly span: Span;
}

/** `pub(crate)`, `pub(super)` and `pub(in …)` are a path. */
export type Visibility = 'public' | 'private' | Path;

export interface Import {
  readonly path: Path;
  /** The name that it brings, `_`, or `*`. */
  readonly name: string;
  /** `a::{self}`, which brings no macro or value. */
  readonly isSelf: boolean;
  readonly token: Token;
}

export type Declaration =
  | { readonly kind: 'module'; readonly name: string; readonly body: Token | undefined }
  | { readonly kind: 'use'; readonly imports: readonly Import[] }
  | { readonly kind: 'extern-crate'; readonly crate: string; readonly name: string }
  | { readonly kind: 'extern-block'; readonly body: Token }
  | {
      readonly kind: 'adt';
      readonly form: 'struct' | 'enum' | 'union';
      readonly name: string;
      readonly generics: Generics;
      readonly body: Token | undefined;
    }
  | {
      readonly kind: 'trait';
      readonly name: string;
      readonly isAuto: boolean;
      readonly isUnsafe: boolean;
      readonly generics: Generics;
      readonly supertraits: readonly Bound[];
      readonly body: Token;
    }
  | {
      readonly kind: 'alias';
      readonly name: string;
      readonly generics: Generics;
      readonly bounds: readonly Bound[];
      readonly type: TypeExpr | undefined;
      /** `default type`, under specialization. */
      readonly isDefault: boolean;
    }
  | {
      readonly kind: 'impl';
      readonly generics: Generics;
      readonly trait: Path | undefined;
      readonly isNegative: boolean;
      readonly isUnsafe: boolean;
      readonly self: TypeExpr;
      readonly body: Token;
    }
  | {
      readonly kind: 'function';
      readonly name: string;
      /** From the first qualifier to the end of the `where` clause. Parsed only on demand. */
      readonly signature: readonly Token[];
      readonly body: Token | undefined;
    }
  | {
      readonly kind: 'constant';
      readonly name: string;
      readonly isStatic: boolean;
      readonly type: readonly Token[];
      readonly value: readonly Token[];
    }
  /** `body` is undefined for a `macro` item, which cannot be expanded. */
  | { readonly kind: 'macro-definition'; readonly name: string; readonly body: Token | undefined }
  | { readonly kind: 'macro-call'; readonly call: MacroCall }
  | { readonly kind: 'unreadable'; readonly reason: string; readonly tokens: readonly Token[] };

export type Item = Declaration & {
  readonly attributes: readonly Attribute[];
  readonly visibility: Visibility;
  /** The header or signature, without attributes or body. */
  readonly span: Span;
};

export type ItemOf<Kind extends Item['kind']> = Extract<Item, { kind: Kind }>;

/** A file, or the inside of a module, impl or trait. It depends on that text alone. */
export interface ItemTree {
  /** The inner ones, `#![…]`. */
  readonly attributes: readonly Attribute[];
  readonly items: readonly Item[];
}

/** A `{…}` in a body. `attributes` are those of the statements around it, and its own inner ones. */
export interface Block extends ItemTree {
  /** Undefined for a macro's output or a constant's value, which have no braces of their own. */
  readonly group: Token | undefined;
  readonly blocks: readonly Block[];
}

export interface Field {
  /** A tuple field's is its position. */
  readonly name: string;
  readonly visibility: Visibility;
  readonly attributes: readonly Attribute[];
  /** Those of the enum variant that holds it. */
  readonly variantAttributes: readonly Attribute[];
  readonly type: TypeExpr;
  /** Without its attributes. */
  readonly span: Span;
}
