import { cached } from '../../base/collections.js';
import { ALWAYS, and, NEVER, not } from '../../cfg/condition.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import { findAttribute, whenAttribute } from '../attributes/active-attributes.js';
import type { Analysis } from '../def-map/analysis.js';
import { addWhereMissing, insideUnknown, narrowed, publicBinding } from '../def-map/bindings.js';
import type { Crate } from '../def-map/crate.js';
import type { ItemScope } from '../def-map/item-scope.js';
import type { NameBinding, Namespace, Primitive } from '../def-map/model.js';
import { resolveExternCrate } from './externs.js';
import { lookupIn, type Lookup, type Suspicion } from './lookup.js';
import { modelledKindOf } from './macro-names.js';

const PRIMITIVES = new Map(
  'bool char str f16 f32 f64 f128 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize'
    .split(' ')
    .map((name): [string, Primitive] => [name, { kind: 'primitive', name }]),
);

export function primitiveNamed(name: string): Primitive | undefined {
  return PRIMITIVES.get(name);
}

/** The prelude module of `std`, and for the builds with `#![no_std]` that of `core`. */
export function preludeModules(crate: Crate): NameBinding[] {
  crate.root.collect();
  const withoutStd = whenAttribute(crate.attributes, 'no_std');
  return (['std', 'core'] as const).flatMap((name) => {
    const when = name === 'core' ? withoutStd : not(withoutStd);
    const module =
      when === NEVER ? undefined : child(child(crate.analysis.std(name).root, 'prelude'), `rust_${crate.edition}`);
    return module ? [publicBinding(module, when)] : [];
  });
}

function child(module: ItemScope | undefined, name: string): ItemScope | undefined {
  const target = module && lookupIn(module, name, 'type').found[0]?.target;
  return target?.kind === 'scope' ? target : undefined;
}

const preludeNames = new WeakMap<Analysis, Map<string, readonly NameBinding[]>>();

export function lookupStdPrelude(crate: Crate, name: string, namespace: Namespace): readonly NameBinding[] {
  if (crate.isStd) return [];
  crate.root.collect();
  const known = cached(preludeNames, crate.analysis, () => new Map<string, readonly NameBinding[]>());
  const key = `${crate.edition} ${whenAttribute(crate.attributes, 'no_std')} ${namespace} ${name}`;
  return cached(known, key, () => searchStdPrelude(crate, name, namespace));
}

function searchStdPrelude(crate: Crate, name: string, namespace: Namespace): NameBinding[] {
  const found: NameBinding[] = [];
  for (const { target, when } of preludeModules(crate)) {
    if (target.kind !== 'scope') continue;
    const places = namespace === 'macro' ? [target, target.crate.root] : [target];
    for (const place of places) addWhereMissing(found, narrowed(lookupIn(place, name, namespace).found, when));
  }
  // Builds with and without `std` nearly always agree.
  const [first, second] = found;
  const agree = first && second && (first.target === second.target || namespace !== 'type');
  return agree && found.length === 2 && first.when === not(second.when) ? [{ ...first, when: ALWAYS }] : found;
}

/** The macros of `#[macro_use] extern crate`. */
export function lookupMacroUse(crate: Crate, name: string, namespace: Namespace): Lookup {
  const found: NameBinding[] = [];
  const suspicions: Suspicion[] = [];
  crate.root.expand();
  for (const source of crate.macroSources.toReversed()) {
    const use = findAttribute(source.attributes, 'macro_use');
    const listed = wordsIn(use?.attribute.rest ?? []);
    if (!use || (listed.size > 0 && !listed.has(name))) continue;
    for (const { target, when: present } of resolveExternCrate(source)) {
      const when = and(present, use.when);
      if (target.kind === 'scope') addWhereMissing(found, narrowed(lookupIn(target, name, namespace).found, when));
      if (target.kind !== 'unknown' || !target.package) continue;
      const macro = insideUnknown(target, name);
      const isCertain = listed.has(name) || modelledKindOf(macro);
      if (isCertain) addWhereMissing(found, [publicBinding(macro, when)]);
      else suspicions.push({ when, source: { ...macro, package: undefined }, isMentioned: false });
    }
  }
  return { found, suspicions };
}
