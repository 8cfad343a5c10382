import { activate } from '../../resolve/attributes/active-attributes.js';
import { isVisible } from '../../resolve/def-map/bindings.js';
import { privacyOf } from '../../resolve/collect/collect.js';
import { lookupLexical } from '../../resolve/paths/lexical.js';
import { lookupIn } from '../../resolve/paths/lookup.js';
import type { Scope } from '../../resolve/def-map/item-scope.js';
import { plainSegment } from '../../syntax/item-tree/attributes.js';
import type { Callee } from '../../syntax/body/callee.js';
import type { Call } from '../../syntax/body/calls.js';
import { readTypeLeniently, variantsOf } from '../../syntax/item-tree/fields.js';
import type { Local } from '../../syntax/body/locals.js';
import type { TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { type Token, spanOf } from '../../syntax/lexer/tokens.js';
import { fixParams } from '../solve/body-solver.js';
import { activeFieldsOf, typeOfField } from '../lower/fields.js';
import { fold } from '../ir/fold.js';
import { plainName, paramNamed, paramsOf } from '../ir/generics.js';
import { adtType, headOf, project, sliceType, type Applied, type Ty } from '../ir/ty.js';
import { langTrait, stdPathOf } from '../ir/lang-items.js';
import { lowerShorthand } from '../lower/projections.js';
import { definedType, lowerType } from '../lower/types.js';
import { resolveAt, siteIn, type Site } from '../lower/context.js';
import type { Solver } from '../solve/solver.js';
import { scopeInside, type Body } from './body.js';
import { scopesAround } from './scope/trait-candidates.js';

/** rustc's default `recursion_limit` is higher, but no real chain of `Deref`s comes near this. */
export const MOST_DEREFS = 16;

const POINTERS = new Set(['alloc::boxed::Box', 'alloc::rc::Rc', 'alloc::sync::Arc', 'core::pin::Pin']);

/** Whether a method of what the type points to can take it as `self`. */
export function isSelfPointer({ head }: Applied): boolean {
  return head.kind === 'reference' || (head.kind === 'adt' && POINTERS.has(stdPathOf(head.adt) ?? ''));
}

/** The type with its outermost part known and no projection left in it, if it can be. */
function known(solver: Solver, written: Ty): Applied | undefined {
  let isStuck = false;
  const normalise = (part: Ty): Ty | undefined => {
    if (part.kind !== 'projection') return undefined;
    const { type, answer } = solver.normalise(part);
    isStuck ||= answer.kind !== 'yes';
    return type;
  };
  const type = fold(written, normalise);
  if (isStuck || type.kind !== 'applied' || type.head.kind === 'unseen') return undefined;
  // An associated type of a parameter has bounds that the solver does not follow.
  return type.head.kind === 'rigid' && type.args.length > 0 ? undefined : type;
}

/** The next type that a lookup tries. Undefined at the end, and where it is not known. */
export function dereferenced(solver: Solver, type: Applied): Applied | undefined {
  const { head, args } = type;
  if (head.kind === 'reference') return known(solver, args[1] as Ty);
  if (head.kind === 'array') return sliceType(args[0] as Ty);
  return known(solver, project({ trait: langTrait(solver.crate.program, 'Deref'), args: [type] }, 'Target'));
}

function fieldOf(solver: Solver, from: Scope, owner: Applied, name: string): Applied | undefined {
  const { reading } = solver;
  let type: Applied | undefined = owner;
  for (let step = 0; type && step < MOST_DEREFS; step++, type = dereferenced(solver, type)) {
    const { head, args } = type;
    const element = head.kind === 'tuple' ? args[Number(name)] : undefined;
    if (element) return known(solver, element);
    if (head.kind !== 'adt' || head.adt.item.form === 'enum' || isSelfPointer(type)) continue;
    const { adt } = head;
    // The data lacks std's fields. Of its types that dereference, only tuple structs have a public one.
    if (adt.scope.crate.isStd && /^\d/.test(name)) return undefined;
    const fields = activeFieldsOf(adt);
    const found = /^\d/.test(name)
      ? fields.filter(({ field, when }) => /^\d/.test(field.name) && reading.build.holds(when))[Number(name)]
      : fields.find(({ field, when }) => field.name === name && reading.build.holds(when));
    if (found && isVisible(privacyOf(found.field.visibility, adt.scope), from)) {
      return known(solver, typeOfField(reading, adt, args, found.field));
    }
  }
  return undefined;
}

function siteAt({ solver, environment }: Body, scope: Scope): Site {
  return siteIn(solver.reading, { ...environment, scope });
}

function typeOfLocal(body: Body, local: Local | undefined): Ty | undefined {
  if (!local) return undefined;
  const { fn, signature, solver } = body;
  const { crate } = fn.scope;
  if (!solver.reading.build.holds(activate(local.attributes, crate, fn.when).when)) {
    return local.hidden?.name.via === local.name.via ? typeOfLocal(body, local.hidden) : undefined;
  }
  const written = local.parameter
    ? signature.types.get(local.parameter)
    : readTypeLeniently(crate.program.grammar, local.type);
  solver.reading.relyOn(spanOf(local.name));
  return written && fold(lowerType(siteAt(body, scopeInside(fn, local.blocks)), written), fixParams);
}

/** In `Pool::new`, the arguments that are left out are inferred. */
function typeOfPath(
  body: Body,
  scope: Scope,
  { type, isBracketed }: Extract<Callee, { kind: 'path' }>,
): Ty | undefined {
  const { reading, unifier } = body.solver;
  const site = siteAt(body, scope);
  const written: TypeExpr = readTypeLeniently(scope.crate.program.grammar, type);
  const path = written.kind === 'path' ? written.path : undefined;
  const first = path?.segments[0]?.name ?? '';
  if (path && first !== 'Self' && !paramNamed(site.environment, first)) {
    const { target, leftOver } = resolveAt(site, path, 'type');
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
          : target.item.type && reading.pick(definedType(target, target.item.type))?.value;
      return open && fold(open, unifier.freshParams());
    }
  }
  return fold(lowerType(site, written), fixParams);
}

