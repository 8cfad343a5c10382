// A macro's input as a template sees it: the item, its variants and fields, and their attributes, each with the builds
// that have it. It plays the part of `syn::DeriveInput`.
import { once } from '../../../base/collections.js';
import { and, NEVER, type Condition } from '../../../cfg/condition.js';
import { NONE } from '../../../syntax/item-tree/attributes.js';
import { fieldsOf, variantsOf } from '../../../syntax/item-tree/fields.js';
import type { Attribute, Field, Generics, Item, ItemOf } from '../../../syntax/item-tree/item-tree.js';
import { itemTreeOfGroup } from '../../../syntax/item-tree/items.js';
import { contents } from '../../../syntax/lexer/lexer.js';
import { is, type MacroHome, type Token } from '../../../syntax/lexer/tokens.js';
import type { Grammar } from '../../../syntax/tree-sitter/grammar.js';
import { metaOf, type Meta } from './meta.js';

/** What a model needs to know of the crate in which its macro is used. */
export interface ExpansionHost {
  readonly grammar: Grammar;
  /** Applies `cfg` and `cfg_attr`. */
  activate(
    attributes: readonly Attribute[],
    around: Condition,
  ): { when: Condition; attributes: readonly { attribute: Attribute; when: Condition }[] };
  /** The builds in which a `cfg` predicate holds. */
  cfg(predicate: string): Condition;
  /** A crate's root, and the modules below it that lead to the crate of this name. */
  crateNamed(name: string): { home: MacroHome; path: readonly string[] } | undefined;
  /** The builds in which the macro's own package has this feature. */
  feature(name: string): Condition;
}

export interface Part {
  readonly when: Condition;
  readonly metas: readonly Meta[];
}

export interface FieldInput extends Part {
  readonly field: Field;
}

/** A struct or a union is one variant, which has the type's name and attributes. */
export interface VariantInput extends Part {
  readonly name: string;
  readonly shape: 'named' | 'tuple' | 'unit';
  readonly fields: readonly FieldInput[];
}

const NO_GENERICS: Generics = { params: NONE, predicates: NONE };

/** Fields are parsed only if something asks about them. */
export class MacroInput {
  readonly metas: readonly Meta[];
  readonly generics: Generics;

  constructor(
    private readonly host: ExpansionHost,
    /** Undefined for a function-like macro. */
    readonly item: Item | undefined,
    private readonly when: Condition,
  ) {
    this.metas = this.part(item?.attributes ?? NONE, when).metas;
    this.generics = item && 'generics' in item ? item.generics : NO_GENERICS;
  }

  readonly variants = once((): VariantInput[] => (this.item?.kind === 'adt' ? this.variantsOf(this.item) : []));

  /** The attributes on the item and on all its variants, fields and members. */
  readonly allMetas = once((): Meta[] => {
    const { item, host, when } = this;
    const members =
      item?.kind === 'impl' || item?.kind === 'trait' ? itemTreeOfGroup(host.grammar, item.body).items : [];
    const hasInner = item?.kind === 'adt' && !!item.body && hasAttributes(item.body);
    const parts = [
      ...members.map(({ attributes }) => this.part(attributes, when)),
      ...(hasInner ? this.variants() : []).flatMap((variant) => [variant, ...variant.fields]),
    ];
    return [...new Set([...this.metas, ...parts.flatMap(({ metas }) => metas)])];
  });

  private part(written: readonly Attribute[], around: Condition): Part {
    const { when, attributes } = this.host.activate(written, around);
    return { when, metas: attributes.map((active) => metaOf(active.attribute, and(active.when, when))) };
  }

  private variantsOf(adt: ItemOf<'adt'>): VariantInput[] {
    return variantsOf(adt)
      .map(({ name, attributes, body }): VariantInput => {
        const part = adt.form === 'enum' ? this.part(attributes, this.when) : { when: this.when, metas: this.metas };
        const fields = fieldsOf(this.host.grammar, { ...adt, form: 'struct', body })
          .map((field) => ({ ...this.part(field.attributes, part.when), field }))
          .filter(({ when }) => when !== NEVER);
        return { ...part, name, shape: !body ? 'unit' : body.text === '{' ? 'named' : 'tuple', fields };
      })
      .filter(({ when }) => when !== NEVER);
  }
}

function hasAttributes(group: Token): boolean {
  return contents(group).some((token) => is(token, '#') || hasAttributes(token));
}
