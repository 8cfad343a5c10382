// The names that belong to a type or a trait: variants, fields, and the members of impls.
import { Query } from '../../../base/caches.js';
import { append, cached } from '../../../base/collections.js';
import { and, NEVER, without, type Condition } from '../../../cfg/condition.js';
import { activate } from '../../../resolve/attributes/active-attributes.js';
import { membersOf } from '../../../resolve/collect/members.js';
import { contentsOf, type View } from '../../../resolve/crates/contents.js';
import type { Crate } from '../../../resolve/def-map/crate.js';
import type { Declared } from '../../../resolve/def-map/model.js';
import { presumably } from '../../../resolve/def-map/readings.js';
import { hasCfg } from '../../../syntax/body/word-search.js';
import { NONE } from '../../../syntax/item-tree/attributes.js';
import { fieldTokensOf, type FieldTokens } from '../../../syntax/item-tree/fields.js';
import type { Path } from '../../../syntax/item-tree/item-tree.js';
import { spanOf } from '../../../syntax/lexer/tokens.js';
import { activeVariantsOf, type ActiveVariant } from '../../../types/body/variants.js';
import { parentOf } from '../../../types/ir/generics.js';
import { constructorOf, selfOf, type Ty } from '../../../types/ir/ty.js';
import { lowerImpl } from '../../../types/lower/impls.js';
import { definedType } from '../../../types/lower/types.js';
import { methodsOf } from '../../../types/methods/assoc-items.js';
import { whenSupplied, type Supplier } from '../gap.js';
import type { Site } from './lexical.js';
import { prefixOf } from './paths.js';
import { nounOf } from './suppliers.js';
import { Tables, type NameTable } from './tables.js';

export type Adt = Declared<'adt'>;

export interface NamedType {
  readonly adt: Adt;
  readonly when: Condition;
}

export interface ActiveFieldTokens extends FieldTokens {
  readonly when: Condition;
}

/** A member that its type or trait has only in some builds. */
export interface GatedMember {
  readonly owner: Declared<'adt' | 'trait'>;
  readonly isField: boolean;
  readonly suppliers: readonly Supplier[];
  readonly absent: Condition;
}

const FIELDS = new Query<ActiveVariant, readonly ActiveFieldTokens[]>();
const MEMBERS = new Tables(tableOf);

function adtOf(type: Ty): Adt | undefined {
  const ctor = constructorOf(type);
  return ctor?.kind === 'adt' ? ctor.adt : undefined;
}

/** The structs, enums and unions that the first `length` segments name, also through `Self` or an alias. */
export function typesNamed(owner: Declared, site: Site, path: Path, length: number): NamedType[] {
  const typed = (type: Ty, when: Condition): NamedType[] => [adtOf(type) ?? []].flat().map((adt) => ({ adt, when }));
  if (length === 0) return [];
  if (path.segments[0]?.name === 'Self') {
    const parent = length === 1 ? parentOf(owner) : undefined;
    return parent?.kind === 'impl' ? lowerImpl(parent).flatMap((impl) => typed(selfOf(impl), impl.when)) : [];
  }
  return prefixOf({ site, path }, length).flatMap(({ target, when }) => {
    if (target.kind === 'adt') return { adt: target, when };
    const meanings = target.kind === 'alias' && target.item.type ? definedType(target, target.item.type) : NONE;
    return meanings.flatMap((meaning) => typed(meaning.value, and(when, meaning.when)));
  });
}

export function activeFieldsIn({ scope: { crate } }: Adt, variant: ActiveVariant): readonly ActiveFieldTokens[] {
  return crate.caches.get(FIELDS, variant, () =>
    fieldTokensOf(variant).map((field) => ({ ...field, when: activate(field.attributes, crate, variant.when).when })),
  );
}

export function fieldsNamed(fields: readonly ActiveFieldTokens[], name: string): Supplier[] {
  return fields.flatMap(({ name: token, when, attributes }) =>
    token?.text === name && when !== NEVER
      ? { when, noun: 'field', span: spanOf(token), through: attributes.map(({ span }) => span) }
      : [],
  );
}

export function memberSupplier(declared: Declared, when = declared.when): Supplier {
  const noun = declared.kind === 'function' ? 'method' : nounOf(declared);
  return { when, noun, span: declared.item.span, declared };
}

/** False only for a type whose variants and fields are the same in all its builds. */
export function mayHaveGatedParts({ item: { body } }: Adt): boolean {
  return !!body && hasCfg(body);
}

/** Those of the crate, and the public ones of the libraries below it. */
export function gatedMembersNamed(crate: Crate, name: string): readonly GatedMember[] {
  return MEMBERS.named(crate, name);
}

/** Those of one type, as the crate `user` sees them. */
export function gatedMembersOf(adt: Adt, name: string, user: Crate): readonly GatedMember[] {
  const home = adt.scope.crate;
  const members = home.isStd ? NONE : MEMBERS.of(home, home === user ? 'own' : 'dependent').get(name);
  return members?.filter(({ owner }) => owner === adt) ?? NONE;
}

function tableOf(crate: Crate, view: View): NameTable<GatedMember> {
  const { types, traits, writtenImpls } = contentsOf(crate, view);
  const isSeen = ({ item }: Declared): boolean => view === 'own' || item.visibility === 'public';
  const table = new Map<string, GatedMember[]>();
  const add = (owner: GatedMember['owner'], name: string, suppliers: Supplier[], isField = false): void => {
    const absent = without(owner.when, whenSupplied(suppliers));
    if (absent !== NEVER && suppliers.length > 0) append(table, name, { owner, isField, suppliers, absent });
  };

  for (const adt of types.filter((type) => type.item.form !== 'enum' && mayHaveGatedParts(type))) {
    const fields = activeVariantsOf(adt).flatMap((variant) => activeFieldsIn(adt, variant));
    for (const name of new Set(fields.flatMap((field) => field.name?.text ?? [])))
      add(adt, name, fieldsNamed(fields, name), true);
  }
  for (const trait of traits.filter(isSeen)) {
    for (const [name, methods] of methodsOf(trait))
      add(
        trait,
        name,
        methods.map((method) => memberSupplier(method)),
      );
  }

  const byType = new Map<Adt, Map<string, Supplier[]>>();
  for (const declared of writtenImpls) {
    const isEverywhere = (): boolean => membersOf(declared).all.every(({ when }) => when === crate.root.when);
    if (declared.when === crate.root.when && (declared.item.trait || isEverywhere())) continue;
    for (const impl of lowerImpl(declared)) {
      const [adt, when] = [adtOf(selfOf(impl)), presumably(impl.when)];
      if (!adt || when === NEVER || (impl.trait && without(adt.when, when) === NEVER)) continue;
      const members = cached(byType, adt, () => new Map<string, Supplier[]>());
      for (const [name, methods] of methodsOf(impl.trait?.kind === 'trait' ? impl.trait : declared)) {
        if (impl.trait) append(members, name, { when, noun: 'impl', span: declared.item.span, declared });
        else
          for (const method of methods.filter(isSeen))
            append(members, name, memberSupplier(method, and(when, method.when)));
      }
    }
  }
  for (const [adt, members] of byType) for (const [name, suppliers] of members) add(adt, name, suppliers);
  return table;
}
