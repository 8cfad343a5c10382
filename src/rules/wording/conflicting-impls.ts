import { showTrait, showType } from '../../traits/display.js';
import type { Impl, TraitImpl } from '../../traits/impl.js';
import { selfOf, type DynHead } from '../../traits/ir.js';
import type { Overlap } from '../../traits/overlap.js';
import type { Explanation, Mark } from '../fault.js';

export interface Conflict {
  readonly later: TraitImpl;
  /** It may be in another crate. */
  readonly earlier: Impl;
  readonly overlap: Overlap;
}

export function explainOverlap({ later, overlap }: Conflict, _focus: Mark | undefined): Explanation {
  const subject = `\`${showTrait({ trait: later.trait, args: overlap.args })}\` for \`${showType(selfOf(overlap))}\``;
  return {
    message: `conflicting implementations of ${subject}`,
    title: `this impl conflicts with another impl of ${subject}`,
    notes: [],
    help: [],
  };
}

export function explainDynOwnTrait(impl: TraitImpl, _head: DynHead, _focus: Mark | undefined): Explanation {
  const message = `\`${showType(selfOf(impl))}\` already implements \`${showTrait(impl)}\``;
  return { message, title: message, notes: [], help: [] };
}

export function explainCopyWithDrop(copy: TraitImpl, _drop: TraitImpl, _focus: Mark | undefined): Explanation {
  const message = `\`${showType(selfOf(copy))}\` cannot be \`Copy\`, because it has a destructor`;
  return { message, title: message, notes: [], help: [] };
}
