// The lists and totals that follow the findings in the text report.
import { groupBy } from '../base/collections.js';
import type { Report, Undecided } from '../check/findings/report.js';
import type { Palette } from './palette.js';
import { counted, harmless } from './plain-text.js';

/** Rows shown of each list, unless all are asked for. */
const SHORT_LIST = 5;

/** The end of the text report, as blocks of lines: what was held back, then the totals. */
export function renderTally(report: Report, colours: Palette, verbose: boolean): string[][] {
  const section = (heading: string, rows: readonly string[], all = verbose): string[][] => {
    if (rows.length === 0) return [];
    const shown = all ? rows : rows.slice(0, SHORT_LIST);
    const rest = shown.length < rows.length ? [`  and ${rows.length - shown.length} more; --verbose lists them`] : [];
    return [[heading, ...shown.map((text) => `  - ${harmless(text)}`), ...rest]];
  };
  const { bold } = colours;
  return [
    ...section(
      `${bold('undecided')}: neither proved nor ruled out, so never blocking`,
      undecidedRows(report.undecided, verbose),
    ),
    ...section(
      `${bold('suppressed')}: findings that a comment or a setting allows`,
      report.suppressed.map(({ file, line, rule, reason }) => `${file}:${line}: ${rule}${reason ? `: ${reason}` : ''}`),
    ),
    ...section(
      `${bold('loosened')}: suppressions and settings that this change adds`,
      report.loosened.map(({ file, line, text }) => `${file}:${line}: ${text}`),
      true,
    ),
    ...section(`${bold('unchecked')}: changed files that belong to no checked crate`, report.uncheckedFiles),
    ...section(
      `${bold('skipped')}: other branches that were not compared`,
      (report.otherBranches?.skipped ?? []).map(
        ({ name, reason, detail }) => `${name} ${reason}${detail ? ` (${detail})` : ''}`,
      ),
      true,
    ),
    ...section(
      `${colours.error('failed')}: crates that a fault in rust-coherence kept from being checked`,
      report.failures.map(({ crate, cause }) => `${crate}: ${cause}`),
      true,
    ),
    [...report.notices.map((notice) => `${bold('note')}: ${harmless(notice)}`), totals(report, colours)],
  ];
}

function undecidedRows(undecided: readonly Undecided[], verbose: boolean): string[] {
  const groups = [...groupBy(undecided, (entry) => entry.reason).values()].sort((a, b) => b.length - a.length);
  return groups.flatMap((group) =>
    (verbose ? group : group.slice(0, 1)).map(({ file, line, reason }) => {
      const others = verbose || group.length === 1 ? '' : ` (and ${counted(group.length - 1, 'other place')})`;
      return `${file}:${line}: ${reason}${others}`;
    }),
  );
}

function totals(report: Report, colours: Palette): string {
  const errors = report.findings.filter((finding) => finding.severity === 'error').length;
  const warnings = report.findings.length - errors;
  const { crates, files, impls, bodies = 0 } = report.stats;
  const verdict = [
    report.failures.length > 0 && colours.error(`${counted(report.failures.length, 'crate')} not checked`),
    errors > 0 && colours.error(counted(errors, 'error')),
    warnings > 0 && colours.warning(counted(warnings, 'warning')),
    report.findings.length + report.failures.length === 0 && colours.success('no findings'),
    report.undecided.length > 0 && `${report.undecided.length} undecided`,
    report.suppressed.length > 0 && `${report.suppressed.length} suppressed`,
  ];
  const scope = [
    crates > 0 && `checked ${counted(impls, 'impl')} in ${counted(files, 'file')} of ${counted(crates, 'crate')}`,
    bodies > 0 && `checked ${counted(bodies, 'edited function')}`,
    crates + bodies + report.failures.length === 0 && 'no crate needed analysis',
    report.otherBranches &&
      `compared with ${counted(report.otherBranches.compared.length, 'other branch', 'other branches')}`,
  ];
  return [verdict, scope]
    .map((parts) => parts.filter(Boolean).join(', '))
    .filter(Boolean)
    .join('; ');
}
