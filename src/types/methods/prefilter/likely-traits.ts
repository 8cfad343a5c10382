import { cached } from '../../../base/collections.js';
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
import { blockScopesOf, type Function } from '../body.js';
import { scopesAround, traitsOfScope } from '../traits-in-scope.js';
import { boundPaths, isLikelyTrait } from '../trait-name-index.js';

type Trait = Declared<'trait'>;

/** A set of traits. Equal sets that grew alike are one object, so that thousands of scopes share what is worked out. */
export class TraitSet {
  private readonly wider = new WeakMap<Trait, TraitSet>();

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

/** The traits that a function's calls may reach. It errs on both sides, so it only chooses which bodies to read. */
export interface TraitsInScope {
  /** Without the prelude. */
  readonly inScope: TraitSet;
  /** With their supertraits. */
  readonly bounds: TraitSet;
}

export const NO_TRAITS = new TraitSet();
const families = new WeakMap<Trait, readonly Trait[]>();
const pools = new WeakMap<ItemScope | Declared, TraitsInScope>();
const boundsByPath = new WeakMap<ItemScope, Map<string, readonly Trait[]>>();

function traitsAt(scope: ItemScope, path: Path): Trait[] {
  return resolvePath(scope, path, 'type').flatMap(({ target }) => (target.kind === 'trait' ? target : []));
}

/** The trait and all its supertraits. */
export function familyOf(trait: Trait): readonly Trait[] {
  return cached(families, trait, () => {
    const family = new Set([trait]);
    for (const member of family) {
      for (const path of supertraitPaths(member)) for (const above of traitsAt(member.scope, path)) family.add(above);
    }
    return [...family];
  });
}

function withBounds(set: TraitSet, scope: ItemScope, paths: readonly Path[]): TraitSet {
  return paths.reduce((wider, path) => {
    if (!isLikelyTrait(scope.crate, 'own', path.segments.at(-1)?.name ?? '')) return wider;
    const known = cached(boundsByPath, scope, () => new Map<string, readonly Trait[]>());
    const text = path.segments.map(({ name }) => name).join('::');
    return wider.with(cached(known, text, () => traitsAt(scope, path).flatMap(familyOf)));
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
  return set.with(scopes.flatMap((scope) => traitsOfScope(scope, 'own', 'likely').traits.map(({ trait }) => trait)));
}

function poolOfScope(scope: ItemScope): TraitsInScope {
  return cached(pools, scope, () => ({
    inScope: withScopes(NO_TRAITS, scopesAround(scope).reverse()),
    bounds: NO_TRAITS,
  }));
}

function poolOfOwner(owner: Declared<'impl' | 'trait'>): TraitsInScope {
  return cached(pools, owner, () => {
    const { scope, item } = owner;
    const headers = owner.kind === 'impl' && owner.item.trait ? lowerImpl(owner) : NONE;
    const own = NO_TRAITS.with(owner.kind === 'trait' ? familyOf(owner) : NONE);
    return {
      inScope: poolOfScope(scope).inScope.with(headers.flatMap(({ trait }) => (trait?.kind === 'trait' ? trait : []))),
      bounds: withBounds(own, scope, boundPaths(item.generics)),
    };
  });
}

export function traitsInScopeOf(fn: Function): TraitsInScope {
  const { scope, item } = fn;
  const owner = parentOf(fn);
  const { inScope, bounds } = owner ? poolOfOwner(owner) : poolOfScope(scope);
  return {
    inScope: item.body && mayBringTraits(item.body) ? withScopes(inScope, blockScopesOf(fn)) : inScope,
    bounds: withBounds(bounds, scope, mayBeBounds(item.signature)),
  };
}
