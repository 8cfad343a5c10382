import { cached } from '../base/collections.js';
import { unreachable } from '../base/errors.js';
import type { Declared } from '../resolve/model.js';
import { resolvePath } from '../resolve/paths.js';
import { doubtOf } from '../resolve/procedural.js';
import { readConstExpr, type ConstExpr } from '../syntax/constants.js';
import type { Path, TypeExpr } from '../syntax/outline.js';
import { tokenText, wordsIn } from '../syntax/token-text.js';
import type { Token } from '../syntax/tokens.js';
import { binary, cast, integerLimit, literalValue, unary, type Value } from './arithmetic.js';
import { environmentOf, paramNamed, plainName } from './generics.js';
import { apply, unseenType, type Ty } from './ir.js';
import { expandType } from './lower-type.js';
import { resolveAt, siteIn, unknown, unknownType, type Site } from './site.js';
import { variantsIn, type Variant } from './variants.js';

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
  if (arg.kind === 'macro') return expandType(site, arg.call, lowerConstant);
  if (arg.kind !== 'path' && arg.kind !== 'const') return unknownType('a constant is not written out');
  const { environment } = site;
  const { scope } = environment;
  const tokens = arg.kind === 'const' ? [arg.value] : arg.path.segments.map(({ token }) => token);
  const expression: ConstExpr | undefined = arg.kind === 'path' ? arg : readExpression(site, tokens);
  const param = expression?.kind === 'path' && paramNamed(environment, plainName(expression) ?? '');
  if (param) return param;

  const value = expression && evaluate(site, expression);
  if (value !== undefined) return apply({ kind: 'value', key: String(value) });
  const text = tokenText(tokens);
  const source = unknown(text, `the constant \`${text.slice(0, 60)}\` is not evaluated`);
  const isGeneric = [...wordsIn(tokens)].some((word) => word === 'Self' || paramNamed(environment, word));
  return isGeneric ? unseenType(source, [], true) : unseenType({ ...source, key: `#${scope.id} const ${text}` });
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
    default:
      return unreachable(expression);
  }
}

function valueOfPath(site: Site, path: Path): Value | undefined {
  const first = path.segments[0]?.name ?? '';
  if (first === 'Self' || paramNamed(site.environment, first)) return undefined;
  const { target, leftOver } = resolveAt(site, path, 'value');
  if (target.kind === 'primitive' && leftOver === 1) return integerLimit(target.name, path.segments.at(-1)?.name ?? '');
  if (target.kind !== 'constant' || target.item.isStatic || doubtOf(target)) return undefined;
  const variants = cached(values, target, () =>
    variantsIn(target.when, (reading) => {
      const own = siteIn(reading, environmentOf(target));
      const expression = readExpression(own, target.item.value);
      const [first] = target.item.value;
      if (first) reading.relyOn({ first, last: target.item.value.at(-1) ?? first });
      return expression && evaluate(own, expression);
    }),
  );
  return site.reading.pick(variants)?.value;
}
