// Rust's operators on integers, `bool` and `char`, as the Reference's "Operator expressions" defines them. The type
// decides what wraps. Each function gives undefined for what it cannot compute, and for an overflow, which rustc rejects.

/** A `char` is its literal, spelled one way. */
export type Value = bigint | boolean | string;

export interface IntegerType {
  readonly isSigned: boolean;
  readonly bits: number;
}

const INTEGER = /^(0x[\da-f]+|0o[0-7]+|0b[01]+|\d+)([iu](?:\d+|size))?$/i;
const CHARACTER = /^(b?)'(?:\\x([\da-f]{2})|\\u\{([\da-f]+)\}|\\([^])|([^]))'$/iu;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', 0: '\0' };

/** `primitive` is the name of a primitive type. */
export function integerType(primitive: string, pointerWidth: number): IntegerType | undefined {
  const [, sign, width] = /^([iu])(\d+|size)$/.exec(primitive) ?? [];
  return width ? { isSigned: sign === 'i', bits: width === 'size' ? pointerWidth : Number(width) } : undefined;
}

export function wrap(value: bigint, { isSigned, bits }: IntegerType): bigint {
  return isSigned ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

/** The value as it is written, before any wrapping, and the type if the literal itself settles it. */
export function readLiteral(text: string): { value: Value; type: string | undefined } | undefined {
  if (text === 'true' || text === 'false') return { value: text === 'true', type: 'bool' };
  const [, digits, suffix] = INTEGER.exec(text.replaceAll('_', '')) ?? [];
  if (digits !== undefined) return { value: BigInt(digits), type: suffix };
  const [, isByte, byte, code, escaped, plain] = CHARACTER.exec(text) ?? [];
  const hex = byte ?? code;
  const point = hex ? Number.parseInt(hex, 16) : (plain ?? ESCAPES[escaped ?? ''] ?? escaped)?.codePointAt(0);
  if (point === undefined) return undefined;
  if (isByte) return { value: BigInt(point), type: 'u8' };
  const value = point > 32 && point < 127 ? `'${String.fromCodePoint(point)}'` : `'\\u{${point.toString(16)}}'`;
  return { value, type: 'char' };
}

const CHECKED: Readonly<Record<string, (left: bigint, right: bigint) => bigint | undefined>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => (right === 0n ? undefined : left / right),
  '%': (left, right) => (right === 0n ? undefined : left % right),
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
};

export function isShift(operator: string): boolean {
  return operator === '<<' || operator === '>>';
}

export function arithmetic(operator: string, left: bigint, right: bigint, type: IntegerType): bigint | undefined {
  if (isShift(operator)) {
    if (right < 0n || right >= type.bits) return undefined;
    return wrap(operator === '<<' ? left << right : left >> right, type);
  }
  const result = CHECKED[operator]?.(left, right);
  return result !== undefined && wrap(result, type) === result ? result : undefined;
}

export function logic(operator: string, left: boolean, right: boolean): boolean | undefined {
  if (operator === '&&' || operator === '&') return left && right;
  return operator === '||' || operator === '|' ? left || right : operator === '^' ? left !== right : undefined;
}

export function isComparison(operator: string): boolean {
  return ['==', '!=', '<', '>', '<=', '>='].includes(operator);
}

export function compare(operator: string, left: Value, right: Value): boolean | undefined {
  if (operator === '==' || operator === '!=') return (left === right) === (operator === '==');
  if (typeof left !== 'bigint' || typeof right !== 'bigint') return undefined;
  return left === right ? operator.endsWith('=') : left < right === operator.startsWith('<');
}

/** `u8::MAX` and the like. */
export function integerLimit({ isSigned, bits }: IntegerType, name: string): bigint | undefined {
  const above = 1n << BigInt(isSigned ? bits - 1 : bits);
  if (name === 'MIN') return isSigned ? -above : 0n;
  return name === 'MAX' ? above - 1n : name === 'BITS' ? BigInt(bits) : undefined;
}
