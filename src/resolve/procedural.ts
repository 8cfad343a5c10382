import { cached } from '../base/collections.js';
import { externsOf } from '../cargo/externs.js';
import { and, anyOf, NEVER, or, without, type Condition } from '../cfg/condition.js';
import { builtInImpl, isBuiltInDerive, type DerivedImpl, type DeriveSite } from '../expand/derives.js';
import type { KnownDerive, KnownImpl, KnownMacro } from '../expand/known-macros.js';
import {
  attributesWithin,
  canHaveBounds,
  knownImpl,
  mentionsAny,
  occasionsOf,
  reprType,
} from '../expand/known/impls.js';
import { listOf, NONE, readMeta } from '../syntax/attributes.js';
import type { Attribute, Field, ItemOf, TypeExpr } from '../syntax/outline.js';
import { wordsIn } from '../syntax/token-text.js';
import { activate, whenAttribute } from './active-attributes.js';
import { uncovered } from './bindings.js';
import type { Crate } from './crate.js';
import { isInertAttribute } from './inert-attributes.js';
import { rootOfExtern } from './externs.js';
import { knownMacroOf, stdMacroName } from './macro-names.js';
import type { Declared, Home } from './model.js';
import { resolveMacro } from './paths.js';
import type { Scope } from './scope.js';

/** The builds in which something cannot be relied on, and why. */
export interface Doubt {
  readonly when: Condition;
  readonly reason: string;
}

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
const doubts = new WeakMap<Declared, Doubt | null>();

function pathText({ path }: Attribute): string {
  return path.segments.map(({ name }) => name).join('::');
}

/** The impls that a type's derives write. */
export function derivesOf(adt: Declared<'adt'>): Derives {
  if (adt.attributes.length === 0 || adt.scope.crate.isStd) return NO_DERIVES;
  return cached(derives, adt, () => {
    const { program } = adt.scope.crate;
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
        const site = { grammar: program.grammar, adt: adt.item, span: name.span, core: program.std('core') };
        const macros = resolveMacro(adt, name.path, 'attribute', present);
        const isStd = macros.length > 0 && macros.every(({ target }) => stdMacroName(target) !== undefined);
        if (!isStd) hasHelpers = or(hasHelpers, present);
        if (macros.length === 0) writesMore = pathText(name);
        for (const { target, when } of macros) {
          const builtIn = stdMacroName(target);
          const known = knownMacroOf(target);
          if (builtIn !== undefined && isBuiltInDerive(builtIn)) {
            const packed = and(when, whenAttribute(adt.attributes, 'repr', ['packed']));
            if (packed !== NEVER) add(builtInImpl(site, builtIn, true), packed);
            add(builtInImpl(site, builtIn, false), without(when, packed));
          } else if (known?.kind !== 'derive' || !addKnown(adt, site, known, when, add) || known.writesMore) {
            writesMore = pathText(name);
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
  const id = adt.scope.crate.program.nextId();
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

/** The builds in which an unknown attribute macro on or around the item may rewrite it, or a derive's bounds are unknown. */
export function doubtOf(declared: Declared): Doubt | undefined {
  if (declared.scope.crate.isStd) return undefined;
  const doubt = cached(doubts, declared, () => {
    const { owner } = declared.context;
    const all = [
      unsureBounds.get(declared),
      ...ownDoubts(declared),
      ...(owner ? [doubtOf(owner)] : []),
      ...(owner?.kind === 'impl' ? renamingDoubts(owner) : []),
    ];
    const real = all.filter((part) => part !== undefined);
    return real[0] ? { when: anyOf(real.map(({ when }) => when)), reason: real[0].reason } : null;
  });
  return doubt ?? undefined;
}

interface AttributeUse {
  readonly attribute: Attribute;
  readonly when: Condition;
  readonly known: Extract<KnownMacro, { kind: 'attribute' }> | undefined;
}

/** The attribute macros on an item, leaving out the compiler's own attributes and those that derives own. */
export function attributeMacrosOf(declared: Declared): AttributeUse[] {
  return declared.attributes.flatMap(({ attribute, when: applies }) => {
    if (isInertAttribute(attribute)) return [];
    const when = and(declared.when, applies);
    const meanings = resolveMacro(declared, attribute.path, 'attribute', when);
    const macros = meanings.filter(({ target }) => target.kind !== 'unseen' || target.package);
    // `use log::error` brings no attribute, so it leaves `#[error]` to the derive.
    const isNamed = attribute.name === '' || (declared.scope.module.imports.has(attribute.name) && meanings.length > 0);
    if (declared.kind === 'adt' && derivesOf(declared).hasHelpers !== NEVER && !isNamed) {
      // A name that only a glob or `#[macro_use]` might supply is the derive's helper.
      if (
        macros.every(
          ({ target }) => target.kind === 'unseen' && !target.package?.hasOnlyMacros && !knownMacroOf(target),
        )
      )
        return [];
    }
    const uses = macros.flatMap(({ target, when: bound }): AttributeUse[] => {
      const known = knownMacroOf(target);
      return stdMacroName(target)
        ? []
        : [{ attribute, when: bound, known: known?.kind === 'attribute' ? known : undefined }];
    });
    const left = uncovered(when, macros);
    return macros.length === 0 ? [{ attribute, when: left, known: undefined }] : uses;
  });
}

function ownDoubts(declared: Declared): Doubt[] {
  return attributeMacrosOf(declared).flatMap(({ attribute, when, known }) =>
    known ? [] : { when, reason: `\`#[${pathText(attribute)}]\` may rewrite the item` },
  );
}

function renamingDoubts(impl: Declared): Doubt[] {
  return attributeMacrosOf(impl).flatMap(({ attribute, when, known }) =>
    known?.keepsMemberNames === false
      ? { when, reason: `\`#[${pathText(attribute)}]\` may rename the impl's items` }
      : [],
  );
}

/** Why a type of this name might be generated in the scope: an unknown derive or attribute on an item named like it. */
export function generatorOfName(scope: Scope, name: string): string | undefined {
  for (let inner: Scope | undefined = scope; inner; inner = inner.isBlock ? inner.parent : undefined) {
    for (const declared of itemsWithMacros(inner)) {
      const own = 'name' in declared.item ? declared.item.name : '';
      const isAlike = own.length > 2 && (name.startsWith(own) || name.endsWith(own));
      const derive = isAlike && declared.kind === 'adt' ? derivesOf(declared).writesMore : undefined;
      if (derive !== undefined) return `\`derive(${derive})\` may declare \`${name}\``;
      const mentions = (attribute: Attribute): boolean =>
        isAlike || (!isInertAttribute(attribute) && wordsIn(attribute.rest).has(name));
      if (!declared.attributes.some(({ attribute }) => mentions(attribute))) continue;
      const use = attributeMacrosOf(declared).find(
        ({ attribute, known }) => known?.writesMore !== false && mentions(attribute),
      );
      if (use) return `\`#[${pathText(use.attribute)}]\` may declare \`${name}\``;
    }
  }
  return undefined;
}

const attributed = new WeakMap<Scope, readonly Declared[]>();

function itemsWithMacros(scope: Scope): readonly Declared[] {
  // While the scope's own macros are being resolved, no type is being asked for.
  if (scope.crate.workUnderWay > 0) return NONE;
  const mayHaveMacro = ({ attribute }: Declared['attributes'][number]): boolean =>
    attribute.name === 'derive' || !isInertAttribute(attribute);
  return cached(attributed, scope, () => scope.items.filter(({ attributes }) => attributes.some(mayHaveMacro)));
}
