import { cached, groupBy } from '../../base/collections.js';
import type { Crate } from '../../resolve/crate.js';
import type { Declared } from '../../resolve/model.js';
import { resolvePath } from '../../resolve/paths.js';
import type { Scope } from '../../resolve/scope.js';
import { NONE, readSimplePath } from '../../syntax/attributes.js';
import { mayBringTraits, mayUseAny, mayUsePaths } from '../../syntax/mentions.js';
import type { Path } from '../../syntax/outline.js';
import { is, type Token } from '../../syntax/tokens.js';
import { parentOf } from '../../traits/generics.js';
import { indexOf } from '../../traits/impl-index.js';
import { headOf, selfOf } from '../../traits/ir.js';
import { supertraitPaths } from '../../traits/lower-projection.js';
import { blockScopesOf, type Function } from './body.js';
import { boundPaths, isLikelyTrait, nearbyOf, type Twin } from './nearby.js';
import { preludeTraits, scopesAround, traitsOfScope } from './scope-traits.js';
import { methodsOf, ownTable } from './table.js';

type Trait = Declared<'trait'>;

/** The traits that a function's calls may reach. It errs on both sides, so it only chooses which bodies to read. */
export interface Pool {
  readonly inScope: readonly Trait[];
  /** With their supertraits. */
  readonly bounds: readonly Trait[];
}

/** Names to look for, and a quick test of a body for them. */
export interface Search {
  readonly names: ReadonlySet<string>;
  mayMatch(body: Token): boolean;
}

const families = new WeakMap<Trait, readonly Trait[]>();
const ownPools = new WeakMap<Scope | Declared, Pool>();

function traitsAt(scope: Scope, path: Path): Trait[] {
  return resolvePath(scope, path, 'type').flatMap(({ target }) => (target.kind === 'trait' ? target : []));
}

/** The trait and all its supertraits. */
function familyOf(trait: Trait): readonly Trait[] {
  return cached(families, trait, () => {
    const family = new Set([trait]);
    for (const member of family) {
      for (const path of supertraitPaths(member)) for (const above of traitsAt(member.scope, path)) family.add(above);
    }
    return [...family];
  });
}

function boundsAmong(scope: Scope, paths: readonly Path[]): Trait[] {
  const likely = paths.filter(({ segments }) => isLikelyTrait(scope.crate, 'own', segments.at(-1)?.name ?? ''));
  return likely.flatMap((path) => traitsAt(scope, path)).flatMap(familyOf);
}

function likelyTraitPaths(crate: Crate, tokens: readonly Token[], paths: Path[] = []): Path[] {
  for (let at = 0; at < tokens.length; at++) {
    const { kind, text, children } = tokens[at] as Token;
    if (children) likelyTraitPaths(crate, children, paths);
    if (kind !== 'word' || !isLikelyTrait(crate, 'own', text)) continue;
    let start = at;
    while (is(tokens[start - 1], '::') && tokens[start - 2]?.kind === 'word') start -= 2;
    paths.push(readSimplePath(tokens.slice(start, at + 1), 0).path);
  }
  return paths;
}

function extended(pool: Pool, inScope: readonly Trait[], bounds: readonly Trait[]): Pool {
  const union = (old: readonly Trait[], more: readonly Trait[]): readonly Trait[] =>
    more.every((trait) => old.includes(trait)) ? old : [...new Set([...old, ...more])];
  const wider = { inScope: union(pool.inScope, inScope), bounds: union(pool.bounds, bounds) };
  return wider.inScope === pool.inScope && wider.bounds === pool.bounds ? pool : wider;
}

function broughtBy(scopes: readonly Scope[]): Trait[] {
  return scopes.flatMap((scope) => traitsOfScope(scope, 'own', 'likely').traits.map(({ trait }) => trait));
}

function poolOfScope(scope: Scope): Pool {
  return cached(ownPools, scope, () => extended({ inScope: NONE, bounds: NONE }, broughtBy(scopesAround(scope)), NONE));
}

function poolOfOwner(owner: Declared<'impl' | 'trait'>): Pool {
  return cached(ownPools, owner, () => {
    const { scope, item } = owner;
    const implemented = item.kind === 'impl' && item.trait ? traitsAt(scope, item.trait) : NONE;
    const bounds = [
      ...(owner.kind === 'trait' ? familyOf(owner) : NONE),
      ...boundsAmong(scope, boundPaths(item.generics)),
    ];
    return extended(poolOfScope(scope), implemented, bounds);
  });
}

