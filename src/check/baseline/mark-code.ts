// The code that a diagnostic's mark is written with: where it stands, where that was at the base, and how it is spelled.
import type { Declared } from '../../resolve/def-map/model.js';
import type { Diagnostic, Mark } from '../../rules/diagnostic.js';
import { nameIdentity } from '../../rules/identity.js';
import { contents, lex } from '../../syntax/lexer/lexer.js';
import { lineOf, positionOf, textAt, writtenPlaceOf, type Place } from '../../syntax/lexer/places.js';
import { isName, spanOf, type Token } from '../../syntax/lexer/tokens.js';
import type { ChangedLines } from '../diff/changed-lines.js';

/** The marks that make it the fault that it is. An ambiguous call stays the same fault if its candidates change. */
export function subjectsOf({ code, marks }: Diagnostic): readonly Mark[] {
  return code === 'E0034' ? marks.slice(0, 1) : marks;
}

function callsAround({ context: { owner } }: Declared): Declared<'macro-call'>[] {
  if (!owner || owner.kind === 'module') return owner?.context.run ? callsAround(owner) : [];
  return [...(owner.kind === 'macro-call' ? [owner] : []), ...callsAround(owner)];
}

/** Its own tokens, and the input of each macro call that writes them. */
function codeOf({ span, declared }: Mark): Place[] {
  const isWrittenInPlace = !span.first.via && !span.last.via;
  const inputs = isWrittenInPlace ? [] : callsAround(declared).map(({ item }) => spanOf(item.call.input));
  const type = declared.derivedFrom ? [declared.derivedFrom.item.span] : [];
  return [span, ...inputs, ...type].map(writtenPlaceOf);
}

function linesOf({ source, start, end }: Place): number[] {
  const first = lineOf(source, start);
  return Array.from({ length: lineOf(source, end) - first + 1 }, (_, at) => first + at);
}

/** Code of another package is known by its text, since an update shifts it. */
function outsideKey(place: Place): string {
  return `${place.source.outside?.split(' ')[0] ?? ''} ${textAt(place)}`;
}

/** Where a mark of the base stands. */
export function placeKey(mark: Mark): string {
  const keys = codeOf(mark).map((place) => {
    if (place.source.outside !== undefined) return outsideKey(place);
    const { line, column } = positionOf(place.source, place.start);
    return `${place.source.path}:${line}:${column}`;
  });
  return keys.join(' ');
}

/** The `placeKey` that a mark of head had at the base. Undefined if the change touches one of its lines. */
export function formerPlaceKey(lines: ChangedLines, mark: Mark): string | undefined {
  const keys = codeOf(mark).map((place) => {
    if (place.source.outside !== undefined) return outsideKey(place);
    const origins = linesOf(place).map((line) => lines.originOf(place.source.path, line));
    const [first] = origins;
    if (!first || !origins.every((origin) => origin?.isKept)) return undefined;
    return `${first.file}:${first.line}:${positionOf(place.source, place.start).column}`;
  });
  return keys.includes(undefined) ? undefined : keys.join(' ');
}

/** Whether the mark of head stands on the lines of the base's mark, or on lines that replace them. */
export function standsInPlaceOf(lines: ChangedLines, mark: Mark, old: Mark): boolean {
  const [now, before] = [codeOf(mark), codeOf(old)];
  const isAt = (place: Place, { source, start }: Place): boolean => {
    if (place.source.outside !== undefined) return source.outside !== undefined;
    const origin = lines.originOf(place.source.path, lineOf(place.source, place.start));
    const line = lineOf(source, start);
    return origin?.file === source.path && origin.line <= line && line <= origin.endLine;
  };
  return now.length === before.length && now.every((place, at) => isAt(place, before[at] as Place));
}

/** Whether some of the mark's code is on lines that the change inserts, in the place of no others. */
export function isInserted(lines: ChangedLines, mark: Mark): boolean {
  return codeOf(mark).some(
    (place) =>
      place.source.outside === undefined &&
      linesOf(place).every((line) => {
        const origin = lines.originOf(place.source.path, line);
        return !origin || origin.endLine < origin.line;
      }),
  );
}

/** Its tokens, with each name marked as in an identity. A member's come after those of its impl. */
export function spellingOf(mark: Mark): string {
  const { owner } = mark.declared.context;
  const header = owner?.kind === 'impl' ? [writtenPlaceOf(owner.item.span)] : [];
  const spell = (tokens: readonly Token[]): string =>
    tokens
      .map((token) => {
        if (token.kind === 'group') return `${token.text}${spell(contents(token))})`;
        return isName(token) ? nameIdentity(token.text) : token.text;
      })
      .join(' ');
  return [...header, ...codeOf(mark)].map((place) => spell(lex({ path: '', text: textAt(place) }).tokens)).join('; ');
}
