// Follows a path one segment at a time, and finds the builds in which a segment names nothing.
import { once } from '../../../base/collections.js';
import { and, NEVER, without, type Condition } from '../../../cfg/condition.js';
import { doubtOf } from '../../../resolve/attributes/attribute-macros.js';
import { isVisible } from '../../../resolve/def-map/bindings.js';
import type { ItemScope } from '../../../resolve/def-map/item-scope.js';
import type { Doubt, ImportEntry, NameBinding } from '../../../resolve/def-map/model.js';
import { resolveImportPath, resolvePath } from '../../../resolve/paths/paths.js';
import { NONE } from '../../../syntax/item-tree/attributes.js';
import type { Path, Segment } from '../../../syntax/item-tree/item-tree.js';
import { isPathKeyword } from '../../../syntax/lexer/keywords.js';
import { scopesAround } from '../../../types/body/body.js';
import type { GapCode } from '../definition.js';
import { whenSupplied, type Gap, type Supplier } from '../gap.js';
import { doubtsAboutBareMacro, doubtsIn, unexpandedIn, type Wanted } from './doubts.js';
import { cratesNamed, lexicalSuppliers, renamedLibraries, type Site } from './lexical.js';
import { NAME_KINDS, ofKind, suppliersIn, variantsNamed, type NameKind, type ScopeSupplier } from './suppliers.js';

/** Where a path stands. A generic argument may be a type or a constant. */
export type Role = 'type' | 'argument' | 'trait' | 'struct' | 'value' | 'pattern' | 'macro' | 'attribute' | 'import';

/** The kinds of name that its last segment may have, rustc's code if it has none, and that if it has another kind. */
const ROLES: Record<Role, readonly [readonly NameKind[], GapCode | null, GapCode | null]> = {
  type: [['type'], 'E0425', 'E0573'],
  argument: [['type', 'value'], 'E0425', 'E0573'],
  trait: [['type'], 'E0405', 'E0404'],
  struct: [['type'], 'E0422', 'E0574'],
  value: [['value'], 'E0425', 'E0423'],
  pattern: [['value'], 'E0531', 'E0532'],
  macro: [['macro'], null, null],
  attribute: [['attribute'], null, null],
  import: [NAME_KINDS, 'E0432', 'E0432'],
};

export interface PathUse {
  readonly site: Site;
  readonly path: Path;
  readonly role: Role;
  readonly when: Condition;
  /** The import whose path it is. */
  readonly entry?: ImportEntry;
  /** The variables that a lone name may be. */
  readonly variables?: readonly Supplier[];
}

/** One place in which a segment is looked for, in the builds `when`. */
interface Search {
  readonly when: Condition;
  suppliers(kind: NameKind): readonly ScopeSupplier[];
  doubts(wanted: Wanted): readonly Doubt[];
  /** Set where privacy counts. */
  readonly viewer?: ItemScope;
}

/** The gaps, with no regard to which builds are possible. @throws LimitReached */
export function pathGaps(use: PathUse): Gap[] {
  const gaps: Gap[] = [];
  for (const [at, { name }] of use.path.segments.entries()) {
    if (isPathKeyword(name) || name === '$crate') continue;
    for (const search of at === 0 ? [firstSearch(use)] : laterSearches(use, at)) {
      const gap = gapIn(search, use, at);
      if (gap) gaps.push(gap);
    }
  }
  return gaps;
}

function firstSearch({ site, path, when, entry, variables = NONE }: PathUse): Search {
  const { scope } = site;
  const { crate } = scope;
  const { name, token } = path.segments[0] as Segment;
  const startsAtRoot = (token.via?.home.edition ?? crate.edition) === 2015 && (path.isGlobal || !!entry);
  const scopes = startsAtRoot ? [crate.root] : path.isGlobal ? [] : scopesAround(scope);
  const visible = (kind: NameKind): readonly ScopeSupplier[] => {
    if (!startsAtRoot && !path.isGlobal) return lexicalSuppliers(site, name, kind);
    const crates = kind === 'type' ? cratesNamed(crate, name) : NONE;
    return [...scopes.flatMap((root) => suppliersIn(root, name, kind, 'own')), ...crates];
  };
  return {
    when,
    suppliers(kind) {
      // In `use anyhow::anyhow`, the name that the import brings is not the one that it starts with.
      const found = visible(kind).filter((supplier) => !entry || !importsItself(supplier, entry.declared.scope, name));
      if (kind === 'value') return [...variables, ...found];
      const mayBeCrate = kind === 'type' && !!entry && path.segments.length > 1 && found.length === 0;
      return mayBeCrate ? renamedLibraries(crate, name) : found;
    },
    doubts(wanted) {
      const isMacro = wanted.kind === 'macro' || wanted.kind === 'attribute';
      const isCrate = wanted.kind === 'type' && cratesNamed(crate, name).length > 0;
      return [
        ...scopes.flatMap((around) => doubtsIn(around, wanted, 'own')),
        ...(isMacro && path.segments.length === 1 ? doubtsAboutBareMacro(scope, wanted) : NONE),
        // An `extern crate` in the root is seen everywhere.
        ...(isCrate ? unexpandedIn(crate.root, wanted) : NONE),
      ];
    },
  };
}

