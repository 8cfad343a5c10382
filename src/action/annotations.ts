// Shows findings as workflow annotations, which need no permission and so also reach a fork's pull request.
import type { AnnotationProperties } from '@actions/core';
import type { Finding, Report } from '../check/findings/report.js';
import type { LineRange } from '../report/markdown/place.js';
import { counted } from '../report/plain-text.js';
import type { Places } from './lines/places.js';
import { type Level, annotate, log } from './log.js';

/** The runner keeps the first ten of each level in a step. */
const MOST_PER_LEVEL = 10;

interface Annotation {
  readonly message: string;
  readonly title?: string;
  readonly place?: LineRange & { readonly column?: number; readonly endColumn?: number };
}

/** `problems` are what could not be fetched or posted. */
export function annotateReport(report: Report, problems: readonly string[], places: Places): void {
  const findings = (level: Level): Annotation[] =>
    report.findings.filter((finding) => finding.severity === level).map(findingAnnotation);
  const failures = report.failures.map(({ crate, cause }) => ({
    message: `\`${crate}\` was not checked, because of a fault in rust-coherence: ${cause}. Please report it.`,
  }));
  const loosened = report.loosened.map((entry) => ({
    title: `This change adds a ${entry.kind} for rust-coherence`,
    message: entry.text,
    place: entry,
  }));
  emit('error', [...failures, ...findings('error')], places);
  emit('warning', [...problems.map((message) => ({ message })), ...findings('warning')], places);
  emit('notice', loosened, places);
}

function findingAnnotation(finding: Finding): Annotation {
  const lines = [
    finding.title,
    ...finding.notes,
    ...(finding.conditionText === null ? [] : [`${finding.conditionText}.`]),
    ...(finding.reproduce === null ? [] : [`To reproduce: ${finding.reproduce}`]),
    ...(finding.help.length === 0 ? [] : [`Fix: ${finding.help.join('; or ')}.`]),
  ];
  const title =
    finding.code === null || finding.rule === 'pending-conflict' ? finding.rule : `${finding.code} (${finding.rule})`;
  return { title, message: lines.join('\n'), place: finding.location };
}

function emit(level: Level, annotations: readonly Annotation[], places: Places): void {
  for (const { message, title, place } of annotations.slice(0, MOST_PER_LEVEL)) {
    annotate(level, message, { title, ...(place && position(place, places)) });
  }
  const omitted = annotations.length - MOST_PER_LEVEL;
  if (omitted > 0) log(`GitHub shows only ${counted(MOST_PER_LEVEL, level)}. The job summary has ${omitted} more.`);
}

function position(place: NonNullable<Annotation['place']>, places: Places): AnnotationProperties {
  const shown = places.onHead(place);
  // A line that only the base has would point at unrelated code.
  if (!shown) return { file: place.file };
  const oneLine = (place.endLine ?? place.line) === place.line;
  const columns = oneLine && { startColumn: place.column, endColumn: place.endColumn };
  return { file: shown.file, startLine: shown.line, endLine: shown.endLine, ...columns };
}
