// Evaluates the constants in types: literals, named constants, operators and casts. Integers are computed in their own
// type, which comes from a suffix, a declaration or the place, as rustc would infer it. Anything else has no value here.
import { Query } from '../../base/caches.js';
import { unreachable } from '../../base/errors.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { readTypeLeniently } from '../../syntax/item-tree/fields.js';
import type { MacroCall } from '../../syntax/item-tree/item-tree.js';
import { readConstExpr, type ConstExpr } from '../../syntax/tree-sitter/constants.js';
import { resolverOf } from '../ir/generics.js';
import { constructorOf, type Ty } from '../ir/ty.js';
import { acrossBuilds, nested, type CfgContext, type Conditional } from '../lower/conditional.js';
import { expandAt, loweringContext, type LoweringContext } from '../lower/context.js';
import { lowerType } from '../lower/types.js';
import {
  arithmetic,
  compare,
  integerLimit,
  integerType,
  isComparison,
  isShift,
  logic,
  readLiteral,
  wrap,
  type IntegerType,
  type Value,
} from './arithmetic.js';
import { constantAt } from './paths.js';

/** The name of a primitive type. `open` is an integer literal's until something settles it. */
type ScalarType = { readonly name: string } | 'open' | 'unknown';

const VALUES = new Query<Declared, Conditional<Value | undefined>[]>();
const TYPES = new Query<Declared, Conditional<ScalarType>[]>();
const POINTER_WIDTHS = [64, 32, 16];
/** What rustc takes an integer literal for when nothing says otherwise. */
const FALLBACK = { name: 'i32' };
/** The values that every integer type has. A result that stays among them is right whatever the type. */
const COMMON: IntegerType = { isSigned: false, bits: 7 };

/** `expected` is undefined where the place's type is not known. */
export function evaluateConstant(
  lowering: LoweringContext,
  expression: ConstExpr,
  expected: Ty | undefined,
): Value | undefined {
  const type = scalarOf(expected);
  // Equal literals are equal constants whatever their type.
  const literal = type === 'unknown' ? literalIn(expression) : undefined;
  return literal ?? evaluate(lowering, expression, type);
}

/** What a macro call in a constant stands for. */
export function expandConstant(
  lowering: LoweringContext,
  call: MacroCall,
): { lowering: LoweringContext; expression: ConstExpr } | undefined {
  const output = expandAt(lowering, call);
  if (typeof output === 'string') return undefined;
  const expression = readConstExpr(lowering.resolver.scope.crate.analysis.grammar, output.tokens);
  return expression && { lowering: output.lowering, expression };
}

function scalarOf(type: Ty | undefined): ScalarType {
  const ctor = type && constructorOf(type);
  return ctor?.kind === 'primitive' ? { name: ctor.name } : 'unknown';
}

function literalIn(expression: ConstExpr): Value | undefined {
  if (expression.kind === 'literal') return readLiteral(expression.text)?.value;
  const negated = expression.kind === 'unary' && expression.operator === '-' && literalIn(expression.operand);
  return typeof negated === 'bigint' ? -negated : undefined;
}

/** The type that the expression has of itself. */
function typeOf(lowering: LoweringContext, expression: ConstExpr): ScalarType {
  switch (expression.kind) {
    case 'literal': {
      const name = readLiteral(expression.text)?.type;
      return name === undefined ? 'open' : { name };
    }
    case 'path': {
      const constant = constantAt(lowering, expression.path);
      if (constant?.kind === 'limit') return { name: constant.name === 'BITS' ? 'u32' : constant.primitive };
      return constant ? declaredType(lowering.cfg, constant) : 'unknown';
    }
    case 'unary':
      return typeOf(lowering, expression.operand);
    case 'binary':
      if (isComparison(expression.operator)) return { name: 'bool' };
      return isShift(expression.operator) ? typeOf(lowering, expression.left) : sharedType(lowering, expression);
    case 'cast':
      return scalarOf(lowerType(lowering, expression.type));
    case 'macro': {
      const inner = expandConstant(lowering, expression.call);
      return inner ? nested(() => typeOf(inner.lowering, inner.expression)) : 'unknown';
    }
    case 'qualified':
    case 'call':
      return 'unknown';
    default:
      return unreachable(expression);
  }
}

function sharedType(lowering: LoweringContext, { left, right }: Extract<ConstExpr, { kind: 'binary' }>): ScalarType {
  const type = typeOf(lowering, right);
  return type === 'open' ? typeOf(lowering, left) : type;
}

function evaluate(lowering: LoweringContext, expression: ConstExpr, type: ScalarType): Value | undefined {
  switch (expression.kind) {
    case 'literal':
      return evaluateLiteral(lowering, literalIn(expression), type);
    case 'path': {
      const constant = constantAt(lowering, expression.path);
      if (constant?.kind !== 'limit') return constant && valueOf(lowering.cfg, constant);
      return inType(lowering, { name: constant.primitive }, (integer) => integerLimit(integer, constant.name));
    }
    case 'unary':
      return evaluateUnary(lowering, expression, type);
    case 'binary':
      return evaluateBinary(lowering, expression, type);
    case 'cast':
      return evaluateCast(lowering, expression);
    case 'macro': {
      const inner = expandConstant(lowering, expression.call);
      return inner && nested(() => evaluate(inner.lowering, inner.expression, type));
    }
    case 'qualified':
    case 'call':
      return undefined;
    default:
      return unreachable(expression);
  }
}

