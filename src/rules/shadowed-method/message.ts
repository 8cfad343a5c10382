import { spanOf } from '../../syntax/lexer/tokens.js';
import { showImpl } from '../../types/display/impls.js';
import { showType } from '../../types/display/types.js';
import { selfOf } from '../../types/ir/ty.js';
import type { Explanation } from '../diagnostic.js';
import {
  argumentsText,
  callText,
  qualifiedCall,
  selfFormOf,
  shortList,
  traitName,
  whereIs,
} from '../wording/methods.js';
import type { Shadowing } from './check.js';

const MOST_RELATED_CALLS = 10;

export function explainShadowing({ impl, method, traitImpl, lost, calls }: Shadowing): Explanation {
  const { name } = method.item;
  const type = showType(selfOf(impl));
  const trait = traitName(traitImpl.trait);
  const [first] = calls;
  const listed = shortList(calls.map(({ call }) => `\`${callText(call, lost)}\` (${whereIs(spanOf(call.name))})`));
  const elsewhere =
    method.item.visibility === 'public' ? `, also in crates that depend on \`${method.scope.crate.name}\`` : '';
  const borrow = /^&(?:mut )?/.exec(selfFormOf(lost) ?? '')?.[0] ?? '';
  const qualified = first
    ? qualifiedCall(first.call, first.before, trait, lost)
    : `<${type} as ${trait}>::${name}${argumentsText(lost, `${borrow}value`)}`;
  return {
    message: `the new \`${type}::${name}\` takes calls from \`${trait}::${name}\``,
    title: `this method silently takes calls from \`${trait}::${name}\``,
    notes: [
      `\`${type}\` already has \`${trait}::${name}\` (${whereIs(lost.item.span)}) from \`${showImpl(traitImpl)}\` ` +
        `(${whereIs(traitImpl.declared.item.span)}). An inherent method comes first, and rustc does not warn.`,
      ...(first ? [`${listed} now ${calls.length === 1 ? 'runs' : 'run'} the new method.`] : []),
      `Any ${first ? 'other ' : ''}call of \`${name}\` on \`${type}\` may change too${elsewhere}, while generic code keeps the trait's method.`,
    ],
    help: [
      'rename the new method',
      'make one forward to the other',
      `write \`${qualified}\` where a call should keep its old meaning`,
    ],
    also: calls
      .slice(0, MOST_RELATED_CALLS)
      .map(({ call }) => ({ span: spanOf(call.name), label: 'a call that changes' })),
  };
}
