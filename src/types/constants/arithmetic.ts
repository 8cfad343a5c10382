/** A `char` is its literal, spelled one way. Each function gives undefined where the answer needs types. */
export type Value = bigint | boolean | string;

const INTEGER = /^(0x[\da-f]+|0o[0-7]+|0b[01]+|\d+)(?:[iu](?:\d+|size))?$/i;
const CHARACTER = /^(b?)'(?:\\x([\da-f]{2})|\\u\{([\da-f]+)\}|\\([^])|([^]))'$/iu;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', 0: '\0' };
const LARGEST = 1n << 128n;

export function literalValue(text: string): Value | undefined {
  if (text === 'true' || text === 'false') return text === 'true';
  const digits = INTEGER.exec(text.replaceAll('_', ''))?.[1];
  if (digits !== undefined) return BigInt(digits);
  const [, isByte, byte, code, escaped, plain] = CHARACTER.exec(text) ?? [];
  const hex = byte ?? code;
  const point = hex ? Number.parseInt(hex, 16) : (plain ?? ESCAPES[escaped ?? ''] ?? escaped)?.codePointAt(0);
  if (point === undefined) return undefined;
  if (isByte) return BigInt(point);
  return point > 32 && point < 127 ? `'${String.fromCodePoint(point)}'` : `'\\u{${point.toString(16)}}'`;
}

export function unary(operator: string, operand: Value | undefined): Value | undefined {
  if (operator === '-' && typeof operand === 'bigint') return -operand;
  return operator === '!' && typeof operand === 'boolean' ? !operand : undefined;
}

const ON_INTEGERS: Readonly<Record<string, (left: bigint, right: bigint) => Value | undefined>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => (right === 0n ? undefined : left / right),
  '%': (left, right) => (right === 0n ? undefined : left % right),
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
  // Shifting any other number left may drop bits without an error.
  '<<': (left, right) =>
    right >= 0n && right < 128n && (left === 1n || left << right < 128n) ? left << right : undefined,
  '>>': (left, right) => (right >= 0n ? left >> right : undefined),
  '<': (left, right) => left < right,
  '>': (left, right) => left > right,
  '<=': (left, right) => left <= right,
  '>=': (left, right) => left >= right,
};

export function binary(operator: string, left: Value | undefined, right: Value | undefined): Value | undefined {
  if (left === undefined || right === undefined) return undefined;
  if (operator === '==' || operator === '!=') return (left === right) === (operator === '==');
  if (typeof left === 'boolean' && typeof right === 'boolean') {
    return operator === '&&' ? left && right : operator === '||' ? left || right : undefined;
  }
  if (typeof left !== 'bigint' || typeof right !== 'bigint') return undefined;
  const result = ON_INTEGERS[operator]?.(left, right);
  return typeof result === 'bigint' && (result > LARGEST || result < -LARGEST) ? undefined : result;
}

export function cast(operand: Value | undefined, type: string): Value | undefined {
  const value = typeof operand === 'boolean' ? BigInt(operand) : operand;
  const [, sign, width] = /^([iu])(\d+|size)$/.exec(type) ?? [];
  if (typeof value !== 'bigint' || width === undefined) return undefined;
  if (width === 'size') return value >= 0n && value < 1n << 31n ? value : undefined;
  return sign === 'u' ? BigInt.asUintN(Number(width), value) : BigInt.asIntN(Number(width), value);
}

/** `u8::MAX` and the like, for the types whose width is the same everywhere. */
export function integerLimit(type: string, name: string): Value | undefined {
  const [, sign, width] = /^([iu])(\d+)$/.exec(type) ?? [];
  if (width === undefined) return undefined;
  const above = 1n << BigInt(Number(width) - (sign === 'i' ? 1 : 0));
  if (name === 'MIN') return sign === 'i' ? -above : 0n;
  return name === 'MAX' ? above - 1n : name === 'BITS' ? BigInt(width) : undefined;
}
