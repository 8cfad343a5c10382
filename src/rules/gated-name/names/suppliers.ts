// What gives a name to one module or block, and in which builds. Unlike name resolution, this asks only whether the name
// is there at all, so it knows variants and constructors too, and seldom has to follow an import. An import counts
// wherever it is compiled: if it names nothing there, the fault is the import's, and rustc too reports it only once.
import { Query } from '../../../base/caches.js';
import { cached } from '../../../base/collections.js';
import { and, NEVER, without } from '../../../cfg/condition.js';
import type { View } from '../../../resolve/crates/contents.js';
import { isVisible, privacyOf } from '../../../resolve/def-map/bindings.js';
import type { ItemScope } from '../../../resolve/def-map/item-scope.js';
import type { Declared, ImportEntry, ItemBinding, NameBinding } from '../../../resolve/def-map/model.js';
import { inEitherReading, presumably } from '../../../resolve/def-map/readings.js';
import { withInnerConditions } from '../../../resolve/paths/declared.js';
import { readExportersOf } from '../../../resolve/paths/exported-macros.js';
import { resolveImport } from '../../../resolve/paths/imports.js';
import { NONE } from '../../../syntax/item-tree/attributes.js';
import { is, spanOf } from '../../../syntax/lexer/tokens.js';
import { activeVariantsOf } from '../../../types/body/variants.js';
import { whenSupplied, type Supplier } from '../gap.js';
import { reachOf } from './globs.js';

export const NAME_KINDS = ['type', 'value', 'macro', 'attribute'] as const;

export type NameKind = (typeof NAME_KINDS)[number];

export interface ScopeSupplier extends Supplier {
  readonly entry?: ImportEntry;
}

const EXPORTED: Record<NameKind, Query<ItemScope, Map<string, readonly Supplier[]>>> = {
  type: new Query(),
  value: new Query(),
  macro: new Query(),
  attribute: new Query(),
};

/** In the view `dependent`, the scope's own private names are among them, and no others. */
export function suppliersIn(scope: ItemScope, name: string, kind: NameKind, view: View): readonly ScopeSupplier[] {
  const found: ScopeSupplier[] = [];
  for (const { source, when, viewer, globs } of reachOf(scope, view).routes) {
    const isForeign = source.kind === 'scope' && source.crate !== scope.crate;
    const suppliers =
      source.kind === 'scope'
        ? isForeign
          ? exportedBy(source, name, kind)
          : declaredBy(source, name, kind)
        : source.kind === 'adt' && (kind === 'type' || kind === 'value')
          ? variantsNamed(source, name)
          : NONE;
    if (globs.length === 0) found.push(...suppliers);
    for (const supplier of globs.length === 0 ? NONE : suppliers) {
      if (!isVisible(supplier.privateTo, viewer)) continue;
      const through = [...globs, ...(supplier.through ?? [])];
      found.push({ ...supplier, when: and(supplier.when, when), privateTo: undefined, through });
    }
  }
  return found;
}

function exportedBy(scope: ItemScope, name: string, kind: NameKind): readonly Supplier[] {
  const known = scope.crate.caches.get(EXPORTED[kind], scope, () => new Map<string, readonly Supplier[]>());
  return cached(known, name, () => {
    const found = suppliersIn(scope, name, kind, 'dependent').filter(({ privateTo }) => !privateTo);
    return found.length > 0 ? found : NONE;
  });
}

export function variantsNamed(adt: Declared<'adt'>, name: string): Supplier[] {
  return (adt.item.form === 'enum' ? activeVariantsOf(adt) : NONE)
    .filter((variant) => variant.name === name && variant.when !== NEVER)
    .map(({ when, token, attributes }) => ({
      when,
      noun: 'variant',
      span: spanOf(token),
      through: attributes.map(({ span }) => span),
    }));
}

function declaredBy(scope: ItemScope, name: string, kind: NameKind): readonly ScopeSupplier[] {
  if (kind === 'macro' && !scope.parent && !scope.crate.isStd) readExportersOf(scope.crate, name);
  const items = scope.names[kind].get(name) ?? NONE;
  const types = kind === 'value' ? (scope.names.type.get(name) ?? NONE) : NONE;
  const crates = kind === 'type' ? (scope.externCrates.get(name) ?? NONE) : NONE;
  const imports = scope.imports.get(name) ?? NONE;
  if (items.length + types.length + crates.length + imports.length === 0) return NONE;
  return [
    ...[...withInnerConditions(items), ...types.filter(hasConstructor)].map(itemSupplier),
    ...crates.map(crateSupplier),
    ...imports.flatMap((entry) => (entry.import.isSelf && kind !== 'type' ? [] : importSupplier(entry))),
  ];
}

function hasConstructor({ target }: NameBinding): boolean {
  return target.kind === 'adt' && target.item.form === 'struct' && !is(target.item.body, '{');
}

export function nounOf({ item }: Declared): string {
  if (item.kind === 'adt') return item.form;
  if (item.kind === 'constant') return item.isStatic ? 'static' : 'constant';
  return item.kind === 'alias' ? 'type' : item.kind === 'macro-definition' ? 'macro' : item.kind;
}

function itemSupplier({ when, declared, privateTo }: ItemBinding): Supplier {
  return { when, noun: nounOf(declared), span: declared.item.span, declared, privateTo };
}

export function crateSupplier(declared: Declared<'extern-crate'>): Supplier {
  const { when, item, scope } = declared;
  return { when, noun: 'crate', span: item.span, declared, privateTo: privacyOf(item.visibility, scope) };
}

function importSupplier(entry: ImportEntry): ScopeSupplier {
  const { declared } = entry;
  const { scope, item } = declared;
  // The standard library's data leaves the gate off an import of a gated module.
  const targets = scope.crate.isStd ? resolveImport(entry, 'type') : NONE;
  const when = targets.length > 0 ? whenSupplied(targets) : declared.when;
  const privateTo = privacyOf(item.visibility, scope);
  return { when, noun: 'import', span: spanOf(entry.import.token), declared, privateTo, entry };
}

/** Leaves out each import where it certainly brings only other kinds of name, as `pub use spawn::spawn` does. */
export function ofKind(suppliers: readonly ScopeSupplier[], kind: NameKind): readonly Supplier[] {
  return suppliers.flatMap((supplier) => {
    const { entry } = supplier;
    if (!entry) return supplier;
    const own = inEitherReading(whenSupplied(resolveImport(entry, kind)));
    if (without(entry.declared.when, own) === NEVER) return supplier;
    const others = NAME_KINDS.flatMap((other) => (other === kind ? NONE : resolveImport(entry, other)));
    const mayBeIt = (binding: NameBinding): boolean =>
      binding.target.kind === 'unknown' || (kind === 'value' && hasConstructor(binding));
    const elsewhere = presumably(whenSupplied(others.filter((binding) => !mayBeIt(binding))));
    const when = without(
      supplier.when,
      without(without(elsewhere, own), presumably(whenSupplied(others.filter(mayBeIt)))),
    );
    return when === NEVER ? [] : { ...supplier, when };
  });
}
