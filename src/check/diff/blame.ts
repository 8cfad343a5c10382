// A fault can be new with no impl line in the diff. This looks among the code that it rests on for a line that changed.
import { conditionString } from '../../cargo/builds/builds.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import type { Declared } from '../../resolve/def-map/model.js';
import type { Cause, Diagnostic, Mark } from '../../rules/diagnostic.js';
import { lineOf, placeOf, placeOfLine, writtenPlaceOf, type Place } from '../../syntax/lexer/places.js';
import { spanOf } from '../../syntax/lexer/tokens.js';
import { locationOf, placeOfMark } from '../locations.js';
import type { Location } from '../findings/report.js';
import type { Unit } from '../trees/tree.js';
import { MOVED, WRITTEN, type ChangedLines } from './changed-lines.js';

export interface Blame {
  readonly location: Location;
  /** The mark that stands there, unless the cause is other code. */
  readonly focus: Mark | undefined;
}

const DECIDES_PRESENCE = new Set(['cfg', 'cfg_attr', 'path', 'macro_use']);

/** Where to show a fault: at the changed line that caused it, or else where rustc reports it. */
export function blameFor(unit: Unit, diagnostic: Diagnostic, lines: ChangedLines | undefined): Blame | undefined {
  const marks = diagnostic.marks.flatMap((focus) => {
    const location = placeOfMark(focus);
    return location ? [{ location, focus }] : [];
  });
  if (!lines) return marks[0];
  const causes = placesBehind(diagnostic, lines).flatMap((place) => {
    const location = locationOf(place);
    return location ? [{ location, focus: undefined }] : [];
  });
  const suspects = [...marks, ...causes];
  const having = (novelty: number): Blame | undefined =>
    suspects.find(({ location: { file, line, endLine } }) => lines.noveltyOf(file, line, endLine) === novelty);
  const manifest = (): Blame | undefined => {
    const location = manifestLine(
      unit,
      diagnostic,
      marks.map((mark) => mark.location),
      lines,
    );
    return location && { location, focus: undefined };
  };
  return having(WRITTEN) ?? having(MOVED) ?? manifest() ?? marks[0];
}

function ownersOf({ context: { owner } }: Declared): Declared[] {
  return owner ? [owner, ...ownersOf(owner)] : [];
}

function conditionPlaces({ item }: Declared): Place[] {
  return item.attributes.flatMap(({ name, span }) => (DECIDES_PRESENCE.has(name) ? writtenPlaceOf(span) : []));
}

function placesOfCause(cause: Cause): Place[] {
  return 'item' in cause ? [placeOf(cause.item.span), ...conditionPlaces(cause)] : [writtenPlaceOf(cause)];
}

/** The code that the fault rests on besides its marks, most telling first. */
function placesBehind(diagnostic: Diagnostic, lines: ChangedLines): Place[] {
  const causes = diagnostic.causes();
  const marked = diagnostic.marks.map(({ declared }) => declared);
  const around = [...marked, ...causes.filter((cause) => 'item' in cause)].flatMap(ownersOf);
  const changedLinesIn = ({ source, start, end }: Place): Place[] =>
    [...lines.addedTo(source.path).keys()]
      .filter((line) => line >= lineOf(source, start) && line <= lineOf(source, end))
      .map((line) => placeOfLine(source, line));
  return [
    ...marked.flatMap(conditionPlaces),
    ...causes.flatMap(placesOfCause),
    ...diagnostic.marks.map(({ span }) => writtenPlaceOf(span)),
    ...around.flatMap((owner) => (owner.kind === 'function' ? conditionPlaces(owner) : placesOfCause(owner))),
    ...around.flatMap((owner) =>
      owner.kind === 'macro-call' && diagnostic.marks.some(({ span }) => span.first.via)
        ? changedLinesIn(writtenPlaceOf(spanOf(owner.item.call.input)))
        : [],
    ),
  ];
}

/** A changed line of a manifest or the lockfile, if possible one that names a feature or package of the fault. */
function manifestLine(
  { target, workspace }: Unit,
  diagnostic: Diagnostic,
  marks: readonly Location[],
  lines: ChangedLines,
): Location | undefined {
  const packages = [target.package, ...packagesBelow(target), ...workspace.members];
  const files = new Set([...packages.map(({ manifestPath }) => manifestPath), workspace.manifestPath]);
  const features = conditionString(diagnostic.when, target.package)?.match(/(?<=")[^" ,]+(?=")/g) ?? [];
  const crates = [
    ...diagnostic.marks.map(({ declared }) => declared),
    ...diagnostic.causes().filter((cause) => 'item' in cause),
  ]
    .flatMap(({ scope }) => scope.crate.target?.package ?? [])
    .filter((pkg) => pkg !== target.package);
  const words = [
    ...features.flatMap((feature) => feature.split('/')),
    ...crates.map(({ name }) => name),
    ...marks.map(({ file }) => file.split('/').at(-1) ?? file),
  ];
  const added = (file: string): { location: Location; text: string }[] =>
    [...lines.addedTo(file)]
      .filter(([, text]) => !/^\s*(?:#|$)/.test(text))
      .map(([line, text]) => ({
        text,
        location: { file, line, column: 1, endLine: line, endColumn: [...text].length + 1 },
      }));
  const inManifests = [...files].flatMap(added);
  const inLockfile = workspace.lockfilePath === undefined ? [] : added(workspace.lockfilePath);
  const hasOwnEdits = marks.some(({ file }) => lines.paths.has(file));
  const found =
    inManifests.find(({ text }) => words.some((word) => text.split(/[^\w.-]+/).includes(word))) ??
    inLockfile.find(({ text }) => crates.some(({ version }) => text === `version = "${version}"`)) ??
    (hasOwnEdits ? undefined : inManifests.find(({ text }) => !/^\s*version\b/.test(text)));
  return found?.location;
}
