import { NONE } from '../../syntax/item-tree/attributes.js';
import { fieldsOf, variantsOf } from '../../syntax/item-tree/fields.js';
import type { Attribute, Field, ItemOf, Path, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { itemTreeOf } from '../../syntax/item-tree/items.js';
import { contents, lex } from '../../syntax/lexer/lexer.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import { tokenAt, is, withoutFragments, type MacroHome, type Token } from '../../syntax/lexer/tokens.js';
import { pathType } from '../../syntax/tree-sitter/type-reader.js';
import { bounded, crateToken, implOf, projectionsIn, selfType, typesWithin } from '../built-in/derives.js';
import type { DerivedImpl, DeriveSite } from '../built-in/derives.js';
import type { KnownImpl } from './model.js';

/** One occasion for writing a table's impl. */
export interface Occasion {
  /** What `$Field` stands for. */
  readonly type: TypeExpr | undefined;
  /** Those of the field and its variant. */
  readonly attributes: readonly Attribute[];
}

/** Marked fields are not picked here, since a mark may be under `cfg_attr`. */
export function occasionsOf({ grammar, adt }: DeriveSite, { each, unwrapsOption }: KnownImpl): Occasion[] {
  const ofField = ({ type, attributes, variantAttributes }: Field): Occasion => ({
    type: unwrapsOption ? withoutOption(type) : type,
    attributes: [...variantAttributes, ...attributes],
  });
  const onlyFields = (): Occasion[] =>
    variantsOf(adt).flatMap(({ body, attributes: variantAttributes }) => {
      const fields = fieldsOf(grammar, { ...adt, form: 'struct', body });
      return fields.length === 1 ? fields.map((field) => ofField({ ...field, variantAttributes })) : [];
    });
  switch (each.kind) {
    case 'type':
      return [{ type: undefined, attributes: NONE }];
    case 'marked-field':
      return fieldsOf(grammar, adt).map(ofField);
    case 'only-field':
      return adt.form === 'struct' ? onlyFields() : [];
    case 'only-field-of-variant':
      return adt.form === 'enum' ? onlyFields() : [];
    case 'repr':
      return [];
  }
}

/** The integer type that a `repr` attribute names. */
export function reprType({ name, rest: [list] }: Attribute): TypeExpr | undefined {
  const words = name === 'repr' && list ? withoutFragments(contents(list)) : NONE;
  const integer = words.find(({ text }) => /^[iu](\d+|size)$/.test(text));
  return integer && pathType(integer);
}

export function knownImpl(
  site: DeriveSite,
  known: KnownImpl,
  field: TypeExpr | undefined,
  traitCrate: MacroHome | undefined,
): DerivedImpl {
  const header = readHeader(site, known.header, traitCrate);
  if (!header?.trait) throw new Error(`the table of macros has an unreadable header: ${known.header}`);
  const fill = (type: TypeExpr): TypeExpr => fillIn(type, selfType(site.adt), field);
  const trait = mapArguments(header.trait, fill);
  const { subjects, boundsFrom } = boundsOf(site, known);
  const bounds = subjects.map((subject) => bounded(subject, [trait]));
  const impl = implOf(site, trait, bounds);
  const params = [...header.generics.params, ...impl.generics.params];
  return { impl: { ...impl, self: fill(header.self), generics: { ...impl.generics, params } }, boundsFrom };
}

/** The attributes on the type, its variants and their fields. */
export function attributesWithin({ grammar, adt }: DeriveSite): Attribute[] {
  const inside = [...variantsOf(adt), ...fieldsOf(grammar, adt)];
  return [...adt.attributes, ...inside.flatMap(({ attributes }) => attributes)];
}

export function mentionsAny(attribute: Attribute, words: readonly string[]): boolean {
  const written = wordsIn(attribute.rest);
  return words.some((word) => word === '*' || written.has(word));
}

/** Without type or const parameters, any bound must hold for the type to compile at all. */
export function canHaveBounds({ adt }: DeriveSite): boolean {
  return adt.generics.params.some(({ kind }) => kind !== 'lifetime');
}

function boundsOf(
  site: DeriveSite,
  known: KnownImpl,
): { subjects: readonly TypeExpr[]; boundsFrom: DerivedImpl['boundsFrom'] } {
  const { grammar, adt } = site;
  const unknown = { subjects: NONE, boundsFrom: 'unknown' } as const;
  if (known.borrowsFromFields && fieldsOf(grammar, adt).some(borrowsForever)) return unknown;
  if (known.bounds === 'none' || !canHaveBounds(site)) return { subjects: NONE, boundsFrom: NONE };
  if (known.bounds === 'unknown') return unknown;
  const fields = fieldsOf(grammar, adt);
  const isOpaque = ({ kind }: TypeExpr): boolean => kind === 'qualified' || kind === 'macro' || kind === 'inferred';
  if (fields.some(({ type }) => projectionsIn(type, adt).length > 0 || typesWithin(type).some(isOpaque)))
    return unknown;
  const params = adt.generics.params.filter(({ kind }) => kind === 'type');
  return {
    subjects: params
      .filter(({ name }) => fields.some((field) => uses(field, name)))
      .map(({ token }) => pathType(token)),
    boundsFrom: fields.filter((field) => params.some(({ name }) => uses(field, name))),
  };
}

function uses({ type }: Field, param: string): boolean {
  const all = typesWithin(type);
  const phantom = new Set(all.filter((inner) => lastName(inner) === 'PhantomData').flatMap(typesWithin));
  return all.some(
    (inner) =>
      inner.kind === 'path' && inner.path.segments.length === 1 && lastName(inner) === param && !phantom.has(inner),
  );
}

function borrowsForever({ type, attributes, variantAttributes }: Field): boolean {
  const isMarked = [...attributes, ...variantAttributes].some((attribute) => mentionsAny(attribute, ['borrow']));
  return typesWithin(type).some((inner) =>
    inner.kind === 'reference'
      ? inner.lifetime === "'static"
      : isMarked && inner.kind === 'lifetime' && inner.name === "'static",
  );
}

function lastName(type: TypeExpr): string | undefined {
  return type.kind === 'path' ? type.path.segments.at(-1)?.name : undefined;
}

function withoutOption(type: TypeExpr): TypeExpr {
  const last = type.kind === 'path' ? type.path.segments.at(-1) : undefined;
  return (last?.name === 'Option' && last.args.length === 1 ? last.args[0] : undefined) ?? type;
}

function readHeader(
  { grammar, adt, span, core }: DeriveSite,
  header: string,
  traitCrate: MacroHome | undefined,
): ItemOf<'impl'> | undefined {
  const lifetime = adt.generics.params.some(({ name }) => name === "'de") ? "'__de" : "'de";
  const spelled = header.replaceAll('::core::', '__core::').replaceAll('$', '__').replaceAll("'de", lifetime);
  const text = `impl<${spelled.includes(lifetime) ? lifetime : ''}> ${spelled} {}`;
  const place = (token: Token): Token => {
    const home = is(token, '__core') ? core : is(token, '__trait_crate') ? traitCrate : undefined;
    if (home) return crateToken(span.first, span, home);
    return tokenAt(span.first, token.kind, token.text, token.kind === 'group' ? contents(token).map(place) : undefined);
  };
  const [item] = itemTreeOf(grammar, lex({ path: '', text }).tokens.map(place)).items;
  return item?.kind === 'impl' ? item : undefined;
}

function mapArguments(path: Path, change: (type: TypeExpr) => TypeExpr): Path {
  return { ...path, segments: path.segments.map((segment) => ({ ...segment, args: segment.args.map(change) })) };
}

function fillIn(type: TypeExpr, self: TypeExpr, field: TypeExpr | undefined): TypeExpr {
  if (type.kind === 'reference') return { ...type, target: fillIn(type.target, self, field) };
  if (type.kind !== 'path') return type;
  const name = type.path.segments[0]?.name;
  if (name === '__Self') return self;
  if (name === '__Field') return field ?? { kind: 'inferred' };
  return { kind: 'path', path: mapArguments(type.path, (argument) => fillIn(argument, self, field)) };
}
