import type { Random } from '../../../../scripts/support/random.js';
import type { Alias, DataType, Gate, Item, Trait } from './model.js';
import { term, typeParametersIn, type Term } from './term.js';
import { CLOSED, type TypeMaker } from './types.js';

/** What the makers of one crate's items share. */
export interface Workshop {
  readonly random: Random;
  /** The crate's items so far. */
  readonly items: readonly Item[];
  readonly upstreamItems: readonly Item[];
  /** Over the items so far. */
  types(): TypeMaker;
  /** A new id and a module for it. */
  place(kind: 'definition' | 'impl'): { id: number; module: number };
  /** Always null in a crate without features. */
  gate(probability: number): Gate;
}

const PHANTOM = 'std::marker::PhantomData';

/** Fields that use every parameter and allow the built-in derives. */
const PLAIN_FIELDS: Readonly<Record<string, readonly (readonly string[])[]>> = {
  '': [[], ['u8']],
  '<T>': [['T'], [`${PHANTOM}<T>`]],
  '<T, U>': [['T', 'U']],
  '<T = u8>': [['T']],
  '<const N: usize>': [[]],
  "<'a>": [["&'a str"]],
};
const TYPE_GENERICS = ['', '', '', '', '', '<T>', '<T>', '<T>', ...Object.keys(PLAIN_FIELDS)];
const TRAIT_GENERICS = [
  '',
  '',
  '',
  '',
  '',
  '<T>',
  '<T>',
  '<T, U>',
  '<T = u8>',
  '<T: ?Sized>',
  '<T: ?Sized = Self>',
  '<const N: usize>',
  "<'a>",
];
const AUTO_TRAIT_FIELDS = ['*const u8', 'std::rc::Rc<u8>', 'std::cell::Cell<u8>', 'std::marker::PhantomPinned'];
const DERIVES = [['Clone'], ['Clone', 'Copy'], ['Debug'], ['PartialEq'], ['Default'], ['Debug', 'Clone', 'PartialEq']];

function identity(
  shop: Workshop,
  prefix: string,
  lookalikes: readonly string[],
): Pick<Alias, 'id' | 'module' | 'name' | 'namesake'> {
  const place = shop.place('definition');
  const others = [...shop.items, ...shop.upstreamItems].flatMap((item) =>
    item.kind !== 'impl' && item.name.startsWith(prefix) ? [item.name] : [],
  );
  const namesake = shop.random.chance(0.06);
  return { ...place, namesake, name: namesake ? shop.random.pick([...others, ...lookalikes]) : `${prefix}${place.id}` };
}

export function makeDataType(shop: Workshop): DataType {
  const { random } = shop;
  const named = identity(shop, 'S', ['Rc', 'Pin']);
  const generics = random.pick(TYPE_GENERICS);
  const plain = random.pick(PLAIN_FIELDS[generics] ?? []).map((form) => term(form));
  const bare = { ...named, kind: 'struct', generics, derives: [] } as const;
  const kind = random.pick(['struct', 'struct', 'enum'] as const);
  const derives = (): DataType['derives'] => {
    const gate = shop.gate(0.5);
    return random.pick(DERIVES).flatMap((name) => (name === 'Default' && kind === 'enum' ? [] : [{ name, gate }]));
  };
  const field = (): Term =>
    random.chance(0.4) ? term(random.pick(AUTO_TRAIT_FIELDS)) : shop.types().make('T', CLOSED, 1);
  // The first type is sized, so that there is always one to pick.
  const unsized = shop.items.length > 0 ? 1 : 0;
  return random.weighted<DataType>(
    [8, () => ({ ...bare, kind, fields: plain })],
    [7, () => ({ ...bare, kind, fields: plain, derives: derives() })],
    [4, () => ({ ...bare, kind, fields: [...plain, field()] })],
    [1, () => ({ ...bare, kind: 'union', generics: '', fields: [term('u8')] })],
    [unsized, () => ({ ...bare, generics: '', fields: [term('u8'), term(random.pick(['str', '[u8]']))] })],
    [2 * unsized, () => ({ ...bare, generics: '<T: ?Sized>', fields: [term('u8'), term('T')] })],
  );
}

export function makeTrait(shop: Workshop): Trait {
  const { random } = shop;
  const parents = [...shop.items, ...shop.upstreamItems].filter(
    (item) => item.kind === 'trait' && item.generics === '' && !item.hasAssociatedType && !item.supertrait,
  );
  return {
    ...identity(shop, 'Tr', ['Display', 'Deref']),
    kind: 'trait',
    generics: random.pick(TRAIT_GENERICS),
    hasAssociatedType: random.chance(0.25),
    supertrait: random.weighted<Term | null>(
      [16, () => null],
      [1, () => term('Sized')],
      [parents.length > 0 ? 3 : 0, () => term(`@${random.pick(parents).id}`)],
    ),
  };
}

export function makeAlias(shop: Workshop): Alias {
  const target = shop.types().make('T', { types: shop.random.chance(0.4) ? ['T'] : [], inImpl: false }, 2);
  const isGeneric = typeParametersIn(target).length > 0;
  const gate = isGeneric ? null : shop.gate(0.6);
  return {
    ...identity(shop, 'Al', ['Arc']),
    kind: 'alias',
    generics: isGeneric ? shop.random.pick(['<T>', '<T>', '<T = u8>']) : '',
    target,
    variant: gate === null ? null : { gate, target: shop.types().make('T', CLOSED, 1) },
  };
}
