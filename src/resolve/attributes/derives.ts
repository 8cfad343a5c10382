import { cached } from '../../base/collections.js';
import { externsOf } from '../../cargo/workspace/externs.js';
import { and, anyOf, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import { builtInImpl, isBuiltInDerive, type DerivedImpl, type DeriveSite } from '../../expand/built-in/derives.js';
import {
  attributesWithin,
  canHaveBounds,
  knownImpl,
  mentionsAny,
  occasionsOf,
  reprType,
} from '../../expand/proc-macros/impls.js';
import type { KnownDerive, KnownImpl } from '../../expand/proc-macros/known-macros.js';
import { attributePath, listOf, NONE, readMeta } from '../../syntax/item-tree/attributes.js';
import type { Field, ItemOf, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import type { Crate } from '../def-map/crate.js';
import type { Declared, Home, Doubt } from '../def-map/model.js';
import { rootOfExtern } from '../paths/externs.js';
import { knownMacroOf, stdMacroName } from '../paths/macro-names.js';
import { resolveMacro } from '../paths/paths.js';
import { activate, whenAttribute } from './active-attributes.js';

export interface Derives {
  readonly impls: readonly Declared<'impl'>[];
  /** A derive that may write impls, methods or types which are not among `impls`. */
  readonly writesMore: string | undefined;
  /** The builds that have a derive from outside std, which may own attributes. */
  readonly hasHelpers: Condition;
}

const NO_DERIVES: Derives = { impls: NONE, writesMore: undefined, hasHelpers: NEVER };
const derives = new WeakMap<Declared, Derives>();
const unsureBounds = new WeakMap<Declared, Doubt>();

/** The impls that a type's derives write. */
export function derivesOf(adt: Declared<'adt'>): Derives {
  if (adt.attributes.length === 0 || adt.scope.crate.isStd) return NO_DERIVES;
  return cached(derives, adt, () => {
    const { analysis } = adt.scope.crate;
    const impls: Declared<'impl'>[] = [];
    let writesMore: string | undefined;
    let hasHelpers = NEVER;
    const add = ({ impl, boundsFrom }: DerivedImpl, when: Condition): void => {
      if (when === NEVER) return;
      const sure = boundsFrom === 'unknown' ? NEVER : whenAllPresent(boundsFrom, adt.scope.crate, when);
      if (sure !== NEVER) impls.push(declare(adt, impl, sure, impls.length));
      if (sure !== when) impls.push(declareUnsure(adt, impl, without(when, sure), impls.length));
    };
    for (const { attribute, when: applies } of adt.attributes) {
      if (attribute.path.segments.at(-1)?.name !== 'derive') continue;
      const present = and(adt.when, applies);
      for (const name of listOf(attribute).flatMap((tokens) => readMeta(tokens) ?? [])) {
        const site = { grammar: analysis.grammar, adt: adt.item, span: name.span, core: analysis.std('core') };
        const macros = resolveMacro(adt, name.path, 'attribute', present);
        const isStd = macros.length > 0 && macros.every(({ target }) => stdMacroName(target) !== undefined);
        if (!isStd) hasHelpers = or(hasHelpers, present);
        if (macros.length === 0) writesMore = attributePath(name);
        for (const { target, when } of macros) {
          const builtIn = stdMacroName(target);
          const known = knownMacroOf(target);
          if (builtIn !== undefined && isBuiltInDerive(builtIn)) {
            const packed = and(when, whenAttribute(adt.attributes, 'repr', ['packed']));
            if (packed !== NEVER) add(builtInImpl(site, builtIn, true), packed);
            add(builtInImpl(site, builtIn, false), without(when, packed));
          } else if (known?.kind !== 'derive' || !addKnown(adt, site, known, when, add) || known.writesMore) {
            writesMore = attributePath(name);
          }
        }
      }
    }
    return { impls, writesMore, hasHelpers };
  });
}

function whenAllPresent(fields: readonly Field[], crate: Crate, when: Condition): Condition {
  const attributes = fields.flatMap((field) => [...field.variantAttributes, ...field.attributes]);
  return activate(attributes, crate, when).when;
}

function declare(adt: Declared<'adt'>, item: ItemOf<'impl'>, when: Condition, index: number): Declared<'impl'> {
  const context = { ...adt.context, owner: adt };
  const id = adt.scope.crate.analysis.nextId();
  return { ...adt, kind: 'impl', id, item, context, when, attributes: NONE, index, derivedFrom: adt };
}

/** With only the type's own bounds, so that it is in doubt wherever the real impl could apply. */
function declareUnsure(adt: Declared<'adt'>, item: ItemOf<'impl'>, when: Condition, index: number): Declared<'impl'> {
  const generics = { ...item.generics, predicates: adt.item.generics.predicates };
  const impl = declare(adt, { ...item, generics }, when, index);
  unsureBounds.set(impl, { when, reason: `the bounds that \`derive(${item.span.last.text})\` adds are not known` });
  return impl;
}

/** False if the type's attributes or the crate's dependencies make the table's entry uncertain. */
function addKnown(
  adt: Declared<'adt'>,
  site: DeriveSite,
  known: KnownDerive,
  when: Condition,
  add: (derived: DerivedImpl, when: Condition) => void,
): boolean {
  const { crate } = adt.scope;
  const written = known.helpers.length > 0 ? attributesWithin(site).filter(({ name }) => name !== 'cfg') : [];
  const helpers = activate(written, crate, when).attributes.filter(({ attribute }) =>
    known.helpers.includes(attribute.name),
  );
  const whenMentioned = (words: readonly string[]): Condition =>
    anyOf(helpers.filter(({ attribute }) => mentionsAny(attribute, words)).map((helper) => helper.when));
  const uncertain = whenMentioned(known.unless);
  const otherBounds = canHaveBounds(site) ? whenMentioned(known.changesBounds) : NEVER;
  const traitCrate = homeOfDependency(crate, known.traitPackage);
  const entries = known.impls.filter(({ header }) => traitCrate || !header.includes('$trait_crate'));
  for (const entry of entries) {
    const needed = entry.needs === undefined ? when : whenAttribute(helpers, entry.needs);
    for (const { type, when: applies } of activeOccasions(adt, site, entry, without(needed, uncertain))) {
      const derived = knownImpl(site, entry, type, traitCrate);
      add(derived, without(applies, otherBounds));
      add({ ...derived, boundsFrom: 'unknown' }, and(applies, otherBounds));
    }
  }
  return uncertain === NEVER && entries.length === known.impls.length;
}

function activeOccasions(
  adt: Declared<'adt'>,
  site: DeriveSite,
  entry: KnownImpl,
  when: Condition,
): { type: TypeExpr | undefined; when: Condition }[] {
  const { each } = entry;
  const reprs = each.kind === 'repr' ? adt.attributes : NONE;
  return [
    ...reprs.flatMap((repr) => {
      const type = reprType(repr.attribute);
      return type ? { type, when: and(when, repr.when) } : [];
    }),
    ...occasionsOf(site, entry).map(({ type, attributes }) => {
      const field = activate(attributes, adt.scope.crate, when);
      // With arguments, the attribute belongs to another derive.
      const marks = field.attributes.filter(({ attribute }) => attribute.rest.length === 0);
      const marked = each.kind === 'marked-field' ? whenAttribute(marks, each.attribute) : when;
      return { type, when: and(field.when, marked) };
    }),
  ].filter((occasion) => occasion.when !== NEVER);
}

/** A derive's output names the crate by the package's own name, so a renamed dependency will not do. */
function homeOfDependency(crate: Crate, packageName: string | undefined): Home | undefined {
  const externs = crate.target && packageName !== undefined ? externsOf(crate.target) : NONE;
  const extern = externs.find(({ name }) => name === packageName);
  return extern && extern.packageName === packageName
    ? { edition: 2021, root: rootOfExtern(crate, extern) }
    : undefined;
}

/** For a derived impl whose real bounds are not known. */
export function doubtAboutBounds(impl: Declared): Doubt | undefined {
  return unsureBounds.get(impl);
}
