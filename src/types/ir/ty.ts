// The type IR: types, constants, lifetimes and predicates as plain data, with aliases expanded and names resolved. It
// follows rustc's `TyKind` and chalk's `chalk-ir`, and adds one constructor for a name whose definition is unknown.
import { LimitReached, LIMITS } from '../../base/limits.js';
import type { Declared, Unknown } from '../../resolve/def-map/model.js';
import { NONE } from '../../syntax/item-tree/attributes.js';

export type Trait = Declared<'trait'> | Unknown;

export type Sort = 'type' | 'const' | 'lifetime';

/** What a type is at its outermost. Two constructors are the same exactly when their keys are. */
export type TypeConstructor = { readonly key: string } & (
  | { readonly kind: 'adt'; readonly adt: Declared<'adt'> }
  /** Also `!`. */
  | { readonly kind: 'primitive'; readonly name: string }
  /** A reference's arguments are its lifetime and its target. */
  | { readonly kind: 'reference' | 'pointer'; readonly isMutable: boolean }
  | { readonly kind: 'tuple' | 'slice' | 'array' }
  /** Its arguments are the inputs, then the output. */
  | { readonly kind: 'function'; readonly isUnsafe: boolean; readonly abi: string; readonly isVariadic: boolean }
  | DynConstructor
  /** An evaluated constant. */
  | { readonly kind: 'value' }
  /** A parameter held fixed, as it is inside a function's body, or an associated type of one. */
  | {
      readonly kind: 'placeholder';
      readonly name: string;
      /** The associated type that it is, such as `T::Key`. */
      readonly alias?: { readonly trait: Trait; readonly name: string };
    }
  | UnknownConstructor
);

/** The arguments are a lifetime, the main trait's arguments less `Self`, and one type for each of `bindings`. */
export interface DynConstructor {
  readonly kind: 'dyn';
  readonly main: Declared<'trait'> | undefined;
  readonly autoTraits: readonly Declared<'trait'>[];
  readonly bindings: readonly string[];
}

export interface UnknownConstructor {
  readonly kind: 'unknown';
  readonly source: Unknown;
  /** `const` where it is certainly a constant. Any other may be a type or a constant. */
  readonly sort: 'type' | 'const';
  /** It has no name, so its arguments are not written ones: they are every parameter that it may use. */
  readonly isOpaque: boolean;
}

export interface RigidType {
  readonly kind: 'rigid';
  readonly ctor: TypeConstructor;
  readonly args: readonly Ty[];
  /** The lifetimes that a function pointer or a `dyn` binds carry this number. */
  readonly binder: number;
  readonly size: number;
  /** Holds nothing but constructors and free lifetimes, so no substitution changes it. */
  readonly isPlain: boolean;
}

/** Known by identity. */
export interface Param {
  readonly kind: 'param';
  readonly sort: Sort;
  readonly name: string;
  /** The placeholder that stands for it inside its item, once one is needed. */
  fixed?: Ty;
}

export interface Variable {
  readonly kind: 'variable';
  readonly sort: Sort;
  readonly name: string;
  /** Orders variables and placeholders by creation. */
  readonly stamp: number;
  value: Ty | undefined;
}

/** `<args[0] as trait<args[1..]>>::name<ownArgs>`. */
export interface Projection extends TraitRef {
  readonly kind: 'projection';
  readonly name: string;
  readonly ownArgs: readonly Ty[];
  readonly size: number;
}

export interface Lifetime {
  readonly kind: 'lifetime';
  /** A placeholder stands for every lifetime, while a `for<'a>` bound is being proved. */
  readonly form: 'free' | 'bound' | 'placeholder';
  /** A bound lifetime's binder, or a placeholder's stamp. */
  readonly id: number;
  readonly name: string;
  /** The lifetime of a `dyn` whose default depends on an unknown item. It is known to equal only its like. */
  readonly isUnknownDefault?: boolean;
}

/** A type, a constant or a lifetime. */
export type Ty = RigidType | Param | Variable | Projection | Lifetime;

export interface TraitRef {
  readonly trait: Trait;
  /** `Self` first. */
  readonly args: readonly Ty[];
}

