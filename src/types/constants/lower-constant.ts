// Turns a constant argument or an array's length into the IR: a parameter, a value, or an unknown constant. Two unknown
// constants are equal only if they apply the same operators to the same resolved items. Equal text is not enough:
// `line!()`, and a call that tracks its caller, have another value at each place.
import { unreachable } from '../../base/errors.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { identityOf } from '../../resolve/def-map/bindings.js';
import { resolvePath } from '../../resolve/paths/paths.js';
import type { Path, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { tokenText } from '../../syntax/lexer/token-text.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import { readConstExpr, type ConstExpr } from '../../syntax/tree-sitter/constants.js';
import { canonicalKey } from '../ir/fold.js';
import { paramNamed, plainName } from '../ir/generics.js';
import { hasAttribute } from '../ir/lang-items.js';
import { isPlain, rigidType, unknownType, type Ty } from '../ir/ty.js';
import { lowerTraitRef } from '../lower/bounds.js';
import { nested } from '../lower/conditional.js';
import { opaqueType, resolveAt, type LoweringContext } from '../lower/context.js';
import { lowerType } from '../lower/types.js';
import { evaluateConstant, expandConstant } from './evaluate.js';

/** Functions of std whose result depends on their type argument alone. */
const LAYOUT_FUNCTIONS = new Set([
  'core::mem::size_of',
  'core::mem::align_of',
  'std::mem::size_of',
  'std::mem::align_of',
]);

/** Whether an argument of an unknown item can only be a constant. */
export function isConstantName({ resolver, cfg }: LoweringContext, arg: TypeExpr): boolean {
  const name = plainName(arg);
  if (arg.kind !== 'path' || name === undefined || name === 'Self' || paramNamed(resolver, name)) return false;
  const { scope } = resolver;
  if (resolvePath(scope, arg.path, 'type').some(({ when }) => cfg.build.holds(when))) return false;
  return resolvePath(scope, arg.path, 'value').some(({ target }) => target.kind === 'constant');
}

/** `expected` is the type of the place, where that is known. */
export function lowerConstant(lowering: LoweringContext, arg: TypeExpr, expected: Ty | undefined): Ty {
  if (arg.kind !== 'path' && arg.kind !== 'const' && arg.kind !== 'macro') {
    return opaqueType(lowering, 'a constant is not written out', { sort: 'const' });
  }
  const { resolver } = lowering;
  const { crate } = resolver.scope;
  const tokens = tokensOf(arg);
  const expression = arg.kind === 'const' ? readConstExpr(crate.analysis.grammar, tokens) : arg;
  const param = expression?.kind === 'path' && paramNamed(resolver, plainName(expression) ?? '');
  if (param) return param;

  const value = expression && evaluateConstant(lowering, expression, expected);
  if (value !== undefined) return rigidType({ kind: 'value', key: String(value) });
  const name = tokenText(tokens);
  const reason = `the constant \`${name.slice(0, 60)}\` is not evaluated`;
  const key = expression && keyOf(lowering, expression);
  if (key === undefined) return opaqueType(lowering, reason, { name, sort: 'const' });
  return unknownType({ kind: 'unknown', key: `{${key}}`, path: [name], reason, isForeign: false }, [], {
    sort: 'const',
  });
}

function tokensOf(arg: Extract<TypeExpr, { kind: 'path' | 'const' | 'macro' }>): Token[] {
  if (arg.kind === 'const') return [arg.value];
  const words = (arg.kind === 'path' ? arg.path : arg.call.path).segments.map(({ token }) => token);
  return arg.kind === 'path' ? words : [...words, arg.call.input];
}

function joined(label: string, parts: readonly (string | undefined)[]): string | undefined {
  return parts.includes(undefined) ? undefined : `${label}(${parts.join()})`;
}

/** Equal for expressions that certainly have one value. Undefined if the value may depend on the place or a parameter. */
function keyOf(lowering: LoweringContext, expression: ConstExpr): string | undefined {
  const key = (inner: ConstExpr): string | undefined => keyOf(lowering, inner);
  switch (expression.kind) {
    case 'literal':
      return JSON.stringify(expression.text);
    case 'path':
      return keyOfPath(lowering, expression.path);
    case 'qualified': {
      const { self, trait, segments } = expression;
      const [member, ...more] = segments;
      if (!trait || !member || more.length > 0) return undefined;
      const ref = lowerTraitRef(lowering, trait, lowerType(lowering, self));
      return joined(`${identityOf(ref.trait)}::${member.name}`, [keyOfTypes(ref.args)]);
    }
    case 'unary':
      return joined(expression.operator, [key(expression.operand)]);
    case 'binary':
      return joined(expression.operator, [key(expression.left), key(expression.right)]);
    case 'cast':
      return joined('as', [key(expression.operand), keyOfTypes([lowerType(lowering, expression.type)])]);
    case 'call': {
      const { callee, typeArgs, args } = expression;
      if (callee.kind !== 'path' || !ignoresCaller(lowering, callee.path)) return undefined;
      const types = typeArgs.map((type) => lowerType(lowering, type));
      return joined('call', [key(callee), keyOfTypes(types), ...args.map(key)]);
    }
    case 'macro': {
      const inner = expandConstant(lowering, expression.call);
      return inner && nested(() => keyOf(inner.lowering, inner.expression));
    }
    default:
      return unreachable(expression);
  }
}

function keyOfTypes(types: readonly Ty[]): string | undefined {
  return types.every(isPlain) ? canonicalKey(types) : undefined;
}

function keyOfPath(lowering: LoweringContext, path: Path): string | undefined {
  const { resolver } = lowering;
  const first = path.segments[0]?.name ?? '';
  if (first === 'Self' || paramNamed(resolver, first)) return undefined;
  const { target, leftOver } = resolveAt(lowering, path, 'value');
  const members = path.segments.slice(path.segments.length - leftOver).map(({ name }) => name);
  // Which trait supplies a member depends on the scope. An unknown path may end in a member too.
  const scope = leftOver > 0 || (target.kind === 'unknown' && path.segments.length > 1) ? resolver.scope.id : '';
  const args = path.segments.flatMap((segment) => segment.args.map((arg) => lowerType(lowering, arg)));
  return joined([scope, identityOf(target), ...members].join('::'), [keyOfTypes(args)]);
}

/** Whether the function certainly lacks `#[track_caller]`. */
function ignoresCaller(lowering: LoweringContext, path: Path): boolean {
  const { target, leftOver } = resolveAt(lowering, path, 'value');
  if (target.kind === 'unknown')
    return target.isForeign && !target.package && LAYOUT_FUNCTIONS.has(target.path.join('::'));
  return target.kind === 'function' && leftOver === 0 && !hasAttribute(target, 'track_caller') && !doubtOf(target);
}
