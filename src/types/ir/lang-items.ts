// The traits and types that the language treats specially, which rustc calls lang items.
import { Query } from '../../base/caches.js';
import { implies } from '../../cfg/condition.js';
import type { Analysis } from '../../resolve/analysis.js';
import { findAttribute, whenAttribute } from '../../resolve/attributes/active-attributes.js';
import { fullPathOf } from '../../resolve/def-map/bindings.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { stdItem } from '../../resolve/sysroot/std-crates.js';
import type { Trait } from './ty.js';

/** The items that the language itself knows, by their defining paths. */
const PATHS = {
  Sized: 'core::marker::Sized',
  Copy: 'core::marker::Copy',
  Clone: 'core::clone::Clone',
  Drop: 'core::ops::drop::Drop',
  Deref: 'core::ops::deref::Deref',
  Default: 'core::default::Default',
  FnPtr: 'core::marker::FnPtr',
} as const;

const LANG_TRAITS = new Query<keyof typeof PATHS, Declared<'trait'>>();
const STD_PATHS = new Query<Declared, string>();

export function langTrait(analysis: Analysis, name: keyof typeof PATHS): Declared<'trait'> {
  return analysis.caches.get(LANG_TRAITS, name, () => {
    const found = stdItem(analysis, PATHS[name]);
    if (found?.kind !== 'trait') throw new Error(`the standard library's data lacks ${PATHS[name]}`);
    return found;
  });
}

/** The defining path of a type or trait of the standard library. */
export function stdPathOf(item: Trait | Declared<'adt'>): string | undefined {
  if (item.kind === 'unknown' || !item.scope.crate.isStd) return undefined;
  return item.scope.crate.caches.get(STD_PATHS, item, () => fullPathOf(item));
}

export function isLangTrait(trait: Trait | undefined, name: keyof typeof PATHS): boolean {
  return !!trait && stdPathOf(trait) === PATHS[name];
}

export function hasAttribute({ attributes }: Declared, name: string): boolean {
  return attributes.length > 0 && findAttribute(attributes, name) !== undefined;
}

export function isAutoTrait(trait: Trait): boolean {
  return trait.kind === 'trait' && trait.item.isAuto;
}

/** RFC 1023. Outside std the attribute needs nightly, and counts here only if every build has it. */
export function isFundamental(item: Declared<'adt' | 'trait'>): boolean {
  return hasAttribute(item, 'fundamental') && implies(item.when, whenAttribute(item.attributes, 'fundamental'));
}

/** Whether std's data leaves the type's fields out, as it does private ones. */
export function hasHiddenFields(adt: Declared<'adt'>): boolean {
  return adt.scope.crate.isStd && hasAttribute(adt, 'fields_hidden');
}
