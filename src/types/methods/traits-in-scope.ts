// The traits whose methods a scope can call, as rustc_resolve's `traits_in_scope` gives them: those that it declares or
// imports, by name, as `_` or through globs, and those of the prelude.
import { Query } from '../../base/caches.js';
import { externsOf } from '../../cargo/workspace/externs.js';
import { ALWAYS, and, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import type { Build } from '../../cfg/explore.js';
import { activate, whenAttribute } from '../../resolve/attributes/active-attributes.js';
import type { View } from '../../resolve/crates/contents.js';
import { isVisible, nameOf, narrowed, privacyOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import {
  type Doubt,
  join,
  type NameBinding,
  type Declared,
  type ImportEntry,
  type Provenance,
  type Unknown,
  type ItemContext,
} from '../../resolve/def-map/model.js';
import { declaredIn } from '../../resolve/paths/declared.js';
import { resolveImport } from '../../resolve/paths/imports.js';
import { lookupIn } from '../../resolve/paths/lookup.js';
import { preludeModules } from '../../resolve/paths/preludes.js';
import { itemTreeOfGroup } from '../../syntax/item-tree/items.js';
import { spanOf } from '../../syntax/lexer/tokens.js';
import { isLikelyTrait, traitNameIndexOf } from './trait-name-index.js';

/**
 * `approximate` resolves only the imports that the trait name index suggests, and collects no doubts, so no error may
 * rest on it. `exact` resolves every import, which can mean reading many dependencies.
 */
export type Precision = 'approximate' | 'exact';

/** A trait that a module or block declares or imports. Another item of its name may yet hide it. */
export interface TraitCandidate {
  readonly trait: Declared<'trait'>;
  /** `_` for an anonymous import. */
  readonly name: string;
  readonly when: Condition;
  readonly provenance: Provenance;
  readonly isFromGlob: boolean;
}

export interface ScopeTraits {
  readonly traits: readonly TraitCandidate[];
  /** Why there may be more. Only `exact` looks for these. */
  readonly doubts: readonly Doubt[];
}

/** One step along a chain of globs. */
interface GlobRoute {
  readonly when: Condition;
  /** The innermost module that holds all the importers so far, or undefined from another crate. */
  readonly viewer: ItemScope | undefined;
  readonly provenance: Provenance;
}

/** What one scope declares and imports, with its globs not yet followed. */
interface DirectTraits {
  readonly traits: readonly (TraitCandidate & Pick<NameBinding, 'privateTo'>)[];
  readonly doubts: readonly (Doubt & Pick<NameBinding, 'privateTo'>)[];
  readonly globs: readonly (NameBinding & { readonly target: ItemScope })[];
}

const queries = <T>(): Record<Precision, Record<View, Query<ItemScope, T>>> => ({
  approximate: { own: new Query(), dependent: new Query() },
  exact: { own: new Query(), dependent: new Query() },
});
const DIRECT_TRAITS = queries<DirectTraits>();
const SCOPE_TRAITS = queries<ScopeTraits>();
const WITHOUT_PRELUDE = new Query<ItemContext, Condition>();
const PRELUDE_TRAITS = new Query<Crate, readonly TraitCandidate[]>();

/** The traits that one module or block brings: to its own code, or to a glob in a dependent crate. */
export function traitsOfScope(scope: ItemScope, view: View, precision: Precision): ScopeTraits {
  return scope.crate.caches.get(SCOPE_TRAITS[precision][view], scope, () => followGlobs(scope, view, precision));
}

export function preludeTraits(crate: Crate): readonly TraitCandidate[] {
  return crate.caches.get(PRELUDE_TRAITS, crate, () =>
    preludeModules(crate).flatMap(({ target, when }) =>
      (target.kind === 'scope' ? traitsOfScope(target, 'dependent', 'approximate').traits : []).map((candidate) => ({
        ...candidate,
        when: and(candidate.when, when),
        isFromGlob: false,
      })),
    ),
  );
}

/** The builds in which `no_implicit_prelude` stands on or in a module around the item. */
export function withoutPrelude({ scope: { crate }, context }: Declared): Condition {
  return crate.caches.get(WITHOUT_PRELUDE, context, () => findWithoutPrelude(crate, context));
}

function findWithoutPrelude(crate: Crate, context: ItemContext): Condition {
  const { sources, grammar } = crate.analysis;
  const files = crate.target?.package.files;
  const written = context.files.flatMap((path) => {
    const file = files && sources.read(files, path, undefined);
    return file?.kind === 'parsed' ? file.itemTree.attributes : [];
  });
  for (let owner = context.owner; owner; owner = owner.context.owner) {
    if (owner.kind !== 'module') continue;
    const { attributes, body } = owner.item;
    written.push(...attributes, ...(body ? itemTreeOfGroup(grammar, body).attributes : []));
  }
  return whenAttribute(activate(written, crate, ALWAYS).attributes, 'no_implicit_prelude');
}

/** Whether, in this build, no other item takes the name that a glob would give the trait. */
export function survivesIn(
  scope: ItemScope,
  { trait, name, isFromGlob }: TraitCandidate,
  build: Build,
): boolean | 'unsure' {
  if (!isFromGlob || name === '_') return true;
  const declared = declaredIn(scope, name, 'type').found.find(({ when }) => build.holds(when));
  if (declared) return declared.target.kind === 'unknown' ? 'unsure' : declared.target === trait;
  const rivals = [scope, ...directTraits(scope, 'own', 'approximate').globs.map(({ target }) => target)].flatMap(
    (module) => lookupIn(module, name, 'type').found.filter(({ privateTo }) => isVisible(privateTo, scope)),
  );
  const namesakes = traitsOfScope(scope, 'own', 'approximate').traits.filter((other) => other.name === name);
  const meanings = [...rivals, ...namesakes.map((other) => ({ target: other.trait, when: other.when }))];
  const mayBeHidden = lookupIn(scope, name, 'type').hidden.some(({ when }) => build.holds(when));
  // Of two globs that disagree, rustc keeps one for its methods, by an order that we do not follow.
  if (mayBeHidden || meanings.some(({ target, when }) => target !== trait && build.allows(when))) return 'unsure';
  return rivals.some(({ when }) => build.holds(when));
}

function followGlobs(origin: ItemScope, view: View, precision: Precision): ScopeTraits {
  const viewer = view === 'own' ? origin : undefined;
  const found = { traits: [] as TraitCandidate[], doubts: [] as Doubt[] };
  const add = ({ traits, doubts }: ScopeTraits, route: GlobRoute, isFromGlob: boolean): void => {
    for (const { trait, name, when, provenance } of traits) {
      found.traits.push({
        trait,
        name,
        when: and(when, route.when),
        provenance: join(route.provenance, provenance),
        isFromGlob,
      });
    }
    for (const { when, reason } of doubts) found.doubts.push({ when: and(when, route.when), reason });
  };
  const visited = new Map<string, Condition>();
  const waiting = [{ scope: origin, route: { when: ALWAYS, viewer, provenance: undefined } as GlobRoute }];
  for (const { scope, route } of waiting) {
    const key = `${scope.id} ${route.viewer?.id ?? ''}`;
    const seen = visited.get(key) ?? NEVER;
    if (without(route.when, seen) === NEVER) continue;
    visited.set(key, or(seen, route.when));
    if (scope.crate !== origin.crate) {
      add(traitsOfScope(scope, 'dependent', precision), route, true);
      continue;
    }
    const { traits, doubts, globs } = directTraits(scope, view, precision);
    const passes = ({ privateTo }: Pick<NameBinding, 'privateTo'>): boolean => isVisible(privateTo, route.viewer);
    add({ traits: traits.filter(passes), doubts: doubts.filter(passes) }, route, scope !== origin);
    let shared = route.viewer;
    while (shared && !shared.contains(scope)) shared = shared.parent;
    for (const { target, when, provenance } of globs.filter(passes)) {
      const next = { when: and(route.when, when), viewer: shared, provenance: join(route.provenance, provenance) };
      if (target !== origin) waiting.push({ scope: target, route: next });
    }
  }
  return found;
}

function directTraits(scope: ItemScope, view: View, precision: Precision): DirectTraits {
  return scope.crate.caches.get(DIRECT_TRAITS[precision][view], scope, () => {
    scope.expand();
    const direct = { traits: [], doubts: [], globs: [] } as {
      [Key in keyof DirectTraits]: DirectTraits[Key][number][];
    };
    const add = (name: string, { target, when, provenance, privateTo }: NameBinding): void => {
      if (target.kind === 'trait')
        direct.traits.push({ trait: target, name, when, provenance, privateTo, isFromGlob: false });
      else if (target.kind === 'scope' && name === '*') direct.globs.push({ target, when, provenance, privateTo });
      else if (target.kind === 'unknown' && precision === 'exact' && (name === '*' || mayBeTrait(target))) {
        direct.doubts.push({ when, privateTo, reason: target.reason });
      }
    };
    for (const [name, bindings] of scope.names.type) for (const binding of bindings) add(name, binding);
    for (const [name, entries] of scope.imports) {
      for (const entry of entries) {
        if (view === 'dependent' && entry.declared.item.visibility !== 'public') continue;
        if (precision === 'approximate' && !isLikely(entry, view)) continue;
        const bindings = narrowed(resolveImport(entry, 'type'), entry.declared.when);
        const privateTo = privacyOf(entry.declared.item.visibility, scope);
        const own = { span: spanOf(entry.import.token), rest: undefined };
        for (const binding of bindings) {
          add(name, name === '*' && !scope.crate.isStd ? { ...binding, privateTo, provenance: own } : binding);
        }
      }
    }
    if (precision === 'exact')
      direct.doubts.push(...unreadCodeIn(scope).map((doubt) => ({ ...doubt, privateTo: undefined })));
    return direct;
  });
}

/**
 * A crate's root is no trait. The data lacks std's functions and constants, so a name that it lacks is one of those,
 * unless it is written as std writes its traits and may come from a newer release.
 */
function mayBeTrait(target: Unknown): boolean {
  if (target.package) return target.path.length > 0;
  return !target.isFromStd || /^[A-Z].*[a-z]/.test(nameOf(target));
}

/** Macros that were not expanded, and that may write a trait or an import. */
function unreadCodeIn({ unexpandedMacros }: ItemScope): Doubt[] {
  return unexpandedMacros.filter(({ declares }) => declares === 'any');
}

function isLikely({ import: { name, path }, declared: { scope } }: ImportEntry, view: View): boolean {
  const { crate } = scope;
  if (!crate.target) return true;
  if (name !== '*') return isLikelyTrait(crate, view, path.segments.at(-1)?.name ?? '');
  const extern = externsOf(crate.target).find((candidate) => candidate.name === path.segments[0]?.name);
  return !extern || traitNameIndexOf(crate).packages.has(extern.packageName);
}
