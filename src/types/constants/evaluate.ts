import { cached } from '../../base/collections.js';
import { unreachable } from '../../base/errors.js';
import { withoutTests } from '../../cargo/features/target-cfg.js';
import { NEVER } from '../../cfg/condition.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { membersOf } from '../../resolve/collect/members.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { resolvePath } from '../../resolve/paths/paths.js';
import type { Path, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { tokenText, wordsIn } from '../../syntax/lexer/token-text.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import { readConstExpr, type ConstExpr } from '../../syntax/tree-sitter/constants.js';
import { resolverOf, paramNamed, plainName } from '../ir/generics.js';
import { rigidType, unknownType, type Ty } from '../ir/ty.js';
import { nested, acrossBuilds, type CfgContext, type Conditional } from '../lower/conditional.js';
import {
  expandAt,
  resolveAt,
  loweringContext,
  freshUnknown,
  freshUnknownType,
  type LoweringContext,
} from '../lower/context.js';
import { binary, cast, integerLimit, literalValue, unary, type Value } from './arithmetic.js';

const values = new WeakMap<Declared, Conditional<Value | undefined>[]>();

/** Whether an argument of an unseen item can only be a constant. */
export function isConstantName({ resolver }: LoweringContext, arg: TypeExpr): boolean {
  const name = plainName(arg);
  if (arg.kind !== 'path' || name === undefined || name === 'Self' || paramNamed(resolver, name)) return false;
  const { scope } = resolver;
  return (
    resolvePath(scope, arg.path, 'type').length === 0 &&
    resolvePath(scope, arg.path, 'value').some(({ target }) => target.kind === 'constant')
  );
}

/** A constant that cannot be evaluated is unseen, and equals the same text in the same scope. */
export function lowerConstant(lowering: LoweringContext, arg: TypeExpr): Ty {
  if (arg.kind !== 'path' && arg.kind !== 'const' && arg.kind !== 'macro')
    return freshUnknownType('a constant is not written out');
  const { resolver } = lowering;
  const { scope } = resolver;
  const tokens = tokensOf(arg);
  const expression: ConstExpr | undefined = arg.kind === 'const' ? readExpression(lowering, tokens) : arg;
  const param = expression?.kind === 'path' && paramNamed(resolver, plainName(expression) ?? '');
  if (param) return param;

  const value = expression && evaluate(lowering, expression);
  if (value !== undefined) return rigidType({ kind: 'value', key: String(value) });
  const text = tokenText(tokens);
  const source = freshUnknown(text, `the constant \`${text.slice(0, 60)}\` is not evaluated`);
  const isGeneric = [...wordsIn(tokens)].some((word) => word === 'Self' || paramNamed(resolver, word));
  return isGeneric ? unknownType(source, [], true) : unknownType({ ...source, key: `#${scope.id} const ${text}` });
}

function tokensOf(arg: Extract<TypeExpr, { kind: 'path' | 'const' | 'macro' }>): Token[] {
  if (arg.kind === 'const') return [arg.value];
  const words = (arg.kind === 'path' ? arg.path : arg.call.path).segments.map(({ token }) => token);
  return arg.kind === 'path' ? words : [...words, arg.call.input];
}

function readExpression({ resolver }: LoweringContext, tokens: readonly Token[]): ConstExpr | undefined {
  return readConstExpr(resolver.scope.crate.analysis.grammar, tokens);
}

function evaluate(lowering: LoweringContext, expression: ConstExpr): Value | undefined {
  switch (expression.kind) {
    case 'literal':
      return literalValue(expression.text);
    case 'path':
      return valueOfPath(lowering, expression.path);
    case 'unary':
      return unary(expression.operator, evaluate(lowering, expression.operand));
    case 'binary':
      return binary(expression.operator, evaluate(lowering, expression.left), evaluate(lowering, expression.right));
    case 'cast':
      return cast(evaluate(lowering, expression.operand), expression.type);
    case 'macro': {
      const output = expandAt(lowering, expression.call);
      const inner = typeof output === 'string' ? undefined : readExpression(lowering, output.tokens);
      return inner && typeof output !== 'string' ? nested(() => evaluate(output.lowering, inner)) : undefined;
    }
    default:
      return unreachable(expression);
  }
}

function valueOfPath(lowering: LoweringContext, path: Path): Value | undefined {
  const { resolver, cfg } = lowering;
  const [first, last] = [path.segments[0]?.name ?? '', path.segments.at(-1)?.name ?? ''];
  if (paramNamed(resolver, first) || path.segments.some(({ args }) => args.length > 0)) return undefined;
  if (first === 'Self') {
    const { owner } = resolver;
    const isOwn = owner?.kind === 'impl' && !owner.item.trait && path.segments.length === 2;
    return isOwn ? valueOfMember(cfg, [owner], last) : undefined;
  }
  const { target, leftOver } = resolveAt(lowering, path, 'value');
  if (leftOver === 0) return target.kind === 'constant' ? valueOf(cfg, target) : undefined;
  if (leftOver > 1) return undefined;
  if (target.kind === 'primitive') return integerLimit(target.name, last);
  return target.kind === 'adt' ? valueOfMember(cfg, plainImplsOf(target), last) : undefined;
}

/** The inherent impls that name the type directly. Lowering their headers could lead back here. */
function plainImplsOf(adt: Declared<'adt'>): Declared<'impl'>[] {
  const { crate } = adt.scope;
  if (crate.isStd || adt.item.generics.params.length > 0) return [];
  return contentsOf(
    crate,
    adt.scope.isBlock || withoutTests(adt.when) === NEVER ? 'own' : 'dependent',
  ).writtenImpls.filter(
    ({ item: { trait, self }, scope }) =>
      !trait &&
      self.kind === 'path' &&
      self.path.segments.at(-1)?.name === adt.item.name &&
      resolvePath(scope, self.path, 'type').some(({ target }) => target === adt),
  );
}

function valueOfMember(cfg: CfgContext, impls: readonly Declared<'impl'>[], name: string): Value | undefined {
  const members = impls.flatMap((impl) => (impl.item.generics.params.length === 0 ? membersOf(impl).all : []));
  const member = members.find(({ item, when }) => item.name === name && cfg.build.holds(when));
  return member?.kind === 'constant' ? valueOf(cfg, member) : undefined;
}

function valueOf(outer: CfgContext, constant: Declared<'constant'>): Value | undefined {
  if (constant.item.isStatic || doubtOf(constant)) return undefined;
  const { value } = constant.item;
  const variants = cached(values, constant, () =>
    acrossBuilds(constant.when, (cfg) => {
      const lowering = loweringContext(cfg, resolverOf(constant));
      const expression = readExpression(lowering, value);
      if (value[0]) cfg.relyOn({ first: value[0], last: value.at(-1) ?? value[0] });
      return expression && evaluate(lowering, expression);
    }),
  );
  return outer.pick(variants)?.value;
}
