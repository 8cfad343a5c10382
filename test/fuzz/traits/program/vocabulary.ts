import type { DataType, Definition, Item, Trait } from './model.js';
import { formsIn, term, type Term } from './term.js';

/** A trait that can be implemented. */
export interface TraitUse {
  /** Spellings of the trait with its arguments. */
  readonly forms: readonly string[];
  readonly members: readonly string[];
  readonly sizedSelf?: boolean;
  readonly isUnsafe?: boolean;
  readonly supertrait?: TraitUse;
}

/** The forms that one crate's definitions, or std's, offer. */
export interface Vocabulary {
  readonly sized: readonly string[];
  readonly unsized: readonly string[];
  readonly traits: readonly TraitUse[];
  readonly bounds: readonly string[];
  /** Each is valid once its first part has `bound`. */
  readonly projections: readonly { readonly form: string; readonly bound: string }[];
  /** Projections that an impl makes valid. */
  readonly closedProjections: readonly Term[];
}

export const PRIMITIVES = ['u8', 'u8', 'u8', 'u16', 'i32', 'usize', 'u64', 'bool', '()', 'String', 'f32', 'char'];
export const FUNDAMENTAL = ['&{L} {U}', '&{L} {U}', '&{L} mut {U}', 'Box<{U}>', 'Box<{U}>', '@std::pin::Pin<{T}>'];
export const FUNCTION_POINTERS = [
  'fn()',
  'fn({T})',
  'fn({T}) -> {T}',
  'fn(&{T})',
  "for<'x> fn(&'x {T})",
  "fn(&'static {T})",
  'fn(&u8, &u8)',
  "for<'y> fn(&'y u8, &'y u8)",
  'unsafe fn({T})',
  'extern "C" fn({T})',
];
export const AUTO_TRAIT_SUFFIXES = ['', '', '', ' + Send', ' + Sync', ' + Send + Sync', ' + Sync + Send'];

const FORMAT = 'fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result { loop {} }';
export const CLONE: TraitUse = { forms: ['Clone'], members: ['fn clone(&self) -> Self { loop {} }'], sizedSelf: true };
export const COPY: TraitUse = { forms: ['Copy'], members: [], sizedSelf: true, supertrait: CLONE };
export const DROP: TraitUse = { forms: ['Drop'], members: ['fn drop(&mut self) {}'] };
const DEREF: TraitUse = {
  forms: ['@std::ops::Deref'],
  members: ['type Target = {T};', 'fn deref(&self) -> &Self::Target { loop {} }'],
};
export const DEREF_MUT: TraitUse = {
  forms: ['@std::ops::DerefMut'],
  members: ['fn deref_mut(&mut self) -> &mut Self::Target { loop {} }'],
  supertrait: DEREF,
};
export const AUTO_TRAITS: readonly TraitUse[] = [
  { forms: ['Send'], members: [], isUnsafe: true },
  { forms: ['Sync'], members: [], isUnsafe: true },
  { forms: ['Unpin', '@std::panic::UnwindSafe'], members: [] },
];

export const STD: Vocabulary = {
  sized: [
    'Vec<{T}>',
    'Vec<{T}>',
    'Option<{T}>',
    'Result<{T}, {T}>',
    '@std::rc::Rc<{U}>',
    '@std::sync::Arc<{U}>',
    '@std::cell::RefCell<{T}>',
    '@std::marker::PhantomData<{U}>',
    '@std::vec::IntoIter<{T}>',
    '({T},)',
    '({T}, {T})',
    '[{T}; {N}]',
    '*const {U}',
    '*mut {U}',
  ],
  unsized: [
    'str',
    '[{T}]',
    '[{T}]',
    '@std::path::Path',
    '@std::cell::RefCell<{U}>',
    'dyn Send',
    'dyn Send + Sync',
    'dyn @std::fmt::Debug',
    'dyn @std::error::Error + Send',
    'dyn Fn({T})',
    'dyn Fn(&u8)',
    'dyn Iterator<Item = {T}>',
  ],
  traits: [
    { forms: ['From<{T}>'], members: ['fn from(_: %0) -> Self { loop {} }'], sizedSelf: true },
    { forms: ['From<{T}>'], members: ['fn from(_: %0) -> Self { loop {} }'], sizedSelf: true },
    { forms: ['Into<{T}>'], members: ['fn into(self) -> %0 { loop {} }'], sizedSelf: true },
    {
      forms: ['TryFrom<{T}>'],
      members: ['type Error = ();', 'fn try_from(_: %0) -> Result<Self, ()> { loop {} }'],
      sizedSelf: true,
    },
    { forms: ['@std::fmt::Display'], members: [FORMAT] },
    { forms: ['@std::fmt::Debug'], members: [FORMAT] },
    { forms: ['ToString'], members: ['fn to_string(&self) -> String { loop {} }'] },
    { forms: ['Iterator'], members: ['type Item = {T};', 'fn next(&mut self) -> Option<Self::Item> { loop {} }'] },
    {
      forms: ['IntoIterator'],
      members: [
        'type Item = u8;',
        'type IntoIter = std::vec::IntoIter<u8>;',
        'fn into_iter(self) -> Self::IntoIter { loop {} }',
      ],
      sizedSelf: true,
    },
    { forms: ['AsRef<{U}>'], members: ['fn as_ref(&self) -> &(%0) { loop {} }'] },
    { forms: ['@std::borrow::Borrow<{U}>'], members: ['fn borrow(&self) -> &(%0) { loop {} }'] },
    { forms: ['PartialEq<{T}>'], members: ['fn eq(&self, _: &%0) -> bool { loop {} }'] },
    { forms: ['PartialEq', 'PartialEq<Self>'], members: ['fn eq(&self, _: &Self) -> bool { loop {} }'] },
    { forms: ['Default'], members: ['fn default() -> Self { loop {} }'], sizedSelf: true },
    {
      forms: ['@std::ops::Add<{T}>'],
      members: ['type Output = {T};', 'fn add(self, _: %0) -> Self::Output { loop {} }'],
      sizedSelf: true,
    },
    CLONE,
    DEREF,
  ],
  bounds: [
    'Copy',
    'Copy',
    'Clone',
    'Sized',
    'Send',
    'Sync',
    'Unpin',
    'Default',
    'PartialEq',
    "'static",
    'Iterator',
    'Iterator<Item = {T}>',
    'IntoIterator',
    'Fn()',
    'Fn({T})',
    'FnMut(&u8)',
    'FnOnce() -> {T}',
    'From<{T}>',
    'Into<{T}>',
    'AsRef<{U}>',
    'ToString',
    '@std::fmt::Display',
    '@std::fmt::Debug',
    '@std::error::Error',
    '@std::ops::Deref<Target = {T}>',
    '@std::borrow::Borrow<{U}>',
  ],
  projections: [{ form: '<{T} as Iterator>::Item', bound: 'Iterator' }],
  closedProjections: [term('<Vec<u8> as IntoIterator>::Item'), term('<u8 as @std::ops::Add>::Output')],
};

