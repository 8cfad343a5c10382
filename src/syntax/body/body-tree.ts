// The code inside a function or a constant as plain data, after rustc's AST. It keeps what decides the meaning of a
// name: paths, bindings, blocks, attributes and macro calls. Operators and control flow that bind nothing are `other`.
// Each name keeps its token, whose `via` is its hygiene.
import type { Keyword } from '../item-tree/item-scan.js';
import type { Attribute, MacroCall, TypeExpr } from '../item-tree/item-tree.js';
import type { Token } from '../lexer/tokens.js';

/** `a::b::<T>` or `<T as Trait>::b`. */
export type PathExpr = Extract<TypeExpr, { kind: 'path' | 'qualified' }> & { readonly written: readonly Token[] };

/** Tokens that tree-sitter could not parse. They may bind any name among them. */
export interface Unparsed {
  readonly kind: 'unparsed';
  readonly tokens: readonly Token[];
}

export interface MacroUse {
  readonly kind: 'macro';
  readonly call: MacroCall;
}

/** Something that a `cfg` can take away. */
export interface Attributed {
  readonly attributes: readonly Attribute[];
  /** The first token after the attributes. */
  readonly first: Token;
}

export interface BlockExpr {
  readonly kind: 'block';
  /** Undefined for a macro's output. */
  readonly group: Token | undefined;
  /** The inner ones, `#![…]`. */
  readonly attributes: readonly Attribute[];
  readonly statements: readonly Stmt[];
}

export type Stmt = Attributed &
  (
    | {
        readonly kind: 'let';
        readonly pattern: Pat;
        readonly type: TypeExpr | undefined;
        readonly value: Expr | undefined;
        readonly otherwise: Expr | undefined;
      }
    | { readonly kind: 'expression'; readonly value: Expr; readonly hasSemicolon: boolean }
    /** Name resolution reads it, as a part of the block's scope. */
    | { readonly kind: 'item'; readonly keyword: Keyword; readonly tokens: readonly Token[] }
    | MacroUse
    | Unparsed
  );

/** An argument, or an element of a tuple or an array. */
export interface Element extends Attributed {
  readonly value: Expr;
}

export interface FieldInit extends Element {
  readonly name: Token;
}

export interface Arm extends Attributed {
  readonly pattern: Pat;
  readonly guard: Expr | undefined;
  readonly value: Expr;
}

export interface ClosureParam extends Attributed {
  readonly pattern: Pat;
  readonly type: TypeExpr | undefined;
}

export type Expr =
  | PathExpr
  | BlockExpr
  | MacroUse
  | Unparsed
  | { readonly kind: 'literal'; readonly token: Token }
  | { readonly kind: 'field'; readonly base: Expr; readonly name: Token }
  | { readonly kind: 'call'; readonly callee: Expr; readonly args: readonly Element[] }
  | {
      readonly kind: 'method-call';
      readonly receiver: Expr;
      /** The receiver as it is written. */
      readonly written: readonly Token[];
      readonly name: Token;
      readonly typeArgs: readonly TypeExpr[];
      readonly args: readonly Element[];
    }
  | {
      readonly kind: 'struct';
      readonly path: PathExpr;
      readonly fields: readonly FieldInit[];
      /** What follows `..`. */
      readonly base: Expr | undefined;
    }
  | { readonly kind: 'reference'; readonly isMutable: boolean; readonly operand: Expr }
  | { readonly kind: 'cast'; readonly operand: Expr; readonly type: TypeExpr }
  | {
      readonly kind: 'closure';
      readonly params: readonly ClosureParam[];
      readonly output: TypeExpr | undefined;
      readonly body: Expr;
    }
  /** In a condition, where its bindings reach the rest of the chain and the guarded block. */
  | { readonly kind: 'let'; readonly pattern: Pat; readonly value: Expr }
  | { readonly kind: 'let-chain'; readonly parts: readonly Expr[] }
  /** Also a `while`. */
  | { readonly kind: 'if'; readonly condition: Expr; readonly then: Expr; readonly otherwise: Expr | undefined }
  | { readonly kind: 'for'; readonly pattern: Pat; readonly iterator: Expr; readonly body: Expr }
  /** That of `matches!` has no `keyword`, and lacks its last arm. */
  | { readonly kind: 'match'; readonly keyword?: Token; readonly scrutinee: Expr; readonly arms: readonly Arm[] }
  | { readonly kind: 'list'; readonly elements: readonly Element[] }
  | { readonly kind: 'other'; readonly operands: readonly Expr[] };

export interface FieldPat extends Attributed {
  readonly name: Token;
  readonly pattern: Pat;
}

export type Pat =
  | MacroUse
  | Unparsed
  /** Or a constant or unit struct of that name, which only name resolution can tell. */
  | { readonly kind: 'binding'; readonly name: Token; readonly isByReference: boolean }
  | { readonly kind: 'constant'; readonly path: PathExpr }
  | { readonly kind: 'tuple-struct'; readonly path: PathExpr; readonly parts: readonly Pat[] }
  | {
      readonly kind: 'struct';
      readonly path: PathExpr;
      readonly fields: readonly FieldPat[];
      readonly hasRest: boolean;
    }
  /** `isChoice` is for `a | b`, where neither is `_`. */
  | { readonly kind: 'other'; readonly parts: readonly Pat[]; readonly isChoice?: true };
