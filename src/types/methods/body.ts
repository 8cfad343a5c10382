// A function seen from inside: its generics held fixed, its bounds assumed (rustc's `ParamEnv`), and the scopes of its
// blocks.
import { and, type Condition } from '../../cfg/condition.js';
import { activate } from '../../resolve/attributes/active-attributes.js';
import { bodyScopes } from '../../resolve/collect/bodies.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import type { Declared } from '../../resolve/def-map/model.js';
import type { Call } from '../../syntax/body/calls.js';
import { signatureOf, type Signature } from '../../syntax/item-tree/signature.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import { resolverOf, paramsOf, type Resolver } from '../ir/generics.js';
import { implementsGoal } from '../ir/ty.js';
import { lowerGenerics } from '../lower/bounds.js';
import type { CfgContext } from '../lower/conditional.js';
import { loweringContext } from '../lower/context.js';
import { solverInside } from '../solve/body-solver.js';
import type { Solver } from '../solve/solver.js';

export type FnDef = Declared<'function'>;

/** A function as seen from inside, in one build. */
export interface Body {
  readonly fn: FnDef;
  readonly signature: Signature;
  readonly resolver: Resolver;
  readonly solver: Solver;
}

export function functionsWithBodies(crate: Crate): FnDef[] {
  return contentsOf(crate, 'own').functions.filter(({ item }) => item.body);
}

/** Undefined if the signature cannot be read. */
export function openBody(fn: FnDef, cfg: CfgContext): Body | undefined {
  const { crate } = fn.scope;
  const signature = signatureOf(crate.analysis.grammar, fn.item);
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

/** The functions declared directly in the body. */
export function innerFunctionsOf(fn: FnDef): FnDef[] {
  return blockScopesOf(fn).flatMap(({ items }) => items.filter((item) => item.kind === 'function'));
}

/** The scope of code that stands inside these blocks. */
export function scopeInside(fn: FnDef, blocks: readonly Token[]): ItemScope {
  return blockScopesOf(fn).findLast(({ group }) => !!group && blocks.includes(group)) ?? fn.scope;
}

/** The builds that compile the call. */
export function whenCompiled(fn: FnDef, { attributes, blocks }: Call): Condition {
  return and(activate(attributes, fn.scope.crate, fn.when).when, scopeInside(fn, blocks).when);
}
