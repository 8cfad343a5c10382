// The names that every module has without importing them: std's prelude, the primitive types, and the macros of
// `#[macro_use] extern crate`.
import { Query } from '../../base/caches.js';
import { limitReason } from '../../base/limits.js';
import { and, NEVER, not, ALWAYS } from '../../cfg/condition.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import { whenAttribute } from '../attributes/active-attributes.js';
import { isTooLargeToSearch } from '../crates/texts.js';
import { addWhereMissing, insideUnknown, narrowed, publicBinding } from '../def-map/bindings.js';
import type { Crate } from '../def-map/crate.js';
import type { ItemScope } from '../def-map/item-scope.js';
import type { NameBinding, Namespace, Primitive } from '../def-map/model.js';
import { resolveExternCrate } from './externs.js';
import { lookupIn } from './lookup.js';
import { isAbsentFrom, isPresentMacro } from './macro-names.js';
import { possibleIn, type Lookup } from './possible.js';

const PRIMITIVES = new Map(
  'bool char str f16 f32 f64 f128 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize'
    .split(' ')
    .map((name): [string, Primitive] => [name, { kind: 'primitive', name }]),
);
const PRELUDE_NAMES = new Query<string, readonly NameBinding[]>();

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
  const target = module && lookupIn(module, name, 'module').found[0]?.target;
  return target?.kind === 'scope' ? target : undefined;
}

export function lookupStdPrelude(crate: Crate, name: string, namespace: Namespace): readonly NameBinding[] {
  if (crate.isStd) return [];
  crate.root.collect();
  const key = `${crate.edition} ${whenAttribute(crate.attributes, 'no_std')} ${namespace} ${name}`;
  return crate.analysis.caches.get(PRELUDE_NAMES, key, () =>
    crate.analysis.apartFromImports(() => searchStdPrelude(crate, name, namespace)),
  );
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

/** What each `#[macro_use] extern crate` has of this name, latest first. Any of them can hide a macro of std. */
export function lookupMacroUse(crate: Crate, name: string, namespace: Namespace): Pick<Lookup, 'found' | 'possible'>[] {
  crate.root.expandCalls();
  return crate.macroUseCrates.toReversed().flatMap((source) =>
    source.attributes.flatMap(({ attribute, when: applies }) => {
      const listed = attribute.name === 'macro_use' ? wordsIn(attribute.rest) : undefined;
      if (!listed || (listed.size > 0 && !listed.has(name))) return [];
      return narrowed(resolveExternCrate(source), applies).map(
        ({ target, when }): Pick<Lookup, 'found' | 'possible'> => {
          if (target.kind === 'scope') {
            const found = narrowed(lookupIn(target, name, namespace).found, when).filter(({ privateTo }) => !privateTo);
            const isUnsearched = !!target.crate.target && isTooLargeToSearch(target.crate.target);
            const doubt = { when, span: source.item.span, reason: limitReason('dependency size') };
            return { found, possible: isUnsearched ? [possibleIn(target, name, 'glob', doubt)] : [] };
          }
          const macro = target.kind === 'unknown' ? insideUnknown(target, name) : undefined;
          if (!macro || isAbsentFrom(macro, namespace)) return { found: [], possible: [] };
          const binding = { ...publicBinding(macro, and(when, applies)), target: macro };
          return listed.has(name) || isPresentMacro(macro, namespace)
            ? { found: [binding], possible: [] }
            : { found: [], possible: [{ ...binding, span: source.item.span, source: 'glob' }] };
        },
      );
    }),
  );
}
