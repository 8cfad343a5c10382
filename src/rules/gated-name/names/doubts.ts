// The unseen code that could give a scope a name which its visible code does not.
import { Query } from '../../../base/caches.js';
import { ALWAYS, and, NEVER, not, without, type Condition } from '../../../cfg/condition.js';
import { findAttribute } from '../../../resolve/attributes/active-attributes.js';
import { attributeMacrosOf } from '../../../resolve/attributes/attribute-macros.js';
import { derivesOf } from '../../../resolve/attributes/derives.js';
import type { View } from '../../../resolve/crates/contents.js';
import { textOf } from '../../../resolve/crates/texts.js';
import { insideUnknown } from '../../../resolve/def-map/bindings.js';
import type { Crate } from '../../../resolve/def-map/crate.js';
import type { ItemScope } from '../../../resolve/def-map/item-scope.js';
import type { Declared, Doubt, Res, UnexpandedMacro } from '../../../resolve/def-map/model.js';
import { inEitherReading, presumably } from '../../../resolve/def-map/readings.js';
import { isAbsentFrom } from '../../../resolve/paths/macro-names.js';
import { resolveMacro } from '../../../resolve/paths/paths.js';
import { lookupMacroUse } from '../../../resolve/paths/preludes.js';
import type { Path } from '../../../syntax/item-tree/item-tree.js';
import type { Span } from '../../../syntax/lexer/tokens.js';
import { scopesAround } from '../../../types/body/body.js';
import type { BodyPlace } from '../../../types/body/place.js';
import { doubtsAt } from '../../../types/body/ribs.js';
import { whenSupplied } from '../gap.js';
import { reachOf } from './globs.js';
import type { Site } from './lexical.js';
import type { NameKind } from './suppliers.js';

/** A name that is looked for. Derives and attributes come too late to give a macro, or a step of its path. */
export interface Wanted {
  readonly name: string;
  readonly kind: NameKind;
  readonly isForMacro: boolean;
  /** Set while asking whether a macro is missing: calls that may be so too cannot vouch for each other. */
  readonly isForMissingMacro?: true;
}

interface MacroSite {
  readonly declared: Declared;
  readonly path: Path;
  readonly kind: 'macro' | 'attribute';
}

/** By `isForMissingMacro`. */
const WHERE_PRESENT = [new Query<UnexpandedMacro, Doubt>(), new Query<UnexpandedMacro, Doubt>()] as const;
const MACRO_SITES = new Query<ItemScope, ReadonlyMap<Span, MacroSite>>();

/** For the scope and all that its globs lead to. A doubt with no reason is another fault, and is not listed. */
export function doubtsIn(scope: ItemScope, wanted: Wanted, view: View): Doubt[] {
  const { routes, broken } = reachOf(scope, view);
  const doubtsFrom = (source: Res): Doubt[] => {
    const always = (reason: string): Doubt[] => [{ when: ALWAYS, reason }];
    const { name, kind } = wanted;
    if (source.kind === 'unknown') return isAbsentFrom(insideUnknown(source, name), kind) ? [] : always(source.reason);
    if (source.kind === 'alias' || (source.kind === 'adt' && source.scope.crate.isStd)) {
      return always(`the variants of \`${source.item.name}\` are not known`);
    }
    if (source.kind !== 'scope') return [];
    if (source.crate.isStd && kind === 'value' && source.parent?.name !== 'prelude') {
      return always(`the functions and constants of \`${source.path().join('::')}\` are not known`);
    }
    return source.crate === scope.crate ? unexpandedIn(source, wanted) : doubtsIn(source, wanted, 'dependent');
  };
  return [
    { when: broken, reason: '' },
    ...routes.flatMap((route) =>
      doubtsFrom(route.source).map((doubt) => ({ ...doubt, when: and(doubt.when, route.when) })),
    ),
  ];
}

