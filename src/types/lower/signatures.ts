// What the rules about impls need from a function's signature or an associated type's header, with names resolved.
import { activate } from '../../resolve/attributes/active-attributes.js';
import type { Member } from '../../resolve/collect/members.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { NONE } from '../../syntax/item-tree/attributes.js';
import { readTypeLeniently } from '../../syntax/item-tree/fields.js';
import type { Generics, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { isAsync, parametersOf, returnTypeOf, selfParameterOf, signatureOf } from '../../syntax/item-tree/signature.js';
import { forEachType } from '../../syntax/item-tree/visit.js';
import { resolverOf } from '../ir/generics.js';
import { tupleType, type Predicate, type Ty } from '../ir/ty.js';
import { lowerGenerics } from './bounds.js';
import { CfgContext } from './conditional.js';
import { loweringContext } from './context.js';
import { lowerType } from './types.js';

/** Undefined if a function's cannot be read. A constant has none. */
export function genericsOf(member: Member): Generics | undefined {
  if (member.kind === 'function') return signatureOf(member.scope.crate.analysis.grammar, member.item)?.generics;
  return member.kind === 'alias' ? member.item.generics : { params: NONE, predicates: NONE };
}

/** What the member's own `where` clause asks. Undefined if that cannot be read. */
export function memberPredicates(cfg: CfgContext, member: Member): Predicate[] | undefined {
  const generics = genericsOf(member);
  if (!generics) return undefined;
  const inner = new CfgContext(cfg.build);
  const predicates = lowerGenerics(loweringContext(inner, resolverOf(member, generics)), generics);
  return inner.isBroken ? undefined : predicates;
}

export interface FunctionSignature {
  /** With `self`, and without the parameters that the build lacks. */
  readonly inputs: readonly Ty[];
  readonly output: Ty;
  readonly hasReceiver: boolean;
  /** It has a type or const parameter, or takes `impl Trait`. */
  readonly isGeneric: boolean;
  /** It is `async` or returns `impl Trait`, so that each impl has a hidden type for it. */
  readonly hasOpaqueOutput: boolean;
}

function hasImplTrait(type: TypeExpr): boolean {
  let found = false;
  forEachType(type, ({ kind }) => (found ||= kind === 'impl'));
  return found;
}

/** Undefined if the signature cannot be read, or does not compile in this build. */
export function lowerSignature(cfg: CfgContext, member: Declared<'function'>): FunctionSignature | undefined {
  const { item, scope, when } = member;
  const { grammar } = scope.crate.analysis;
  const generics = genericsOf(member);
  if (!generics) return undefined;
  const inner = new CfgContext(cfg.build);
  const lowering = loweringContext(inner, resolverOf(member, generics));
  const written = parametersOf(item)
    .filter(
      ({ attributes }) => attributes.length === 0 || cfg.build.holds(activate(attributes, scope.crate, when).when),
    )
    .map(({ type }) => readTypeLeniently(grammar, type));
  const returned = returnTypeOf(grammar, item);
  const signature = {
    inputs: written.map((type) => lowerType(lowering, type)),
    output: returned ? lowerType(lowering, returned) : tupleType([]),
    hasReceiver: !!selfParameterOf(item),
    isGeneric: generics.params.some(({ kind }) => kind !== 'lifetime') || written.some(hasImplTrait),
    hasOpaqueOutput: isAsync(item) || (!!returned && hasImplTrait(returned)),
  };
  return inner.isBroken ? undefined : signature;
}
