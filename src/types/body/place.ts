// A place inside a body, with all that decides what a name means there. Variables and blocks are kept as in
// rustc_resolve's late resolution: a stack of ribs, innermost first. Ribs for macros are filled in only when asked.
import type { Condition } from '../../cfg/condition.js';
import { Fuel } from '../../expand/macro-rules/fuel.js';
import { activate } from '../../resolve/attributes/active-attributes.js';
import { isInertAttribute } from '../../resolve/attributes/inert-attributes.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import type { Declared, Doubt, ItemContext } from '../../resolve/def-map/model.js';
import type { Expr } from '../../syntax/body/body-tree.js';
import { attributePath } from '../../syntax/item-tree/attributes.js';
import type { Attribute, MacroCall, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import type { Parameter } from '../../syntax/item-tree/signature.js';
import type { Token } from '../../syntax/lexer/tokens.js';

export interface BodyPlace {
  readonly macros: Declared['macros'];
  /** Its `when` holds the builds that compile the place. */
  readonly context: ItemContext;
  /** Those of the statements and expressions around it. */
  readonly attributes: readonly Attribute[];
  readonly ribs: Ribs;
}

export type Ribs = { readonly rib: Rib; readonly outer: Ribs } | undefined;

export interface Variable {
  readonly kind: 'variable';
  readonly name: Token;
  /** Where it is declared. It does not see itself. */
  readonly place: BodyPlace;
  /** Where its type can be read. */
  readonly origin:
    | { readonly kind: 'parameter'; readonly parameter: Parameter }
    | { readonly kind: 'type'; readonly type: TypeExpr }
    | { readonly kind: 'value'; readonly value: Expr }
    | undefined;
}

export interface BodyDoubt extends Doubt {
  /** The macro call whose output is not known, if that is the cause. */
  readonly caller?: { readonly call: MacroCall; readonly place: BodyPlace };
}

/** Code that is not understood, and that may declare or bind names. */
export interface UnknownNames extends BodyDoubt {
  readonly kind: 'unknown';
  /** Undefined if it may be any name. */
  readonly names: ReadonlySet<string> | undefined;
}

export type Rib =
  | Variable
  | UnknownNames
  /** `unlisted` gives the items that name resolution may not have, such as those that a statement macro writes. */
  | { readonly kind: 'block'; readonly scope: ItemScope | undefined; unlisted(): readonly UnknownNames[] }
  /** An earlier statement. `ribs` gives what it binds, latest first. */
  | { readonly kind: 'statement macro'; readonly call: MacroCall; ribs(): readonly Rib[] }
  /** The place is in what this call writes. */
  | { readonly kind: 'expansion'; readonly call: MacroCall; readonly isOfGeneratedMacro: boolean }
  /** An unknown macro or attribute may drop or change the code. */
  | ({ readonly kind: 'rewritten' } & Doubt);

/** The start of the item's body. Its calls have fuel of their own, so that they cannot starve name resolution. */
export function placeIn(owner: Declared, fuel = new Fuel('macro output')): BodyPlace {
  const run = { fuel, isAbandoned: false };
  return {
    macros: owner.macros,
    context: { ...owner.context, when: owner.when, run },
    attributes: [],
    ribs: undefined,
  };
}

export function movedTo(place: BodyPlace, change: Partial<Pick<ItemContext, 'scope' | 'when'>>): BodyPlace {
  return { ...place, context: { ...place.context, ...change } };
}

export function withRib(place: BodyPlace, rib: Rib): BodyPlace {
  return { ...place, ribs: { rib, outer: place.ribs } };
}

/** Innermost first, up to `until`. */
export function ribsOf({ ribs }: BodyPlace, until?: Ribs): Rib[] {
  const all: Rib[] = [];
  for (let link = ribs; link && link !== until; link = link.outer) all.push(link.rib);
  return all;
}

export function unknownNames(when: Condition, reason: string, names?: ReadonlySet<string>): UnknownNames {
  return { kind: 'unknown', when, reason, names };
}

/** The place of code that has these attributes, and the builds in which one of them may be a macro. */
export function underAttributes(
  around: BodyPlace,
  written: readonly Attribute[],
): { readonly place: BodyPlace; readonly doubts: readonly Doubt[] } {
  if (written.length === 0) return { place: around, doubts: [] };
  const { when, attributes } = activate(written, around.context.scope.crate, around.context.when);
  const doubts = attributes
    .filter(({ attribute }) => !isInertAttribute(attribute))
    .map(({ attribute, when: applies }) => ({
      when: applies,
      reason: `\`#[${attributePath(attribute)}]\` may rewrite the statement`,
    }));
  const place = doubts.reduce((inner, doubt) => withRib(inner, { kind: 'rewritten', ...doubt }), around);
  return { place: { ...movedTo(place, { when }), attributes: [...around.attributes, ...written] }, doubts };
}
