// Finds the gaps in one item: in its imports, its attributes, its header or signature, its fields and its body.
import { and, NEVER, without, type Condition } from '../../../cfg/condition.js';
import { activate } from '../../../resolve/attributes/active-attributes.js';
import { derivesOf } from '../../../resolve/attributes/derives.js';
import { isDerive, isInertAttribute } from '../../../resolve/attributes/inert-attributes.js';
import type { ActiveAttribute, Declared } from '../../../resolve/def-map/model.js';
import { presumably } from '../../../resolve/def-map/readings.js';
import { STD_NAMES } from '../../../resolve/sysroot/std-data.js';
import { listOf, readMeta } from '../../../syntax/item-tree/attributes.js';
import { readTypeLeniently } from '../../../syntax/item-tree/fields.js';
import type { Attribute, Generics } from '../../../syntax/item-tree/item-tree.js';
import { parametersOf, returnTypeOf, signatureOf } from '../../../syntax/item-tree/signature.js';
import { codeOf, type BodyOwner } from '../../../types/body/body.js';
import { movedTo, underAttributes, type BodyPlace } from '../../../types/body/place.js';
import { activeVariantsOf } from '../../../types/body/variants.js';
import { placeInside, walkBody, walkConstant } from '../../../types/body/walk.js';
import { plainName } from '../../../types/ir/generics.js';
import { whenSupplied, type Supplier } from '../gap.js';
import { dependenciesNamed, lexicalSuppliers } from '../names/lexical.js';
import { activeFieldsIn } from '../names/members.js';
import type { Filter } from '../suspects/prefilter.js';
import { codeVisitor } from './code.js';
import { Uses, type FoundGap } from './uses.js';

export interface ItemGaps {
  readonly gaps: readonly FoundGap[];
  /** Whether its body was read, and so may have items of its own. */
  readonly isOpened: boolean;
}

function usesOf(owner: Declared, filter: Filter, generics?: Generics): Uses {
  const uses: Uses = new Uses(owner, filter, generics, (value, place) => {
    if (uses.prefilter.mayHaveGapInCode([value])) walkConstant([value], place, codeVisitor(uses, undefined));
  });
  return uses;
}

/** @throws LimitReached */
export function gapsInItem(declared: Declared, filter: Filter): ItemGaps {
  if (declared.kind === 'function' || declared.kind === 'constant') return gapsInBodyOwner(declared, filter);
  const uses = usesOf(declared, filter);
  const place = placeInside(declared);
  if ('generics' in declared.item) uses.generics(declared.item.generics, place);
  switch (declared.kind) {
    case 'use':
      for (const written of declared.item.imports) {
        const entry = declared.scope.imports
          .get(written.name)
          ?.find((it) => it.import === written && it.declared === declared);
        if (entry) uses.path(written.path, 'import', place, entry);
      }
      break;
    case 'extern-crate':
      checkExternCrate(declared, uses, place);
      break;
    case 'adt':
      checkAdt(declared, uses, place);
      break;
    case 'trait':
      uses.bounds(declared.item.supertraits, place);
      break;
    case 'alias':
      uses.bounds(declared.item.bounds, place);
      uses.type(declared.item.type, place);
      break;
    case 'impl': {
      const { self, trait, span } = declared.item;
      const segments = [...(trait?.segments ?? []), ...(self.kind === 'path' ? self.path.segments : [])];
      uses.markRemovable(
        segments.map(({ token }) => token),
        { first: span.first, noun: 'impl' },
      );
      if (trait) uses.path(trait, 'trait', place);
      uses.type(self, place);
      break;
    }
    case 'macro-call':
      // The walk of a body sees the calls among its statements.
      if (!declared.scope.isBlock) uses.path(declared.item.call.path, 'macro', place);
      break;
    case 'module':
    case 'extern-block':
    case 'macro-definition':
    case 'unreadable':
  }
  return { gaps: uses.found, isOpened: false };
}

function gapsInBodyOwner(owner: BodyOwner, prefilter: Filter): ItemGaps {
  const { item, scope } = owner;
  const { grammar } = scope.crate.analysis;

  const code = codeOf(owner);
  const parameters = item.kind === 'function' ? parametersOf(item) : [];
  const hasGatedParameter = parameters.some(({ attributes }) => attributes.length > 0);
  const patterns = parameters.flatMap(({ name, pattern }) => (name ? [] : pattern));
  const isOpened = !!code && (hasGatedParameter || prefilter.mayHaveGapInCode([...patterns, code]));
  const hasHeaderGap = prefilter.mayHaveGap(item.kind === 'function' ? item.signature : item.type);
  const signature = item.kind === 'function' && (isOpened || hasHeaderGap) ? signatureOf(grammar, item) : undefined;
  // Without its generics, no name in a function can be told from a parameter.
  if (item.kind === 'function' && !signature) return { gaps: [], isOpened };

  const uses = usesOf(owner, prefilter, signature?.generics);
  const place = placeInside(owner);
  if (hasHeaderGap && item.kind === 'constant') uses.type(readTypeLeniently(grammar, item.type), place);
  if (hasHeaderGap && item.kind === 'function' && signature) {
    // The bounds of an `impl Trait` are checked with its parameter, whose gate they have.
    const predicates = signature.generics.predicates.filter(({ subject }) => !plainName(subject)?.startsWith('impl '));
    uses.generics({ ...signature.generics, predicates }, place);
    for (const { type, attributes } of parameters) {
      uses.type(readTypeLeniently(grammar, type), underAttributes(place, attributes).place);
    }
    uses.type(returnTypeOf(grammar, item), place);
  }
  if (isOpened) walkBody(owner, codeVisitor(uses, owner));
  return { gaps: uses.found, isOpened };
}

