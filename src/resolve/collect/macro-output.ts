// Records in a scope what procedural macros and unreadable code may have written there.
import { without, type Condition } from '../../cfg/condition.js';
import { attributePath } from '../../syntax/item-tree/attributes.js';
import type { Span } from '../../syntax/lexer/tokens.js';
import type { AttachedMacro } from '../attributes/derives.js';
import type { MacroOutput } from '../attributes/proc-macros.js';
import { fullPathOf } from '../def-map/bindings.js';
import type { ItemScope } from '../def-map/item-scope.js';
import type { UncheckedCode } from '../def-map/model.js';
import { onlyStrictly } from '../def-map/readings.js';

/** Code that could not be read goes unchecked, and may declare any name and write any impl. */
export function leaveUnchecked(scope: ItemScope, code: UncheckedCode): void {
  scope.unchecked.push(code);
  leaveUnexpanded(scope, code.span, code.when, code.reason);
}

/** The same for code that is not worth listing. */
export function leaveUnexpanded(scope: ItemScope, span: Span, when: Condition, reason: string): void {
  scope.unexpandedMacros.push({ span, when, reason, declares: 'any', mayWriteImpls: true, isAttached: false });
}

/** All that the macro may write besides the items of `output`. */
export function recordUnknownOutput(scope: ItemScope, span: Span, output: MacroOutput, isAttached: boolean): void {
  const { unexpandedMacros } = scope;
  for (const { when, reason } of output.unknown) {
    unexpandedMacros.push({ span, when, reason, declares: 'any', mayWriteImpls: true, isAttached });
  }
  for (const { when, reason, names } of output.mayDeclare) {
    unexpandedMacros.push({ span, when, reason, declares: names ?? 'any', mayWriteImpls: false, isAttached });
  }
  const inherent = output.mayAddMethods.map((doubt) => ({ ...doubt, traits: [] }));
  for (const { when, reason, traits } of [...output.mayImplement, ...inherent]) {
    unexpandedMacros.push({ span, when, reason, declares: new Set(), mayWriteImpls: true, traits, isAttached });
  }
}

/** Lists a use of an unknown derive or attribute. The report has one row for all the uses of a macro. */
export function countUnknownUse(scope: ItemScope, { name, macro, output }: AttachedMacro): void {
  const isResolved = macro.kind === 'unknown' && macro.package;
  const key = isResolved ? fullPathOf(macro) : attributePath(name);
  for (const { when, reason } of output.unknown) {
    scope.unchecked.push({
      span: name.span,
      when: without(when, onlyStrictly(when)),
      reason,
      isDamage: false,
      macro: key,
    });
  }
}
