// The rule `pending-conflict`: checks the merge of two branches, and keeps the errors that neither has alone.
import { diffArrays } from 'diff';
import { once } from '../base/collections.js';
import { DEFAULT_SETTINGS } from '../cargo/manifest/settings.js';
import { loadWorkspaces } from '../cargo/workspace/workspace.js';
import { defaultSeverity, RULE_NAMES } from '../rules/registry.js';
import { followRename } from '../source/renames.js';
import { type Snapshot, changedPaths } from '../source/snapshot.js';
import { check } from './check.js';
import type { Finding, Location, RelatedPlace, Report, SkippedBranch } from './findings/report.js';
import { suppressionOf } from './findings/suppressions.js';
import type { CheckRequest } from './request.js';

interface MergedBranch {
  /** As a sentence names it: "origin/pdf", "#12". */
  readonly name: string;
  /** Head with the branch merged in. */
  readonly merged: Snapshot;
  readonly other: Snapshot;
}

export type OtherBranch =
  MergedBranch | { readonly name: string; readonly skipped: SkippedBranch['reason']; readonly detail?: string };

/** Adds to head's own `report` the errors that appear only once another branch is merged with it. */
export function addPendingConflicts(report: Report, request: CheckRequest, branches: readonly OtherBranch[]): Report {
  const findings: Finding[] = [];
  const compared: string[] = [];
  const skipped: SkippedBranch[] = [];
  for (const branch of branches) {
    const { name } = branch;
    if ('skipped' in branch) {
      skipped.push({ name, reason: branch.skipped, detail: branch.detail ?? null });
      continue;
    }
    try {
      const errors = errorsOfMerge(request, branch);
      if (errors) {
        findings.push(...errors.flatMap((error) => asPending(error, request, branch) ?? []));
        compared.push(name);
      } else {
        skipped.push({ name, reason: 'changes no items', detail: null });
      }
    } catch (error) {
      skipped.push({ name, reason: 'could not be compared', detail: error instanceof Error ? error.message : null });
    }
  }
  return { ...withAllowed(report, findings, request), otherBranches: { compared, skipped } };
}

/** Adds the findings as head's settings and comments have them. The other branch has no say. */
function withAllowed(report: Report, pending: readonly Finding[], { head, roots, toolkit }: CheckRequest): Report {
  const packages = once(() =>
    loadWorkspaces(head, roots, toolkit.dependencies, RULE_NAMES).flatMap(({ checked }) => checked),
  );
  const findings = [...report.findings];
  const suppressed = [...report.suppressed];
  for (const finding of pending) {
    // A package that only the other branch has follows the settings of its neighbours.
    const { settings = DEFAULT_SETTINGS } =
      packages().find(({ name }) => name === finding.crate) ?? packages()[0] ?? {};
    const severity = settings.rules[finding.rule] ?? finding.severity;
    if (severity === 'off') continue;
    const related = finding.related.filter((place) => place.branch === undefined);
    const suppression = suppressionOf({ ...finding, related }, head, settings);
    if (suppression) suppressed.push(suppression);
    else findings.push({ ...finding, severity });
  }
  return { ...report, findings, suppressed };
}

/** The errors that the merge has and neither side has alone. Undefined if the branch changes no items. */
function errorsOfMerge(request: CheckRequest, branch: MergedBranch): Finding[] | undefined {
  const since = (base: Snapshot): Report => {
    const report = check({ ...request, head: branch.merged, base });
    const [failure] = report.failures;
    if (failure) throw new Error(`${failure.crate}: ${failure.cause}`);
    return report;
  };
  const sinceHead = since(request.head);
  if (sinceHead.stats.crates === 0 && !sinceHead.stats.bodies) return undefined;
  const errors = sinceHead.findings.filter((finding) => defaultSeverity(finding.rule) === 'error');
  if (errors.length === 0) return [];
  // Seen from the other branch, the changed line that caused an error is one of ours.
  const newToHead = new Set(errors.map((error) => error.fingerprint));
  return since(branch.other).findings.filter((finding) => newToHead.has(finding.fingerprint));
}

function asPending(error: Finding, request: CheckRequest, branch: MergedBranch): Finding | undefined {
  const { name, merged, other } = branch;
  const ours: RelatedPlace[] = [];
  const theirs: RelatedPlace[] = [];
  for (const place of [{ ...error.location, message: 'the change that causes it' }, ...error.related]) {
    const inHead = movePlace(place, merged, request.head);
    if (inHead) ours.push(inHead);
    else theirs.push(movePlace(place, merged, other) ?? place);
  }
  const [main, ...related] = ours;
  // With none of its places in head, the error is shown at a file that this branch brings to the merge.
  const file =
    main?.file ??
    changedPaths(other, merged).find((path) => /\.rs$|Cargo\.toml$/.test(path) && request.head.isFile(path));
  if (file === undefined) return undefined;
  const { line, column, endLine, endColumn } = main ?? { line: 1, column: 1, endLine: 1, endColumn: 1 };
  const theirLines = theirs.map((place) => `${place.file}:${place.line}`).join(' and ');
  return {
    ...error,
    rule: 'pending-conflict',
    severity: 'warning',
    message: `${error.message} once \`${name}\` is merged too`,
    title: `this clashes with \`${name}\`: together they give ${error.message}`,
    notes: [
      `Neither branch has this error alone, but their merge does: ${file}:${line} here meets ${theirLines || 'a change'} in \`${name}\`.`,
    ],
    help: [
      `agree with the author of \`${name}\` which side changes`,
      'merge one of the two first, then update the other',
    ],
    example: null,
    suggestion: null,
    location: { file, line, column, endLine, endColumn },
    related: [
      ...related,
      ...theirs.map((place) => ({ ...place, message: `${place.message}, in \`${name}\``, branch: name })),
    ],
    // No command shows it on this branch.
    reproduce: null,
    fingerprint: error.fingerprint + Buffer.from(name).toString('hex'),
  };
}

/** The same place in `to`, if its first line is there. */
function movePlace<P extends Location>(place: P, from: Snapshot, to: Snapshot): P | undefined {
  const file = followRename(from, to, place.file);
  if (file === undefined) return undefined;
  const [before, after] = [from.read(place.file), to.read(file)];
  if (before.kind !== 'text' || after.kind !== 'text') return undefined;
  let [line, shift] = [1, 0];
  for (const { added, removed, count } of diffArrays(before.text.split('\n'), after.text.split('\n'))) {
    if (added) {
      shift += count;
      continue;
    }
    line += count;
    if (place.line < line) {
      return removed
        ? undefined
        : { ...place, file, line: place.line + shift, endLine: Math.min(place.endLine, line - 1) + shift };
    }
    if (removed) shift -= count;
  }
  return undefined;
}