function checkExternCrate({ item, scope, when: used }: Declared<'extern-crate'>, uses: Uses, place: BodyPlace): void {
  const isInSysroot = [...STD_NAMES, 'proc_macro', 'test'].includes(item.crate);
  const suppliers = isInSysroot ? [] : dependenciesNamed(scope.crate, item.crate);
  const when = suppliers.length > 0 ? without(used, whenSupplied(suppliers)) : NEVER;
  const gap = { token: item.span.first, name: item.crate, used, when, suppliers, doubts: () => [] };
  uses.add({ ...gap, error: () => ({ code: 'E0463', when }) }, place, []);
}

function checkAdt(adt: Declared<'adt'>, uses: Uses, place: BodyPlace): void {
  const { crate } = adt.scope;
  const { body } = adt.item;
  const hasTypeGap = !!body && uses.prefilter.mayHaveGap([body]);
  const derives = derivesOf(adt).outputs;
  const hasGatedDerive = derives.some(({ when, output }) => output.helpers.length > 0 && presumably(when) !== adt.when);
  if (!hasTypeGap && !hasGatedDerive) return;

  const checkHelpers = (written: readonly Attribute[], around: Condition): void => {
    for (const attribute of hasGatedDerive ? activate(written, crate, around).attributes : []) {
      checkHelper(adt, { ...attribute, when: and(attribute.when, around) }, uses, place);
    }
  };
  checkHelpers(adt.item.attributes, adt.when);
  for (const variant of activeVariantsOf(adt)) {
    checkHelpers(variant.attributes, variant.when);
    if (hasTypeGap && variant.discriminant) {
      const own = { ...movedTo(place, { when: variant.when }), attributes: variant.attributes };
      walkConstant(variant.discriminant, own, codeVisitor(uses, undefined));
    }
    for (const { type, attributes, when } of activeFieldsIn(adt, variant)) {
      checkHelpers(attributes, when);
      if (!hasTypeGap || when === NEVER) continue;
      const own = { ...movedTo(place, { when }), attributes: [...variant.attributes, ...attributes] };
      uses.type(readTypeLeniently(crate.analysis.grammar, type), own);
    }
  }
}

/** `#[serde(…)]` exists only where a derive that declares it is applied. */
function checkHelper(
  adt: Declared<'adt'>,
  { attribute, when: used }: ActiveAttribute,
  uses: Uses,
  place: BodyPlace,
): void {
  const { name, span } = attribute;
  if (name === '' || isInertAttribute(attribute) || lexicalSuppliers(adt, name, 'attribute').length > 0) return;
  const derives = derivesOf(adt).outputs;
  const suppliers = derives.flatMap(({ name: derive, when, output: { helpers } }): Supplier | [] =>
    helpers !== 'unknown' && helpers.includes(name)
      ? { when: presumably(when), noun: 'derive', span: derive.span }
      : [],
  );
  const when = suppliers.length > 0 ? without(used, whenSupplied(suppliers)) : NEVER;
  const unknown = derives.flatMap((derive) =>
    derive.output.helpers === 'unknown' ? { when: derive.when, reason: '' } : [],
  );
  const gap = { token: span.first, name: `#[${name}]`, used, when, suppliers, isAboutAttribute: true } as const;
  uses.add({ ...gap, doubts: () => unknown, error: () => ({ code: null, when }) }, place, []);
}

/** The names of the item's derives and attribute macros. @throws LimitReached */
export function gapsInAttributes(declared: Declared, filter: Filter): readonly FoundGap[] {
  if (!declared.attributes.some(({ attribute }) => isDerive(attribute) || !isInertAttribute(attribute))) return [];
  const uses = usesOf(declared, filter);
  const start = placeInside(declared);
  const helpers = declared.kind === 'adt' ? derivesOf(declared).outputs.map(({ output }) => output.helpers) : [];
  for (const { attribute, when } of declared.attributes) {
    const place = movedTo(start, { when: and(declared.when, when) });
    if (isDerive(attribute)) {
      for (const name of listOf(attribute).flatMap((tokens) => readMeta(tokens) ?? []))
        uses.path(name.path, 'attribute', place);
    } else if (!isInertAttribute(attribute)) {
      const mayBeHelper =
        attribute.name !== '' && helpers.some((names) => names === 'unknown' || names.includes(attribute.name));
      if (!mayBeHelper) uses.path(attribute.path, 'attribute', place);
      // A macro may take away the attributes after it.
      if (!mayBeHelper) break;
    }
  }
  return uses.found.map((gap) => ({ ...gap, isAboutAttribute: true }));
}
