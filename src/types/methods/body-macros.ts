// Expands the macro calls inside bodies. Name resolution leaves most of them alone, since they write only code. Before a
// call is proved ambiguous they are expanded after all, to make sure of that.
import { and, NEVER, type Condition } from '../../cfg/condition.js';
import { Fuel } from '../../expand/macro-rules/fuel.js';
import { callName, insideCall, outputsOf } from '../../resolve/collect/expansion.js';
import { uncovered } from '../../resolve/def-map/bindings.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import type { Declared, ItemContext, Res } from '../../resolve/def-map/model.js';
import { stdMacroName } from '../../resolve/paths/macro-names.js';
import { resolveMacro } from '../../resolve/paths/paths.js';
import type { MacroCall } from '../../syntax/item-tree/item-tree.js';
import { spanOf, type Token } from '../../syntax/lexer/tokens.js';
import { scopesAround } from './traits-in-scope.js';

/** A place inside an item's body. */
export interface BodyPlace {
  readonly macros: Declared['macros'];
  readonly context: ItemContext;
}

/** What a call stands for in the builds of `place`. */
export type BodyExpansion = { readonly place: BodyPlace } & (
  | { readonly kind: 'std'; readonly name: string }
  /** `isMacroRules` is false for a procedural macro's model, which may leave out its input and knows no hygiene. */
  | { readonly kind: 'tokens'; readonly tokens: readonly Token[]; readonly isMacroRules: boolean }
  | { readonly kind: 'unknown'; readonly reason: string }
);

/** The start of the item's body. Its calls have fuel of their own, so that they cannot starve name resolution. */
export function placeIn(owner: Declared, fuel = new Fuel('macro output')): BodyPlace {
  const run = { fuel, isAbandoned: false };
  return { macros: owner.macros, context: { ...owner.context, when: owner.when, run } };
}

export function movedTo(place: BodyPlace, change: Partial<Pick<ItemContext, 'scope' | 'when'>>): BodyPlace {
  return { ...place, context: { ...place.context, ...change } };
}

function blockMacrosNamed(scope: ItemScope, name: string): Declared<'macro-definition'>[] {
  return scopesAround(scope)
    .flatMap((level) => (level.isBlock ? level.items : []))
    .filter((item) => item.kind === 'macro-definition')
    .filter(({ item }) => item.name === name);
}

/**
 * Every meaning that the call may have. A block's own macros are all taken, wherever they stand in it.
 * @throws LimitReached
 */
export function expandInBody(place: BodyPlace, call: MacroCall): BodyExpansion[] {
  const { scope, when } = place.context;
  const { segments } = call.path;
  const meanings: { readonly target: Res; readonly when: Condition }[] = [
    ...(segments.length === 1 ? blockMacrosNamed(scope, callName(call)) : []).map((target) => ({
      target,
      when: and(when, target.when),
    })),
    ...(segments.length > 0 ? resolveMacro({ scope, macros: place.macros }, call.path, 'macro', when) : []),
  ];
  const missing: BodyExpansion = {
    kind: 'unknown',
    place: movedTo(place, { when: uncovered(when, meanings) }),
    reason: `the macro \`${callName(call)}!\` was not found`,
  };
  return [
    ...meanings.flatMap((meaning) => expandAs(meaning.target, movedTo(place, { when: and(when, meaning.when) }), call)),
    missing,
  ].filter((expansion) => expansion.place.context.when !== NEVER);
}

function expandAs(macro: Res, place: BodyPlace, call: MacroCall): BodyExpansion[] {
  const name = stdMacroName(macro);
  if (name === 'include') return [{ kind: 'unknown', place, reason: 'an `include!` inside a body is not read' }];
  if (name !== undefined && name !== 'cfg_select') return [{ kind: 'std', place, name }];
  const span = spanOf(call.path.segments[0]?.token ?? call.input);
  const outputs = outputsOf(macro, call, span, insideCall(place.context));
  if (typeof outputs === 'string') return [{ kind: 'unknown', place, reason: outputs }];
  const isMacroRules = macro.kind === 'macro-definition';
  return outputs.map(({ tokens, context, writesMore }) =>
    writesMore === undefined
      ? { kind: 'tokens', place: { ...place, context }, tokens, isMacroRules }
      : { kind: 'unknown', place: { ...place, context }, reason: writesMore },
  );
}
