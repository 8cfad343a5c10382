// How to be rid of an impl, which depends on what wrote it: a person, a derive or a macro call.
import type { Declared } from '../../resolve/def-map/model.js';
import { expansionsOf, lineOf, writtenPlaceOf } from '../../syntax/lexer/places.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import type { Impl } from '../../types/lower/impls.js';
import type { Mark } from '../diagnostic.js';
import { at, deriveName, macroName, theImpl, traitName } from '../wording/phrases.js';

export function isWrittenByHand({ declared }: Impl): boolean {
  return !declared.derivedFrom && macroName(declared) === undefined;
}

/** Whether removing what wrote the impl may take other code with it. */
export function comesWithMore(impl: Impl): boolean {
  return impl.declared.derivedFrom
    ? deriveToken(impl.declared).text !== traitName(impl) && !isFromField(impl)
    : !isWrittenByHand(impl);
}

export function removal(impl: Impl, focus: Mark | undefined): string {
  const { declared } = impl;
  if (!declared.derivedFrom)
    return `remove ${isWrittenByHand(impl) ? theImpl(declared, focus) : theCall(declared, focus)}`;
  const adt = `\`${declared.derivedFrom.item.name}\``;
  return isFromField(impl)
    ? `remove \`#[from]\` from that field of ${adt}`
    : `remove \`${deriveToken(declared).text}\` from the derives of ${adt}`;
}

/** "`derive(Snafu)`" or "this `convert!` call". */
export function writerOf({ declared }: Impl, focus: Mark | undefined): string {
  return declared.derivedFrom ? deriveName(declared) : theCall(declared, focus);
}

/** "`convert!` (src/macros.rs:4)", if a macro of the repository holds the impl's text. */
export function editableMacro({ declared }: Impl): string | undefined {
  const [innermost] = declared.derivedFrom ? [] : expansionsOf(declared.item.span.first);
  const { source, start } = writtenPlaceOf(declared.item.span);
  if (!innermost || source.outside !== undefined) return undefined;
  return `\`${innermost.macro}!\` (${source.path}:${lineOf(source, start)})`;
}

export function macroEdit(impl: Impl): string[] {
  const macro = editableMacro(impl);
  return macro === undefined ? [] : [`take the impl out of ${macro}`];
}

/** Help for two impls that one derive or one call writes, or undefined if they have two writers. */
export function helpForOneWriter(own: Impl, other: Impl, focus: Mark | undefined): string[] | undefined {
  const [a, b] = [own.declared, other.declared];
  if (isWrittenByHand(own) || !isSameToken(writerToken(a), writerToken(b))) return undefined;
  if (a.derivedFrom) {
    const adt = `\`${a.derivedFrom.item.name}\``;
    return [
      isFromField(own)
        ? `keep \`#[from]\` on only one of those fields of ${adt}, and make the other's error with \`map_err\``
        : `change the attributes or the fields of ${adt}, so that ${deriveName(a)} writes only one of the two impls`,
    ];
  }
  const macro = editableMacro(own);
  const isRepetition = isSameToken(a.item.span.first, b.item.span.first);
  if (!isRepetition && macro !== undefined) return [`change ${macro}, which writes both impls`];
  return [`remove one of the two arguments of ${theCall(a, focus)} that give these impls`];
}

function theCall(declared: Declared, focus: Mark | undefined): string {
  const call = `\`${macroName(declared)}!\` call`;
  return focus?.declared === declared ? `this ${call}` : `the ${call} ${at(declared)}`;
}

/** thiserror writes `From` for a field that is marked `#[from]`. */
function isFromField(impl: Impl): boolean {
  return !!impl.declared.derivedFrom && deriveToken(impl.declared).text === 'Error' && traitName(impl) === 'From';
}

function deriveToken({ item }: Declared): Token {
  return item.span.last;
}

function writerToken(declared: Declared): Token {
  const { first } = declared.item.span;
  return declared.derivedFrom ? deriveToken(declared) : (expansionsOf(first).at(-1)?.call.first ?? first);
}

function isSameToken(a: Token, b: Token): boolean {
  return a.source === b.source && a.start === b.start;
}
