// What one macro call writes, in each of the builds in which its name means another macro.
import { LIMITS, LimitReached } from '../../base/limits.js';
import { and, NEVER, without, type Condition } from '../../cfg/condition.js';
import { branchesOfCfgIf, branchesOfCfgSelect, type CfgBranch } from '../../expand/built-in/cfg-branches.js';
import { Fuel } from '../../expand/macro-rules/fuel.js';
import { expandMacro } from '../../expand/macro-rules/transcribe.js';
import { standInFor } from '../../expand/proc-macros/stand-ins.js';
import type { MacroCall } from '../../syntax/item-tree/item-tree.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { tokenText } from '../../syntax/lexer/token-text.js';
import type { Span, Token } from '../../syntax/lexer/tokens.js';
import { whenAttribute } from '../attributes/active-attributes.js';
import type { ItemContext, Res } from '../def-map/model.js';
import { modelledKindOf, stdMacroName } from '../paths/macro-names.js';

export interface Output {
  readonly tokens: readonly Token[];
  readonly context: ItemContext;
  /** Why these tokens are only a part of what the macro writes. */
  readonly writesMore?: string;
}

export function callName({ path }: MacroCall): string {
  return path.segments.at(-1)?.name ?? '';
}

/** The context of what a call in `context` writes. */
export function insideCall(context: ItemContext): ItemContext {
  const run = context.run ?? { fuel: new Fuel('macro output', context.scope.crate.fuel), isAbandoned: false };
  return { ...context, run, macroDepth: context.macroDepth + 1 };
}

/**
 * What the macro writes: one output, or one for each arm of a macro that chooses by `cfg`. Otherwise the reason why it
 * cannot be known. `context` is from `insideCall`.
 * @throws LimitReached
 */
export function outputsOf(macro: Res, call: MacroCall, span: Span, context: ItemContext): Output[] | string {
  const name = callName(call);
  if (context.macroDepth > LIMITS['macro depth']) throw new LimitReached('macro depth');
  const branches = branchesOf(macro, call.input);
  if (branches) return chooseAmong(branches, context);
  const standIn =
    macro.kind === 'unknown' && modelledKindOf(macro) && standInFor(macro.package?.name, macro.path.at(-1), call.input);
  if (standIn) return [{ tokens: standIn, context, writesMore: `the impls that \`${name}!\` writes are not known` }];
  if (macro.kind === 'unknown') return `\`${name}!\` is not expanded: ${macro.reason}`;
  if (macro.kind !== 'macro-definition' || !macro.item.body || !context.run)
    return `\`${name}!\` is not a \`macro_rules!\` macro`;
  const hasLocalInnerMacros = whenAttribute(macro.attributes, 'macro_export', ['local_inner_macros']) !== NEVER;
  const via = { call: span, macro: name, home: macro.scope.crate };
  const source = { body: macro.item.body, hasLocalInnerMacros };
  const tokens = expandMacro(source, call.input, via, context.run.fuel, context.scope.crate.edition);
  return tokens ? [{ tokens, context }] : `no rule of \`${name}!\` matches this call`;
}

/** `cfg_if!` is common enough that its calls should not wait for its source to be fetched. */
function branchesOf(macro: Res, input: Token): CfgBranch[] | undefined {
  if (stdMacroName(macro) === 'cfg_select') return branchesOfCfgSelect(input);
  const isCfgIf = macro.kind === 'unknown' && macro.package?.name === 'cfg-if' && modelledKindOf(macro);
  return isCfgIf ? branchesOfCfgIf(input) : undefined;
}

function chooseAmong(branches: readonly CfgBranch[], context: ItemContext): Output[] {
  let left: Condition = context.when;
  return branches.flatMap(({ predicate, body }) => {
    const when = predicate ? and(left, context.scope.crate.condition(tokenText(predicate))) : left;
    left = without(left, when);
    return when === NEVER ? [] : [{ tokens: contents(body), context: { ...context, when } }];
  });
}
