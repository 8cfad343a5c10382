// The impls of the compiler's own derives, after `deriving` in rustc_builtin_macros.
import { NONE, plainSegment } from '../../syntax/item-tree/attributes.js';
import { fieldsOf } from '../../syntax/item-tree/fields.js';
import type { Bound, Field, ItemOf, Path, TypeExpr, WherePredicate } from '../../syntax/item-tree/item-tree.js';
import { forEachType } from '../../syntax/item-tree/visit.js';
import { tokenAt, type MacroHome, type Span, type Token } from '../../syntax/lexer/tokens.js';
import type { Grammar } from '../../syntax/tree-sitter/grammar.js';
import { pathType } from '../../syntax/tree-sitter/type-reader.js';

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

export interface DerivedImpl {
  readonly impl: ItemOf<'impl'>;
  /** The fields that its bounds were worked out from, or `unknown` if the real impl may have other bounds. */
  readonly boundsFrom: readonly Field[] | 'unknown';
}

export function isBuiltInDerive(name: string): boolean {
  return Object.hasOwn(BUILT_IN, name);
}

/** rustc bounds every type parameter, and every `T::Item` that a field mentions, but not `<T as Trait>::Item`. */
export function builtInImpl(site: DeriveSite, name: string, isPacked: boolean): DerivedImpl {
  const { grammar, adt } = site;
  const trait = corePath(site, name);
  if (name === 'Default' && adt.form === 'enum') return { impl: implOf(site, trait, NONE), boundsFrom: NONE };
  const needsCopy = (isPacked && name !== 'Default' && name !== 'Copy') || (adt.form === 'union' && name === 'Clone');
  const traits = needsCopy ? [trait, corePath(site, 'Copy')] : [trait];
  // A projection needs a bound on its parameter, so most types' fields are never parsed.
  const fields = adt.generics.predicates.length > 0 ? fieldsOf(grammar, adt) : NONE;
  const boundsFrom = fields.filter(({ type }) => projectionsIn(type, adt).length > 0);
  const projections = boundsFrom.flatMap(({ type }) => projectionsIn(type, adt));
  const bounds = [...typeParams(adt), ...projections].map((subject) => bounded(subject, traits));
  const isExact = !projections.some((projection) => hasInnerLifetime(projection, adt));
  return { impl: implOf(site, trait, bounds), boundsFrom: isExact ? boundsFrom : 'unknown' };
}

/** The type and every type written inside it. */
export function typesWithin(type: TypeExpr): TypeExpr[] {
  const found: TypeExpr[] = [];
  forEachType(type, (inner) => found.push(inner));
  return found;
}

/** The types within `type` that are spelled `T::Item`. */
export function projectionsIn(type: TypeExpr, adt: Adt): TypeExpr[] {
  const isParam = (name: string | undefined): boolean =>
    adt.generics.params.some((param) => param.kind === 'type' && param.name === name);
  return typesWithin(type).filter(
    (inner) => inner.kind === 'path' && inner.path.segments.length > 1 && isParam(inner.path.segments[0]?.name),
  );
}

/** As in `for<'a> fn(T::Item<'a>)`, whose binder would be lost if the projection were lifted out. */
function hasInnerLifetime(type: TypeExpr, adt: Adt): boolean {
  const isOuter = (name: string | undefined): boolean =>
    name === "'static" || adt.generics.params.some((param) => param.name === name);
  return typesWithin(type).some(
    (inner) =>
      (inner.kind === 'lifetime' && !isOuter(inner.name)) || (inner.kind === 'reference' && !isOuter(inner.lifetime)),
  );
}

export function crateToken(at: Token, call: Span, home: MacroHome): Token {
  return tokenAt(at, 'word', '$crate', undefined, { call, macro: 'derive', home });
}

function corePath({ span, core }: DeriveSite, trait: string): Path {
  const words = [BUILT_IN[trait] ?? '', trait].map((word) => tokenAt(span.first, 'word', word));
  return { isGlobal: false, segments: [crateToken(span.first, span, core), ...words].map(plainSegment) };
}

function typeParams(adt: Adt): TypeExpr[] {
  return adt.generics.params.filter(({ kind }) => kind === 'type').map(({ token }) => pathType(token));
}

export function bounded(subject: TypeExpr, traits: readonly Path[]): WherePredicate {
  const bounds = traits.map((path): Bound => ({ kind: 'trait', path, binder: NONE, isRelaxed: false }));
  return { binder: NONE, subject, bounds };
}

/** A derive names the type as written, so under opposite `cfg`s each derive finds its own definition. */
export function selfType(adt: Adt): TypeExpr {
  const args = adt.generics.params.map(({ kind, name, token }): TypeExpr =>
    kind === 'lifetime' ? { kind, name } : pathType(token),
  );
  return { kind: 'path', path: { isGlobal: false, segments: [{ ...plainSegment(adt.span.last), args }] } };
}

export function implOf({ adt, span }: DeriveSite, trait: Path, bounds: readonly WherePredicate[]): ItemOf<'impl'> {
  return {
    kind: 'impl',
    generics: { ...adt.generics, predicates: [...adt.generics.predicates, ...bounds] },
    trait,
    isNegative: false,
    isUnsafe: false,
    self: selfType(adt),
    body: tokenAt(span.first, 'group', '{', NONE),
    attributes: NONE,
    visibility: 'private',
    span,
  };
}
