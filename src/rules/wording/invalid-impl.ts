import type { GenericParam } from '../../syntax/outline.js';
import { showType } from '../../traits/display.js';
import type { Impl } from '../../traits/impl.js';
import { selfOf } from '../../traits/ir.js';
import type { Explanation, Mark } from '../fault.js';

export function explainInvalidDrop(impl: Impl, _focus: Mark | undefined): Explanation {
  const message = `\`Drop\` cannot be implemented for \`${showType(selfOf(impl))}\``;
  return { message, title: message, notes: [], help: [] };
}

export function explainUnconstrained(_impl: Impl, param: GenericParam, _focus: Mark | undefined): Explanation {
  const message = `the ${param.kind} parameter \`${param.name}\` is not constrained by the impl`;
  return { message, title: message, notes: [], help: [] };
}