/** Without the prelude. Most functions share the very object with their neighbours. */
export function poolOf(fn: Function): Pool {
  const { scope, item } = fn;
  const owner = parentOf(fn);
  return extended(
    owner ? poolOfOwner(owner) : poolOfScope(scope),
    item.body && mayBringTraits(item.body) ? broughtBy(blockScopesOf(fn)) : NONE,
    boundsAmong(scope, likelyTraitPaths(scope.crate, item.signature)),
  );
}

export function searchFor(names: Iterable<string>): Search {
  const set = new Set(names);
  return { names: set, mayMatch: mayUseAny(set) };
}

const repeats = new WeakMap<readonly Trait[], readonly string[]>();

/** The names that two of the traits declare. */
function repeatedIn(traits: readonly Trait[]): readonly string[] {
  return cached(repeats, traits, () => {
    const seen = new Set<string>();
    const names = traits.length < 2 ? NONE : traits.flatMap((trait) => [...methodsOf(trait).keys()]);
    return names.filter((name) => seen.size === seen.add(name).size);
  });
}

/** The names that can have two candidates in the functions of one crate. */
export class ContestedNames {
  private readonly prelude: ReadonlySet<Trait>;
  private readonly preludeNames: ReadonlySet<string>;
  private readonly everywhere: readonly string[];
  private readonly twins: Search;
  private readonly amongScope = new WeakMap<readonly Trait[], readonly string[]>();
  private readonly searches = new WeakMap<Pool, Search>();

  constructor(private readonly crate: Crate) {
    this.prelude = new Set(preludeTraits(crate).map(({ trait }) => trait));
    this.preludeNames = new Set([...this.prelude].flatMap((trait) => [...methodsOf(trait).keys()]));
    this.everywhere = [...inherentOnDyn(crate), ...this.withinPrelude()];
    const twins = [...nearbyOf(crate).twins, ...ownTwins(crate)];
    this.twins = { names: new Set(twins.map(({ name }) => name)), mayMatch: mayUsePaths(twins) };
  }

  /** Empty if the body uses none of them. */
  usedIn(fn: Function): ReadonlySet<string> {
    const { body } = fn.item;
    const pool = poolOf(fn);
    const search = cached(this.searches, pool, () =>
      searchFor([...this.everywhere, ...this.inScope(pool.inScope), ...repeatedIn(pool.bounds)]),
    );
    return new Set([search, this.twins].flatMap(({ names, mayMatch }) => (body && mayMatch(body) ? [...names] : [])));
  }

  /** Those of one scope's traits, and of the `dyn` types that they make. */
  private inScope(traits: readonly Trait[]): readonly string[] {
    return cached(this.amongScope, traits, () => {
      const others = traits.filter((trait) => !this.prelude.has(trait));
      const withPrelude = others.flatMap((trait) =>
        [...methodsOf(trait).keys()].filter((name) => this.preludeNames.has(name)),
      );
      const inFamilies = others.flatMap((trait) =>
        trait.scope.crate.isInRepository ? repeatedIn(familyOf(trait)) : NONE,
      );
      return [...repeatedIn(others), ...withPrelude, ...inFamilies];
    });
  }

  /** `max` is called everywhere, but it takes a type that is both `Ord` and an `Iterator` to contest it. */
  private withinPrelude(): string[] {
    return [...this.preludeNames].filter((name) => {
      const suppliers = (ownTable(this.crate).get(name) ?? NONE).filter(
        ({ trait }) => trait.kind === 'trait' && this.prelude.has(trait),
      );
      const heads =
        suppliers.length < 2
          ? NONE
          : suppliers.flatMap(({ impls }) => [...new Set(impls.map((impl) => headOf(selfOf(impl))?.key))]);
      return new Set(heads).size < heads.length;
    });
  }
}

/** An inherent method of `dyn Trait` ties with the trait's own. */
function inherentOnDyn(crate: Crate): string[] {
  return indexOf(crate, 'own')
    .of(undefined)
    .all.flatMap((impl) => {
      const head = headOf(selfOf(impl));
      const family = head?.kind === 'dyn' && head.main ? familyOf(head.main) : NONE;
      return family.flatMap((trait) =>
        [...methodsOf(impl.declared).keys()].filter((name) => methodsOf(trait).has(name)),
      );
    });
}

function ownTwins(crate: Crate): Twin[] {
  const members = indexOf(crate, 'own')
    .of(undefined)
    .all.flatMap((impl) => {
      const head = headOf(selfOf(impl));
      const isGeneric = head?.kind === 'adt' && head.adt.item.generics.params.length > 0;
      return isGeneric ? [...methodsOf(impl.declared).keys()].map((name) => ({ type: head.adt.item.name, name })) : [];
    });
  return [...groupBy(members, ({ type, name }) => `${type} ${name}`).values()].flatMap((same) => same[1] ?? []);
}
