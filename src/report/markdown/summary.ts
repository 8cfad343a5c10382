import { groupBy } from '../../base/collections.js';
import type { Finding, Report, Undecided } from '../../check/report.js';
import { code, prose } from './escape.js';
import { findingLine, findingSection } from './finding.js';
import { count, folded, listWithin, paragraphs, renderWithin, section } from './layout.js';
import { placeLink, type Linker } from './place.js';

/** GitHub's limits are 1 MiB and 65,536 characters. The shares that the parts take below add up to less than one. */
const JOB_SUMMARY_BYTES = 1_000_000;
const COMMENT_BYTES = 60_000;
const PLACES_PER_REASON = 3;

/** What only the front end knows about a run. Its sentences may quote untrusted text. */
export interface RunFacts {
  /** What was compared with what. */
  readonly scope: string;
  /** What could not be fetched or posted. */
  readonly problems: readonly string[];
}

export function tally(findings: readonly Finding[]): string {
  const bySeverity = groupBy(findings, (finding) => finding.severity);
  const parts = (['error', 'warning'] as const).flatMap((severity) => {
    const found = bySeverity.get(severity);
    return found ? [count(found.length, severity)] : [];
  });
  return parts.join(' and ') || 'no findings';
}

export function jobSummary(report: Report, run: RunFacts, linker: Linker): string {
  const list = <T>(items: readonly T[], render: (item: T) => string): string =>
    listWithin(items, JOB_SUMMARY_BYTES * 0.04, render);
  const { stats, undecided, suppressed, failures } = report;
  const analysed = [count(stats.crates, 'crate'), count(stats.files, 'file'), count(stats.impls, 'impl')].join(', ');
  const reasons = [...groupBy(undecided, (entry) => entry.reason)].sort((a, b) => b[1].length - a[1].length);
  const { compared = [], skipped = [] } = report.otherBranches ?? {};
  return paragraphs([
    `## rust-coherence: ${failures.length > 0 ? 'the check is incomplete' : tally(report.findings)}`,
    `${prose(run.scope)} Analysed ${analysed}: ${undecided.length} undecided, ${suppressed.length} suppressed.`,
    section(
      'Not checked, because of a fault in rust-coherence',
      list(failures, ({ crate, cause }) => `${code(crate)}: ${code(cause)}`),
    ),
    section('Not done', list(run.problems, prose)),
    loosened(report, JOB_SUMMARY_BYTES * 0.04, linker),
    section('Findings', findings(report.findings, 50, JOB_SUMMARY_BYTES * 0.6, linker)),
    section('Changed files that belong to no checked crate', list(report.uncheckedFiles, code)),
    section('Notes', list(report.notices, prose)),
    report.otherBranches
      ? `### Other open pull requests\n\n${compared.length} compared, ${skipped.length} skipped.`
      : '',
    list(
      skipped,
      ({ name, reason, detail }) => `${prose(name)} ${reason}${detail === null ? '' : `: ${code(detail)}`}`,
    ),
    folded(
      `${undecided.length} undecided, which never blocks`,
      list(reasons, ([reason, entries]) => undecidedLine(reason, entries, linker)),
    ),
    folded(
      `${suppressed.length} suppressed`,
      list(suppressed, (entry) => `${placeLink(entry, linker)} ${entry.rule}: ${prose(entry.reason)}`),
    ),
  ]);
}

export function failedSummary(cause: string): string {
  return `## rust-coherence could not run\n\n${prose(cause)}`;
}

/** For the findings that have no comment on their line. */
export function summaryComment(report: Report, listed: readonly Finding[], linker: Linker): string {
  const inline = report.findings.length - listed.length;
  return paragraphs([
    `## rust-coherence: ${tally(report.findings)}`,
    inline > 0 ? `${inline} ${inline === 1 ? 'is' : 'are'} in the review comments. The rest:` : '',
    findings(listed, 10, COMMENT_BYTES * 0.9, linker),
    loosened(report, COMMENT_BYTES * 0.05, linker),
  ]);
}

export function errorsFirst(findings: readonly Finding[]): Finding[] {
  return findings.toSorted((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
}

/** The first few in full, and the others on a line each. */
function findings(all: readonly Finding[], inFull: number, bytes: number, linker: Linker): string {
  const sorted = errorsFirst(all);
  const full = renderWithin(sorted.slice(0, inFull), bytes / 2, (finding) => findingSection(finding, linker));
  const brief = listWithin(sorted.slice(full.length), bytes / 2, (finding) => findingLine(finding, linker));
  return paragraphs([...full, brief && `#### More findings\n\n${brief}`]);
}

function loosened(report: Report, bytes: number, linker: Linker): string {
  return section(
    'This change loosens the check',
    listWithin(
      report.loosened,
      bytes,
      (entry) => `${placeLink(entry, linker)} adds a ${entry.kind}: ${code(entry.text)}`,
    ),
  );
}

function undecidedLine(reason: string, entries: readonly Undecided[], linker: Linker): string {
  const places = entries.slice(0, PLACES_PER_REASON).map((entry) => placeLink(entry, linker));
  if (entries.length > places.length) places.push('…');
  return `${entries.length} × ${prose(reason)} (${places.join(', ')})`;
}
