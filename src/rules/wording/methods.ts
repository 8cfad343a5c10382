// Phrases about methods and calls, for the three rules that rest on method lookup.
import { listInWords } from '../../base/words.js';
import { fullPathOf, nameOf } from '../../resolve/def-map/bindings.js';
import type { Call } from '../../types/methods/calls.js';
import { parametersOf, selfParameterOf } from '../../syntax/item-tree/signature.js';
import { lineOf, placeOf } from '../../syntax/lexer/places.js';
import { tokenText } from '../../syntax/lexer/token-text.js';
import type { Span } from '../../syntax/lexer/tokens.js';
import type { Trait } from '../../types/ir/ty.js';
import type { Method } from '../../types/methods/assoc-items.js';
import type { MethodPick } from '../../types/methods/probe.js';

const MOST_LISTED = 5;

/** "src/page.rs:4", or for code from elsewhere, "in std". */
export function whereIs(span: Span): string {
  const { source, start } = placeOf(span);
  return source.outside === undefined ? `${source.path}:${lineOf(source, start)}` : `in ${source.outside}`;
}

export function shortList(entries: readonly string[]): string {
  const rest = entries.length - MOST_LISTED;
  return listInWords(rest > 1 ? [...entries.slice(0, MOST_LISTED), `${rest} more`] : entries);
}

/** Its own name, unless one of the others has it too. */
export function traitName(trait: Trait, others: readonly Trait[] = []): string {
  const isShared = others.some((other) => other !== trait && nameOf(other) === nameOf(trait));
  if (!isShared) return nameOf(trait);
  const [crate, ...rest] = fullPathOf(trait).split('::');
  const isStd = trait.kind === 'trait' && trait.scope.crate.isStd;
  return (isStd ? ['std', rest[0], rest.at(-1)] : rest.length > 1 ? rest : [crate, ...rest]).join('::');
}

export function isInRepository(trait: Trait): boolean {
  return trait.kind === 'trait' && trait.scope.crate.isInRepository;
}

/** `self`, `&self` and so on, without lifetimes. Undefined for a constant or a function with no `self`. */
export function selfFormOf(method: Method): string | undefined {
  const type = method.kind === 'function' ? selfParameterOf(method.item)?.type : undefined;
  const text = type && tokenText(type.filter(({ kind }) => kind !== 'lifetime')).replace(/(?<!mut) /g, '');
  return text && (/^(?:&|&mut )?Self$/.test(text) ? text.replace('Self', 'self') : `self: ${text}`);
}

/** What follows the path in a call that passes `receiver` as `self`. */
export function argumentsText(method: Method, receiver: string): string {
  if (method.kind === 'constant') return '';
  const own = selfParameterOf(method.item) ? [receiver] : [];
  return `(${[...own, ...(parametersOf(method.item).length > own.length ? ['…'] : [])].join(', ')})`;
}

function receiverText({ callee }: Call): string {
  const text = tokenText(callee.written).replace(/ ?(::|[<>.]) ?| (?=,)/g, '$1');
  if (callee.kind === 'path') return text;
  return text
    .replace(/ ?\{(.+)\}/, ' { … }')
    .replace(/(?<=\w) \(.*\)/, '(…)')
    .replaceAll('& ', '&');
}

/** `page.render()` or `Page::new`. */
export function callText(call: Call, method: Method): string {
  if (call.callee.kind === 'path') return `${receiverText(call)}::${call.name.text}`;
  const hasArguments = method.kind === 'function' && parametersOf(method.item).length > 1;
  return `${receiverText(call)}.${call.name.text}(${hasArguments ? '…' : ''})`;
}

/** The same call with its trait named, and the dereferences and borrow that rustc would have added. */
export function qualifiedCall(call: Call, { autoderefs, autoref }: MethodPick, trait: string, method: Method): string {
  if (call.callee.kind === 'path') return `<${receiverText(call)} as ${trait}>::${call.name.text}`;
  return `${trait}::${call.name.text}${argumentsText(method, autoref + '*'.repeat(autoderefs) + receiverText(call))}`;
}