/** A literal that overflows wraps, if the lint against it is allowed. For `usize` that is left unevaluated. */
function evaluateLiteral(lowering: LoweringContext, value: Value | undefined, type: ScalarType): Value | undefined {
  if (typeof value !== 'bigint') return value;
  return inType(lowering, type, (integer, isFixed) => {
    const wrapped = wrap(value, integer);
    return isFixed || wrapped === value ? wrapped : undefined;
  });
}

function evaluateUnary(
  lowering: LoweringContext,
  expression: Extract<ConstExpr, { kind: 'unary' }>,
  type: ScalarType,
): Value | undefined {
  const { operator } = expression;
  const literal = literalIn(expression);
  if (literal !== undefined) return evaluateLiteral(lowering, literal, type);
  const operand = evaluate(lowering, expression.operand, type);
  if (typeof operand !== 'bigint') return operator === '!' && typeof operand === 'boolean' ? !operand : undefined;
  if (operator === '-') return inType(lowering, type, (integer) => arithmetic('-', 0n, operand, integer));
  return operator === '!' && type !== 'unknown'
    ? inType(lowering, type, (integer) => wrap(~operand, integer))
    : undefined;
}

function evaluateBinary(
  lowering: LoweringContext,
  expression: Extract<ConstExpr, { kind: 'binary' }>,
  expected: ScalarType,
): Value | undefined {
  const { operator } = expression;
  const type = isComparison(operator) ? sharedType(lowering, expression) : expected;
  const left = evaluate(lowering, expression.left, type);
  if (left === undefined) return undefined;
  const right = evaluate(lowering, expression.right, isShift(operator) ? typeOf(lowering, expression.right) : type);
  if (right === undefined) return undefined;
  if (isComparison(operator)) return compare(operator, left, right);
  if (typeof left === 'boolean' && typeof right === 'boolean') return logic(operator, left, right);
  if (typeof left !== 'bigint' || typeof right !== 'bigint') return undefined;
  if (type === 'unknown' && operator === '<<' && right < COMMON.bits && left << right >= 1 << COMMON.bits)
    return undefined;
  return inType(lowering, type, (integer) => arithmetic(operator, left, right, integer));
}

function evaluateCast(lowering: LoweringContext, cast: Extract<ConstExpr, { kind: 'cast' }>): Value | undefined {
  const target = scalarOf(lowerType(lowering, cast.type));
  const own = typeOf(lowering, cast.operand);
  // The target settles a bare literal's type. Whether it reaches one inside an operation is left open: both must agree.
  const types = own !== 'open' ? [own] : literalIn(cast.operand) !== undefined ? [target] : [target, FALLBACK];
  const results = types.map((type) => {
    const operand = evaluate(lowering, cast.operand, type);
    if (operand === undefined || typeof operand === 'string' || target === 'unknown') return undefined;
    return inType(lowering, target, (integer) => wrap(BigInt(operand), integer));
  });
  return results.every((result) => result === results[0]) ? results[0] : undefined;
}

/** Computes in an integer type. The build's pointer width is asked for only if the result depends on it. */
function inType(
  { cfg, resolver }: LoweringContext,
  type: ScalarType,
  compute: (integer: IntegerType, isFixed: boolean) => bigint | undefined,
): bigint | undefined {
  if (type === 'unknown') return compute(COMMON, false);
  const { name } = type === 'open' ? FALLBACK : type;
  const integers = POINTER_WIDTHS.flatMap((width) => integerType(name, width) ?? []);
  const [widest, narrower] = integers;
  if (!widest || widest.bits === narrower?.bits) return widest && compute(widest, true);
  const results = integers.map((integer) => compute(integer, false));
  if (results.every((result) => result === undefined || result === results[0])) return results[0];
  const hasWidth = (width: number): boolean =>
    cfg.build.holds(resolver.scope.crate.condition(`target_pointer_width = "${width}"`));
  return results[POINTER_WIDTHS.findIndex(hasWidth)];
}

function declaredType(outer: CfgContext, constant: Declared<'constant'>): ScalarType {
  const { crate } = constant.scope;
  const meanings = crate.caches.get(TYPES, constant, () => {
    const written = readTypeLeniently(crate.analysis.grammar, constant.item.type);
    return acrossBuilds(constant.when, (cfg) =>
      scalarOf(lowerType(loweringContext(cfg, resolverOf(constant)), written)),
    );
  });
  return outer.pick(meanings)?.value ?? 'unknown';
}

function valueOf(outer: CfgContext, constant: Declared<'constant'>): Value | undefined {
  const { crate } = constant.scope;
  const { value } = constant.item;
  const meanings = crate.caches.get(VALUES, constant, () => {
    const expression = readConstExpr(crate.analysis.grammar, value);
    return acrossBuilds(constant.when, (cfg) => {
      if (value[0]) cfg.relyOn({ first: value[0], last: value.at(-1) ?? value[0] });
      return (
        expression && evaluate(loweringContext(cfg, resolverOf(constant)), expression, declaredType(cfg, constant))
      );
    });
  });
  return outer.pick(meanings)?.value;
}
