import type { Crate } from '../resolve/crate.js';
import type { Unseen } from '../resolve/model.js';
import type { Impl } from './impl.js';
import { indexOf, stdImplsMatching } from './impl-index.js';
import { headOf, type Trait, type Ty } from './ir.js';
import { homeOf, inputsOf, peel } from './locality.js';

export interface Upstream {
  readonly impls: readonly Impl[];
  /** A crate that cannot be read may have more. */
  readonly unseen: Unseen | undefined;
}

/**
 * The impls outside `crate` that might apply to `args`. By the orphan rules, only the trait's crate and those of the
 * inputs before the first local one can have any, so no other is read.
 */
export function upstreamImpls(crate: Crate, trait: Trait, args: readonly Ty[]): Upstream {
  if (trait.kind === 'trait' && trait.scope.crate === crate) return { impls: [], unseen: undefined };
  let unseen = trait.kind === 'unseen' ? trait : undefined;
  const homes = new Set(trait.kind === 'trait' ? [trait.scope.crate] : []);
  for (const input of inputsOf(args)) {
    const head = headOf(peel(input));
    const home = head && homeOf(head);
    if (home === crate) break;
    if (home) homes.add(home);
    else if (head?.kind === 'unseen') unseen ??= head.source;
  }
  const impls = stdImplsMatching(crate.program, trait, args);
  for (const home of homes) {
    if (home.isStd) continue;
    for (const impl of indexOf(home, 'dependent').of(trait).matching(args, 'possible')) impls.push(impl);
  }
  return { impls, unseen };
}

/** The same with the crate's own. */
export function visibleImpls(crate: Crate, trait: Trait, args: readonly Ty[]): Upstream {
  const { impls, unseen } = upstreamImpls(crate, trait, args);
  return { impls: [...indexOf(crate, 'own').of(trait).matching(args, 'possible'), ...impls], unseen };
}
