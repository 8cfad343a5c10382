import { withGeneratedLockfiles } from '../../source/cargo/generated-lockfiles.js';
import type { Repository } from '../../source/git/repository.js';
import type { Snapshot } from '../../source/snapshot.js';
import { type Event, type Job, repositoryUrl } from '../event.js';
import type { Inputs } from '../inputs.js';
import { type Commits, chooseCommits } from './baseline.js';
import { findCheckout, withGit } from './checkout.js';
import { gitCredentials, withoutCredentials } from './credentials.js';
import { History } from './history.js';
import { fetchSubmodules } from './submodules.js';

export interface CheckedOutTrees {
  readonly repository: Repository;
  readonly roots: readonly string[];
  readonly head: Snapshot;
  readonly base: Snapshot | undefined;
  readonly description: string;
  /** Undefined when `head` is the files on disk. */
  readonly origin: { readonly commits: Commits; readonly history: History } | undefined;
}

/** With a base, both sides are read from commits, so neither depends on what was checked out or built since. */
export function openTrees(
  job: Job,
  event: Exclude<Event, { kind: 'deletion' }>,
  inputs: Inputs,
  env: NodeJS.ProcessEnv,
): CheckedOutTrees {
  const credentials = gitCredentials(job.server, inputs['github-token'], env);
  const checkout = findCheckout(job, inputs.path, credentials);
  const { roots } = checkout;
  checkout.repository.focusOn(roots);
  const disk = checkout.repository.workingTree();
  if (event.kind === 'other' && inputs.base === undefined) {
    const description = 'Checked the whole tree, since there is no base.';
    return { repository: checkout.repository, roots, head: disk, base: undefined, description, origin: undefined };
  }

  const { repository, git } = withGit(checkout.repository, job, credentials);
  const history = new History(git, repositoryUrl(job), withoutCredentials(env));
  const commits = chooseCommits(event, inputs.base, repository, history);
  const head = commits.merged ?? repository.commit(commits.head);
  const base = commits.base === undefined ? undefined : repository.commit(commits.base);
  const withLockfiles = withGeneratedLockfiles(repository.root, head, [head, base]);
  fetchSubmodules(repository, base ? [head, base] : [head], job.server, withoutCredentials(env));
  return {
    repository,
    roots,
    head: withLockfiles(head),
    base: base && withLockfiles(base),
    description: commits.description,
    origin: { commits, history },
  };
}
