// A function or a constant seen from inside: its generics held fixed, its bounds assumed (rustc's `ParamEnv`), and the scopes of its
// blocks.
import { bodyScopes } from '../../resolve/collect/bodies.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { membersOf } from '../../resolve/collect/members.js';
import { NONE } from '../../syntax/item-tree/attributes.js';
import { signatureOf, type Signature } from '../../syntax/item-tree/signature.js';
import { tokenAt, type Token } from '../../syntax/lexer/tokens.js';
import { resolverOf, paramsOf, type Resolver } from '../ir/generics.js';
import { implementsGoal } from '../ir/ty.js';
import { lowerGenerics } from '../lower/bounds.js';
import type { CfgContext } from '../lower/conditional.js';
import { loweringContext } from '../lower/context.js';
import { solverInside } from '../solve/body-solver.js';
import type { Solver } from '../solve/solver.js';

export type BodyOwner = Declared<'function' | 'constant'>;

const NO_SIGNATURE: Signature = { generics: { params: NONE, predicates: NONE }, types: new Map() };

/** A function as seen from inside, in one build. */
export interface Body {
  readonly fn: BodyOwner;
  readonly signature: Signature;
  readonly resolver: Resolver;
  readonly solver: Solver;
}

/** A function's braces, or a constant's value as one token. */
export function codeOf({ item }: BodyOwner): Token | undefined {
  if (item.kind === 'function') return item.body;
  const [first] = item.value;
  return first && tokenAt(first, 'fragment', 'expr', item.value);
}

/** The functions and constants that have code. Those in a block that holds no impl are left to `innerOwnersOf`. */
export function bodyOwnersOf(crate: Crate): BodyOwner[] {
  const { functions, scopes, writtenImpls, traits } = contentsOf(crate, 'own');
  const members = [...writtenImpls, ...traits].flatMap((owner) => membersOf(owner).all);
  const constants = [...scopes.flatMap(({ items }) => items), ...members].filter((item) => item.kind === 'constant');
  return [...functions, ...constants].filter((owner) => codeOf(owner) && !owner.context.run?.isAbandoned);
}

/** Undefined if the signature cannot be read. */
export function openBody(fn: BodyOwner, cfg: CfgContext): Body | undefined {
  const { crate } = fn.scope;
  const signature = fn.kind === 'function' ? signatureOf(crate.analysis.grammar, fn.item) : NO_SIGNATURE;
  if (!signature) return undefined;
  const resolver = resolverOf(fn, signature.generics);
  const { owner } = resolver;
  const bounds = lowerGenerics(loweringContext(cfg, resolver), signature.generics);
  if (owner?.kind === 'trait') bounds.push(implementsGoal(owner, paramsOf(owner)));
  const solver = solverInside(crate, cfg, owner?.kind === 'adt' ? undefined : owner, bounds);
  return { fn, signature, resolver, solver };
}

/** Every block of the body that has items or leads to one that has. */
export function blockScopesOf(owner: Declared<'function' | 'constant' | 'adt'>): ItemScope[] {
  const scopes = [...bodyScopes(owner)];
  for (const scope of scopes) {
    scope.expand();
    scopes.push(...scope.children.filter(({ isBlock }) => isBlock));
  }
  return scopes;
}

/** The functions and constants declared directly in the body. */
export function innerOwnersOf(owner: BodyOwner): BodyOwner[] {
  const items = blockScopesOf(owner).flatMap((scope) => scope.items);
  return items.filter((item) => item.kind === 'function' || item.kind === 'constant');
}

/** The scope and the blocks around it, up to its module. */
export function scopesAround(scope: ItemScope): ItemScope[] {
  return scope.isBlock && scope.parent ? [scope, ...scopesAround(scope.parent)] : [scope];
}
