import { cached } from '../../base/collections.js';
import type { Analysis } from '../../resolve/analysis.js';
import { findAttribute } from '../../resolve/attributes/active-attributes.js';
import { fullPathOf } from '../../resolve/def-map/bindings.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { stdItem } from '../../resolve/sysroot/std-crates.js';
import type { Trait } from './ty.js';

/** The traits that the language itself knows, by their defining paths. */
const PATHS = {
  Sized: 'core::marker::Sized',
  Copy: 'core::marker::Copy',
  Clone: 'core::clone::Clone',
  Drop: 'core::ops::drop::Drop',
  Deref: 'core::ops::deref::Deref',
  Default: 'core::default::Default',
} as const;

const traits = new WeakMap<Analysis, Map<string, Declared<'trait'>>>();
const paths = new WeakMap<Declared, string>();

export function langTrait(analysis: Analysis, name: keyof typeof PATHS): Declared<'trait'> {
  const known = cached(traits, analysis, () => new Map<string, Declared<'trait'>>());
  return cached(known, name, () => {
    const found = stdItem(analysis, PATHS[name]);
    if (found?.kind !== 'trait') throw new Error(`the standard library's data lacks ${PATHS[name]}`);
    return found;
  });
}

/** The defining path of a type or trait of the standard library. */
export function stdPathOf(item: Trait | Declared<'adt'>): string | undefined {
  return item.kind !== 'unknown' && item.scope.crate.isStd ? cached(paths, item, () => fullPathOf(item)) : undefined;
}

export function isLangTrait(trait: Trait | undefined, name: keyof typeof PATHS): boolean {
  return !!trait && stdPathOf(trait) === PATHS[name];
}

export function hasAttribute({ attributes }: Declared, name: string): boolean {
  return attributes.length > 0 && findAttribute(attributes, name) !== undefined;
}
