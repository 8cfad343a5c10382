import { derive, forSelf, type KnownDerive, type KnownImpl, type MacroPackage } from './model.js';

function helperOf(name: string): string {
  return name.replace(/(?<!^|^Bit)[A-Z]/g, '_$&').toLowerCase();
}

/** Derives of `module::Name for $Self`. `unless` is empty where no helper attribute can change that header. */
function sameName(module: string, names: readonly string[], unless: readonly string[]): Record<string, KnownDerive> {
  return Object.fromEntries(
    names.map((name) => [name, derive([forSelf(`::core::${module}::${name}`)], { helpers: [helperOf(name)], unless })]),
  );
}

function onlyField(header: string, bounds: KnownImpl['bounds']): KnownImpl {
  return { header, each: { kind: 'only-field' }, bounds };
}

/** Other shapes of type get other impls, and the helper attribute changes which. */
function conversion(helper: string, ...impls: KnownImpl[]): KnownDerive {
  return derive(impls, { helpers: [helper], unless: ['*'], writesMore: true });
}

const OPERATORS = ['Add', 'Sub', 'BitAnd', 'BitOr', 'BitXor'];
const FROM_FIELD = onlyField('::core::convert::From<$Field> for $Self', 'none');

const COMMON: Readonly<Record<string, KnownDerive>> = {
  ...sameName('fmt', ['Display', 'Binary', 'Octal', 'LowerHex', 'UpperHex', 'LowerExp', 'UpperExp', 'Pointer'], []),
  ...sameName('ops', ['Deref', 'DerefMut', 'Not', 'Neg'], []),
  ...sameName('ops', [...OPERATORS, ...OPERATORS.map((name) => `${name}Assign`)], ['*']),
  ...sameName('iter', ['Sum'], ['*']),
  ...sameName('str', ['FromStr'], []),
  ...sameName('error', ['Error'], []),
  AsRef: conversion('as_ref', onlyField('::core::convert::AsRef<$Field> for $Self', 'unknown')),
  AsMut: conversion('as_mut', onlyField('::core::convert::AsMut<$Field> for $Self', 'unknown')),
  Into: conversion('into', onlyField('::core::convert::From<$Self> for $Field', 'none')),
  From: conversion('from', FROM_FIELD, { ...FROM_FIELD, each: { kind: 'only-field-of-variant' } }),
  Constructor: derive([], { writesMore: true }),
  IsVariant: derive([], { helpers: ['is_variant'], writesMore: true }),
  Unwrap: derive([], { helpers: ['unwrap'], writesMore: true }),
};

const SINCE_1 = { ...COMMON, ...sameName('fmt', ['Debug'], []) };
const split = { name: 'derive_more', implementation: 'derive_more-impl', macros: SINCE_1, macroModule: 'derive' };

export const DERIVE_MORE_PACKAGES: readonly MacroPackage[] = [
  { name: 'derive_more', releases: ['0.99'], macros: COMMON },
  // This release alone exports std's trait beside each derive.
  { ...split, releases: ['1'], alsoItems: Object.keys(SINCE_1) },
  { ...split, releases: ['2'] },
];
