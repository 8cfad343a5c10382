import type { Snapshot } from '../../source/snapshot.js';
import { type Job, repositoryUrl } from '../event.js';
import type { OtherPullRequest } from '../github/api.js';
import type { CheckedOutTrees } from '../trees/trees.js';
import { Places, type Published } from './places.js';

export function placesOf(job: Job, trees: CheckedOutTrees, others: ReadonlyMap<string, OtherPullRequest>): Places {
  return new Places(trees.head, publishedCommits(job, trees), repositoryUrl(job), others);
}

/** The commit on which GitHub shows this run's annotations, then any other that holds lines of the checked tree. */
function publishedCommits({ event }: Job, { repository, head, origin }: CheckedOutTrees): Published[] {
  if (!origin) {
    const commit = repository.git?.attempt(['rev-parse', '--verify', '--quiet', 'HEAD']);
    return [{ commit, files: () => (commit === undefined ? head : repository.commit(commit)) }];
  }
  const { commits, history } = origin;
  if (!('pull' in event)) return [{ commit: commits.head, files: () => head }];
  // The test merge's own page goes away, so a line that only the base has is linked to its first parent.
  const base = commits.merged ? commits.head : history.parents(commits.head)[0];
  return [event.pull.head, ...(base === undefined ? [] : [base])].map((commit) => ({
    commit,
    files: (): Snapshot | undefined => (history.obtain(commit) ? repository.commit(commit) : undefined),
  }));
}
