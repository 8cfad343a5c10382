// What gives the first segment of a path its meaning: the blocks and the module around it, and the preludes.
import { externByLibName } from '../../../cargo/workspace/externs.js';
import { ALWAYS, and, NEVER, not } from '../../../cfg/condition.js';
import { whenAttribute } from '../../../resolve/attributes/active-attributes.js';
import type { Crate } from '../../../resolve/def-map/crate.js';
import type { Declared } from '../../../resolve/def-map/model.js';
import { inEitherReading } from '../../../resolve/def-map/readings.js';
import { externsNamed } from '../../../resolve/paths/externs.js';
import { lookupMacroUse, lookupStdPrelude, primitiveNamed } from '../../../resolve/paths/preludes.js';
import { expandEarlierCalls, lookupTextual } from '../../../resolve/paths/textual-macros.js';
import { NONE } from '../../../syntax/item-tree/attributes.js';
import { scopesAround } from '../../../types/body/body.js';
import { whenSupplied, type Supplier } from '../gap.js';
import { crateSupplier, suppliersIn, type NameKind, type ScopeSupplier } from './suppliers.js';

export type Site = Pick<Declared, 'scope' | 'macros'>;

/** The data lists no values, and these are all that the prelude has. */
const PRELUDE_VALUES = new Set('Some None Ok Err drop size_of size_of_val align_of align_of_val'.split(' '));
const EVERYWHERE: readonly Supplier[] = [{ when: ALWAYS, noun: 'prelude' }];

export function lexicalSuppliers(site: Site, name: string, kind: NameKind): readonly ScopeSupplier[] {
  const { crate } = site.scope;
  const prelude = inPrelude(crate, name, kind);
  if (whenSupplied(prelude) === ALWAYS) return prelude;
  const crates = kind === 'type' ? cratesNamed(crate, name) : NONE;
  if (whenSupplied(crates) === ALWAYS) return crates;
  return [
    ...(kind === 'macro' ? textualMacros(site, name) : NONE),
    ...scopesAround(site.scope).flatMap((scope) => suppliersIn(scope, name, kind, 'own')),
    ...crates,
    ...(kind === 'macro' || kind === 'attribute' ? usedMacros(crate, name, kind) : NONE),
    ...prelude,
  ];
}

function inPrelude(crate: Crate, name: string, kind: NameKind): readonly Supplier[] {
  if (kind === 'value') return PRELUDE_VALUES.has(name) ? EVERYWHERE : NONE;
  if (kind === 'type' && primitiveNamed(name)) return EVERYWHERE;
  return lookupStdPrelude(crate, name, kind).map(({ when }) => ({ when, noun: 'prelude', through: noStdOf(crate) }));
}

function noStdOf({ attributes }: Crate): NonNullable<Supplier['through']> {
  return attributes.flatMap(({ attribute }) => (attribute.name === 'no_std' ? attribute.span : []));
}

/** The extern prelude. */
export function cratesNamed(crate: Crate, name: string): readonly Supplier[] {
  if (name === 'core' || (name === 'proc_macro' && crate.target?.isProcMacro)) return EVERYWHERE;
  const withStd = name === 'std' ? not(whenAttribute(crate.attributes, 'no_std')) : NEVER;
  return [
    ...(crate.root.externCrates.get(name) ?? NONE).map(crateSupplier),
    ...dependenciesNamed(crate, name),
    ...(withStd === NEVER ? NONE : [{ when: withStd, noun: 'standard library', through: noStdOf(crate) }]),
  ];
}

export function dependenciesNamed(crate: Crate, name: string): Supplier[] {
  return externsNamed(crate, name).map(({ when }) => ({ when, noun: 'dependency' }));
}

/** A dependency whose library is not named after its package. Finding one means reading every manifest. */
export function renamedLibraries({ target }: Crate, name: string): Supplier[] {
  const extern = target && externByLibName(target, name);
  return extern ? [{ when: extern.when, noun: 'dependency' }] : [];
}

function textualMacros({ scope: { crate }, macros }: Site, name: string): Supplier[] {
  if (!crate.macroNames.has(name)) return [];
  expandEarlierCalls(macros);
  return lookupTextual(crate, macros, name, ALWAYS).flatMap(({ target, when }) =>
    target.kind === 'macro-definition'
      ? { when: inEitherReading(when), noun: 'macro', span: target.item.span, declared: target }
      : [],
  );
}

/** Where `#[macro_use] extern crate` finds no crate, that is the fault, so it counts wherever it is compiled. */
function usedMacros(crate: Crate, name: string, kind: 'macro' | 'attribute'): Supplier[] {
  if (crate.macroUseCrates.length === 0) return [];
  const found = lookupMacroUse(crate, name, kind).flatMap((lookup) => lookup.found);
  const unlinked = crate.macroUseCrates.flatMap(({ item, when }) => {
    const dependencies = found.length > 0 ? dependenciesNamed(crate, item.crate) : NONE;
    return dependencies.length > 0 ? and(when, not(whenSupplied(dependencies))) : [];
  });
  const through = crate.macroUseCrates;
  return [...found.map(({ when }) => inEitherReading(when)), ...unlinked].map((when) => ({
    when,
    noun: 'macro',
    through,
  }));
}
