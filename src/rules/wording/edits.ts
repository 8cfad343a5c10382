// Edits that certainly fix a diagnostic, which a review comment can offer as a suggestion.
import { implies } from '../../cfg/condition.js';
import { originOf, type Declared } from '../../resolve/def-map/model.js';
import { listOf } from '../../syntax/item-tree/attributes.js';
import { lineOf, placeOfLine, textAt } from '../../syntax/lexer/places.js';
import { tokenText } from '../../syntax/lexer/token-text.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import { headerText, tokensOf, type WrittenHeader } from '../../types/display/written-header.js';
import type { Edit } from '../diagnostic.js';

type WithBody = Declared<'impl' | 'function'>;

/** Undefined where it would leave attributes or comments behind, for the next item to inherit. */
export function deleteItem(declared: WithBody): Edit | undefined {
  const { span, body, attributes } = declared.item;
  if (originOf(declared) !== 'written' || !body || attributes.length > 0) return undefined;
  const { source, start } = span.first;
  const line = lineOf(source, start);
  const before = source.text.slice(placeOfLine(source, line).start, start).trim();
  const above = before || (line > 1 ? textAt(placeOfLine(source, line - 1)).trim() : '');
  return /^\/\/|(?:\]|\*\/)$/.test(above) ? undefined : { start, end: body.end, text: '' };
}

/** Whether `kept` says the same as `copy`, in the same scope and in every build that has `copy`. */
export function isCopyOf(copy: WithBody, kept: WithBody): boolean {
  const [own, other] = [copy, kept].map((declared) => {
    const { span, body } = declared.item;
    if (originOf(declared) !== 'written' || !body) return undefined;
    return tokenText(tokensOf(span.first.source.text.slice(span.first.start, body.end)));
  });
  return own !== undefined && own === other && copy.scope === kept.scope && implies(copy.when, kept.when);
}

/** Takes the impl's derive out of a plain `#[derive(…)]`. */
export function deleteDerive({ item: { span }, derivedFrom }: Declared<'impl'>): Edit | undefined {
  for (const attribute of derivedFrom?.item.attributes ?? []) {
    const names = attribute.name === 'derive' ? listOf(attribute) : [];
    const at = names.findIndex((name) => name[0] === span.first);
    if (at < 0) continue;
    const [previous, next] = [names[at - 1]?.at(-1), names[at + 1]?.[0]];
    if (next) return { start: span.first.start, end: next.start, text: '' };
    if (previous) return { start: previous.end, end: span.last.end, text: '' };
    return deleteAttribute(attribute.span.first, attribute.span.last);
  }
  return undefined;
}

function deleteAttribute({ source: { text }, start }: Token, { end }: Token): Edit | undefined {
  const after = /^\] */.exec(text.slice(end, end + 80))?.[0];
  return after && text.startsWith('#[', start - 2)
    ? { start: start - 2, end: end + after.length, text: '' }
    : undefined;
}

/** Undefined for a header of several lines or with comments, whose layout would be lost. */
export function replaceHeader({ item: { span } }: Declared<'impl'>, header: WrittenHeader): Edit | undefined {
  const [{ start, source }, { end }] = [span.first, span.last];
  return /\n|\/\*/.test(source.text.slice(start, end)) ? undefined : { start, end, text: headerText(header) };
}
