// The type of an expression, where the source says it: on a parameter, a `let` or a field, by a constructor, a cast or a
// literal's suffix, or in the path itself. Nothing is inferred, and a call on any other receiver is not checked.
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import { resolveImport } from '../../resolve/paths/imports.js';
import { lookupLexical } from '../../resolve/paths/lexical.js';
import { lookupIn } from '../../resolve/paths/lookup.js';
import { resolvePath } from '../../resolve/paths/paths.js';
import type { Expr, PathExpr } from '../../syntax/body/body-tree.js';
import type { Segment, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { is, spanOf, type Token } from '../../syntax/lexer/tokens.js';
import { scopesAround, type Body } from '../body/body.js';
import type { BodyPlace, Variable } from '../body/place.js';
import { bindersOf, hasKnownHygiene } from '../body/ribs.js';
import { activeVariantsOf, mayHaveVariant, unlistedNamesIn } from '../body/variants.js';
import { fold } from '../ir/fold.js';
import { paramNamed, paramsOf } from '../ir/generics.js';
import { adtType, constructorOf, primitiveType, referenceType, type RigidType, type Ty } from '../ir/ty.js';
import { nested } from '../lower/conditional.js';
import { loweringContext, resolveAt, type LoweringContext } from '../lower/context.js';
import { definedType, lowerType } from '../lower/types.js';
import { fixParams } from '../solve/body-solver.js';
import type { Call, Callee } from './calls.js';
import { fieldOf, structurallyResolve } from './deref.js';

const SUFFIXED_NUMBER = /^(?:\d\w*?([iu](?:8|16|32|64|128|size))|(?!0x)\d[\w.+-]*?(f32|f64))$/;

/** The type that the name is looked up in. @throws LimitReached */
export function receiverOf(body: Body, { callee, name, place }: Call): RigidType | undefined {
  if (callee.kind === 'method') return typeOfExpression(body, callee.receiver, place);
  const { scope } = place.context;
  const written = hidesParams(body, scope) ? undefined : typeOfPath(body, scope, callee);
  const type = written && structurallyResolve(body.solver, written);
  const ctor = type && constructorOf(type);
  // A variant comes before any method or constant.
  if (ctor?.kind !== 'adt' || !mayHaveVariant(ctor.adt, name.text)) return type;
  const { build } = body.solver.cfg;
  const isVariant = activeVariantsOf(ctor.adt).some(
    (variant) => variant.name === name.text && build.holds(variant.when),
  );
  return isVariant || ctor.adt.scope.crate.isStd ? undefined : type;
}

/** False only for an expression that has no type here. It looks at the syntax alone. */
export function mayHaveType(expr: Expr): boolean {
  if (expr.kind === 'field') return mayHaveType(expr.base);
  if (expr.kind === 'reference') return mayHaveType(expr.operand);
  return ['path', 'struct', 'call', 'cast', 'literal'].includes(expr.kind);
}

/** It holds where `doubtsAt` finds nothing for the place. @throws LimitReached */
export function typeOfExpression(body: Body, expr: Expr, place: BodyPlace): RigidType | undefined {
  const { solver } = body;
  switch (expr.kind) {
    case 'path': {
      const [name] = expr.written;
      const variable = name && expr.written.length === 1 ? variableAt(body, place, name) : 'item';
      if (variable === 'item') return typeOfConstructor(body, expr, place, undefined);
      return variable && nested(() => typeOfVariable(body, variable));
    }
    case 'field': {
      const base = typeOfExpression(body, expr.base, place);
      return base && fieldOf(solver, place.context.scope, base, expr.name.text);
    }
    case 'struct':
      return typeOfConstructor(body, expr.path, place, '{');
    case 'call':
      return expr.callee.kind === 'path' ? typeOfConstructor(body, expr.callee, place, '(') : undefined;
    case 'reference': {
      const target = typeOfExpression(body, expr.operand, place);
      return target && referenceType(target, expr.isMutable);
    }
    case 'cast':
      return writtenType(body, expr.type, place);
    case 'literal':
      return typeOfLiteral(expr.token);
    default:
      return undefined;
  }
}

function typeOfLiteral({ text }: Token): RigidType | undefined {
  if (text === 'true' || text === 'false') return primitiveType('bool');
  if (/^r?#*"/.test(text)) return referenceType(primitiveType('str'), false);
  const [, integer, float] = SUFFIXED_NUMBER.exec(text) ?? [];
  const name = text.startsWith("'") ? 'char' : text.startsWith("b'") ? 'u8' : (integer ?? float);
  return name === undefined ? undefined : primitiveType(name);
}

function loweringAt({ solver, resolver }: Body, scope: ItemScope): LoweringContext {
  return loweringContext(solver.cfg, { ...resolver, scope });
}

export function writtenType(body: Body, type: TypeExpr, { context: { scope } }: BodyPlace): RigidType | undefined {
  if (hidesParams(body, scope)) return undefined;
  return structurallyResolve(body.solver, fold(lowerType(loweringAt(body, scope), type), fixParams));
}

/** The variable that the name means in this build, `item` if it means none, and undefined if that is not known. */
function variableAt({ fn, solver }: Body, place: BodyPlace, name: Token): Variable | 'item' | undefined {
  const { build } = solver.cfg;
  const isSelf = is(name, 'self');
  let mayBeItem = false;
  for (const binder of bindersOf(place, name.text)) {
    if (binder.kind === 'block') mayBeItem ||= !isSelf && !!binder.scope && mayBringValue(binder.scope, name.text);
    else if (binder.kind === 'unknown') {
      if (!isSelf && build.holds(binder.when)) return undefined;
    } else if (build.holds(binder.place.context.when)) {
      // Other code cannot see a name that a macro wrote. A macro sees those before its definition, which is not tracked.
      if (!isSelf && !name.via && binder.name.via) continue;
      const isSame = isSelf || (binder.name.via === name.via && hasKnownHygiene(fn, place, name));
      return isSame && !mayBeItem ? binder : undefined;
    }
  }
  return 'item';
}

function typeOfVariable(body: Body, { name, origin, place }: Variable): RigidType | undefined {
  const { cfg } = body.solver;
  cfg.relyOn(spanOf(name));
  if (origin?.kind === 'value') return typeOfExpression(body, origin.value, place);
  const type = origin?.kind === 'parameter' ? body.signature.types.get(origin.parameter) : origin?.type;
  return type && writtenType(body, type, place);
}

/** The type that `S`, `S(…)` or `S { … }` makes, or the same of `E::V`. `brackets` are those after the path. */
function typeOfConstructor(
  body: Body,
  expr: PathExpr,
  place: BodyPlace,
  brackets: '(' | '{' | undefined,
): RigidType | undefined {
  if (expr.kind !== 'path') return undefined;
  const { build } = body.solver.cfg;
  const { scope } = place.context;
  const { path } = expr;
  const [first, last] = [path.segments[0], path.segments.at(-1)];
  if (!first || !last || paramNamed(body.resolver, first.name)) return undefined;
  const prefix = { ...path, segments: path.segments.slice(0, -1) };
  const isSelf = first.name === 'Self';
  const found = isSelf
    ? { leftOver: prefix.segments.length }
    : resolvePath(scope, path, 'type').find(({ when }) => build.holds(when));
  if (!found || found.leftOver > 1) return undefined;
  // An alias is no value, and the arguments that a path leaves out are inferred.
  if ('target' in found) {
    const { target } = found;
    if (target.kind !== 'adt' || target.item.generics.params.some(({ kind }) => kind !== 'lifetime')) return undefined;
    if (found.leftOver === 0 && mayBeOtherItem(body, expr, place, brackets !== '{')) return undefined;
  }
  const type = writtenType(body, { kind: 'path', path: found.leftOver === 0 ? path : prefix }, place);
  const adt = type?.ctor.kind === 'adt' ? type.ctor.adt : undefined;
  if (!adt || adt.scope.crate.isStd || (adt.item.form === 'enum') !== (found.leftOver === 1)) return undefined;
  const variant = activeVariantsOf(adt).find(
    ({ name, when }) => (found.leftOver === 0 || name === last.name) && build.holds(when),
  );
  return variant && (brackets === '{' || variant.body?.text === brackets) ? type : undefined;
}

/** Whether a variant, or for a value also a variable, a function or a constant, may have the name of the struct. */
function mayBeOtherItem(
  body: Body,
  { path }: PathExpr & { kind: 'path' },
  place: BodyPlace,
  isValue: boolean,
): boolean {
  const { build } = body.solver.cfg;
  const { scope } = place.context;
  const { name, token } = path.segments.at(-1) as Segment;
  const prefix = { ...path, segments: path.segments.slice(0, -1) };
  const modules =
    prefix.segments.length > 0 ? resolvePath(scope, prefix, 'type').map(({ target }) => target) : scopesAround(scope);
  if (modules.some((module) => module.kind === 'scope' && unlistedNamesIn(module, name).length > 0)) return true;
  if (!isValue) return false;
  const isVariable = prefix.segments.length === 0 && variableAt(body, place, token) !== 'item';
  return isVariable || resolvePath(scope, path, 'value').some(({ when }) => build.holds(when));
}

/** In `Pool::new`, the arguments that are left out are inferred. */
function typeOfPath(
  body: Body,
  scope: ItemScope,
  { type: written, isBracketed }: Extract<Callee, { kind: 'path' }>,
): Ty | undefined {
  const { cfg, unifier } = body.solver;
  const lowering = loweringAt(body, scope);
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

/** Whether an item in one of the blocks may take the name of a type parameter. */
function hidesParams({ fn, resolver }: Body, scope: ItemScope): boolean {
  const params = resolver.generics.flatMap((generics) => generics.params);
  return scopesAround(scope)
    .filter((block) => block.depth > fn.scope.depth)
    .some((block) => params.some(({ name }) => lookupIn(block, name, 'type').found.length > 0));
}
