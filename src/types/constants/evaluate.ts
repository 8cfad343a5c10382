import { cached } from '../../base/collections.js';
import { unreachable } from '../../base/errors.js';
import { withoutTests } from '../../cargo/features/target-cfg.js';
import { NEVER } from '../../cfg/condition.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { membersOf } from '../../resolve/collect/members.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { resolvePath } from '../../resolve/paths/paths.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import { readConstExpr, type ConstExpr } from '../../syntax/tree-sitter/constants.js';
import type { Path, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { tokenText, wordsIn } from '../../syntax/lexer/token-text.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import { binary, cast, integerLimit, literalValue, unary, type Value } from './arithmetic.js';
import { environmentOf, paramNamed, plainName } from '../ir/generics.js';
import { apply, unseenType, type Ty } from '../ir/ty.js';
import { expandAt, resolveAt, siteIn, unknown, unknownType, type Site } from '../lower/context.js';
import { nested, variantsIn, type Reading, type Variant } from '../lower/conditional.js';

const values = new WeakMap<Declared, Variant<Value | undefined>[]>();

/** Whether an argument of an unseen item can only be a constant. */
export function isConstantName({ environment }: Site, arg: TypeExpr): boolean {
  const name = plainName(arg);
  if (arg.kind !== 'path' || name === undefined || name === 'Self' || paramNamed(environment, name)) return false;
  const { scope } = environment;
  return (
    resolvePath(scope, arg.path, 'type').length === 0 &&
    resolvePath(scope, arg.path, 'value').some(({ target }) => target.kind === 'constant')
  );
}

/** A constant that cannot be evaluated is unseen, and equals the same text in the same scope. */
export function lowerConstant(site: Site, arg: TypeExpr): Ty {
  if (arg.kind !== 'path' && arg.kind !== 'const' && arg.kind !== 'macro')
    return unknownType('a constant is not written out');
  const { environment } = site;
  const { scope } = environment;
  const tokens = tokensOf(arg);
  const expression: ConstExpr | undefined = arg.kind === 'const' ? readExpression(site, tokens) : arg;
  const param = expression?.kind === 'path' && paramNamed(environment, plainName(expression) ?? '');
  if (param) return param;

  const value = expression && evaluate(site, expression);
  if (value !== undefined) return apply({ kind: 'value', key: String(value) });
  const text = tokenText(tokens);
  const source = unknown(text, `the constant \`${text.slice(0, 60)}\` is not evaluated`);
  const isGeneric = [...wordsIn(tokens)].some((word) => word === 'Self' || paramNamed(environment, word));
  return isGeneric ? unseenType(source, [], true) : unseenType({ ...source, key: `#${scope.id} const ${text}` });
}

function tokensOf(arg: Extract<TypeExpr, { kind: 'path' | 'const' | 'macro' }>): Token[] {
  if (arg.kind === 'const') return [arg.value];
  const words = (arg.kind === 'path' ? arg.path : arg.call.path).segments.map(({ token }) => token);
  return arg.kind === 'path' ? words : [...words, arg.call.input];
}

function readExpression({ environment }: Site, tokens: readonly Token[]): ConstExpr | undefined {
  return readConstExpr(environment.scope.crate.program.grammar, tokens);
}

function evaluate(site: Site, expression: ConstExpr): Value | undefined {
  switch (expression.kind) {
    case 'literal':
      return literalValue(expression.text);
    case 'path':
      return valueOfPath(site, expression.path);
    case 'unary':
      return unary(expression.operator, evaluate(site, expression.operand));
    case 'binary':
      return binary(expression.operator, evaluate(site, expression.left), evaluate(site, expression.right));
    case 'cast':
      return cast(evaluate(site, expression.operand), expression.type);
    case 'macro': {
      const output = expandAt(site, expression.call);
      const inner = typeof output === 'string' ? undefined : readExpression(site, output.tokens);
      return inner && typeof output !== 'string' ? nested(() => evaluate(output.site, inner)) : undefined;
    }
    default:
      return unreachable(expression);
  }
}

function valueOfPath(site: Site, path: Path): Value | undefined {
  const { environment, reading } = site;
  const [first, last] = [path.segments[0]?.name ?? '', path.segments.at(-1)?.name ?? ''];
  if (paramNamed(environment, first) || path.segments.some(({ args }) => args.length > 0)) return undefined;
  if (first === 'Self') {
    const { owner } = environment;
    const isOwn = owner?.kind === 'impl' && !owner.item.trait && path.segments.length === 2;
    return isOwn ? valueOfMember(reading, [owner], last) : undefined;
  }
  const { target, leftOver } = resolveAt(site, path, 'value');
  if (leftOver === 0) return target.kind === 'constant' ? valueOf(reading, target) : undefined;
  if (leftOver > 1) return undefined;
  if (target.kind === 'primitive') return integerLimit(target.name, last);
  return target.kind === 'adt' ? valueOfMember(reading, plainImplsOf(target), last) : undefined;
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

function valueOfMember(reading: Reading, impls: readonly Declared<'impl'>[], name: string): Value | undefined {
  const members = impls.flatMap((impl) => (impl.item.generics.params.length === 0 ? membersOf(impl).all : []));
  const member = members.find(({ item, when }) => item.name === name && reading.build.holds(when));
  return member?.kind === 'constant' ? valueOf(reading, member) : undefined;
}

function valueOf(outer: Reading, constant: Declared<'constant'>): Value | undefined {
  if (constant.item.isStatic || doubtOf(constant)) return undefined;
  const { value } = constant.item;
  const variants = cached(values, constant, () =>
    variantsIn(constant.when, (reading) => {
      const site = siteIn(reading, environmentOf(constant));
      const expression = readExpression(site, value);
      if (value[0]) reading.relyOn({ first: value[0], last: value.at(-1) ?? value[0] });
      return expression && evaluate(site, expression);
    }),
  );
  return outer.pick(variants)?.value;
}
