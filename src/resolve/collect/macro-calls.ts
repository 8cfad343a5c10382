// Expands a macro call among items or statements, and collects what it writes into the same scope.
import { LimitReached } from '../../base/limits.js';
import { and, NEVER, without, type Condition } from '../../cfg/condition.js';
import { blockOfStatements } from '../../syntax/body/blocks.js';
import { itemTreeOf } from '../../syntax/item-tree/items.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import { tokenAt } from '../../syntax/lexer/tokens.js';
import { possibleRewrite } from '../attributes/inert-attributes.js';
import { applyCall } from '../attributes/proc-macros.js';
import { uncovered } from '../def-map/bindings.js';
import type { PendingCall } from '../def-map/expansion-loop.js';
import type { Declared, ItemContext, NameBinding, Res, TextualMacros } from '../def-map/model.js';
import { onlyStrictly } from '../def-map/readings.js';
import { stdMacroName } from '../paths/macro-names.js';
import { resolveMacro } from '../paths/paths.js';
import { lookupTextual } from '../paths/textual-macros.js';
import { collectBlock } from './bodies.js';
import { collectItems } from './collect.js';
import { callName, insideCall, outputsOf } from './expansion.js';
import { includedPath, openFile } from './files.js';
import { leaveUnchecked, leaveUnexpanded, recordUnknownOutput } from './macro-output.js';
import { mayLeadToImpls, mayWriteImpls } from './macro-reach.js';

type Call = Declared<'macro-call'>;

/** Expands a call now if its macro is in textual scope, and otherwise leaves it to the expansion loop. */
export function collectMacroCall(call: Call): TextualMacros {
  const { scope, item } = call;
  const { path } = item.call;
  const name = callName(item.call);
  const doubt = possibleRewrite(call);
  if (doubt) leaveUnexpanded(scope, item.span, onlyStrictly(doubt.when), doubt.reason);
  const when = doubt ? without(call.when, onlyStrictly(doubt.when)) : call.when;

  const textual =
    path.segments.length === 1 && !path.isGlobal ? lookupTextual(scope.crate, call.macros, name, when) : [];
  if (uncovered(when, textual) === NEVER) return expandAll(call, textual, call.macros);

  const link: TextualMacros = { kind: 'call', scope, earlier: call.macros };
  const pending: PendingCall = {
    when,
    resolve: () => resolveMacro(call, path, 'macro', pending.when),
    expand(macros) {
      link.earlier = expandAll(call, macros, link.earlier);
    },
    abandon(limit) {
      const reason = `the macro \`${name}!\` was not ${limit === undefined ? 'found' : `resolved: ${limit}`}`;
      // A macro that only some builds define most likely leaves the others broken, which is not worth listing.
      if (pending.when !== when && limit === undefined) leaveUnexpanded(scope, item.span, pending.when, reason);
      else giveUp(call, pending.when, reason);
    },
  };
  scope.pendingCalls.add(pending);
  return link;
}

function expandAll(call: Call, macros: readonly NameBinding[], before: TextualMacros): TextualMacros {
  const { scope, item } = call;
  let after = before;
  for (const { target, when } of macros) {
    const context = insideCall({ ...call.context, owner: call, when: and(call.when, when) });
    if (context.when === NEVER) continue;
    if (context.run?.isAbandoned) {
      // The limit may have been reached in another module that the same outer call declares.
      leaveUnexpanded(
        scope,
        item.span,
        context.when,
        `\`${callName(item.call)}!\` is not expanded: a limit was reached`,
      );
      continue;
    }
    const run = (): void => {
      try {
        after = expand(call, target, context, after);
      } catch (error) {
        if (!(error instanceof LimitReached) || !context.run) throw error;
        context.run.isAbandoned = true;
        const reason = `\`${callName(item.call)}!\` is not expanded: ${error.message}`;
        leaveUnchecked(scope, { span: item.span, when: context.when, reason, isDamage: true });
      }
    };
    if (scope.isBlock && isIdle(call, target)) scope.idleCalls.push(run);
    else run();
  }
  return after;
}