export function unexpandedIn(scope: ItemScope, { name, isForMacro, isForMissingMacro }: Wanted): Doubt[] {
  return scope.unexpandedMacros
    .filter(({ declares, isAttached }) => !(isAttached && isForMacro) && (declares === 'any' || declares.has(name)))
    .map((macro) =>
      scope.crate.caches.get(WHERE_PRESENT[isForMissingMacro ? 1 : 0], macro, () => {
        const { when, reason, span } = macro;
        const site = macroSitesOf(scope).get(span);
        const missing = site ? whereMissing(site.declared, site.path, site.kind, isForMissingMacro) : NEVER;
        return { when: without(when, missing), reason };
      }),
    );
}

function macroSitesOf(scope: ItemScope): ReadonlyMap<Span, MacroSite> {
  const sitesOf = (declared: Declared): [Span, MacroSite][] => {
    if (declared.kind === 'macro-call')
      return [[declared.item.span, { declared, path: declared.item.call.path, kind: 'macro' }]];
    const derives = declared.kind === 'adt' ? derivesOf(declared).outputs : [];
    return [...derives, ...attributeMacrosOf(declared)].map(({ name: { span, path } }) => [
      span,
      { declared, path, kind: 'attribute' },
    ]);
  };
  return scope.crate.caches.get(MACRO_SITES, scope, () => new Map(scope.items.flatMap(sitesOf)));
}

/** The builds that lack a macro which others have. A macro that is not there declares nothing. */
function whereMissing(site: Site, path: Path, kind: 'macro' | 'attribute', isNested = false): Condition {
  const [first, second] = path.segments;
  const meanings = first ? resolveMacro(site, path, kind, ALWAYS) : [];
  const seen = meanings.filter(({ target }) => target.kind !== 'unknown' || !target.isOnlyPossible);
  const found = presumably(whenSupplied(seen));
  if (!first || found === NEVER || found === ALWAYS) return NEVER;
  if (second || path.isGlobal) return not(presumably(whenSupplied(meanings)));
  if (isNested) return not(found);
  // To name resolution, a call that failed may have declared anything, even its own macro.
  const wanted = { name: first.name, kind, isForMacro: true, isForMissingMacro: true } as const;
  const doubts = [
    ...scopesAround(site.scope).flatMap((scope) => doubtsIn(scope, wanted, 'own')),
    ...doubtsAboutBareMacro(site.scope, wanted),
  ];
  return without(not(found), inEitherReading(whenSupplied(doubts.filter(({ reason }) => reason !== ''))));
}

/** What the macros and unread items of the blocks around a place may declare. @throws LimitReached */
export function doubtsInBlocks(place: BodyPlace, names: readonly string[] | 'any'): Doubt[] {
  return doubtsAt(place, names).map(({ when, reason, caller }) => {
    const site = caller && { scope: caller.place.context.scope, macros: caller.place.macros };
    return { when: site ? without(when, whereMissing(site, caller.call.path, 'macro')) : when, reason };
  });
}

/** A bare macro name can also come from `#[macro_use]`, or from unseen code earlier in the crate's text. */
export function doubtsAboutBareMacro({ crate, module }: ItemScope, wanted: Wanted): Doubt[] {
  const { name, kind } = wanted;
  const unread = lookupMacroUse(crate, name, kind).flatMap(({ possible }) => possible);
  const earlier = new Set<ItemScope>();
  for (let scope: ItemScope | undefined = module; scope && kind === 'macro'; scope = scope.parent) earlier.add(scope);
  for (const scope of earlier) for (const child of scope.children) if (mayKeepMacros(child)) earlier.add(child);
  return [
    ...unread.map(({ when, target }) => ({ when, reason: target.reason })),
    ...[...earlier].flatMap((scope) => unexpandedIn(scope, wanted)),
  ];
}

function mayKeepMacros({ parent, name, items, crate }: ItemScope): boolean {
  const isMarked = ({ item, attributes }: Declared): boolean =>
    item.kind === 'module' && item.name === name && !!findAttribute(attributes, 'macro_use');
  return !!parent?.items.some(isMarked) || hasInnerMacroUse(crate, items[0]?.context.files.at(-1));
}

function hasInnerMacroUse({ target }: Crate, path: string | undefined): boolean {
  return !!target && path !== undefined && /#\s*!\s*\[[^\]]*macro_use/.test(textOf(target.package.files, path));
}