/** Whether an item in one of the blocks may take the name of the variable or of a type parameter. */
function mayBeHidden({ fn, environment }: Body, scope: Scope, variable: string | undefined): boolean {
  const params = environment.generics.flatMap((generics) => generics.params);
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
function mayBeAssociatedType(site: Site, written: readonly Token[], name: Token): boolean {
  const type = readTypeLeniently(site.environment.scope.crate.program.grammar, written);
  const owner = plainName(type);
  if (owner === undefined || (owner !== 'Self' && !paramNamed(site.environment, owner))) return false;
  return lowerShorthand(site, owner, lowerType(site, type), [plainSegment(name)]).kind === 'projection';
}

/** The type that the name is looked up in, where it is written down. */
export function receiverOf(body: Body, scope: Scope, { callee, local, name }: Call): Applied | undefined {
  const { solver } = body;
  if (mayBeHidden(body, scope, local?.name.text)) return undefined;
  const written = callee.kind === 'path' ? typeOfPath(body, scope, callee) : typeOfLocal(body, local);
  const type = written && known(solver, written);
  if (callee.kind === 'method') {
    return callee.fields.reduce((owner, field) => owner && fieldOf(solver, scope, owner, field), type);
  }
  if (type && mayBeAssociatedType(siteAt(body, scope), callee.type, name)) return undefined;
  const head = type && headOf(type);
  const isEnum = head?.kind === 'adt' && head.adt.item.form === 'enum';
  // A variant comes before any method or constant. The data lacks those of std's enums.
  const mayBeVariant =
    isEnum &&
    (head.adt.scope.crate.isStd
      ? /^[A-Z]/.test(name.text)
      : variantsOf(head.adt.item).some((it) => it.name === name.text));
  return mayBeVariant ? undefined : type;
}