/** Nearly every macro called as a statement writes only code, and some write a great deal. */
function isIdle({ scope, item }: Call, macro: Res): boolean {
  if (macro.kind !== 'macro-definition' || !macro.item.body || stdMacroName(macro) !== undefined) return false;
  return !mayLeadToImpls([item.call.input], scope.crate) && !mayWriteImpls(macro);
}

function expand(call: Call, macro: Res, context: ItemContext, before: TextualMacros): TextualMacros {
  const { scope, item } = call;
  const builtIn = stdMacroName(macro);
  if (builtIn === 'compile_error') scope.compileErrors.push(context.when);
  if (builtIn === 'include') return include(call, { ...call.context, owner: call, when: context.when }, before);
  if (builtIn === 'thread_local') declareThreadLocals(call, context);
  // The other macros of std write expressions.
  if (builtIn !== undefined && builtIn !== 'cfg_select') return before;

  const outputs = outputsOf(macro, item.call, item.span, context);
  if (typeof outputs === 'string') {
    if (macro.kind === 'unknown') return expandByModel(call, macro, context, before);
    giveUp(call, context.when, outputs);
    return before;
  }
  const { grammar } = scope.crate.analysis;
  let after = before;
  for (const output of outputs) {
    if (output.writesMore !== undefined) {
      const doubt = { span: item.span, when: context.when, reason: output.writesMore };
      scope.unexpandedMacros.push({
        ...doubt,
        declares: wordsIn([item.call.input]),
        mayWriteImpls: true,
        isAttached: false,
      });
    }
    if (scope.isBlock) after = collectBlock(blockOfStatements(grammar, output.tokens), output.context, after);
    else after = collectItems(itemTreeOf(grammar, output.tokens).items, output.context, after);
  }
  return after;
}

/** Each is a constant of the type `LocalKey<T>`, whose value is of no interest. */
function declareThreadLocals({ item: { call }, scope, macros }: Call, context: ItemContext): void {
  const tokens = [...contents(call.input), tokenAt(call.input, 'punct', ';')];
  const { items } = itemTreeOf(scope.crate.analysis.grammar, tokens);
  collectItems(
    items.map((item) => (item.kind === 'constant' ? { ...item, type: [], value: [] } : item)),
    context,
    macros,
  );
}

function expandByModel(call: Call, macro: Res, context: ItemContext, before: TextualMacros): TextualMacros {
  const output = applyCall(call, macro, context.when);
  recordUnknownOutput(call.scope, call.item.span, { ...output, unknown: [] }, false);
  for (const { when, reason } of output.unknown) giveUp(call, when, reason);
  return output.items.reduce((macros, { item, when }) => collectItems([item], { ...context, when }, macros), before);
}

/** Among statements, where most macros write only code, the call is listed only if it mentions an impl. */
function giveUp({ scope, item }: Call, when: Condition, reason: string): void {
  const { span, call } = item;
  const isListed = !scope.isBlock || ['impl', 'derive'].some((word) => wordsIn([call.input]).has(word));
  if (isListed) leaveUnchecked(scope, { span, when, reason, isDamage: false });
  else leaveUnexpanded(scope, span, when, reason);
}

function include(call: Call, context: ItemContext, before: TextualMacros): TextualMacros {
  const { scope, item } = call;
  // Among statements, the file is an expression, which declares no name in the block.
  if (scope.isBlock) return before;
  const path = includedPath(call);
  if (path === undefined) leaveGenerated(call, context.when);
  const file = path === undefined ? undefined : openFile(path, context, item.span);
  return file ? collectItems(file.itemTree.items, file.context, before) : before;
}

function leaveGenerated(call: Call, when: Condition): void {
  const { scope, item } = call;
  const { analysis, target } = scope.crate;
  const reason = 'the file of this `include!` is made by the build';
  if (!target || !analysis.macroModels.generatesNoImpl(target.package)) return giveUp(call, when, reason);
  scope.unexpandedMacros.push({
    span: item.span,
    when,
    reason,
    declares: 'any',
    mayWriteImpls: false,
    isAttached: false,
  });
}
