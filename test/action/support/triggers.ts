import type { Pull } from './origin.js';

/** An event, and the commit that the runner gives as GITHUB_SHA and that a default checkout takes. */
export interface Trigger {
  name: string;
  sha: string;
  payload: unknown;
}

export const NO_COMMIT = '0'.repeat(40);

export function pullRequest(pull: Pull): Trigger {
  const { number, head, base, baseSha } = pull;
  const payload = { pull_request: { number, head: { sha: head }, base: { ref: base, sha: baseSha } } };
  return { name: 'pull_request', sha: pull.merge!, payload };
}

export function pullRequestTarget(pull: Pull, defaultBranchTip: string): Trigger {
  return { ...pullRequest(pull), name: 'pull_request_target', sha: defaultBranchTip };
}

/** `parent` is the entry ahead in the queue, or the tip of `main`. */
export function mergeGroup(parent: string, sha: string): Trigger {
  const payload = { merge_group: { base_sha: parent, base_ref: 'refs/heads/main', head_sha: sha } };
  return { name: 'merge_group', sha, payload };
}

export function push(branch: string, before: string, after: string, forced = false): Trigger {
  const payload = { ref: `refs/heads/${branch}`, before, after, forced, repository: { default_branch: 'main' } };
  return { name: 'push', sha: after === NO_COMMIT ? before : after, payload };
}

export function dispatch(sha: string): Trigger {
  return { name: 'workflow_dispatch', sha, payload: {} };
}
