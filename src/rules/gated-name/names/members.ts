// The names that belong to a type or a trait: variants, fields, and the members of impls.
import { Query } from '../../../base/caches.js';
import { append, cached } from '../../../base/collections.js';
import { withinLimits } from '../../../base/limits.js';
import { ALWAYS, and, implies, NEVER, without, type Condition } from '../../../cfg/condition.js';
import { activate } from '../../../resolve/attributes/active-attributes.js';
import { derivesOf } from '../../../resolve/attributes/derives.js';
import { isDerive } from '../../../resolve/attributes/inert-attributes.js';
import { membersOf } from '../../../resolve/collect/members.js';
import { contentsOf, type View } from '../../../resolve/crates/contents.js';
import type { Crate } from '../../../resolve/def-map/crate.js';
import type { Declared, Doubt } from '../../../resolve/def-map/model.js';
import { presumably } from '../../../resolve/def-map/readings.js';
import { hasCfg } from '../../../syntax/body/word-search.js';
import { NONE } from '../../../syntax/item-tree/attributes.js';
import { fieldTokensOf, type FieldTokens } from '../../../syntax/item-tree/fields.js';
import type { Path } from '../../../syntax/item-tree/item-tree.js';
import { selfParameterOf } from '../../../syntax/item-tree/signature.js';
import { spanOf } from '../../../syntax/lexer/tokens.js';
import { activeVariantsOf, type ActiveVariant } from '../../../types/body/variants.js';
import { parentOf } from '../../../types/ir/generics.js';
import { constructorOf, selfOf, type Ty } from '../../../types/ir/ty.js';
import { acrossBuilds } from '../../../types/lower/conditional.js';
import { lowerImpl } from '../../../types/lower/impls.js';
import { presenceIn } from '../../../types/lower/projections.js';
import { definedType } from '../../../types/lower/types.js';
import { methodsOf, type Method } from '../../../types/methods/assoc-items.js';
import { whenSupplied, type Supplier } from '../gap.js';
import type { Site } from './lexical.js';
import { prefixOf } from './paths.js';
import { nounOf, variantsNamed } from './suppliers.js';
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
  /** How code can name it: `value.name`, `value.name(…)` or a path, or only a path. */
  readonly form: 'field' | 'method' | 'associated';
  /** The trait that must be in scope, if an impl of one gives it. */
  readonly trait?: Declared<'trait'> | undefined;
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