function importsItself({ entry }: ScopeSupplier, scope: ItemScope, name: string): boolean {
  return entry?.declared.scope === scope && entry.import.path.segments[0]?.name === name;
}

/** What the first `length` segments name. */
export function prefixOf(
  { site, path, entry }: Pick<PathUse, 'site' | 'path' | 'entry'>,
  length: number,
): NameBinding[] {
  const prefix = { ...path, segments: path.segments.slice(0, length) };
  if (entry) return resolveImportPath(entry, prefix, 'type');
  // A name that nothing visible gives, such as a type parameter's, would have the resolver read every manifest.
  const { name } = path.segments[0] as Segment;
  const isNamed =
    path.isGlobal || name === '$crate' || isPathKeyword(name) || lexicalSuppliers(site, name, 'type').length > 0;
  return isNamed && name !== 'Self'
    ? resolvePath(site.scope, prefix, 'type').filter(({ leftOver }) => leftOver === 0)
    : [];
}

/** The members of a type are left to `members.ts`, except in an import, which can only name a variant. */
function laterSearches(use: PathUse, at: number): Search[] {
  const { scope: viewer } = use.site;
  const { name } = use.path.segments[at] as Segment;
  return prefixOf(use, at).flatMap(({ target, when: bound }): Search | [] => {
    const when = and(use.when, bound);
    if (when === NEVER) return [];
    if (target.kind === 'scope') {
      const view = target.crate === viewer.crate ? 'own' : 'dependent';
      const suppliers = (kind: NameKind): readonly ScopeSupplier[] => suppliersIn(target, name, kind, view);
      return { when, viewer, suppliers, doubts: (wanted) => doubtsIn(target, wanted, view) };
    }
    if (target.kind !== 'adt' || !use.entry) return [];
    const doubts = (): Doubt[] => [doubtOf(target) ?? []].flat();
    return { when, suppliers: (kind) => (kind === 'type' ? variantsNamed(target, name) : NONE), doubts };
  });
}

function gapIn(search: Search, use: PathUse, at: number): Gap | undefined {
  const { path, role, entry } = use;
  const { name, token } = path.segments[at] as Segment;
  const isLast = at === path.segments.length - 1;
  const isModule = !isLast || !!entry?.import.isSelf || entry?.import.name === '*';
  const kinds = isModule ? (['type'] as const) : ROLES[role][0];
  const canSee = ({ privateTo }: Supplier): boolean => !search.viewer || isVisible(privateTo, search.viewer);

  const all = new Set<Supplier>();
  let when = search.when;
  for (const kind of kinds) {
    const found = search.suppliers(kind);
    // A lone import is what the path means, whatever it names.
    for (const supplier of found.length > 1 && kinds.length === 1 ? ofKind(found, kind) : found) {
      all.add(supplier);
      if (canSee(supplier)) when = without(when, supplier.when);
    }
    if (when === NEVER) return undefined;
  }
  const suppliers = [...all].filter((supplier) => canSee(supplier) && supplier.when !== NEVER);
  if (suppliers.length === 0) return undefined;

  const error: Gap['error'] = () => {
    const [, lacking, mistaken] = ROLES[role];
    const hidden = whenSupplied([...all].filter((supplier) => !canSee(supplier)));
    const others = NAME_KINDS.filter((kind) => !isModule && !kinds.includes(kind) && lacking !== null);
    const otherKind = whenSupplied(others.flatMap((kind) => ofKind(search.suppliers(kind), kind)));
    const plain = without(without(when, hidden), otherKind);
    if (plain !== NEVER)
      return { code: entry ? importCode(entry, at) : isLast && (lacking || at === 0) ? lacking : 'E0433', when: plain };
    return and(when, hidden) === NEVER ? { code: mistaken, when } : { code: 'E0603', when: and(when, hidden) };
  };
  const isForMacro = role === 'macro' || role === 'attribute';
  // A glob would otherwise be excused by its own failure. No glob is needed to explain a missing crate either.
  const isOwnFault = !!entry && (entry.import.name === '*' || suppliers.every(({ noun }) => noun === 'dependency'));
  const doubts = once(() =>
    kinds
      .flatMap((kind) =>
        search.doubts({ name, kind, isForMacro: isForMacro || kind === 'macro' || kind === 'attribute' }),
      )
      .filter(({ reason }) => reason !== '' || !isOwnFault),
  );
  return { token, name, used: use.when, when, suppliers, error, doubts };
}

/** rustc has one code for the last two steps of an import, of which a glob's star is one. */
function importCode({ import: { path, name } }: ImportEntry, at: number): GapCode {
  return path.segments.length - at + (name === '*' ? 1 : 0) <= 2 ? 'E0432' : 'E0433';
}
