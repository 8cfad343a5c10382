// Expands the macro calls inside bodies. Name resolution leaves most of them alone, since they write only code.
import { and, NEVER, type Condition } from '../../cfg/condition.js';
import { callName, insideCall, outputsOf } from '../../resolve/collect/expansion.js';
import { uncovered } from '../../resolve/def-map/bindings.js';
import type { Res } from '../../resolve/def-map/model.js';
import { stdMacroName } from '../../resolve/paths/macro-names.js';
import { resolveMacro } from '../../resolve/paths/paths.js';
import type { MacroCall } from '../../syntax/item-tree/item-tree.js';
import { spanOf, type Token } from '../../syntax/lexer/tokens.js';
import { movedTo, withRib, type BodyPlace } from './place.js';

/** What a call stands for in the builds of `place`. */
export type BodyExpansion = { readonly place: BodyPlace } & (
  | { readonly kind: 'std'; readonly name: string }
  | { readonly kind: 'tokens'; readonly tokens: readonly Token[] }
  | { readonly kind: 'unknown'; readonly reason: string }
);

interface Meaning {
  readonly target: Res;
  readonly when: Condition;
}

/**
 * Every meaning that the call has, and those of `others`.
 * @throws LimitReached
 */
export function expandInBody(place: BodyPlace, call: MacroCall, others: readonly Meaning[] = []): BodyExpansion[] {
  const { scope, when } = place.context;
  const isNamed = call.path.segments.length > 0;
  const meanings = [
    ...others,
    ...(isNamed ? resolveMacro({ scope, macros: place.macros }, call.path, 'macro', when) : []),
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

function expandAs(macro: Res, around: BodyPlace, call: MacroCall): BodyExpansion[] {
  const isOfGeneratedMacro = macro.kind === 'macro-definition' && !!macro.item.body?.via;
  const place = withRib(around, { kind: 'expansion', call, isOfGeneratedMacro });
  const name = stdMacroName(macro);
  if (name === 'include') return [{ kind: 'unknown', place, reason: 'an `include!` inside a body is not read' }];
  if (name !== undefined && name !== 'cfg_select') return [{ kind: 'std', place, name }];
  const span = spanOf(call.path.segments[0]?.token ?? call.input);
  const outputs = outputsOf(macro, call, span, insideCall(place.context));
  if (typeof outputs === 'string') return [{ kind: 'unknown', place, reason: outputs }];
  return outputs.map(({ tokens, context, writesMore }) =>
    writesMore === undefined
      ? { kind: 'tokens', place: { ...place, context }, tokens }
      : { kind: 'unknown', place: { ...place, context }, reason: writesMore },
  );
}
