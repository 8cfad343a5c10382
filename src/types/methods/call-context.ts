// Whether a call means what its tokens say. A macro or an attribute around it may drop or rewrite it. A macro that is
// called as a statement of an enclosing block may import a trait, declare a type or an item that hides a name, or bind
// the receiver's variable again. Such macros are expanded to see that they do not.
import { and, NEVER } from '../../cfg/condition.js';
import { activate } from '../../resolve/attributes/active-attributes.js';
import { isInertAttribute } from '../../resolve/attributes/inert-attributes.js';
import { callName } from '../../resolve/collect/expansion.js';
import type { Declared, Doubt } from '../../resolve/def-map/model.js';
import { resolveMacro } from '../../resolve/paths/paths.js';
import type { Call } from '../../syntax/body/calls.js';
import { indexFrom } from '../../syntax/body/locals.js';
import { macroCallAt, statementsIn, type Statement } from '../../syntax/body/statements.js';
import { attributePath } from '../../syntax/item-tree/attributes.js';
import type { MacroCall } from '../../syntax/item-tree/item-tree.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import { is, type Token } from '../../syntax/lexer/tokens.js';
import { expandInBody, movedTo, placeIn, type BodyPlace } from './body-macros.js';
import { blockScopesOf, scopeInside, whenCompiled, type FnDef } from './body.js';
import { hiddenCodeIn } from './hidden-impls.js';
import { scopesAround } from './traits-in-scope.js';

/** The macros of std that compile each of their arguments as an expression. */
const EVALUATES_INPUT = new Set(
  `assert assert_eq assert_ne dbg debug_assert debug_assert_eq debug_assert_ne eprint eprintln format format_args panic
  print println todo unimplemented unreachable vec write writeln`.split(/\s+/),
);

/** The builds in which the call may be dropped or given another meaning, and why. @throws LimitReached */
export function doubtsAround(fn: FnDef, call: Call): Doubt[] {
  const place = movedTo(placeIn(fn), { scope: scopeInside(fn, call.blocks), when: whenCompiled(fn, call) });
  const variable = call.local && call.local.name.text !== 'self' ? call.local.name : undefined;
  return [
    ...call.insideMacros.flatMap((macro) => enclosingMacroDoubts(place, macro)),
    ...attributeDoubts(fn, call),
    ...blockDoubts(fn, call, variable),
    ...(variable ? variableDoubts(fn, variable) : []),
  ].filter(({ when }) => and(when, place.context.when) !== NEVER);
}

/** The input of `stringify!` is not code at all. @throws LimitReached */
export function isStringified(fn: FnDef, { blocks, insideMacros }: Call): boolean {
  const place = movedTo(placeIn(fn), { scope: scopeInside(fn, blocks) });
  return insideMacros.some((macro) =>
    expandInBody(place, macro).every((expansion) => expansion.kind === 'std' && expansion.name === 'stringify'),
  );
}

function enclosingMacroDoubts(place: BodyPlace, macro: MacroCall): Doubt[] {
  return expandInBody(place, macro)
    .filter((expansion) => expansion.kind !== 'std' || !EVALUATES_INPUT.has(expansion.name))
    .map((expansion) => ({
      when: expansion.place.context.when,
      reason: `\`${callName(macro)}!\` may drop or rewrite the call in its input`,
    }));
}

function attributeDoubts(fn: FnDef, { attributes, local }: Call): Doubt[] {
  const written = [...attributes];
  for (let link = local; link; link = link.hidden) if (!link.parameter) written.push(...link.attributes);

  return activate(written, fn.scope.crate, fn.when)
    .attributes.filter(({ attribute }) => !isInertAttribute(attribute))
    .map(({ attribute, when }) => ({ when, reason: `\`#[${attributePath(attribute)}]\` may rewrite the statement` }));
}

