// The few names that every generated crate draws on, so that they meet often, and the part of std that has them too.
import type { Crate, Definition, Family, Module, Namespace } from './model.js';

/** Generated code relies on no other name of std than these, except through `::std`. */
export const NAMES: Readonly<Record<Family, readonly string[]>> = {
  module: ['a', 'b', 'c', 'A', 'std', 'dep', 'base'],
  type: ['A', 'B', 'String', 'u8', 'u128'],
  'generic type': ['G', 'Option', 'Box'],
  trait: ['Show', 'B', 'Clone', 'Default', 'Drop'],
  'generic trait': ['From'],
  constant: ['A', 'B', 'a'],
  macro: ['A', 'Show', 'a'],
};

const STD_ITEMS: readonly (readonly [module: string, name: string, family: Definition['family']])[] = [
  ['string', 'String', 'type'],
  ['primitive', 'u8', 'type'],
  ['primitive', 'u128', 'type'],
  ['option', 'Option', 'generic type'],
  ['boxed', 'Box', 'generic type'],
  ['clone', 'Clone', 'trait'],
  ['default', 'Default', 'trait'],
  ['ops', 'Drop', 'trait'],
  ['convert', 'From', 'generic trait'],
];

/** What an impl of one of std's traits must hold. A generic trait's argument is always `i8`. */
export const STD_MEMBERS: Readonly<Record<string, string>> = {
  Clone: 'fn clone(&self) -> Self { loop {} }',
  Default: 'fn default() -> Self { loop {} }',
  Drop: 'fn drop(&mut self) {}',
  From: 'fn from(_: i8) -> Self { loop {} }',
};

/** Every item of it is in the prelude. Its ids are negative. */
export const STD: Crate = {
  id: -1,
  name: 'std',
  edition: '2021',
  macroCrate: '',
  dependencies: [],
  items: [...new Set(STD_ITEMS.map(([module]) => module))].map((module, index): Module => ({
    kind: 'module',
    id: -2 - index,
    name: module,
    visibility: 'pub',
    hasFile: false,
    items: STD_ITEMS.flatMap(([home, name, family], at): Definition[] =>
      home === module ? [{ kind: 'definition', id: -100 - at, name, family, visibility: 'pub', isUnit: false }] : [],
    ),
  })),
};

export function namespaceOf(family: Family): Namespace {
  return family === 'constant' ? 'value' : family === 'macro' ? 'macro' : 'type';
}

export const EVERY_NAME: Readonly<Record<Namespace, readonly string[]>> = {
  type: [...new Set([...Object.values(NAMES).flat(), ...STD_ITEMS.map(([module]) => module)])],
  value: NAMES.constant,
  macro: NAMES.macro,
};
