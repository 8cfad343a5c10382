// A quick estimate of the traits that a function's calls may reach, through its scope and through its bounds. It is
// made without parsing the signature or the body, and only chooses which calls get a real lookup.
import { Query } from '../../../base/caches.js';
import { cached } from '../../../base/collections.js';
import type { Analysis } from '../../../resolve/analysis.js';
import type { Crate } from '../../../resolve/def-map/crate.js';
import type { ItemScope } from '../../../resolve/def-map/item-scope.js';
import type { Declared } from '../../../resolve/def-map/model.js';
import { resolvePath } from '../../../resolve/paths/paths.js';
import { mayBringTraits } from '../../../syntax/body/call-search.js';
import { NONE, readSimplePath } from '../../../syntax/item-tree/attributes.js';
import type { Path } from '../../../syntax/item-tree/item-tree.js';
import { is, type Token } from '../../../syntax/lexer/tokens.js';
import { parentOf } from '../../ir/generics.js';
import { lowerImpl } from '../../lower/impls.js';
import { supertraitPaths } from '../../lower/projections.js';
import { blockScopesOf, codeOf, scopesAround, type BodyOwner } from '../../body/body.js';
import { boundPaths, isLikelyTrait } from '../trait-name-index.js';
import { traitsOfScope } from '../traits-in-scope.js';

type Trait = Declared<'trait'>;

/** A set of traits. Equal sets that grew alike are one object, so that thousands of scopes share what is worked out. */
export class TraitSet {
  private readonly wider = new Map<Trait, TraitSet>();

  constructor(
    readonly last?: Trait,
    readonly earlier?: TraitSet,
  ) {}

  with(traits: Iterable<Trait>): TraitSet {
    let members: Set<Trait> | undefined;
    return [...traits].reduce<TraitSet>((set, trait) => {
      const wider = cached(set.wider, trait, () =>
        (members ??= new Set(set.all())).has(trait) ? set : new TraitSet(trait, set),
      );
      members?.add(trait);
      return wider;
    }, this);
  }

  all(): Trait[] {
    const all = this.last ? [this.last] : [];
    for (let set = this.earlier; set?.last; set = set.earlier) all.push(set.last);
    return all.reverse();
  }
}

export interface LikelyTraits {
  /** Without the prelude. */
  readonly inScope: TraitSet;
  /** With their supertraits. */
  readonly bounds: TraitSet;
}

const NO_TRAITS = new Query<Analysis, TraitSet>();
const WITH_SUPERTRAITS = new Query<Trait, readonly Trait[]>();
const LIKELY_TRAITS = new Query<ItemScope | Declared, LikelyTraits>();
const BOUNDS_BY_PATH = new Query<ItemScope, Map<string, readonly Trait[]>>();

/** The empty set, from which all the others of the analysis grow. */
export function noTraits({ analysis }: Crate): TraitSet {
  return analysis.caches.get(NO_TRAITS, analysis, () => new TraitSet());
}

function traitsAt(scope: ItemScope, path: Path): Trait[] {
  return resolvePath(scope, path, 'type').flatMap(({ target }) => (target.kind === 'trait' ? target : []));
}

/** The trait and all its supertraits. */
export function withSupertraits(trait: Trait): readonly Trait[] {
  return trait.scope.crate.caches.get(WITH_SUPERTRAITS, trait, () => {
    const traits = new Set([trait]);
    for (const member of traits) {
      for (const path of supertraitPaths(member)) for (const above of traitsAt(member.scope, path)) traits.add(above);
    }
    return [...traits];
  });
}

function withBounds(set: TraitSet, scope: ItemScope, paths: readonly Path[]): TraitSet {
  return paths.reduce((wider, path) => {
    if (!isLikelyTrait(scope.crate, 'own', path.segments.at(-1)?.name ?? '')) return wider;
    const known = scope.crate.caches.get(BOUNDS_BY_PATH, scope, () => new Map<string, readonly Trait[]>());
    const text = path.segments.map(({ name }) => name).join('::');
    return wider.with(cached(known, text, () => traitsAt(scope, path).flatMap(withSupertraits)));
  }, set);
}

/** The paths that follow `:`, `+`, `impl` or `dyn`: every bound, without parsing the signature. */
function mayBeBounds(tokens: readonly Token[], paths: Path[] = [], isParameters = false): Path[] {
  for (let at = 0; at < tokens.length; at++) {
    const { kind, text, children } = tokens[at] as Token;
    if (children) mayBeBounds(children, paths, kind === 'group');
    else if (text === '+' || text === 'impl' || text === 'dyn' || (text === ':' && !isParameters)) {
      const next = tokens[at + 1];
      if (next?.kind === 'fragment') paths.push(readSimplePath(next.children ?? NONE, 0).path);
      else if (next?.kind === 'word' || is(next, '::')) paths.push(readSimplePath(tokens, at + 1).path);
    }
  }
  return paths;
}

function withScopes(set: TraitSet, scopes: readonly ItemScope[]): TraitSet {
  return set.with(
    scopes.flatMap((scope) => traitsOfScope(scope, 'own', 'approximate').traits.map(({ trait }) => trait)),
  );
}

function likelyInScope(scope: ItemScope): LikelyTraits {
  return scope.crate.caches.get(LIKELY_TRAITS, scope, () => ({
    inScope: withScopes(noTraits(scope.crate), scopesAround(scope).reverse()),
    bounds: noTraits(scope.crate),
  }));
}

function likelyInOwner(owner: Declared<'impl' | 'trait'>): LikelyTraits {
  return owner.scope.crate.caches.get(LIKELY_TRAITS, owner, () => {
    const { scope, item } = owner;
    const headers = owner.kind === 'impl' && owner.item.trait ? lowerImpl(owner) : NONE;
    const own = noTraits(scope.crate).with(owner.kind === 'trait' ? withSupertraits(owner) : NONE);
    return {
      inScope: likelyInScope(scope).inScope.with(
        headers.flatMap(({ trait }) => (trait?.kind === 'trait' ? trait : [])),
      ),
      bounds: withBounds(own, scope, boundPaths(item.generics)),
    };
  });
}

export function likelyTraitsOf(fn: BodyOwner): LikelyTraits {
  const { scope, item } = fn;
  const owner = parentOf(fn);
  const code = codeOf(fn);
  const { inScope, bounds } = owner ? likelyInOwner(owner) : likelyInScope(scope);
  return {
    inScope: code && mayBringTraits(code) ? withScopes(inScope, blockScopesOf(fn)) : inScope,
    bounds: item.kind === 'function' ? withBounds(bounds, scope, mayBeBounds(item.signature)) : bounds,
  };
}