function variableDoubts(fn: FnDef, variable: Token): Doubt[] {
  // A procedural macro in a pattern may bind any name.
  const doubts: Doubt[] = hiddenCodeIn(fn.scope.crate, 'own').filter(({ owner, impl }) => owner === fn && !impl);
  // Hygiene is tracked for one level of expansion, which cannot tell apart the names in a macro that a macro defined.
  for (let owner: Declared | undefined = fn; owner && variable.via; owner = owner.context.owner) {
    const macros = owner.kind === 'macro-call' ? resolveMacro(owner, owner.item.call.path, 'macro', fn.when) : [];
    for (const { target, when } of macros) {
      if (target.kind !== 'macro-definition' || !target.item.body?.via) continue;
      doubts.push({ when, reason: `the hygiene of \`${variable.text}\` in a macro that a macro defines is not known` });
    }
  }
  return doubts;
}

/** For the blocks around the call, and for a nested function those around it too. */
function blockDoubts(fn: FnDef, { blocks }: Call, variable: Token | undefined): Doubt[] {
  const own = blockScopesOf(fn);
  const place = placeIn(fn);
  return [
    ...scopesAround(fn.scope).flatMap((scope) =>
      scope.group
        ? statementDoubts(contents(scope.group), movedTo(place, { scope }), { hasScope: true, variable: undefined })
        : [],
    ),
    ...blocks.flatMap((block, at) =>
      statementDoubts(contents(block), movedTo(place, { scope: scopeInside(fn, blocks.slice(0, at + 1)) }), {
        hasScope: own.some(({ group }) => group === block),
        variable,
      }),
    ),
  ];
}

interface StatementList {
  /** Name resolution has collected its items. */
  readonly hasScope: boolean;
  readonly variable: Token | undefined;
  /** The macro that wrote it. */
  readonly macro?: { readonly name: string; readonly isMacroRules: boolean };
}

function statementDoubts(tokens: readonly Token[], around: BodyPlace, list: StatementList): Doubt[] {
  const { scope } = around.context;
  const reason = list.macro
    ? `\`${list.macro.name}!\` declares names in this block`
    : 'an item that is declared in this block is not read';
  return statementsIn(tokens).flatMap((statement): Doubt[] => {
    const { when } = activate(statement.attributes, scope.crate, around.context.when);
    if (when === NEVER) return [];
    const inputAt = statement.tokens.findIndex(({ kind }) => kind === 'group');
    const call = statement.kind === 'macro call' ? macroCallAt(statement.tokens, inputAt) : undefined;
    if (call) return macroDoubts(call, movedTo(around, { when }), list);
    return mayDeclare(statement, list) ? [{ when, reason }] : [];
  });
}

function macroDoubts(call: MacroCall, place: BodyPlace, { variable, macro }: StatementList): Doubt[] {
  const name = macro?.name ?? callName(call);
  return expandInBody(place, call).flatMap((expansion): Doubt[] => {
    const { when } = expansion.place.context;
    switch (expansion.kind) {
      case 'unknown':
        return [{ when, reason: `\`${name}!\` may declare names in this block` }];
      case 'std':
        return expansion.name === 'thread_local' && variable && wordsIn([call.input]).has(variable.text)
          ? [{ when, reason: `\`${name}!\` may declare \`${variable.text}\`` }]
          : [];
      case 'tokens': {
        const list = { hasScope: false, variable, macro: { name, isMacroRules: expansion.isMacroRules } };
        return statementDoubts(expansion.tokens, expansion.place, list);
      }
    }
  });
}

/** Whether the statement may declare something that matters to the call, and that nothing else has seen. */
function mayDeclare({ kind, tokens }: Statement, { hasScope, variable, macro }: StatementList): boolean {
  if (kind === 'extern block') return !!variable && wordsIn(tokens).has(variable.text);
  if (kind !== 'code') return !hasScope && kind !== 'impl';
  if (!macro || !variable) return false;
  // A `let` that `macro_rules!` writes is hygienic, unless the name came from the call.
  const binds = (token: Token): boolean =>
    token.kind === 'word'
      ? token.text === variable.text && (!macro.isMacroRules || token.via === variable.via)
      : contents(token).some(binds);
  return tokens.some((token, at) => {
    if (!is(token, 'let')) return false;
    const end = indexFrom(tokens, at, '=', ';');
    return tokens.slice(at, end < 0 ? undefined : end).some(binds);
  });
}
