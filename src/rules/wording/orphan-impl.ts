import { showTrait, showType } from '../../traits/display.js';
import type { TraitImpl } from '../../traits/impl.js';
import { selfOf } from '../../traits/ir.js';
import type { Explanation, Mark } from '../fault.js';
import type { Orphan } from '../orphan-impl.js';

export function explainOrphan(impl: TraitImpl, _orphan: Orphan, _focus: Mark | undefined): Explanation {
  const message = `this crate cannot implement \`${showTrait(impl)}\` for \`${showType(selfOf(impl))}\``;
  return { message, title: message, notes: [], help: [] };
}
