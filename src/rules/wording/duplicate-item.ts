import { showType } from '../../traits/display.js';
import { selfOf } from '../../traits/ir.js';
import type { Overlap } from '../../traits/overlap.js';
import type { Supplied } from '../duplicate-item.js';
import type { Explanation, Mark } from '../fault.js';

export interface Duplicate {
  readonly later: Supplied;
  readonly earlier: Supplied;
  /** Undefined where both are in one impl. */
  readonly overlap: Overlap | undefined;
}

export function explainDuplicate({ later, overlap }: Duplicate, _focus: Mark | undefined): Explanation {
  const message = `duplicate definitions of \`${later.member.item.name}\` for \`${showType(selfOf(overlap ?? later.impl))}\``;
  return { message, title: message, notes: [], help: [] };
}
