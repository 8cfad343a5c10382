// What a run says when a change updates a submodule, and the checkout lacks one of the two commits.
//
// Without the base's commit, an old fault that involves the submodule looks new. So the change is checked a second
// time with the submodule missing from head too. What is new even then does not turn on it, and the rest only warns.
import { InputError } from '../base/errors.js';
import { check } from '../check/check.js';
import type { Finding, Report } from '../check/findings/report.js';
import type { CheckRequest } from '../check/request.js';
import { type MissingSubmodule, missingSubmodules, withSubmodulesOf } from '../source/submodules.js';

/** `report` is that of `request`. */
export function allowForMissingSubmodules(report: Report, request: CheckRequest): Report {
  const { base, head } = request;
  const missing = base ? missingSubmodules(base, head) : [];
  const told = { ...report, notices: [...missing.map(noticeOf), ...report.notices] };
  const folders = missing.flatMap(({ side, folder }) => (side === 'base' ? folder : []));
  if (!base || folders.length === 0 || !report.findings.some(isError)) return told;

  const certain = fingerprintsOf({ ...request, head: withSubmodulesOf(head, base, folders) });
  const names = folders.map((folder) => `\`${folder}\``).join(' or ');
  const note = `This is a warning because it may be old: the checkout lacks the base's commit of the submodule ${names}.`;
  const findings = report.findings.map((finding): Finding => {
    if (!isError(finding) || certain.has(finding.fingerprint)) return finding;
    return { ...finding, severity: 'warning', notes: [...finding.notes, note] };
  });
  return { ...told, findings };
}

function isError({ severity }: Finding): boolean {
  return severity === 'error';
}

function fingerprintsOf(request: CheckRequest): Set<string> {
  try {
    return new Set(check(request).findings.map(({ fingerprint }) => fingerprint));
  } catch (error) {
    // Every checked crate may be inside the submodule.
    if (error instanceof InputError) return new Set();
    throw error;
  }
}

function noticeOf({ folder, side, commit }: MissingSubmodule): string {
  const lack = `The submodule \`${folder}\` changed, and the checkout lacks its commit ${commit.slice(0, 7)}`;
  return side === 'head'
    ? `${lack}, so its files were not checked. Check out submodules to check them.`
    : `${lack}, which the base records. A fault that turns on its files may be old, and only warns.`;
}
