import { cached } from '../../base/collections.js';
import { unreachable } from '../../base/errors.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { callName } from '../../resolve/collect/expansion.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { NONE } from '../../syntax/item-tree/attributes.js';
import { readTypeLeniently } from '../../syntax/item-tree/fields.js';
import type { GenericParam, MacroCall, Path, Segment, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { tokenText } from '../../syntax/lexer/token-text.js';
import { fold, substitution } from '../ir/fold.js';
import { environmentOf, paramNamed, paramsOf, type GenericItem } from '../ir/generics.js';
import {
  adtType,
  apply,
  primitiveType,
  referenceType,
  SELF,
  sliceType,
  STATIC,
  tupleType,
  unseenType,
  type Ty,
} from '../ir/ty.js';
import { Binder } from './lifetimes.js';
import { lowerDyn } from './bounds.js';
import { isConstantName, lowerConstant } from '../constants/evaluate.js';
import { lowerQualified, lowerShorthand } from './projections.js';
import {
  brokenType,
  doubted,
  expandAt,
  lifetimeAt,
  resolveAt,
  siteIn,
  unknown,
  unknownType,
  type Site,
} from './context.js';
import { nested, variantsIn, type Variant } from './conditional.js';

const definedTypes = new WeakMap<Declared, Map<TypeExpr, Variant<Ty>[]>>();

/**
 * `objectLifetime` is that of a `dyn` which states none.
 * @throws LimitReached
 */
export function lowerType(site: Site, type: TypeExpr, objectLifetime: Ty = STATIC): Ty {
  switch (type.kind) {
    case 'path':
      return lowerPath(site, type.path, objectLifetime);
    case 'qualified':
      return lowerQualified(site, type);
    case 'reference': {
      const lifetime = lifetimeAt(site, type.lifetime);
      return referenceType(lowerType(site, type.target, lifetime), type.isMutable, lifetime);
    }
    case 'pointer': {
      const { isMutable } = type;
      return apply({ kind: 'pointer', key: isMutable ? '*mut' : '*const', isMutable }, [lowerType(site, type.target)]);
    }
    case 'tuple':
      return tupleType(type.elements.map((element) => lowerType(site, element)));
    case 'slice':
      return sliceType(lowerType(site, type.element));
    case 'array': {
      const length = lowerConstant(site, { kind: 'const', value: type.length });
      return apply({ kind: 'array', key: '[;]' }, [lowerType(site, type.element), length]);
    }
    case 'function':
      return lowerFunction(site, type);
    case 'dyn':
      return lowerDyn(site, type.bounds, objectLifetime);
    case 'never':
      return primitiveType('!');
    case 'impl':
    case 'inferred':
      return unknownType('a type is not written out');
    case 'macro':
      return lowerMacro(site, type.call);
    case 'const':
      return lowerConstant(site, type);
    case 'lifetime':
      return lifetimeAt(site, type.name);
    default:
      return unreachable(type);
  }
}

/** A type that is written in an item's definition, in terms of the item's own parameters. */
export function definedType(item: Declared, type: TypeExpr, lower = lowerType): Variant<Ty>[] {
  const known = cached(definedTypes, item, () => new Map<TypeExpr, Variant<Ty>[]>());
  return cached(known, type, () =>
    variantsIn(item.when, (reading) => lower(siteIn(reading, environmentOf(item)), type)),
  );
}

export function defaultOf(item: GenericItem, param: GenericParam): Variant<Ty>[] {
  return param.default ? definedType(item, param.default, param.kind === 'const' ? lowerConstant : lowerType) : [];
}

function lowerFunction(site: Site, type: Extract<TypeExpr, { kind: 'function' }>): Ty {
  const { isUnsafe, abi, isVariadic } = type;
  const binder = new Binder(type.binder);
  const { inputs, output } = site.lifetimes.under(binder).signature(binder);
  const args = type.inputs.map((input) => lowerType({ ...site, lifetimes: inputs }, input));
  args.push(lowerType({ ...site, lifetimes: output }, type.output));
  const qualifiers = `${isUnsafe ? 'unsafe ' : ''}${abi === 'Rust' ? '' : `extern "${abi}" `}`;
  const key = `${qualifiers}fn(${type.inputs.length}${isVariadic ? '...' : ''})`;
  return apply({ kind: 'function', key, qualifiers, isVariadic }, args, binder.id);
}

function lowerPath(site: Site, path: Path, objectLifetime: Ty): Ty {
  const { environment, reading } = site;
  const [first, ...rest] = path.segments;
  const last = path.segments.at(-1);
  if (!first || !last) return brokenType(site);
  const start = path.isGlobal
    ? undefined
    : first.name === 'Self'
      ? lowerSelf(site)
      : paramNamed(environment, first.name);
  if (start) return rest.length > 0 ? lowerShorthand(site, first.name, start, rest) : start;

  const { target, leftOver } = resolveAt(site, path, 'type');
  if (leftOver > 0) return unknownType(`the trait of \`${last.name}\` is not known`);
  if (target.kind === 'adt' || target.kind === 'alias') {
    const doubt = doubtOf(target);
    if (doubt && reading.build.holds(doubt.when))
      return unseenType(doubted(target, doubt.reason), unseenArguments(site, last));
  }
  switch (target.kind) {
    case 'primitive':
      return primitiveType(target.name);
    case 'adt':
      return adtType(target, lowerArguments(site, target, last));
    case 'alias': {
      const args = lowerArguments(site, target, last);
      const meaning = target.item.type && reading.pick(definedType(target, target.item.type));
      return meaning ? fold(meaning.value, substitution(paramsOf(target), args)) : brokenType(site);
    }
    case 'trait':
      if ((first.token.via?.home.edition ?? environment.scope.crate.edition) >= 2021) return brokenType(site);
      return lowerDyn(site, [{ kind: 'trait', path, binder: NONE, isRelaxed: false }], objectLifetime);
    case 'unseen':
      return unseenType(target, unseenArguments(site, last));
    case 'scope':
    case 'constant':
    case 'function':
    case 'macro-definition':
      return brokenType(site);
    default:
      return unreachable(target);
  }
}

export function lowerSelf(site: Site): Ty {
  const { owner } = site.environment;
  if (!owner) return brokenType(site);
  if (owner.kind === 'trait') return SELF;
  if (owner.kind === 'adt') return adtType(owner, paramsOf(owner));
  const own = siteIn(site.reading, { ...environmentOf(owner), owner: undefined });
  return lowerType(own, owner.item.self);
}

/** One argument for each of the item's parameters, defaults filled in. `self` is for a trait. */
export function lowerArguments(site: Site, item: GenericItem, segment: Segment, self?: Ty): Ty[] {
  const args = self ? [self] : [];
  const { params } = item.item.generics;
  if (params.length === 0 && segment.args.length === 0) return args;
  const lifetimes = segment.args.filter((arg) => arg.kind === 'lifetime');
  const others = segment.args.filter((arg) => arg.kind !== 'lifetime');
  for (const param of params) {
    const written = param.kind === 'lifetime' ? undefined : others.shift();
    const fallback = written ? undefined : site.reading.pick(defaultOf(item, param));
    if (param.kind === 'lifetime') args.push(lifetimeAt(site, lifetimes.shift()?.name));
    else if (written) args.push(param.kind === 'const' ? lowerConstant(site, written) : lowerType(site, written));
    else if (fallback) args.push(fold(fallback.value, substitution(paramsOf(item), args)));
    else args.push(unknownType(`\`${segment.name}\` lacks an argument`));
  }
  // A `cfg` on a parameter, or a newer std, can make this valid. Nothing is then known of the item.
  if (others.length > 0) site.reading.isBroken = true;
  return args;
}

/** Free lifetimes are left out, since they can be written or elided at will. */
export function unseenArguments(site: Site, { args }: Segment): Ty[] {
  return args
    .map((arg) => (isConstantName(site, arg) ? lowerConstant(site, arg) : lowerType(site, arg)))
    .filter((arg) =>
      arg.kind === 'lifetime' ? arg.form === 'bound' : arg.kind !== 'param' || arg.sort !== 'lifetime',
    );
}

function lowerMacro(site: Site, call: MacroCall): Ty {
  const { scope, generics } = site.environment;
  const output = expandAt(site, call);
  if (typeof output !== 'string') {
    return nested(() => lowerType(output.site, readTypeLeniently(scope.crate.program.grammar, output.tokens)));
  }
  const source = unknown(`${callName(call)}!`, output);
  // Beside parameters, the same text can mean different types.
  const isClosed = generics.every(({ params }) => params.length === 0);
  const key = isClosed ? `#${scope.id}::${callName(call)}!${tokenText([call.input])}` : source.key;
  return unseenType({ ...source, key }, NONE, true);
}
