// Turns written types into the IR, as rustc's `hir_ty_lowering` does: names are resolved, aliases and macros expanded,
// and default arguments filled in. A name whose definition cannot be read becomes an unknown type.
import { Query } from '../../base/caches.js';
import { cached } from '../../base/collections.js';
import { unreachable } from '../../base/errors.js';
import { callName } from '../../resolve/collect/expansion.js';
import type { Declared, Unknown } from '../../resolve/def-map/model.js';
import { NONE } from '../../syntax/item-tree/attributes.js';
import { readTypeLeniently } from '../../syntax/item-tree/fields.js';
import type { GenericParam, MacroCall, Path, Segment, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { isConstantName, lowerConstant } from '../constants/lower-constant.js';
import { fold, substitution } from '../ir/fold.js';
import { paramNamed, paramsOf, resolverOf, type GenericItem } from '../ir/generics.js';
import {
  adtType,
  isHigherRanked,
  primitiveType,
  referenceType,
  rigidType,
  SELF,
  sliceType,
  STATIC,
  tupleType,
  unknownType,
  type Ty,
} from '../ir/ty.js';
import { lowerDyn } from './bounds.js';
import { acrossBuilds, nested, type CfgContext, type Conditional } from './conditional.js';
import {
  brokenType,
  expandAt,
  lifetimeAt,
  loweringContext,
  newBinder,
  opaqueType,
  resolveAt,
  unknownInPlaceOf,
  type LoweringContext,
} from './context.js';
import { unknownDefault } from './lifetimes.js';
import { boundsOn, lowerQualified, lowerShorthand } from './projections.js';

const DEFINED_TYPES = new Query<Declared, Map<TypeExpr, Conditional<Ty>[]>>();

/**
 * `objectLifetime` is that of a `dyn` which states none.
 * @throws LimitReached
 */
export function lowerType(lowering: LoweringContext, type: TypeExpr, objectLifetime: Ty = STATIC): Ty {
  switch (type.kind) {
    case 'path':
      return lowerPath(lowering, type.path, objectLifetime);
    case 'qualified':
      return lowerQualified(lowering, type);
    case 'reference': {
      const lifetime = lifetimeAt(lowering, type.lifetime);
      return referenceType(lowerType(lowering, type.target, lifetime), type.isMutable, lifetime);
    }
    case 'pointer': {
      const { isMutable } = type;
      return rigidType({ kind: 'pointer', key: isMutable ? '*mut' : '*const', isMutable }, [
        lowerType(lowering, type.target),
      ]);
    }
    case 'tuple':
      return tupleType(type.elements.map((element) => lowerType(lowering, element)));
    case 'slice':
      return sliceType(lowerType(lowering, type.element));
    case 'array': {
      const length = lowerConstant(lowering, { kind: 'const', value: type.length }, primitiveType('usize'));
      return rigidType({ kind: 'array', key: '[;]' }, [lowerType(lowering, type.element), length]);
    }
    case 'function':
      return lowerFunction(lowering, type);
    case 'dyn':
      if (type.in2015 && (type.in2015.token.via?.home.edition ?? lowering.resolver.scope.crate.edition) === 2015)
        return lowerType(lowering, type.in2015.type, objectLifetime);
      return lowerDyn(lowering, type.bounds, objectLifetime);
    case 'never':
      return primitiveType('!');
    case 'impl':
    case 'inferred':
      return opaqueType(lowering, 'a type is not written out');
    case 'macro':
      return lowerMacro(lowering, type.call, objectLifetime);
    case 'const':
      return lowerConstant(lowering, type, undefined);
    case 'lifetime':
      return lifetimeAt(lowering, type.name);
    default:
      return unreachable(type);
  }
}

/** A type that is written in an item's definition, in terms of the item's own parameters. */
export function definedType(
  item: Declared,
  type: TypeExpr,
  lower: (lowering: LoweringContext, type: TypeExpr) => Ty = lowerType,
): Conditional<Ty>[] {
  const known = item.scope.crate.caches.get(DEFINED_TYPES, item, () => new Map<TypeExpr, Conditional<Ty>[]>());
  return cached(known, type, () =>
    acrossBuilds(item.when, (cfg) => lower(loweringContext(cfg, resolverOf(item)), type)),
  );
}

export function defaultOf(item: GenericItem, param: GenericParam): Conditional<Ty>[] {
  if (!param.default) return [];
  if (param.kind !== 'const') return definedType(item, param.default);
  return definedType(item, param.default, (lowering, value) =>
    lowerConstant(lowering, value, typeOfConstParam(lowering.cfg, item, param)),
  );
}

function typeOfConstParam(cfg: CfgContext, item: GenericItem, { type }: GenericParam): Ty | undefined {
  return type && cfg.pick(definedType(item, type))?.value;
}

function lowerFunction(lowering: LoweringContext, type: Extract<TypeExpr, { kind: 'function' }>): Ty {
  const { isUnsafe, abi, isVariadic } = type;
  const binder = newBinder(lowering, type.binder);
  const { inputs, output } = lowering.lifetimes.under(binder).signature(binder);
  const args = type.inputs.map((input) => lowerType({ ...lowering, lifetimes: inputs }, input));
  args.push(lowerType({ ...lowering, lifetimes: output }, type.output));
  const key = `${isUnsafe ? 'unsafe ' : ''}${abi} fn(${type.inputs.length}${isVariadic ? '...' : ''})`;
  return rigidType({ kind: 'function', key, isUnsafe, abi, isVariadic }, args, binder.id);
}

function lowerPath(lowering: LoweringContext, path: Path, objectLifetime: Ty): Ty {
  const { resolver, cfg } = lowering;
  const [first, ...rest] = path.segments;
  const last = path.segments.at(-1);
  if (!first || !last) return brokenType(lowering);
  const start = path.isGlobal
    ? undefined
    : first.name === 'Self'
      ? lowerSelf(lowering)
      : paramNamed(resolver, first.name);
  if (start) return rest.length > 0 ? lowerShorthand(lowering, first.name, start, rest) : start;

  const { target, leftOver } = resolveAt(lowering, path, 'type');
  if (leftOver > 0) return opaqueType(lowering, `the trait of \`${last.name}\` is not known`);
  if (target.kind === 'adt' || target.kind === 'alias') {
    const unknown = unknownInPlaceOf(cfg, target);
    if (unknown) return lowerUnknown(lowering, unknown, last, objectLifetime);
  }
  switch (target.kind) {
    case 'primitive':
      return primitiveType(target.name);
    case 'adt':
      return adtType(target, lowerArguments(lowering, target, last));
    case 'alias': {
      const args = lowerArguments(lowering, target, last);
      const meaning = target.item.type && cfg.pick(definedType(target, target.item.type));
      return meaning ? fold(meaning.value, substitution(paramsOf(target), args)) : brokenType(lowering);
    }
    case 'trait':
      if (editionAt(lowering, first) >= 2021) return brokenType(lowering);
      return lowerDyn(lowering, [{ kind: 'trait', path, binder: NONE, isRelaxed: false }], objectLifetime);
    case 'unknown':
      return lowerUnknown(lowering, target, last, objectLifetime);
    case 'scope':
    case 'constant':
    case 'function':
    case 'macro-definition':
      return brokenType(lowering);
    default:
      return unreachable(target);
  }
}

export function lowerSelf(lowering: LoweringContext): Ty {
  const { owner } = lowering.resolver;
  if (!owner) return brokenType(lowering);
  if (owner.kind === 'trait') return SELF;
  if (owner.kind === 'adt') return adtType(owner, paramsOf(owner));
  const own = loweringContext(lowering.cfg, { ...resolverOf(owner), owner: undefined });
  return lowerType(own, owner.item.self);
}

/** One argument for each of the item's parameters, defaults filled in. `self` is for a trait. */
export function lowerArguments(lowering: LoweringContext, item: GenericItem, segment: Segment, self?: Ty): Ty[] {
  const args = self ? [self] : [];
  const { params } = item.item.generics;
  if (params.length === 0 && segment.args.length === 0) return args;
  const lifetimes = segment.args.filter((arg) => arg.kind === 'lifetime');
  const others = segment.args.filter((arg) => arg.kind !== 'lifetime');
  for (const param of params) {
    const written = param.kind === 'lifetime' ? undefined : others.shift();
    const fallback = written ? undefined : lowering.cfg.pick(defaultOf(item, param));
    if (param.kind === 'lifetime') args.push(lifetimeAt(lowering, lifetimes.shift()?.name));
    else if (written && param.kind === 'const')
      args.push(lowerConstant(lowering, written, typeOfConstParam(lowering.cfg, item, param)));
    else if (written) args.push(lowerType(lowering, written, objectLifetimeDefault(item, param, args)));
    else if (fallback) args.push(fold(fallback.value, substitution(paramsOf(item), args)));
    else args.push(opaqueType(lowering, `\`${segment.name}\` lacks an argument`));
  }
  // A `cfg` on a parameter, or a newer std, can make this valid. Nothing is then known of the item.
  if (others.length > 0) lowering.cfg.isBroken = true;
  return args;
}

/** RFC 599: the argument of a `T: 'a` gives `'a` to a `dyn` that states no lifetime. `args` has the item's lifetimes. */
function objectLifetimeDefault(item: GenericItem, param: GenericParam, args: readonly Ty[]): Ty {
  const outlived = boundsOn(param.name, [item.item.generics]).find((bound) => bound.kind === 'lifetime');
  return (outlived && args[paramsOf(item).findIndex(({ name }) => name === outlived.name)]) ?? STATIC;
}

/** The arguments of an unknown item, as they are written. */
export function unknownArguments(lowering: LoweringContext, { args }: Segment): Ty[] {
  const lifetimes = args.flatMap((arg) => (arg.kind === 'lifetime' ? lifetimeAt(lowering, arg.name) : []));
  const others = args
    .filter((arg) => arg.kind !== 'lifetime')
    .map((arg) =>
      isConstantName(lowering, arg)
        ? lowerConstant(lowering, arg, undefined)
        : lowerType(lowering, arg, unknownDefault(lifetimes)),
    );
  return [...lifetimes, ...others];
}

function lowerUnknown(lowering: LoweringContext, source: Unknown, segment: Segment, objectLifetime: Ty): Ty {
  const hidden = segment.args.some(({ kind }) => kind === 'lifetime') ? [] : lowering.lifetimes.hidden();
  // Before edition 2021 the name may be a trait's, and so a `dyn` with the default lifetime.
  const mayBeDyn = editionAt(lowering, segment) < 2021 && isHigherRanked(objectLifetime);
  const implied = mayBeDyn ? [unknownDefault([objectLifetime])] : [];
  return unknownType(source, [...implied, ...hidden, ...unknownArguments(lowering, segment)]);
}

function editionAt({ resolver }: LoweringContext, { token }: Segment): number {
  return token.via?.home.edition ?? resolver.scope.crate.edition;
}

function lowerMacro(lowering: LoweringContext, call: MacroCall, objectLifetime: Ty): Ty {
  const output = expandAt(lowering, call);
  // An unknown macro can write another type at each call, even from the same input.
  if (typeof output === 'string') return opaqueType(lowering, output, { name: `${callName(call)}!` });
  const type = readTypeLeniently(lowering.resolver.scope.crate.analysis.grammar, output.tokens);
  return nested(() => lowerType(output.lowering, type, objectLifetime));
}
