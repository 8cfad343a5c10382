import { InputError } from '../base/errors.js';
import { check } from '../check/check.js';
import type { Report } from '../check/findings/report.js';
import { type OtherBranch, addPendingConflicts } from '../check/pending.js';
import type { CheckRequest } from '../check/request.js';
import { type MergeOptions, mergeCommits } from '../source/git/merge.js';
import type { Repository } from '../source/git/repository.js';
import { changedPaths } from '../source/snapshot.js';
import { allowForMissingSubmodules } from './submodules.js';

export const FAIL_LEVELS = ['error', 'warning', 'never'] as const;

export type FailLevel = (typeof FAIL_LEVELS)[number];

/** Checks head, then its merge with each other branch. */
export function runCheck(request: CheckRequest, others: readonly OtherBranch[] = []): Report {
  if (request.base) {
    const sources = changedPaths(request.base, request.head).filter((path) => /\.rs$|Cargo\.(toml|lock)$/.test(path));
    for (const side of [request.base, request.head]) side.prefetch?.(sources);
  }
  const report = allowForMissingSubmodules(check(request), request);
  return others.length > 0 ? addPendingConflicts(report, request, others) : report;
}

/** Merges another branch for `runCheck`. Whatever goes wrong, the branch is only skipped. */
export function otherBranch(
  name: string,
  repository: Repository,
  ours: string,
  theirs: string,
  options?: MergeOptions,
): OtherBranch {
  try {
    const merge = mergeCommits(repository, ours, theirs, options);
    if (merge.kind === 'merged') return { name, merged: merge.merged, other: merge.other };
    return { name, skipped: 'conflicts textually', detail: merge.path };
  } catch (error) {
    return { name, skipped: 'could not be compared', detail: describeError(error) };
  }
}

/** 0: nothing blocks. 1: findings at or above `failOn`. 2: some crate could not be checked. */
export function exitCode(report: Report, failOn: FailLevel): 0 | 1 | 2 {
  if (report.failures.length > 0) return 2;
  if (failOn === 'never') return 0;
  return report.findings.some((finding) => failOn === 'warning' || finding.severity === 'error') ? 1 : 0;
}

/** One line for anything thrown, with no stack trace. */
export function describeError(error: unknown): string {
  const message = (error instanceof Error ? error.message : String(error)).replace(/\s*[\r\n]\s*/g, ' ');
  return error instanceof InputError ? message : `internal fault: ${message}; please report it`;
}
