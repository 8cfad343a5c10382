import type { Job, PullRequest } from '../event.js';
import { PullRequestApi } from './api.js';

/** Each connection has its own allowance of time, which starts now. */
export async function connect(job: Job, pull: PullRequest, token: string | undefined): Promise<PullRequestApi> {
  if (token === undefined) throw new Error('the input `github-token` is empty');
  // The toolkit reads the event and the proxy settings as it loads, and throws if they are malformed.
  const { createClient } = await import(/* webpackMode: "eager" */ './client.js');
  return new PullRequestApi(createClient(token), { owner: job.owner, repo: job.repo }, pull.number);
}
