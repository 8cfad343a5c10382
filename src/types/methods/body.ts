import { and, type Condition } from '../../cfg/condition.js';
import { activate } from '../../resolve/attributes/active-attributes.js';
import { bodyScopes } from '../../resolve/collect/bodies.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import type { Scope } from '../../resolve/def-map/item-scope.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import type { Call } from '../../syntax/body/calls.js';
import { signatureOf, type Signature } from '../../syntax/item-tree/signature.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import { solverInside } from '../solve/body-solver.js';
import { environmentOf, paramsOf, type Environment } from '../ir/generics.js';
import { implementsGoal } from '../ir/ty.js';
import { lowerGenerics } from '../lower/bounds.js';
import { siteIn } from '../lower/context.js';
import type { Solver } from '../solve/solver.js';
import type { Reading } from '../lower/conditional.js';

export type Function = Declared<'function'>;

/** A function as seen from inside, in one build. */
export interface Body {
  readonly fn: Function;
  readonly signature: Signature;
  readonly environment: Environment;
  readonly solver: Solver;
}

export function functionsWithBodies(crate: Crate): Function[] {
  return contentsOf(crate, 'own').functions.filter(({ item }) => item.body);
}

/** Undefined if the signature cannot be read. */
export function openBody(fn: Function, reading: Reading): Body | undefined {
  const { crate } = fn.scope;
  const signature = signatureOf(crate.program.grammar, fn.item);
  if (!signature) return undefined;
  const environment = environmentOf(fn, signature.generics);
  const { owner } = environment;
  const bounds = lowerGenerics(siteIn(reading, environment), signature.generics);
  if (owner?.kind === 'trait') bounds.push(implementsGoal(owner, paramsOf(owner)));
  const solver = solverInside(crate, reading, owner?.kind === 'adt' ? undefined : owner, bounds);
  return { fn, signature, environment, solver };
}

/** Every block of the body that has items or leads to one that has. */
export function blockScopesOf(fn: Function): Scope[] {
  const scopes = [...bodyScopes(fn)];
  for (const scope of scopes) {
    scope.expand();
    scopes.push(...scope.children.filter(({ isBlock }) => isBlock));
  }
  return scopes;
}

/** The functions declared directly in the body. */
export function innerFunctionsOf(fn: Function): Function[] {
  return blockScopesOf(fn).flatMap(({ items }) => items.filter((item) => item.kind === 'function'));
}

/** The scope of code that stands inside these blocks. */
export function scopeInside(fn: Function, blocks: readonly Token[]): Scope {
  return blockScopesOf(fn).findLast(({ group }) => !!group && blocks.includes(group)) ?? fn.scope;
}

/** The builds that compile the call. */
export function whenCompiled(fn: Function, { attributes, blocks }: Call): Condition {
  return and(activate(attributes, fn.scope.crate, fn.when).when, scopeInside(fn, blocks).when);
}
