import { NONE, plainSegment } from '../syntax/attributes.js';
import { fieldsOf, variantsOf } from '../syntax/fields.js';
import type { Grammar } from '../syntax/grammar.js';
import { outlineOf } from '../syntax/items.js';
import { contents, lex } from '../syntax/lexer.js';
import type { Attribute, Bound, ItemOf, Path, TypeExpr, WherePredicate } from '../syntax/outline.js';
import { wordsIn } from '../syntax/token-text.js';
import { derive, is, type MacroHome, type Span, type Token } from '../syntax/tokens.js';
import { pathType } from '../syntax/type-reader.js';
import { forEachType } from '../syntax/visit.js';
import type { KnownImpl } from './known-macros.js';

type Adt = ItemOf<'adt'>;

/** The module of `core` that has each derivable trait. */
const BUILT_IN: Readonly<Record<string, string>> = {
  Clone: 'clone',
  Copy: 'marker',
  Debug: 'fmt',
  Default: 'default',
  Eq: 'cmp',
  Hash: 'hash',
  Ord: 'cmp',
  PartialEq: 'cmp',
  PartialOrd: 'cmp',
};

export interface DeriveSite {
  readonly grammar: Grammar;
  readonly adt: Adt;
  /** The derive's own name in the attribute. */
  readonly span: Span;
  /** What `::core` means in the impls that are written. */
  readonly core: MacroHome;
}

export function isBuiltInDerive(name: string): boolean {
  return Object.hasOwn(BUILT_IN, name);
}

export function builtInImpl(site: DeriveSite, name: string, isPacked: boolean): ItemOf<'impl'> {
  const { adt } = site;
  const trait = corePath(site, name);
  const hasNoBounds = name === 'Default' && adt.form === 'enum';
  const needsCopy = (isPacked && name !== 'Default') || (adt.form === 'union' && name === 'Clone');
  const traits = hasNoBounds ? [] : needsCopy ? [trait, corePath(site, 'Copy')] : [trait];
  const subjects = [...typeParams(adt), ...projectionsInFields(site)];
  return implOf(site, trait, traits.length > 0 ? subjects.map((subject) => bounded(subject, traits)) : []);
}

/** The impls of one entry of the table. Each comes with the attributes of its field. */
export function knownImpls(
  site: DeriveSite,
  known: KnownImpl,
  traitCrate: MacroHome | undefined,
): { impl: ItemOf<'impl'>; attributes: readonly Attribute[] }[] {
  const { grammar, adt } = site;
  if (!traitCrate && known.header.includes('$trait_crate')) return [];
  const write = (field?: TypeExpr): ItemOf<'impl'> | undefined => {
    const header = readHeader(site, known.header, traitCrate);
    if (!header?.trait) return undefined;
    const fill = (type: TypeExpr): TypeExpr => fillIn(type, selfType(adt), field);
    const trait = mapArguments(header.trait, fill);
    const bounds = known.bounds === 'each-parameter' ? typeParams(adt).map((param) => bounded(param, [trait])) : [];
    const impl = implOf(site, trait, bounds);
    const params = [...header.generics.params, ...impl.generics.params];
    return { ...impl, self: fill(header.self), generics: { ...impl.generics, params } };
  };
  const { each } = known;
  const fields = each.kind === 'type' ? [undefined] : fieldsOf(grammar, adt);
  if (each.kind === 'only-field' && (adt.form !== 'struct' || fields.length !== 1)) return [];
  return fields.flatMap((field) => {
    if (each.kind === 'marked-field' && !field?.attributes.some(({ name }) => name === each.attribute)) return [];
    const impl = write(field?.type);
    return impl ? [{ impl, attributes: [...(field?.variantAttributes ?? NONE), ...(field?.attributes ?? NONE)] }] : [];
  });
}

/** The attributes on the type, its variants and their fields. */
export function attributesWithin(grammar: Grammar, adt: Adt): Attribute[] {
  const inside = [...variantsOf(adt), ...fieldsOf(grammar, adt)];
  return [...adt.attributes, ...inside.flatMap(({ attributes }) => attributes)];
}

export function mentionsAny(attribute: Attribute, words: readonly string[]): boolean {
  const written = wordsIn(attribute.rest);
  return words.some((word) => word === '*' || written.has(word));
}

function crateToken(at: Token, call: Span, home: MacroHome): Token {
  return derive(at, 'word', '$crate', undefined, { call, macro: 'derive', home });
}

function corePath({ span, core }: DeriveSite, trait: string): Path {
  const words = [BUILT_IN[trait] ?? '', trait].map((word) => derive(span.first, 'word', word));
  return { isGlobal: false, segments: [crateToken(span.first, span, core), ...words].map(plainSegment) };
}

function typeParams(adt: Adt): TypeExpr[] {
  return adt.generics.params.filter(({ kind }) => kind === 'type').map(({ token }) => pathType(token));
}

/** rustc also bounds each `T::Item` that a field mentions. */
function projectionsInFields({ grammar, adt }: DeriveSite): TypeExpr[] {
  const params = adt.generics.params.filter(({ kind }) => kind === 'type').map(({ name }) => name);
  const found: TypeExpr[] = [];
  if (params.length === 0 || adt.generics.predicates.length === 0) return found;
  for (const field of fieldsOf(grammar, adt)) {
    forEachType(field.type, (type) => {
      const [first, second] = type.kind === 'path' ? type.path.segments : NONE;
      if (first && second && params.includes(first.name)) found.push(type);
    });
  }
  return found;
}

function bounded(subject: TypeExpr, traits: readonly Path[]): WherePredicate {
  const bounds = traits.map((path): Bound => ({ kind: 'trait', path, binder: NONE, isRelaxed: false }));
  return { binder: NONE, subject, bounds };
}

/** A derive names the type as written, so under opposite `cfg`s each derive finds its own definition. */
function selfType(adt: Adt): TypeExpr {
  const args = adt.generics.params.map(({ kind, name, token }): TypeExpr =>
    kind === 'lifetime' ? { kind, name } : pathType(token),
  );
  return { kind: 'path', path: { isGlobal: false, segments: [{ ...plainSegment(adt.span.last), args }] } };
}

function implOf({ adt, span }: DeriveSite, trait: Path, bounds: readonly WherePredicate[]): ItemOf<'impl'> {
  return {
    kind: 'impl',
    generics: { params: adt.generics.params, predicates: [...adt.generics.predicates, ...bounds] },
    trait,
    isNegative: false,
    self: selfType(adt),
    body: derive(span.first, 'group', '{', NONE),
    attributes: NONE,
    visibility: 'private',
    span,
  };
}

function readHeader(
  { grammar, span, core }: DeriveSite,
  header: string,
  traitCrate: MacroHome | undefined,
): ItemOf<'impl'> | undefined {
  const lifetimes = [...new Set(header.match(/'(?!static)\w+/g))].join(', ');
  const text = `impl<${lifetimes}> ${header.replaceAll('::core::', '__core::').replaceAll('$', '__')} {}`;
  const place = (token: Token): Token => {
    const home = is(token, '__core') ? core : is(token, '__trait_crate') ? traitCrate : undefined;
    if (home) return crateToken(span.first, span, home);
    return derive(span.first, token.kind, token.text, token.kind === 'group' ? contents(token).map(place) : undefined);
  };
  const [item] = outlineOf(grammar, lex({ path: '', text }).tokens.map(place)).items;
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