export interface Implements extends TraitRef {
  readonly kind: 'implements';
  readonly binder: number;
  /** The `Sized` that a parameter has unless it says `?Sized`. */
  readonly isImplicit?: boolean;
}

export interface Equals {
  readonly kind: 'equals';
  readonly left: Ty;
  readonly right: Ty;
  readonly binder: number;
}

export type Predicate = Implements | Equals;

export const NO_BINDER = 0;
export const STATIC: Lifetime = { kind: 'lifetime', form: 'free', id: 0, name: "'static" };
/** `Self` inside a trait. */
export const SELF: Param = { kind: 'param', sort: 'type', name: 'Self' };

function sizeOf(parts: readonly Ty[]): number {
  let size = 1;
  for (const part of parts) size += part.kind === 'rigid' || part.kind === 'projection' ? part.size : 1;
  if (size > LIMITS['type size']) throw new LimitReached('type size');
  return size;
}

export function isPlain(type: Ty): boolean {
  return type.kind === 'rigid' ? type.isPlain : type.kind === 'lifetime' && type.form === 'free';
}

/** @throws LimitReached */
export function rigidType(ctor: TypeConstructor, args: readonly Ty[] = NONE, binder = NO_BINDER): RigidType {
  return { kind: 'rigid', ctor, args, binder, size: sizeOf(args), isPlain: args.every(isPlain) };
}

export function project({ trait, args }: TraitRef, name: string, ownArgs: readonly Ty[] = NONE): Projection {
  return { kind: 'projection', trait, args, name, ownArgs, size: sizeOf([...args, ...ownArgs]) };
}

export function implementsGoal(trait: Trait, args: readonly Ty[]): Implements {
  return { kind: 'implements', trait, args, binder: NO_BINDER };
}

export function equalsGoal(left: Ty, right: Ty): Equals {
  return { kind: 'equals', left, right, binder: NO_BINDER };
}

export function adtType(adt: Declared<'adt'>, args: readonly Ty[]): RigidType {
  return rigidType({ kind: 'adt', key: `#${adt.id}`, adt }, args);
}

export function primitiveType(name: string): RigidType {
  return rigidType({ kind: 'primitive', key: name, name });
}

export function tupleType(elements: readonly Ty[]): RigidType {
  return rigidType({ kind: 'tuple', key: `(${elements.length})` }, elements);
}

export function referenceType(target: Ty, isMutable: boolean, lifetime: Ty = STATIC): RigidType {
  return rigidType({ kind: 'reference', key: isMutable ? '&mut' : '&', isMutable }, [lifetime, target]);
}

export function sliceType(element: Ty): RigidType {
  return rigidType({ kind: 'slice', key: '[]' }, [element]);
}

export function unknownType(
  source: Unknown,
  args: readonly Ty[] = NONE,
  { sort = 'type', isOpaque = false }: Partial<Pick<UnknownConstructor, 'sort' | 'isOpaque'>> = {},
): RigidType {
  return rigidType({ kind: 'unknown', key: `?${source.key}`, source, sort, isOpaque }, args);
}

/** Whether it is a lifetime of some `for<…>`, rather than `'static`, a parameter or a variable. */
export function isHigherRanked(written: Ty): boolean {
  const type = shallow(written);
  return type.kind === 'lifetime' && type.form !== 'free';
}

/** Looks through bound variables. */
export function shallow(type: Ty): Ty {
  let current = type;
  while (current.kind === 'variable' && current.value) current = current.value;
  return current;
}

export function constructorOf(type: Ty): TypeConstructor | undefined {
  const current = shallow(type);
  return current.kind === 'rigid' ? current.ctor : undefined;
}

export function selfOf({ args }: { readonly args: readonly Ty[] }): Ty {
  return shallow(args[0] as Ty);
}

export function isLifetime(type: Ty): boolean {
  return type.kind === 'lifetime' || ((type.kind === 'param' || type.kind === 'variable') && type.sort === 'lifetime');
}

export function isSameTrait(a: Trait, b: Trait): boolean {
  return a === b || (a.kind === 'unknown' && b.kind === 'unknown' && a.key === b.key);
}
