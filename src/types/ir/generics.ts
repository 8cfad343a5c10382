// The generic parameters of an item, and which of them are in scope where a type is written.
import { cached } from '../../base/collections.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import type { Declared, ItemContext } from '../../resolve/def-map/model.js';
import { NONE } from '../../syntax/item-tree/attributes.js';
import type { GenericParam, Generics, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { SELF, type Param, type Ty } from './ty.js';

export type GenericItem = Declared<'adt' | 'trait' | 'alias' | 'impl'>;

/** What gives names their meaning where a type is written. */
export interface Resolver {
  readonly scope: ItemScope;
  readonly macros: Declared['macros'];
  readonly context: ItemContext;
  /** Innermost first. */
  readonly generics: readonly Generics[];
  /** The item that gives `Self` its meaning. */
  readonly owner: Declared<'adt' | 'trait' | 'impl'> | undefined;
}

const params = new WeakMap<GenericParam, Param>();

export function paramOf(written: GenericParam): Param {
  return cached(params, written, (): Param => ({ kind: 'param', sort: written.kind, name: written.name }));
}

/** In the order of an item's arguments, which for a trait starts with `Self`. */
export function paramsOf({ kind, item }: GenericItem): Param[] {
  const own = item.generics.params.map(paramOf);
  return kind === 'trait' ? [SELF, ...own] : own;
}

/** The impl or trait that an item is a member of. */
export function parentOf(member: Declared): Declared<'impl' | 'trait'> | undefined {
  let { owner } = member.context;
  while (owner?.kind === 'macro-call') owner = owner.context.owner;
  return owner?.kind === 'impl' || owner?.kind === 'trait' ? owner : undefined;
}

/** `own` is for a function, whose generics are parsed only on demand. */
export function resolverOf(declared: Declared, own?: Generics): Resolver {
  const { scope, macros, context, item } = declared;
  const inner = own ?? ('generics' in item ? item.generics : undefined);
  const generics = inner ? [inner] : NONE;
  if (declared.kind === 'adt' || declared.kind === 'trait' || declared.kind === 'impl') {
    return { scope, macros, context, generics, owner: declared };
  }
  const owner = parentOf(declared);
  return { scope, macros, context, generics: owner ? [...generics, owner.item.generics] : generics, owner };
}

export function paramNamed({ generics }: Resolver, name: string): Param | undefined {
  for (const level of generics) {
    for (const param of level.params) if (param.name === name) return paramOf(param);
  }
  return undefined;
}

/** Every parameter that code at this place can name. */
export function paramsInScope({ generics, owner }: Resolver): Param[] {
  const declared = generics.flatMap((level) => level.params.map(paramOf));
  return owner?.kind === 'trait' ? [SELF, ...declared] : declared;
}

/** Those of the arguments, in the order of `paramsOf`, whose parameters must be `Sized`. */
export function sizedArguments(item: Declared<'adt' | 'trait'>, args: readonly Ty[]): Ty[] {
  const isSized = (param: Param): boolean =>
    param !== SELF && param.sort === 'type' && !mayBeUnsized(item.item.generics, param.name);
  return paramsOf(item).flatMap((param, at) => (isSized(param) ? (args[at] ?? []) : []));
}

/** The one word that a type is written as, if it is one. */
export function plainName(type: TypeExpr): string | undefined {
  if (type.kind !== 'path' || type.path.isGlobal || type.path.segments.length !== 1) return undefined;
  return type.path.segments[0]?.name;
}

/** Whether a `where` clause is about something other than a parameter, and so may assume what is not so. */
export function boundsOtherTypes({ params, predicates }: Generics): boolean {
  return predicates.some(({ subject }) => !params.some(({ name }) => name === plainName(subject)));
}

/** Whether the type parameter says `?Sized`. */
export function mayBeUnsized({ predicates }: Generics, name: string): boolean {
  return predicates.some(
    ({ subject, bounds }) =>
      plainName(subject) === name && bounds.some((bound) => bound.kind === 'trait' && bound.isRelaxed),
  );
}
