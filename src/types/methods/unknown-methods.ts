import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import { nameOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import type { Declared, Res } from '../../resolve/def-map/model.js';
import { stdMacroName } from '../../resolve/paths/macro-names.js';
import { resolveMacro } from '../../resolve/paths/paths.js';
import { isExpressionMacro } from '../../syntax/body/blocks.js';
import type { Call } from '../../syntax/body/calls.js';
import type { MacroCall } from '../../syntax/item-tree/item-tree.js';
import { tokenText, wordsIn } from '../../syntax/lexer/token-text.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import { unknownImplsOf } from '../impl-index/generated-impls.js';
import { forEachPart } from '../ir/fold.js';
import { stdPathOf } from '../ir/lang-items.js';
import { constructorOf, selfOf, type TypeConstructor, type Implements } from '../ir/ty.js';
import type { Certainty } from '../solve/certainty.js';
import type { FnDef } from './body.js';

// What could make rustc's lookup end otherwise than ours.

/** The macros of std that compile each of their arguments as an expression. */
const EVALUATES_INPUT =
  /^(?:(?:debug_)?assert(?:_eq|_ne)?|e?print(?:ln)?|write(?:ln)?|format(?:_args)?|vec|panic|todo|unimplemented|unreachable|dbg)$/;

function unreadCodeNaming(name: string, crate: Crate): string | undefined {
  const scopes = crate.isStd ? [] : contentsOf(crate, crate.isInRepository ? 'own' : 'dependent').scopes;
  const mayName = ({ words, isUnbounded }: ItemScope['unexpandedMacros'][number]): boolean =>
    words.has(name) || (isUnbounded && words.size === 0);
  return (
    scopes.flatMap(({ unexpandedMacros }) => unexpandedMacros).find(mayName)?.reason ?? idleMacroNaming(name, crate)
  );
}

/** Macros that are called in expressions are not expanded, though such a macro can write an impl too. */
function idleMacroNaming(name: string, crate: Crate): string | undefined {
  const hasWritten = (body: Token): boolean =>
    contentsOf(crate, crate.isInRepository ? 'own' : 'dependent').writtenImpls.some(
      ({ item: { span } }) =>
        span.first.source === body.source && body.start < span.first.start && span.first.start < body.end,
    );
  const idle = [...crate.macroNames.values()].flat().find(({ item: { body } }) => {
    const words = wordsIn(body ? [body] : []);
    return !!body && words.has('impl') && words.has(name) && !hasWritten(body);
  });
  return idle && `\`${idle.item.name}!\` may write an impl inside an expression`;
}

/** Why the type may have an inherent method of this name that is not seen. */
export function unknownMethodsOf(ctor: TypeConstructor, name: string): string | undefined {
  if (ctor.kind === 'adt') {
    const { adt } = ctor;
    return doubtOf(adt)?.reason ?? unknownImplsOf(adt) ?? idleMacroNaming(name, adt.scope.crate);
  }
  if (ctor.kind !== 'dyn' || !ctor.main) return undefined;
  const { item, scope } = ctor.main;
  return scope.crate.isStd
    ? `the inherent methods of \`dyn ${item.name}\` are not known`
    : unreadCodeNaming(item.name, scope.crate);
}

/** Why the solver's answer may not say whether a trait's method is a candidate. */
export function doubtAboutImpl(crate: Crate, goal: Implements, answer: Certainty): string | undefined {
  const { trait, args } = goal;
  if (answer.kind !== 'no') {
    const ctor = constructorOf(selfOf(goal));
    const isArrayOrBox = ctor?.kind === 'array' || (ctor?.kind === 'adt' && nameOf(ctor.adt) === 'Box');
    const isSkipped = isArrayOrBox && stdPathOf(trait)?.endsWith('::IntoIterator');
    return isSkipped ? 'older editions pass over this `into_iter`' : undefined;
  }
  let reason = trait.kind === 'trait' ? unreadCodeNaming(trait.item.name, trait.scope.crate) : undefined;
  forEachPart(args, (part) => {
    const ctor = constructorOf(part);
    if (ctor?.kind === 'adt') reason ??= unknownImplsOf(ctor.adt);
  });
  return reason ?? unreadCodeNaming(nameOf(trait), crate);
}

function meaningsOf(fn: FnDef, scope: ItemScope, { path }: MacroCall): Res[] {
  const name = path.segments.at(-1)?.name;
  for (let block: ItemScope | undefined = scope; block?.isBlock; block = block.parent) {
    const own = block.items.find(
      (item): item is Declared<'macro-definition'> => item.kind === 'macro-definition' && item.item.name === name,
    );
    if (own) return [own];
  }
  return name === undefined
    ? []
    : resolveMacro({ scope, macros: fn.macros }, path, 'macro', fn.when).map(({ target }) => target);
}

function areAll(macros: readonly Res[], test: (macro: Res) => boolean): boolean {
  return macros.length > 0 && macros.every(test);
}

/** False if a macro may drop the call or give its variable another meaning. */
export function isLeftAsWritten(fn: FnDef, scope: ItemScope, { insideMacros, statementMacros, local }: Call): boolean {
  const keepsInput = (macro: Res): boolean => EVALUATES_INPUT.test(stdMacroName(macro) ?? '');
  const variable = local && local.name.text !== 'self' ? local.name.text : undefined;
  const mayRebind = (call: MacroCall): boolean =>
    variable !== undefined &&
    wordsIn([call.input]).has(variable) &&
    !areAll(meaningsOf(fn, scope, call), (macro) => stdMacroName(macro) !== undefined);
  return (
    insideMacros.every((call) => areAll(meaningsOf(fn, scope, call), keepsInput)) &&
    !statementMacros.flat().some(mayRebind)
  );
}

/** A macro among the statements around the call that may import a trait or declare a variable of its own choosing. */
export function opaqueStatement(fn: FnDef, scope: ItemScope, { statementMacros }: Call): string | undefined {
  const isPlain = (macro: Res): boolean => {
    if (stdMacroName(macro) !== undefined) return true;
    if (macro.kind !== 'macro-definition' || !macro.item.body) return isExpressionMacro(nameOf(macro));
    const text = tokenText([macro.item.body]);
    const inner = Array.from(text.matchAll(/(\w+) ! [([{]/g), (match) => match[1] ?? '');
    return (
      isExpressionMacro(macro.item.name) ||
      (!/\b(?:use|trait|struct|type)\b/.test(text) && inner.every(isExpressionMacro))
    );
  };
  const found = statementMacros.flat().find((call) => {
    const words = wordsIn([call.input]);
    return words.has('use') || words.has('trait') || !areAll(meaningsOf(fn, scope, call), isPlain);
  });
  return found && `\`${found.path.segments.at(-1)?.name ?? ''}!\` may declare names in this block`;
}
