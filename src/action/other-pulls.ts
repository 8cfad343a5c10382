import type { OtherBranch } from '../check/pending.js';
import { describeError, otherBranch } from '../host/run-check.js';
import { COMMIT_ID } from './event.js';
import type { OtherPullRequest } from './github/api.js';
import { describeFailure } from './github/failure.js';
import { FetchError } from './trees/history.js';
import type { CheckedOutTrees } from './trees/trees.js';

/** No further branch is fetched after this long. */
const FETCH_SECONDS = 120;

export interface OtherPulls {
  /** By the name that the report knows each by. */
  readonly pulls: ReadonlyMap<string, OtherPullRequest>;
  readonly branches: readonly OtherBranch[];
  readonly problems: readonly string[];
}

export const NO_OTHER_PULLS: OtherPulls = { pulls: new Map(), branches: [], problems: [] };

/** Merges each pull request with the checked tree, in memory. Never throws: one that cannot be had is only skipped. */
export async function mergeOtherPulls(
  list: () => Promise<OtherPullRequest[]>,
  trees: CheckedOutTrees,
): Promise<OtherPulls> {
  const { repository, head, origin } = trees;
  if (!origin) return NO_OTHER_PULLS;
  const { history, commits } = origin;
  let listed: OtherPullRequest[];
  try {
    listed = (await list()).filter((pull) => COMMIT_ID.test(pull.head));
  } catch (error) {
    return { ...NO_OTHER_PULLS, problems: [describeFailure('list the other open pull requests', error)] };
  }

  const deadline = Date.now() + FETCH_SECONDS * 1000;
  const merge = (name: string, pull: OtherPullRequest): OtherBranch => {
    if (Date.now() > deadline) {
      return { name, skipped: 'could not be fetched', detail: `the ${FETCH_SECONDS} seconds allowed ran out` };
    }
    try {
      const base = history.mergeBase(commits.head, pull.head);
      if (base === undefined) return { name, skipped: 'could not be compared', detail: 'no common history' };
      return otherBranch(name, repository, commits.head, pull.head, { base, tree: head });
    } catch (error) {
      if (error instanceof FetchError) return { name, skipped: 'could not be fetched', detail: error.problem };
      return { name, skipped: 'could not be compared', detail: describeError(error) };
    }
  };
  if (listed.length > 0) history.prefetch([commits.head, ...listed.map((pull) => pull.head)]);
  const pulls = new Map(listed.map((pull) => [`#${pull.number}`, pull]));
  return { pulls, branches: [...pulls].map(([name, pull]) => merge(name, pull)), problems: [] };
}
