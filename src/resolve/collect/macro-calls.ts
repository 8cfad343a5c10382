import { posix } from 'node:path';
import { LimitReached } from '../../base/limits.js';
import { and, NEVER, type Condition } from '../../cfg/condition.js';
import { blockOfStatements } from '../../syntax/body/blocks.js';
import { listOf, readMeta } from '../../syntax/item-tree/attributes.js';
import { itemTreeOf } from '../../syntax/item-tree/items.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { placeOf } from '../../syntax/lexer/places.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import { is, stringValue, withoutFragments, type Token } from '../../syntax/lexer/tokens.js';
import { uncovered } from '../def-map/bindings.js';
import type { NameBinding, ItemContext, Declared, Res, TextualMacros } from '../def-map/model.js';
import { lookupTextual, modelledKindOf, stdMacroName } from '../paths/macro-names.js';
import { resolveMacro } from '../paths/paths.js';
import { collectBlock } from './bodies.js';
import { collectItems, leaveOpen } from './collect.js';
import { callName, insideCall, outputsOf } from './expansion.js';
import { mayLeadToImpls, mayWriteImpls } from './macro-reach.js';
import { openFile, relativeTo } from './modules.js';

type Call = Declared<'macro-call'>;

/** Expands a call now if its macro is in textual scope, and otherwise once names can be resolved. */
export function collectMacroCall(call: Call): TextualMacros {
  const { scope, when, item } = call;
  const { path } = item.call;
  const textual = path.segments.length === 1 ? lookupTextual(scope.crate, call.macros, callName(item.call), when) : [];
  if (uncovered(when, textual) === NEVER) return expandAll(call, textual);
  const link: TextualMacros = { earlier: call.macros, waitsIn: scope };
  scope.waiting.push((isLastTry) => {
    const found = resolveMacro(call, path, 'macro', when);
    const isSettled =
      uncovered(when, found) === NEVER && found.every(({ target }) => target.kind !== 'unknown' || target.package);
    if (!isSettled && !isLastTry) return false;
    link.earlier = expandAll(call, found);
    // A macro that only some builds define leaves the others broken, not undecided.
    if (found.length === 0)
      leaveUnexpanded(call, when, `the macro \`${callName(item.call)}!\` was not found`, undefined);
    return true;
  });
  return link;
}

function expandAll(call: Call, macros: readonly NameBinding[]): TextualMacros {
  let after = call.macros;
  for (const { target, when } of macros) {
    const context = insideCall({ ...call.context, owner: call, when: and(call.when, when) });
    if (context.when === NEVER || context.run?.isAbandoned) continue;
    try {
      after = expand(call, target, context, after);
    } catch (error) {
      if (!(error instanceof LimitReached) || !context.run) throw error;
      context.run.isAbandoned = true;
      const reason = `\`${callName(call.item.call)}!\` is not expanded: ${error.message}`;
      leaveOpen(call.scope, { span: call.item.span, when: context.when, reason, isDamage: true });
    }
  }
  return after;
}

function expand(call: Call, macro: Res, context: ItemContext, before: TextualMacros): TextualMacros {
  const { scope, item } = call;
  const builtIn = stdMacroName(macro);
  if (builtIn === 'compile_error') scope.refusals.push(context.when);
  if (builtIn === 'include') return include(call, { ...call.context, owner: call, when: context.when }, before);
  if (builtIn !== undefined && builtIn !== 'cfg_select') return before;
  if (scope.isBlock && !isWorthExpanding(call, macro)) return before;
  const outputs = outputsOf(macro, item.call, item.span, context);
  if (typeof outputs === 'string') {
    leaveUnexpanded(call, context.when, outputs, macro);
    return before;
  }
  const { grammar } = scope.crate.analysis;
  let after = before;
  for (const output of outputs) {
    if (output.writesMore !== undefined) {
      scope.unexpandedMacros.push({
        when: context.when,
        reason: output.writesMore,
        words: wordsIn([item.call.input]),
        isUnbounded: false,
      });
    }
    if (scope.isBlock) after = collectBlock(blockOfStatements(grammar, output.tokens), output.context, after);
    else after = collectItems(itemTreeOf(grammar, output.tokens).items, output.context, after);
  }
  return after;
}

/** Nearly every macro called as a statement writes only code, and some write a great deal. */
function isWorthExpanding({ scope, item, context }: Call, macro: Res): boolean {
  if (macro.kind !== 'macro-definition' || !macro.item.body) return true;
  const hasOwnItems = (context.run ? [] : scope.items).some(({ kind }) => kind === 'impl' || kind === 'adt');
  if (hasOwnItems || scope.children.length > 0) return true;
  return mayLeadToImpls([item.call.input], scope.crate) || mayWriteImpls(macro);
}

function leaveUnexpanded({ scope, item }: Call, when: Condition, reason: string, macro: Res | undefined): void {
  const words = wordsIn([item.call.input]);
  const isKnown = !!macro && modelledKindOf(macro) === 'function-like';
  const mayHoldImpls = words.has('impl') || words.has('derive');
  // Among statements, an unknown macro is taken for code unless the block has impls for it to disturb.
  const isUnbounded = !isKnown && (!scope.isBlock || scope.items.some(({ kind }) => kind === 'impl'));
  scope.unexpandedMacros.push({ when, reason, words, isUnbounded });
  if (mayHoldImpls || (!isKnown && !scope.isBlock))
    scope.unchecked.push({ span: item.span, when, reason, isDamage: false });
}

function include(call: Call, context: ItemContext, before: TextualMacros): TextualMacros {
  const { scope, item } = call;
  const manifest = scope.crate.target?.package.manifestPath ?? '';
  const written = stringOf(contents(item.call.input));
  if (written === undefined) {
    leaveUnexpanded(call, context.when, 'the file of this `include!` is made by the build', undefined);
    return before;
  }
  const path = written.startsWith(MANIFEST_FOLDER)
    ? posix.join(posix.dirname(manifest), written.slice(MANIFEST_FOLDER.length))
    : relativeTo(posix.dirname(placeOf(item.span).source.path), written);
  // Among statements, the file is an expression.
  const file = scope.isBlock ? undefined : openFile(path, context, item.span);
  return file ? collectItems(file.itemTree.items, file.context, before) : before;
}

const MANIFEST_FOLDER = '\0';

/** The value of a string literal, or of `concat!` over those and `env!("CARGO_MANIFEST_DIR")`. */
function stringOf(written: readonly Token[]): string | undefined {
  const tokens = withoutFragments(written).filter((token) => !is(token, '!') && !is(token, ','));
  if (tokens.length === 1) return stringValue(tokens[0]);
  const call = readMeta(tokens);
  const parts = call ? listOf(call).map(stringOf) : [];
  const name = call?.path.segments.at(-1)?.name;
  if (name === 'env') return parts[0] === 'CARGO_MANIFEST_DIR' ? MANIFEST_FOLDER : undefined;
  return name === 'concat' && !parts.includes(undefined) ? parts.join('') : undefined;
}
