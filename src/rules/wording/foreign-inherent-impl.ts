import { showType } from '../../traits/display.js';
import type { Impl } from '../../traits/impl.js';
import { selfOf } from '../../traits/ir.js';
import type { Explanation, Mark } from '../fault.js';
import type { InherentCode } from '../foreign-inherent-impl.js';

export function explainForeignInherent(impl: Impl, _code: InherentCode, _focus: Mark | undefined): Explanation {
  const message = `this crate cannot define an inherent impl for \`${showType(selfOf(impl))}\``;
  return { message, title: message, notes: [], help: [] };
}