/** Each list of generics that a definition may have, with the ways to give it arguments. */
const ARGUMENTS: Readonly<Record<string, readonly string[]>> = {
  '': [''],
  '<T>': ['<{T}>'],
  '<T, U>': ['<{T}, {T}>'],
  '<T = u8>': ['', '<{T}>'],
  '<T: ?Sized>': ['<{U}>'],
  '<T: ?Sized = Self>': ['', '<{U}>'],
  '<const N: usize>': ['<{N}>'],
  "<'a>": ['<{L}>'],
};

export function formsOf(definition: Definition): string[] {
  return (ARGUMENTS[definition.generics] ?? []).map((list) => `@${definition.id}${list}`);
}

export function traitUse(trait: Trait): TraitUse {
  const forms = formsOf(trait);
  const members = trait.hasAssociatedType ? ['type A = {T};'] : [];
  const parent = trait.supertrait?.form;
  if (parent === undefined || parent === 'Sized') return { forms, members, sizedSelf: parent === 'Sized' };
  return { forms, members, supertrait: { forms: [parent], members: [] } };
}

function withBinding(form: string): string {
  return form.endsWith('>') ? `${form.slice(0, -1)}, A = {T}>` : `${form}<A = {T}>`;
}

export function dynFormsOf(trait: Trait): string[] {
  if (trait.supertrait?.form === 'Sized') return [];
  const forms = formsOf(trait).slice(trait.generics.includes('Self') ? 1 : 0);
  return forms.map((form) => `dyn ${trait.hasAssociatedType ? withBinding(form) : form}`);
}

export function isDataType(item: Item): item is DataType {
  return item.kind === 'struct' || item.kind === 'enum' || item.kind === 'union';
}

/** Ends in `str`, a slice, or a parameter that may be unsized. */
function hasOpenTail(type: DataType): boolean {
  const tail = type.fields.at(-1)?.form;
  return tail === 'str' || tail === '[u8]' || (tail === 'T' && type.generics === '<T: ?Sized>');
}

export function vocabularyOf(items: readonly Item[]): Vocabulary {
  const types = items.filter(isDataType);
  const traits = items.filter((item) => item.kind === 'trait');
  const projecting = traits.filter((trait) => trait.hasAssociatedType && trait.generics === '');
  const open = types.filter(hasOpenTail);
  return {
    sized: [
      ...types.filter((type) => !hasOpenTail(type)).flatMap(formsOf),
      ...open.filter(({ generics }) => generics === '<T: ?Sized>').map(({ id }) => `@${id}<{T}>`),
      ...items.filter((item) => item.kind === 'alias').flatMap(formsOf),
    ],
    unsized: [...open.flatMap(formsOf), ...traits.flatMap(dynFormsOf)],
    traits: traits.map(traitUse),
    bounds: traits.flatMap((trait) => [
      ...formsOf(trait),
      ...(trait.hasAssociatedType ? formsOf(trait).map(withBinding) : []),
    ]),
    projections: projecting.map(({ id }) => ({ form: `<{T} as @${id}>::A`, bound: `@${id}` })),
    closedProjections: items.flatMap((item) => {
      if (item.kind !== 'impl' || item.gate !== null || item.bounds.length > 0) return [];
      const trait = projecting.find(({ id }) => item.header.form.startsWith(`@${id} for`));
      const isClosed = !formsIn(item.header).some((form) => /^(T|U|N|'a|'_)$/.test(form));
      return trait && isClosed ? [term(`<{U} as @${trait.id}>::A`, ...item.header.parts)] : [];
    }),
  };
}
