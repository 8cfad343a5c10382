// The job summary and the summary comment, each cut to GitHub's limit on its size.
import { groupBy } from '../../base/collections.js';
import type { Finding, Report, SkippedBranch, Undecided } from '../../check/findings/report.js';
import { counted } from '../plain-text.js';
import { code, prose } from './escape.js';
import { findingLine, findingSection } from './finding.js';
import { folded, listWithin, paragraphs, renderWithin, section } from './layout.js';
import { type Linker, branchLink, placeLink } from './place.js';

/** GitHub's limits are 1 MiB and 65,536 characters. The shares that the parts take below add up to less than one. */
const JOB_SUMMARY_BYTES = 1_000_000;
const COMMENT_BYTES = 60_000;
const LIST_BYTES = JOB_SUMMARY_BYTES * 0.04;
const PLACES_PER_REASON = 3;
/** Past this many rows, a list that is only for information is folded away. */
const LONGEST_OPEN_LIST = 10;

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
    return found ? [counted(found.length, severity)] : [];
  });
  return parts.join(' and ') || 'no findings';
}

export function jobSummary(report: Report, run: RunFacts, linker: Linker): string {
  const { undecided, suppressed } = report;
  const reasons = [...groupBy(undecided, (entry) => entry.reason)].sort((a, b) => b[1].length - a[1].length);
  return paragraphs([
    heading(report),
    `${prose(run.scope)} ${coverage(report)}`,
    failures(report, LIST_BYTES),
    section('What could not be done', listWithin(run.problems, LIST_BYTES, prose)),
    loosened(report, LIST_BYTES, linker),
    section('Findings', findings(report.findings, 25, JOB_SUMMARY_BYTES * 0.6, linker)),
    uncheckedFiles(report.uncheckedFiles),
    section('Other open pull requests', otherBranches(report, linker)),
    section('Notes', listWithin(report.notices, LIST_BYTES, prose)),
    folded(
      `${undecided.length} undecided: neither proved nor ruled out, so never blocking`,
      listWithin(reasons, LIST_BYTES, ([reason, entries]) => undecidedLine(reason, entries, linker)),
    ),
    folded(
      `${suppressed.length} suppressed`,
      listWithin(suppressed, LIST_BYTES, (entry) =>
        [`${placeLink(entry, linker)} ${code(entry.rule)}`, prose(entry.reason)].filter(Boolean).join(': '),
      ),
    ),
  ]);
}

export function failedSummary(cause: string): string {
  return `## rust-coherence could not run\n\n${prose(cause)}`;
}

/** For the findings that have no comment on their line. */
export function summaryComment(report: Report, listed: readonly Finding[], linker: Linker): string {
  const inline = report.findings.length - listed.length;
  const others = listed.length === 1 ? 'This one has' : `These ${listed.length} have`;
  return paragraphs([
    heading(report),
    inline > 0 ? `${inline} ${inline === 1 ? 'has a comment' : 'have comments'} in the diff. ${others} none.` : '',
    findings(listed, 5, COMMENT_BYTES * 0.85, linker),
    failures(report, COMMENT_BYTES * 0.05),
    loosened(report, COMMENT_BYTES * 0.05, linker),
  ]);
}

export function errorsFirst(findings: readonly Finding[]): Finding[] {
  return findings.toSorted((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
}

function heading({ findings, failures }: Report): string {
  if (failures.length === 0) return `## rust-coherence: ${tally(findings)}`;
  return `## rust-coherence: the check is incomplete${findings.length > 0 ? `, with ${tally(findings)} so far` : ''}`;
}

function coverage({ stats, undecided, suppressed, failures }: Report): string {
  const held = `${undecided.length} undecided, ${suppressed.length} suppressed`;
  const { impls, files, crates, bodies = 0 } = stats;
  const parts = [
    crates + failures.length > 0 &&
      `${counted(impls, 'impl')} in ${counted(files, 'file')} of ${counted(crates, 'crate')}`,
    bodies > 0 && counted(bodies, 'edited function'),
  ].filter(Boolean);
  return parts.length > 0
    ? `Analysed ${parts.join(', and ')}: ${held}.`
    : `The change reaches no crate's items: ${held}.`;
}

/** The first few in full, and the others on a line each. */
function findings(all: readonly Finding[], inFull: number, bytes: number, linker: Linker): string {
  const sorted = errorsFirst(all);
  const full = renderWithin(sorted.slice(0, inFull), bytes / 2, (finding) => findingSection(finding, linker));
  const rest = sorted.slice(full.length);
  const left = bytes - Buffer.byteLength(paragraphs(full));
  const brief = listWithin(rest, left, (finding) => findingLine(finding, linker));
  return paragraphs([...full, folded(`${rest.length} more`, brief)]);
}

function failures(report: Report, bytes: number): string {
  const list = listWithin(report.failures, bytes, ({ crate, cause }) => `${code(crate)}: ${code(cause)}`);
  return section('Not checked, because of a fault in rust-coherence', list && `${list}\n\nPlease report it.`);
}

function loosened(report: Report, bytes: number, linker: Linker): string {
  return section(
    'Suppressions and settings that this change adds',
    listWithin(report.loosened, bytes, (entry) => `${placeLink(entry, linker)} ${code(entry.text)}`),
  );
}

function uncheckedFiles(files: readonly string[]): string {
  const list = listWithin(files, LIST_BYTES, code);
  const body = files.length > LONGEST_OPEN_LIST ? folded(counted(files.length, 'file'), list) : list;
  return section('Changed files that belong to no checked crate', body);
}

function otherBranches({ otherBranches }: Report, linker: Linker): string {
  if (!otherBranches) return '';
  const { compared, skipped } = otherBranches;
  const names = compared.length > 0 ? ` (${compared.map((name) => branchLink(name, linker)).join(', ')})` : '';
  const why = ({ name, reason, detail }: SkippedBranch): string =>
    `${branchLink(name, linker)} ${reason}${detail === null ? '' : `: ${code(detail)}`}`;
  return paragraphs([
    `${compared.length} compared${names}, ${skipped.length} skipped.`,
    listWithin(skipped, LIST_BYTES, why),
  ]);
}

function undecidedLine(reason: string, entries: readonly Undecided[], linker: Linker): string {
  const places = entries.slice(0, PLACES_PER_REASON).map((entry) => placeLink(entry, linker));
  const others = entries.length > places.length ? ` and ${counted(entries.length - places.length, 'other place')}` : '';
  return `${places.join(', ')}${others}: ${prose(reason)}`;
}
