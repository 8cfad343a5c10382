import { derivesOf } from '../../resolve/attributes/derives.js';
import { membersOf } from '../../resolve/collect/members.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import { itemsOfFiles } from '../../resolve/crates/file-owner.js';
import { nameOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared, Res } from '../../resolve/def-map/model.js';
import { resolveImport } from '../../resolve/paths/imports.js';
import type { Import } from '../../syntax/item-tree/item-tree.js';
import { inputsOf, peelFundamental } from '../../types/coherence/locality.js';
import { forEachPart } from '../../types/ir/fold.js';
import { constructorOf, selfOf } from '../../types/ir/ty.js';
import { isTraitImpl, lowerImpl, type TraitImpl } from '../../types/lower/impls.js';
import { offersOf, type Offer } from './offers.js';
import { EVERYWHERE, type Trigger } from './triggers.js';

interface Difference {
  readonly added: readonly Offer[];
  readonly removed: readonly Offer[];
  /** Whether the base had another version of it. */
  isEdited(offer: Offer): boolean;
}

/** What the edits to a library's `files` can do to the crates that depend on it. Undefined stands for every file. */
export function triggersBetween(base: Crate, head: Crate, files: readonly string[] | undefined): Trigger[] {
  const { added, removed, isEdited } = differenceIn(base, head, files);
  // An edited macro or `mod` line changes items in files that did not change.
  const isFarReaching = (offer: Offer): boolean =>
    isEdited(offer) && (offer.declared.kind === 'macro-definition' || offer.declared.kind === 'module');
  const declaresModule = ({ declared }: Offer): boolean =>
    declared.kind === 'module' && !declared.item.body && !files?.some((path) => path.includes(declared.item.name));
  if (files && added.some((offer) => isFarReaching(offer) || declaresModule(offer)))
    return triggersBetween(base, head, undefined);

  const fresh = new Set(added.flatMap((offer) => (isEdited(offer) || offer.part ? [] : offer.declared)));
  const removedNames = new Set(removed.flatMap(({ declared: { item } }) => ('name' in item ? item.name : [])));
  const isNew = (item: Declared<'adt' | 'trait'>): boolean => fresh.has(item) && !removedNames.has(item.item.name);
  return [
    ...added.flatMap((offer) => triggersOfAdded(offer, isEdited(offer), isNew)),
    ...removed.flatMap(triggersOfRemoved),
  ];
}

function differenceIn(base: Crate, head: Crate, files: readonly string[] | undefined): Difference {
  const [before = [], after = []] = [base, head].map((crate) =>
    offersOf(
      crate,
      files ? itemsOfFiles(crate, files) : contentsOf(crate, 'dependent').scopes.flatMap(({ items }) => items),
    ),
  );
  const onlyIn = (own: readonly Offer[], others: readonly Offer[]): Offer[] => {
    const texts = new Set(others.map(({ text }) => text));
    return own.filter(({ text }) => !texts.has(text));
  };
  const removed = onlyIn(before, after);
  const places = new Set(removed.map(({ place }) => place));
  return { added: onlyIn(after, before), removed, isEdited: ({ place }) => places.has(place) };
}

function writtenSelf({ item: { self } }: Declared<'impl'>): string[] | undefined {
  return self.kind === 'path' ? self.path.segments.slice(-1).map(({ name }) => name) : undefined;
}

/** A name that goes may uncover another, and an inherent method that goes may leave two traits to compete. */
function triggersOfRemoved({ declared, part, place }: Offer): Trigger[] {
  if (declared.kind === 'impl')
    return part && 'item' in part ? [{ names: writtenSelf(declared), methods: [part.item.name] }] : [];
  const name = part && 'token' in part ? part.name : !part && 'name' in declared.item ? declared.item.name : undefined;
  const isVisible =
    declared.item.visibility === 'public' && declared.kind !== 'module' && !place.includes('derives of');
  return name !== undefined && name !== '*' && name !== '_' && isVisible ? [{ names: [name] }] : [];
}

