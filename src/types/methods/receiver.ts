// The type of a call's receiver. Nothing is inferred: the type must be written down, on a parameter, a `let`, a field
// or in the path itself. Any other receiver has no type here, and its call is not checked.
import { activate } from '../../resolve/attributes/active-attributes.js';
import { privacyOf } from '../../resolve/collect/collect.js';
import { isVisible } from '../../resolve/def-map/bindings.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import { lookupLexical } from '../../resolve/paths/lexical.js';
import { lookupIn } from '../../resolve/paths/lookup.js';
import type { Callee } from '../../syntax/body/callee.js';
import type { Call } from '../../syntax/body/calls.js';
import type { Local } from '../../syntax/body/locals.js';
import { plainSegment } from '../../syntax/item-tree/attributes.js';
import { readTypeLeniently, variantsOf } from '../../syntax/item-tree/fields.js';
import type { TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { type Token, spanOf } from '../../syntax/lexer/tokens.js';
import { fold } from '../ir/fold.js';
import { plainName, paramNamed, paramsOf } from '../ir/generics.js';
import { langTrait, stdPathOf } from '../ir/lang-items.js';
import { adtType, constructorOf, project, sliceType, type RigidType, type Ty } from '../ir/ty.js';
import { resolveAt, loweringContext, type LoweringContext } from '../lower/context.js';
import { activeFieldsOf, typeOfField } from '../lower/fields.js';
import { lowerShorthand } from '../lower/projections.js';
import { definedType, lowerType } from '../lower/types.js';
import { fixParams } from '../solve/body-solver.js';
import type { Solver } from '../solve/solver.js';
import { scopeInside, type Body } from './body.js';
import { scopesAround } from './traits-in-scope.js';

/** rustc's default `recursion_limit` is higher, but no real chain of `Deref`s comes near this. */
export const MOST_DEREFS = 16;

const POINTERS = new Set(['alloc::boxed::Box', 'alloc::rc::Rc', 'alloc::sync::Arc', 'core::pin::Pin']);

/** Whether a method of what the type points to can take it as `self`. */
export function isSelfPointer({ ctor }: RigidType): boolean {
  return ctor.kind === 'reference' || (ctor.kind === 'adt' && POINTERS.has(stdPathOf(ctor.adt) ?? ''));
}

/** The type with its outermost part known and no projection left in it, if it can be. */
function structurallyResolve(solver: Solver, written: Ty): RigidType | undefined {
  let isStuck = false;
  const normalise = (part: Ty): Ty | undefined => {
    if (part.kind !== 'projection') return undefined;
    const { type, answer } = solver.normalise(part);
    isStuck ||= answer.kind !== 'yes';
    return type;
  };
  const type = fold(written, normalise);
  if (isStuck || type.kind !== 'rigid' || type.ctor.kind === 'unknown') return undefined;
  // An associated type of a parameter has bounds that the solver does not follow.
  return type.ctor.kind === 'placeholder' && type.args.length > 0 ? undefined : type;
}

/** The next type that a lookup tries. Undefined at the end, and where it is not known. */
export function derefTarget(solver: Solver, type: RigidType): RigidType | undefined {
  const { ctor, args } = type;
  if (ctor.kind === 'reference') return structurallyResolve(solver, args[1] as Ty);
  if (ctor.kind === 'array') return sliceType(args[0] as Ty);
  return structurallyResolve(
    solver,
    project({ trait: langTrait(solver.crate.analysis, 'Deref'), args: [type] }, 'Target'),
  );
}

function fieldOf(solver: Solver, from: ItemScope, owner: RigidType, name: string): RigidType | undefined {
  const { cfg } = solver;
  let type: RigidType | undefined = owner;
  for (let step = 0; type && step < MOST_DEREFS; step++, type = derefTarget(solver, type)) {
    const { ctor, args } = type;
    const element = ctor.kind === 'tuple' ? args[Number(name)] : undefined;
    if (element) return structurallyResolve(solver, element);
    if (ctor.kind !== 'adt' || ctor.adt.item.form === 'enum' || isSelfPointer(type)) continue;
    const { adt } = ctor;
    // The data lacks std's fields. Of its types that dereference, only tuple structs have a public one.
    if (adt.scope.crate.isStd && /^\d/.test(name)) return undefined;
    const fields = activeFieldsOf(adt);
    const found = /^\d/.test(name)
      ? fields.filter(({ field, when }) => /^\d/.test(field.name) && cfg.build.holds(when))[Number(name)]
      : fields.find(({ field, when }) => field.name === name && cfg.build.holds(when));
    if (found && isVisible(privacyOf(found.field.visibility, adt.scope), from)) {
      return structurallyResolve(solver, typeOfField(cfg, adt, args, found.field));
    }
  }
  return undefined;
}

function loweringAt({ solver, resolver }: Body, scope: ItemScope): LoweringContext {
  return loweringContext(solver.cfg, { ...resolver, scope });
}

function typeOfLocal(body: Body, local: Local | undefined): Ty | undefined {
  if (!local) return undefined;
  const { fn, signature, solver } = body;
  const { crate } = fn.scope;
  if (!solver.cfg.build.holds(activate(local.attributes, crate, fn.when).when)) {
    return local.hidden?.name.via === local.name.via ? typeOfLocal(body, local.hidden) : undefined;
  }
  const written = local.parameter
    ? signature.types.get(local.parameter)
    : readTypeLeniently(crate.analysis.grammar, local.type);
  solver.cfg.relyOn(spanOf(local.name));
  return written && fold(lowerType(loweringAt(body, scopeInside(fn, local.blocks)), written), fixParams);
}

/** In `Pool::new`, the arguments that are left out are inferred. */
function typeOfPath(
  body: Body,
  scope: ItemScope,
  { type, isBracketed }: Extract<Callee, { kind: 'path' }>,
): Ty | undefined {
  const { cfg, unifier } = body.solver;
  const lowering = loweringAt(body, scope);
  const written: TypeExpr = readTypeLeniently(scope.crate.analysis.grammar, type);
  const path = written.kind === 'path' ? written.path : undefined;
  const first = path?.segments[0]?.name ?? '';
  if (path && first !== 'Self' && !paramNamed(lowering.resolver, first)) {
    const { target, leftOver } = resolveAt(lowering, path, 'type');
    if (leftOver > 0 || (target.kind !== 'adt' && target.kind !== 'alias' && target.kind !== 'primitive'))
      return undefined;
    // After `use std::str`, `str::from_utf8` is the module's.
    const isHidden = (): boolean => lookupLexical(scope, first, 'type').some((it) => it.target.kind !== 'primitive');
    if (target.kind === 'primitive' && target.name === first && !isBracketed && isHidden()) return undefined;
    const isInferred = !isBracketed && path.segments.at(-1)?.args.every(({ kind }) => kind === 'lifetime');
    if (isInferred && target.kind !== 'primitive' && target.item.generics.params.length > 0) {
      const open =
        target.kind === 'adt'
          ? adtType(target, paramsOf(target))
          : target.item.type && cfg.pick(definedType(target, target.item.type))?.value;
      return open && fold(open, unifier.freshParams());
    }
  }
  return fold(lowerType(lowering, written), fixParams);
}

/** Whether an item in one of the blocks may take the name of the variable or of a type parameter. */
function mayBeHidden({ fn, resolver }: Body, scope: ItemScope, variable: string | undefined): boolean {
  const params = resolver.generics.flatMap((generics) => generics.params);
  return scopesAround(scope)
    .filter((block) => block.depth > fn.scope.depth)
    .some((block) => {
      const value = variable !== undefined && variable !== 'self' ? lookupIn(block, variable, 'value') : undefined;
      const isGlobbed = block.imports.has('*') && !!value?.suspicions.length;
      return (
        isGlobbed || !!value?.found.length || params.some(({ name }) => lookupIn(block, name, 'type').found.length > 0)
      );
    });
}

/** `Self::Item` and `T::Item` can be types, and nothing here tells a type's place from an expression's. */
function mayBeAssociatedType(lowering: LoweringContext, written: readonly Token[], name: Token): boolean {
  const type = readTypeLeniently(lowering.resolver.scope.crate.analysis.grammar, written);
  const owner = plainName(type);
  if (owner === undefined || (owner !== 'Self' && !paramNamed(lowering.resolver, owner))) return false;
  return lowerShorthand(lowering, owner, lowerType(lowering, type), [plainSegment(name)]).kind === 'projection';
}

/** The type that the name is looked up in, where it is written down. */
export function receiverOf(body: Body, scope: ItemScope, { callee, local, name }: Call): RigidType | undefined {
  const { solver } = body;
  if (mayBeHidden(body, scope, local?.name.text)) return undefined;
  const written = callee.kind === 'path' ? typeOfPath(body, scope, callee) : typeOfLocal(body, local);
  const type = written && structurallyResolve(solver, written);
  if (callee.kind === 'method') {
    return callee.fields.reduce((owner, field) => owner && fieldOf(solver, scope, owner, field), type);
  }
  if (type && mayBeAssociatedType(loweringAt(body, scope), callee.type, name)) return undefined;
  const ctor = type && constructorOf(type);
  const isEnum = ctor?.kind === 'adt' && ctor.adt.item.form === 'enum';
  // A variant comes before any method or constant. The data lacks those of std's enums.
  const mayBeVariant =
    isEnum &&
    (ctor.adt.scope.crate.isStd
      ? /^[A-Z]/.test(name.text)
      : variantsOf(ctor.adt.item).some((it) => it.name === name.text));
  return mayBeVariant ? undefined : type;
}
