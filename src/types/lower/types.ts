import { cached } from '../../base/collections.js';
import { unreachable } from '../../base/errors.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { callName } from '../../resolve/collect/expansion.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { NONE } from '../../syntax/item-tree/attributes.js';
import { readTypeLeniently } from '../../syntax/item-tree/fields.js';
import type { GenericParam, MacroCall, Path, Segment, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { tokenText } from '../../syntax/lexer/token-text.js';
import { isConstantName, lowerConstant } from '../constants/evaluate.js';
import { fold, substitution } from '../ir/fold.js';
import { resolverOf, paramNamed, paramsOf, type GenericItem } from '../ir/generics.js';
import {
  adtType,
  rigidType,
  primitiveType,
  referenceType,
  SELF,
  sliceType,
  STATIC,
  tupleType,
  unknownType,
  type Ty,
} from '../ir/ty.js';
import { lowerDyn } from './bounds.js';
import { nested, acrossBuilds, type Conditional } from './conditional.js';
import {
  brokenType,
  doubted,
  expandAt,
  lifetimeAt,
  resolveAt,
  loweringContext,
  freshUnknown,
  freshUnknownType,
  type LoweringContext,
} from './context.js';
import { Binder } from './lifetimes.js';
import { lowerQualified, lowerShorthand } from './projections.js';

const definedTypes = new WeakMap<Declared, Map<TypeExpr, Conditional<Ty>[]>>();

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
      const length = lowerConstant(lowering, { kind: 'const', value: type.length });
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
      return freshUnknownType('a type is not written out');
    case 'macro':
      return lowerMacro(lowering, type.call);
    case 'const':
      return lowerConstant(lowering, type);
    case 'lifetime':
      return lifetimeAt(lowering, type.name);
    default:
      return unreachable(type);
  }
}

/** A type that is written in an item's definition, in terms of the item's own parameters. */
export function definedType(item: Declared, type: TypeExpr, lower = lowerType): Conditional<Ty>[] {
  const known = cached(definedTypes, item, () => new Map<TypeExpr, Conditional<Ty>[]>());
  return cached(known, type, () =>
    acrossBuilds(item.when, (cfg) => lower(loweringContext(cfg, resolverOf(item)), type)),
  );
}

export function defaultOf(item: GenericItem, param: GenericParam): Conditional<Ty>[] {
  return param.default ? definedType(item, param.default, param.kind === 'const' ? lowerConstant : lowerType) : [];
}

function lowerFunction(lowering: LoweringContext, type: Extract<TypeExpr, { kind: 'function' }>): Ty {
  const { isUnsafe, abi, isVariadic } = type;
  const binder = new Binder(type.binder);
  const { inputs, output } = lowering.lifetimes.under(binder).signature(binder);
  const args = type.inputs.map((input) => lowerType({ ...lowering, lifetimes: inputs }, input));
  args.push(lowerType({ ...lowering, lifetimes: output }, type.output));
  const qualifiers = `${isUnsafe ? 'unsafe ' : ''}${abi === 'Rust' ? '' : `extern "${abi}" `}`;
  const key = `${qualifiers}fn(${type.inputs.length}${isVariadic ? '...' : ''})`;
  return rigidType({ kind: 'function', key, qualifiers, isVariadic }, args, binder.id);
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
  if (leftOver > 0) return freshUnknownType(`the trait of \`${last.name}\` is not known`);
  if (target.kind === 'adt' || target.kind === 'alias') {
    const doubt = doubtOf(target);
    if (doubt && cfg.build.holds(doubt.when))
      return unknownType(doubted(target, doubt.reason), unknownArguments(lowering, last));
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
      if ((first.token.via?.home.edition ?? resolver.scope.crate.edition) >= 2021) return brokenType(lowering);
      return lowerDyn(lowering, [{ kind: 'trait', path, binder: NONE, isRelaxed: false }], objectLifetime);
    case 'unknown':
      return unknownType(target, unknownArguments(lowering, last));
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
    else if (written)
      args.push(param.kind === 'const' ? lowerConstant(lowering, written) : lowerType(lowering, written));
    else if (fallback) args.push(fold(fallback.value, substitution(paramsOf(item), args)));
    else args.push(freshUnknownType(`\`${segment.name}\` lacks an argument`));
  }
  // A `cfg` on a parameter, or a newer std, can make this valid. Nothing is then known of the item.
  if (others.length > 0) lowering.cfg.isBroken = true;
  return args;
}

/** Free lifetimes are left out, since they can be written or elided at will. */
export function unknownArguments(lowering: LoweringContext, { args }: Segment): Ty[] {
  return args
    .map((arg) => (isConstantName(lowering, arg) ? lowerConstant(lowering, arg) : lowerType(lowering, arg)))
    .filter((arg) =>
      arg.kind === 'lifetime' ? arg.form === 'bound' : arg.kind !== 'param' || arg.sort !== 'lifetime',
    );
}

function lowerMacro(lowering: LoweringContext, call: MacroCall): Ty {
  const { scope, generics } = lowering.resolver;
  const output = expandAt(lowering, call);
  if (typeof output !== 'string') {
    return nested(() => lowerType(output.lowering, readTypeLeniently(scope.crate.analysis.grammar, output.tokens)));
  }
  const source = freshUnknown(`${callName(call)}!`, output);
  // Beside parameters, the same text can mean different types.
  const isClosed = generics.every(({ params }) => params.length === 0);
  const key = isClosed ? `#${scope.id}::${callName(call)}!${tokenText([call.input])}` : source.key;
  return unknownType({ ...source, key }, NONE, true);
}