function triggersOfAdded(
  { declared, part, place }: Offer,
  isEdited: boolean,
  isNew: (item: Declared<'adt' | 'trait'>) => boolean,
): Trigger[] {
  if (part && 'token' in part) return declared.kind === 'use' ? triggersOfImport(declared, part) : [];
  if (part) return [{ names: declared.kind === 'impl' ? writtenSelf(declared) : undefined, methods: [part.item.name] }];
  const ofImpls = (impls: readonly Declared<'impl'>[]): Trigger[] =>
    impls
      .flatMap(lowerImpl)
      .filter(isTraitImpl)
      .map((impl) => triggerOfImpl(impl, isNew));
  if (declared.kind === 'impl') return ofImpls([declared]);
  if (declared.kind === 'adt' && place.includes('derives of')) return ofImpls(derivesOf(declared).impls);
  if (declared.kind === 'module' || !('name' in declared.item)) return [];
  const isExported = declared.attributes.some(({ attribute }) => attribute.name === 'macro_export');
  // Other aliases and macros may be built on it, so a dependent need not name it.
  if (isEdited && (declared.kind === 'alias' || isExported)) return [EVERYWHERE];
  return isExported || declared.item.visibility === 'public' ? [{ names: [declared.item.name] }] : [];
}

function methodNames(owner: Declared<'trait' | 'impl'>): string[] {
  return membersOf(owner).all.flatMap(({ kind, item }) => (kind === 'alias' ? [] : item.name));
}

/** A dependent can get a re-export through a glob, and a trait then acts on calls without being named. */
function triggersOfImport({ scope }: Declared<'use'>, written: Import): Trigger[] {
  const entry = scope.imports.get(written.name)?.find((candidate) => candidate.import === written);
  const targets = entry ? resolveImport(entry, 'type').map(({ target }) => target) : [];
  const ofTraits = (items: readonly (Res | Declared)[]): Trigger[] =>
    items.flatMap((item) => (item.kind === 'trait' ? { methods: methodNames(item) } : []));
  if (written.name !== '*') return [{ names: [written.name] }, ...ofTraits(targets)];
  return targets.flatMap((module) => {
    if (module.kind !== 'scope') return [];
    module.expand();
    const hasPublicImports = module.items.some(({ kind, item }) => kind === 'use' && item.visibility === 'public');
    const names = module.items.flatMap(({ item }) =>
      'name' in item && item.kind !== 'function' && item.visibility === 'public' ? item.name : [],
    );
    return hasPublicImports ? EVERYWHERE : [{ names }, ...ofTraits(module.items)];
  });
}

function triggerOfImpl(impl: TraitImpl, isNew: (item: Declared<'adt' | 'trait'>) => boolean): Trigger {
  const { trait, args, declared } = impl;
  const inputs = inputsOf(args).map((input) => peelFundamental(input));
  // Only an impl that is open to a dependent's types can conflict with its impls, or decide its bounds.
  if (inputs.every(({ kind }) => kind === 'rigid')) {
    const ctor = constructorOf(peelFundamental(selfOf(impl)));
    const owner = (ctor?.kind === 'adt' ? ctor.adt : ctor?.kind === 'dyn' ? ctor.main : undefined) ?? trait;
    return { names: [nameOf(owner)], methods: methodNames(trait.kind === 'trait' ? trait : declared) };
  }
  if (inputs.some(({ kind }) => kind === 'projection')) return EVERYWHERE;
  if (trait.kind === 'trait' && isNew(trait)) return { names: [trait.item.name, ...methodNames(trait)] };
  const newTypes: string[] = [];
  forEachPart(args, (part) => {
    const ctor = constructorOf(part);
    if (ctor?.kind === 'adt' && isNew(ctor.adt)) newTypes.push(ctor.adt.item.name);
  });
  return newTypes.length > 0 ? { names: newTypes } : EVERYWHERE;
}