/** The builds in which `Self::name { … }` may mean an associated type of the trait that the impl around it is for. */
export function whereAssociatedType(owner: Declared, name: string): Doubt[] {
  const parent = parentOf(owner);
  return (parent?.kind === 'impl' ? lowerImpl(parent) : NONE).flatMap(({ trait, when }) =>
    acrossBuilds(when, (cfg) => (trait ? presenceIn(cfg, trait, name) : 'no')).flatMap(({ value, when: some }) => {
      const reason = value === 'unknown' ? `the trait of the impl may have a type \`${name}\`` : '';
      return value === 'no' ? [] : { when: some, reason };
    }),
  );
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

/** Whether the type's own module gives it this member in all its builds, which spares reading the rest of a dependency. */
export function hasEverywhere(adt: Adt, name: string): boolean {
  if (variantsNamed(adt, name).some(({ when }) => when === adt.when)) return true;
  const written = adt.scope.items.filter((it) => it.kind === 'impl').filter((impl) => typeBeside(impl) === adt);
  const givesIt = (declared: Declared<'impl'>): boolean =>
    lowerImpl(declared).some(({ trait, when, args: [self] }) => {
      const methods = methodsOf(trait?.kind === 'trait' ? trait : declared).get(name) ?? NONE;
      const isForAll = self?.kind === 'rigid' && self.args.every(({ kind }) => kind === 'param');
      return isForAll && methods.some((method) => implies(adt.when, presumably(and(when, method.when))));
    });
  const isNamed = (impl: Declared<'impl'>): boolean => methodsOf(impl).has(name);
  return written.filter(isNamed).some(givesIt) || derivesOf(adt).impls.some(givesIt);
}

/** The type that an impl is for, if the same module declares it for the same builds. Nothing is resolved for this. */
function typeBeside({ scope, item: { self, generics }, when }: Declared<'impl'>): Adt | undefined {
  const name = self.kind === 'path' && self.path.segments.length === 1 ? self.path.segments[0]?.name : undefined;
  if (name === undefined || generics.params.some((param) => param.name === name)) return undefined;
  const target = scope.names.type.get(name)?.find((binding) => binding.when === when)?.target;
  return target?.kind === 'adt' ? target : undefined;
}

function formOf({ item }: Method): GatedMember['form'] {
  return item.kind === 'function' && selfParameterOf(item) ? 'method' : 'associated';
}

function tableOf(crate: Crate, view: View): NameTable<GatedMember> {
  const { types, traits, writtenImpls } = contentsOf(crate, view);
  const isSeen = ({ visibility }: Pick<FieldTokens, 'visibility'>): boolean =>
    view === 'own' || visibility === 'public';
  const table = new Map<string, GatedMember[]>();
  const add = (name: string, member: Omit<GatedMember, 'absent'>): void => {
    const present = and(member.owner.when, member.trait?.when ?? ALWAYS);
    const absent = withinLimits(
      () => without(present, whenSupplied(member.suppliers)),
      () => present,
    );
    if (absent !== NEVER && member.suppliers.length > 0) append(table, name, { ...member, absent });
  };

  for (const owner of types.filter((type) => type.item.form !== 'enum' && mayHaveGatedParts(type))) {
    const fields = activeVariantsOf(owner).flatMap((variant) => activeFieldsIn(owner, variant));
    for (const name of new Set(fields.filter(isSeen).flatMap((field) => field.name?.text ?? []))) {
      add(name, { owner, form: 'field', suppliers: fieldsNamed(fields, name) });
    }
  }
  for (const owner of traits.filter(({ item }) => isSeen(item))) {
    if (membersOf(owner).all.every(({ when }) => when === owner.when)) continue;
    for (const [name, methods] of methodsOf(owner)) {
      add(name, { owner, form: formOf(methods[0] as Method), suppliers: methods.map((it) => memberSupplier(it)) });
    }
  }

  // A twin that exists in every build closes the gap, which the lookup itself will show.
  const members = new Map<string, Omit<GatedMember, 'absent'> & { name: string; suppliers: Supplier[] }>();
  const supply = (owner: GatedMember['owner'], method: Method, supplier: Supplier, trait?: Declared<'trait'>): void => {
    const { name } = method.item;
    const key = `${owner.id} ${trait?.id ?? ''} ${supplier.noun === 'impl' && owner === trait ? supplier.declared?.id : ''} ${name}`;
    cached(members, key, () => ({ name, owner, trait, form: formOf(method), suppliers: [] })).suppliers.push(supplier);
  };
  const hasGatedDerive = ({ attributes, when }: Adt): boolean =>
    attributes.some((it) => isDerive(it.attribute) && without(when, it.when) !== NEVER);
  const derived = types.filter(hasGatedDerive).flatMap((adt) => derivesOf(adt).impls);
  for (const declared of [...writtenImpls, ...derived]) {
    const isUngated = declared.when === crate.root.when || !!typeBeside(declared);
    const hasGatedMember = (): boolean => membersOf(declared).all.some(({ when }) => when !== declared.when);
    if (isUngated && (declared.item.trait || !hasGatedMember())) continue;
    for (const impl of lowerImpl(declared)) {
      const [adt, when] = [adtOf(selfOf(impl)), presumably(impl.when)];
      const trait = impl.trait?.kind === 'trait' ? impl.trait : undefined;
      // Another's type, or a slice or a primitive, has no table, so its members are listed under the trait.
      const owner = adt && !adt.scope.crate.isStd ? adt : trait?.scope.crate === crate ? trait : undefined;
      if (!owner || when === NEVER || (impl.trait && without(and(owner.when, trait?.when ?? ALWAYS), when) === NEVER))
        continue;
      for (const method of [...methodsOf(trait ?? declared).values()].flat()) {
        if (trait)
          supply(
            owner,
            method,
            { when, noun: declared.derivedFrom ? 'derived impl' : 'impl', span: declared.item.span, declared },
            trait,
          );
        else if (!impl.trait && isSeen(method.item))
          supply(owner, method, memberSupplier(method, and(when, method.when)));
      }
    }
  }
  for (const { name, ...member } of members.values()) add(name, member);
  return table;
}
