// Turns a proved diagnostic into the finding that users see: its severity, words, places and fingerprint.
import { createHash } from 'node:crypto';
import { groupBy } from '../../base/collections.js';
import { listInWords } from '../../base/words.js';
import { entriesIn } from '../../cargo/lockfile/lockfile.js';
import type { Diagnostic, Edit, Mark } from '../../rules/diagnostic.js';
import { diagnosticIdentity } from '../../rules/identity.js';
import { defaultSeverity, isProof } from '../../rules/registry.js';
import { expansionsOf, lineOf, placeOf, placeOfLine, writtenPlaceOf } from '../../syntax/lexer/places.js';
import type { Blame } from '../diff/blame.js';
import type { Unit } from '../trees/tree.js';
import type { Verdict } from '../verdicts/supported-builds.js';
import { compareLocations, isSameLocation, locationOf, placeOfMark } from '../locations.js';
import type { Finding, Location, RelatedPlace, Suggestion } from './report.js';

const JOINS_ALTERNATIVES =
  'These features could not be built together before either, so the new one joins them as another alternative. ' +
  'The `exclusive-features` setting or a `compile_error!` would say so.';

/** Its fingerprint is not yet unique: `distinctFindings` sees to that. */
export function findingOf(
  unit: Unit,
  verdict: Extract<Verdict, { kind: 'proved' }>,
  { location, focus }: Blame,
): Finding {
  const { diagnostic, builds, joinsAlternatives, lackingAtBase } = verdict;
  const { rule, code, marks } = diagnostic;
  const pkg = unit.target.package;
  const { message, title, notes, help, example, edit, also = [] } = diagnostic.explain(focus);
  const setting = pkg.settings.rules[rule];
  const mayBeOld = lackingAtBase.length > 0;
  const severity =
    joinsAlternatives || mayBeOld ? 'warning' : setting && setting !== 'off' ? setting : defaultSeverity(rule);
  const places = [...marks, ...also].flatMap((mark, at) => {
    const place = mark === focus ? undefined : placeOfMark(mark);
    // Where the finding is shown at neither of a pair, the first is not "the other".
    const message = at === 0 && !focus ? mark.label.replace(/^the other /, 'one ') : mark.label;
    return place ? { ...place, message } : [];
  });
  return {
    rule,
    code,
    severity,
    crate: pkg.name,
    message,
    title,
    notes: [
      ...notes,
      ...macroNotes(marks),
      ...versionNotes(unit, diagnostic),
      ...builds.notes,
      ...(joinsAlternatives ? [JOINS_ALTERNATIVES] : []),
      ...(mayBeOld ? [lackingNote(lackingAtBase)] : []),
    ].filter(isFirst),
    help,
    example: example ?? null,
    suggestion: (edit && focus && suggestionFor(edit, focus, location)) ?? null,
    location,
    related: withoutRepeats(places, location),
    condition: builds.condition,
    conditionText: builds.conditionText,
    reproduce: isProof(rule) || code !== null ? builds.reproduce : null,
    fingerprint: `${pkg.name} ${diagnosticIdentity(diagnostic)}`,
  };
}

/** Names the packages that the finding rests on, if the lockfile does not say which version is used. */
function versionNotes({ workspace }: Unit, diagnostic: Diagnostic): string[] {
  const causes = [...diagnostic.marks.map(({ declared }) => declared), ...diagnostic.causes()];
  const read = new Set(
    causes.flatMap((cause) => ('item' in cause ? cause.item.span : cause).first.source.outside ?? []),
  );
  read.delete('std');
  const chosen = (read.size > 0 ? entriesIn(workspace.lockfile()) : [])
    .filter(({ name, version, isPinned }) => !isPinned && read.has(`${name} ${version}`))
    .map(({ name, version }) => `\`${name}\` ${version}`);
  return chosen.length > 0
    ? [`It rests on ${listInWords(chosen)}, which Cargo would choose, since no lockfile says.`]
    : [];
}

function lackingNote(sources: readonly string[]): string {
  const names = listInWords(sources.map((name) => `\`${name}\``));
  return `The base may have this fault too, so it only warns: the source of ${names} as the base has it is not available.`;
}

function isFirst<T>(value: T, at: number, all: readonly T[]): boolean {
  return all.indexOf(value) === at;
}

function withoutRepeats(places: readonly RelatedPlace[], location: Location): RelatedPlace[] {
  return places.filter(
    (place, at) => !isSameLocation(place, location) && places.findIndex((other) => isSameLocation(other, place)) === at,
  );
}

/** Names the line inside the macro, for marks that are shown at the macro's call. */
function macroNotes(marks: readonly Mark[]): string[] {
  const expanded = marks.flatMap(({ span, declared }) => {
    const [innermost] = declared.derivedFrom ? [] : expansionsOf(span.first);
    const call = locationOf(placeOf(span));
    if (!innermost || !call) return [];
    const { source, start } = writtenPlaceOf(span);
    const line = `${source.path}:${lineOf(source, start)}${source.outside === undefined ? '' : ` in ${source.outside}`}`;
    return { call: `${call.file}:${call.line}`, macro: `\`${innermost.macro}!\` (${line})` };
  });
  return [...groupBy(expanded.slice(0, 2), ({ macro }) => macro)].map(([macro, group]) => {
    const calls = group.map(({ call }) => call).filter(isFirst);
    return calls.length === 1
      ? `The call at ${calls[0]} writes it, through ${macro}.`
      : `The calls at ${listInWords(calls)} write them, through ${macro}.`;
  });
}

function suggestionFor({ start, end, text }: Edit, { span }: Mark, location: Location): Suggestion | undefined {
  const { source, via } = span.first;
  const [line, endLine] = [lineOf(source, start), lineOf(source, end)];
  if (via || source.path !== location.file || line < location.line || endLine > location.endLine) return undefined;
  const replacement =
    source.text.slice(placeOfLine(source, line).start, start) +
    text +
    source.text.slice(end, placeOfLine(source, endLine).end);
  return { line, endLine, replacement: replacement.trim() === '' ? '' : replacement };
}

/** In a stable order, without those that crates sharing a module repeat, and each with a fingerprint of its own. */
export function distinctFindings(findings: readonly Finding[]): Finding[] {
  const said = new Set<string>();
  const counts = new Map<string, number>();
  const sorted = findings.toSorted(
    (a, b) =>
      compareLocations(a.location, b.location) || a.location.column - b.location.column || a.rule.localeCompare(b.rule),
  );
  return sorted.flatMap((finding) => {
    const { rule, message, location, related, fingerprint } = finding;
    const saying = JSON.stringify([rule, message, location, related.map(({ file, line }) => [file, line])]);
    if (said.has(saying)) return [];
    said.add(saying);
    const count = counts.get(fingerprint) ?? 0;
    counts.set(fingerprint, count + 1);
    return {
      ...finding,
      fingerprint: createHash('sha256').update(`${fingerprint} ${count}`).digest('hex').slice(0, 20),
    };
  });
}
