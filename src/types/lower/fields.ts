// The fields of a struct, enum or union in one build, and their types for given arguments.
import { Query } from '../../base/caches.js';
import { NEVER, type Condition } from '../../cfg/condition.js';
import { activate } from '../../resolve/attributes/active-attributes.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { fieldsOf } from '../../syntax/item-tree/fields.js';
import type { Field } from '../../syntax/item-tree/item-tree.js';
import { fold, substitution } from '../ir/fold.js';
import { paramsOf } from '../ir/generics.js';
import type { Ty } from '../ir/ty.js';
import type { CfgContext } from './conditional.js';
import { freshUnknownType } from './context.js';
import { definedType } from './types.js';

export interface ActiveField {
  readonly field: Field;
  readonly when: Condition;
}

const FIELDS = new Query<Declared, readonly ActiveField[]>();

/** The fields of every variant, in order. */
export function activeFieldsOf(adt: Declared<'adt'>): readonly ActiveField[] {
  const { crate } = adt.scope;
  return crate.caches.get(FIELDS, adt, () =>
    fieldsOf(crate.analysis.grammar, adt.item)
      .map((field) => ({
        field,
        when: activate([...field.variantAttributes, ...field.attributes], crate, adt.when).when,
      }))
      .filter(({ when }) => when !== NEVER),
  );
}

export function typeOfField(cfg: CfgContext, adt: Declared<'adt'>, args: readonly Ty[], { type }: Field): Ty {
  const meaning = cfg.pick(definedType(adt, type));
  if (!meaning)
    return freshUnknownType(adt.scope.crate, `a field of \`${adt.item.name}\` has a type that was not resolved`);
  return fold(meaning.value, substitution(paramsOf(adt), args));
}

export function fieldTypes(cfg: CfgContext, adt: Declared<'adt'>, args: readonly Ty[]): Ty[] {
  return activeFieldsOf(adt)
    .filter(({ when }) => cfg.build.holds(when))
    .map(({ field }) => typeOfField(cfg, adt, args, field));
}

/** The field that decides whether a struct is `Sized`. */
export function tailType(cfg: CfgContext, adt: Declared<'adt'>, args: readonly Ty[]): Ty | undefined {
  const last = adt.item.form === 'struct' && activeFieldsOf(adt).findLast(({ when }) => cfg.build.holds(when));
  return last ? typeOfField(cfg, adt, args, last.field) : undefined;
}
