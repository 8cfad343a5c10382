// Keeps the findings about wrong gates readable: one for each cause, and the simplest failing builds first.
import { groupBy } from '../../base/collections.js';
import type { Diagnostic } from '../../rules/diagnostic.js';
import { provesGates } from '../../rules/registry.js';
import { compareLocations, isSameLocation, placeOfMark } from '../locations.js';
import type { Finding, RelatedPlace } from './report.js';

export interface Told {
  readonly finding: Finding;
  readonly diagnostic: Diagnostic;
}

/** How far its command is from a plain `cargo check`: each option and each feature is one step. */
function stepsTo({ reproduce }: Finding): number {
  return reproduce?.match(/ --(?!manifest-path)|,/g)?.length ?? 0;
}

/** Joins the findings of one crate that have the same subject. The one with the simplest build speaks for the rest. */
export function oneForEachSubject(all: readonly Told[]): Finding[] {
  const groups = groupBy(all, (told) => told.diagnostic.subject ?? told);
  return [...groups.values()].map((group) => {
    const [first, ...rest] = group.toSorted(
      (a, b) =>
        stepsTo(a.finding) - stepsTo(b.finding) ||
        compareLocations(a.finding.location, b.finding.location) ||
        a.finding.location.column - b.finding.location.column,
    ) as [Told, ...Told[]];
    const { finding } = first;
    const related: RelatedPlace[] = [...finding.related];
    for (const mark of rest.flatMap(({ diagnostic }) => diagnostic.marks)) {
      const place = placeOfMark(mark);
      const isNew = place && ![finding.location, ...related].some((other) => isSameLocation(other, place));
      if (isNew) related.push({ ...place, message: `${mark.label} too` });
    }
    const more = related.length - finding.related.length;
    const note = `${more === 1 ? 'One more place has' : `${more} more places have`} the same fault.`;
    return more === 0 ? finding : { ...finding, related, notes: [...finding.notes, note] };
  });
}

/** Moves the gates behind the other findings. Those that one command shows stay together, in their order. */
export function withSimplestGatesFirst(findings: readonly Finding[]): Finding[] {
  const gates = findings.filter(({ rule }) => provesGates(rule));
  const byCommand = [...groupBy(gates, ({ reproduce }) => reproduce).values()] as [Finding, ...Finding[]][];
  return [
    ...findings.filter(({ rule }) => !provesGates(rule)),
    ...byCommand.sort(([a], [b]) => stepsTo(a) - stepsTo(b)).flat(),
  ];
}
