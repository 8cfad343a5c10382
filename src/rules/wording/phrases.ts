// Phrases that name an impl and say where it is.
import { nameOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { expansionsOf, lineOf, placeOf } from '../../syntax/lexer/places.js';
import type { Span } from '../../syntax/lexer/tokens.js';
import { showImpl, showImplWithoutBounds } from '../../types/display/impls.js';
import type { Impl } from '../../types/lower/impls.js';
import type { Mark } from '../diagnostic.js';

const LONGEST_HEADER = 100;

export function capitalised(sentence: string): string {
  return sentence.charAt(0).toUpperCase() + sentence.slice(1);
}

/** "src/html.rs:12", or undefined for code outside the repository. */
function lineName(span: Span): string | undefined {
  const { source, start } = placeOf(span);
  return source.outside === undefined ? `${source.path}:${lineOf(source, start)}` : undefined;
}

/** As a sentence about `viewer` names it. */
export function crateName(crate: Crate, viewer: Crate): string {
  if (crate === viewer) return 'this crate';
  if (!crate.target) return 'the standard library';
  return crate.target.package === viewer.target?.package
    ? `the package's library \`${crate.name}\``
    : `the crate \`${crate.target.package.name}\``;
}

/** "(src/html.rs:12)" or "(in the standard library)". */
export function whereIs({ item, scope: { crate } }: Declared, viewer: Crate): string {
  return `(${(crate.isInRepository ? lineName(item.span) : undefined) ?? `in ${crateName(crate, viewer)}`})`;
}

export function traitName({ trait }: Pick<Impl, 'trait'>): string {
  return trait ? nameOf(trait) : '';
}

/** `derive(Clone)`, for an impl that a derive wrote. */
export function deriveName({ item }: Declared): string {
  return `\`derive(${item.span.last.text})\``;
}

/** The impl's header or its derive, between backticks. The allocator of std's collections is left out, as users do. */
export function implName(impl: Impl): string {
  const { declared } = impl;
  if (declared.derivedFrom) return deriveName(declared);
  const whole = showImpl(impl);
  const header = whole.length > LONGEST_HEADER ? showImplWithoutBounds(impl) : whole;
  const hasAllocator = declared.scope.crate.isStd && header.includes('A: Allocator');
  return `\`${hasAllocator ? header.replace(/<A: Allocator[^,>]*>|, A: Allocator[^,>]*|, A(?=>)/g, '') : header}\``;
}

/** The macro whose call stands for the item in a finding. */
export function macroName({ item, derivedFrom }: Declared): string | undefined {
  return derivedFrom ? undefined : expansionsOf(item.span.first).at(-1)?.macro;
}

/** What a reader sees at the impl's place. */
export function thisImpl(declared: Declared): string {
  if (declared.derivedFrom) return `this ${deriveName(declared)}`;
  const macro = macroName(declared);
  return macro === undefined ? 'this impl' : `the impl that this \`${macro}!\` call writes`;
}

/** The same, also for a reader who is shown another line. */
export function theImpl(declared: Declared, focus: Mark | undefined): string {
  if (focus?.declared === declared) return thisImpl(declared);
  return `the ${declared.derivedFrom ? deriveName(declared) : 'impl'} ${at(declared)}`;
}

export function at(declared: Declared): string {
  const line = lineName(declared.item.span);
  return line === undefined ? `in \`${declared.scope.crate.name}\`` : `at ${line}`;
}

/** The title of a diagnostic about one impl. `problem` completes "this impl …". */
export function titleFor(declared: Declared, focus: Mark | undefined, problem: string): string {
  return `${focus ? '' : 'with this change, '}${theImpl(declared, focus)} ${problem}`;
}
