// The type of a call's receiver. Nothing is inferred: the type must be written down, on a parameter, a `let`, a field
// or in the path itself. Any other receiver has no type here, and its call is not checked.
import { LimitReached, LIMITS } from '../../base/limits.js';
import { activate } from '../../resolve/attributes/active-attributes.js';
import { isVisible, privacyOf } from '../../resolve/def-map/bindings.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { resolveImport } from '../../resolve/paths/imports.js';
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
function derefTarget(solver: Solver, type: RigidType): RigidType | undefined {
  const { ctor, args } = type;
  if (ctor.kind === 'reference') return structurallyResolve(solver, args[1] as Ty);
  if (ctor.kind === 'array') return sliceType(args[0] as Ty);
  return structurallyResolve(
    solver,
    project({ trait: langTrait(solver.crate.analysis, 'Deref'), args: [type] }, 'Target'),
  );
}

/** The type and each dereference of it, as far as they are known. @throws LimitReached */
export function* autoderef(solver: Solver, receiver: RigidType): Generator<RigidType, undefined> {
  let steps = 0;
  for (let type: RigidType | undefined = receiver; type; type = derefTarget(solver, type)) {
    if (++steps > LIMITS['autoderef steps']) throw new LimitReached('autoderef steps');
    yield type;
  }
}

function fieldOf(solver: Solver, from: ItemScope, owner: RigidType, name: string): RigidType | undefined {
  const { cfg } = solver;
  for (const type of autoderef(solver, owner)) {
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

/** Whether the scope, or a glob import of it, may bring a value of this name. Unit structs and variants are values too. */
function mayBringValue(scope: ItemScope, name: string, seen = new Set<ItemScope>()): boolean {
  if (seen.has(scope)) return false;
  seen.add(scope);
  // The data lacks std's functions and constants. Its preludes hold traits.
  if (scope.crate.isStd) return scope.name !== 'prelude';
  scope.expand();
  if (scope.names.value.has(name) || scope.names.type.has(name) || scope.imports.has(name)) return true;
  if (!scope.isBlock && scope.unexpandedMacros.length > 0) return true;
  const globs = (scope.imports.get('*') ?? []).flatMap((entry) => resolveImport(entry, 'type'));
  return globs.some(({ target }) =>
    target.kind === 'scope' ? mayBringValue(target, name, seen) : target.kind !== 'adt' || mayHaveVariant(target, name),
  );
}

/** The data lacks the variants of std's enums, all of which have a capital letter. */
function mayHaveVariant({ item, scope }: Declared<'adt'>, name: string): boolean {
  if (item.form !== 'enum') return false;
  return scope.crate.isStd ? /^[A-Z]/.test(name) : variantsOf(item).some((variant) => variant.name === name);
}

/** Whether an item in one of the blocks may take the name of the variable or of a type parameter. */
function mayBeHidden({ fn, resolver }: Body, scope: ItemScope, local: Local | undefined): boolean {
  const params = resolver.generics.flatMap((generics) => generics.params);
  // A `let` hides the items of its own block and of those around it.
  const hides = (block: ItemScope, variable: Local | undefined): boolean =>
    !!variable &&
    (variable.blocks.some((group) => group === block.group)
      ? hides(block, variable.hidden)
      : variable.name.text !== 'self' && mayBringValue(block, variable.name.text));
  return scopesAround(scope)
    .filter((block) => block.depth > fn.scope.depth)
    .some((block) => hides(block, local) || params.some(({ name }) => lookupIn(block, name, 'type').found.length > 0));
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
  if (mayBeHidden(body, scope, local)) return undefined;
  const written = callee.kind === 'path' ? typeOfPath(body, scope, callee) : typeOfLocal(body, local);
  const type = written && structurallyResolve(solver, written);
  if (callee.kind === 'method') {
    return callee.fields.reduce((owner, field) => owner && fieldOf(solver, scope, owner, field), type);
  }
  if (type && mayBeAssociatedType(loweringAt(body, scope), callee.type, name)) return undefined;
  const ctor = type && constructorOf(type);
  // A variant comes before any method or constant.
  return ctor?.kind === 'adt' && mayHaveVariant(ctor.adt, name.text) ? undefined : type;
}
