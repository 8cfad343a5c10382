// Types to write in fields and impls, with the builds in which each exists and has each trait.
import type { Draft, Type } from './draft.js';
import type { Builds } from './gates.js';

export const DEBUG = 'core::fmt::Debug';
export const HASH = 'core::hash::Hash';

/** With their supertraits, which come earlier in the list. */
export const DERIVABLE: Readonly<Record<string, readonly string[]>> = {
  Clone: [],
  Copy: ['Clone'],
  [DEBUG]: [],
  Default: [],
  PartialEq: [],
  Eq: ['PartialEq'],
  PartialOrd: ['PartialEq'],
  Ord: ['Eq', 'PartialOrd'],
  [HASH]: [],
};

/** What a trait may ask of its impls, besides the generated traits. */
export const BOUNDS = [...Object.keys(DERIVABLE), 'Send'];

interface Wrapper {
  readonly pattern: string;
  readonly needsStd?: true;
  readonly always?: readonly string[];
  readonly never?: readonly string[];
}

/** Each has the other traits where its argument does. */
const WRAPPERS: readonly Wrapper[] = [
  { pattern: 'Option<_>', always: ['Default'] },
  { pattern: '(u8, _)' },
  { pattern: '[_; 2]' },
  { pattern: 'core::marker::PhantomData<_>', always: Object.keys(DERIVABLE) },
  { pattern: 'Vec<_>', needsStd: true, always: ['Default'], never: ['Copy'] },
  { pattern: 'Box<_>', needsStd: true, never: ['Copy'] },
  { pattern: 'std::rc::Rc<_>', needsStd: true, always: ['Clone'], never: ['Copy', 'Send'] },
];

export function whereImplements({ traits }: Type, trait: string): Builds {
  return traits.get(trait) ?? 0;
}

function primitive(name: string, when: Builds, lacks: readonly string[]): Type {
  return { name, when, traits: new Map(BOUNDS.map((trait) => [trait, lacks.includes(trait) ? 0 : when])) };
}

export function someType(draft: Draft, depth = 0): Type {
  const { random, gates, known, withStd } = draft;
  const wrapped = (): Type => {
    const { pattern, needsStd, always, never } = random.pick(WRAPPERS);
    const inner = someType(draft, depth + 1);
    const when = inner.when & (needsStd ? withStd : gates.all);
    const having = (trait: string): Builds =>
      never?.includes(trait) ? 0 : always?.includes(trait) ? when : when & whereImplements(inner, trait);
    return { name: pattern.replace('_', inner.name), when, traits: new Map(BOUNDS.map((it) => [it, having(it)])) };
  };
  return random.weighted(
    [2, () => primitive('u8', gates.all, [])],
    [0.5, () => primitive('f32', gates.all, ['Eq', 'Ord', HASH])],
    [0.5, () => primitive('String', withStd, ['Copy'])],
    [known.adts.length > 0 ? 5 : 0, () => random.pick(known.adts)],
    [depth < 2 ? 3 : 0, wrapped],
  );
}
