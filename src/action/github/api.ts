// The few requests that the action makes, with GitHub's field names turned into ours.
import type { Octokit } from '@octokit/rest';
import type { LineSpan } from '../lines/hunks.js';
import { isRateLimit, statusOf } from './failure.js';

export interface Comment {
  readonly id: number;
  readonly author: string;
  readonly body: string;
}

export interface ReviewComment extends Comment {
  readonly replyTo: number | undefined;
  /** Undefined once the comment is outdated. */
  readonly span: LineSpan | undefined;
}

export interface NewComment {
  readonly file: string;
  readonly span: LineSpan;
  readonly body: string;
}

export interface OtherPullRequest {
  readonly number: number;
  readonly head: string;
}

/** A request that creates something may have done so although it failed, so it is never sent twice. */
const ONCE = { request: { retries: 0 } };
const PAGE = { per_page: 100 };

/** Everything that the action asks of GitHub's API, for one pull request. */
export class PullRequestApi {
  constructor(
    private readonly client: Octokit,
    private readonly repository: { readonly owner: string; readonly repo: string },
    private readonly number: number,
  ) {}

  private get pull(): { owner: string; repo: string; pull_number: number } {
    return { ...this.repository, pull_number: this.number };
  }

  private get issue(): { owner: string; repo: string; issue_number: number } {
    return { ...this.repository, issue_number: this.number };
  }

  async currentHead(): Promise<string> {
    return (await this.client.pulls.get(this.pull)).data.head.sha;
  }

  /** Reads no more pages than it takes to find `files`. Large and binary diffs have no patch. */
  async patches(files: ReadonlySet<string>): Promise<Map<string, string>> {
    const patches = new Map<string, string>();
    if (files.size === 0) return patches;
    for await (const page of this.client.paginate.iterator(this.client.pulls.listFiles, { ...this.pull, ...PAGE })) {
      for (const { filename, patch } of page.data) if (files.has(filename)) patches.set(filename, patch ?? '');
      if (patches.size === files.size) break;
    }
    return patches;
  }

  async reviewComments(): Promise<ReviewComment[]> {
    const comments = await this.client.paginate(this.client.pulls.listReviewComments, { ...this.pull, ...PAGE });
    return comments.map(({ id, user, body, in_reply_to_id, start_line, line }) => ({
      id,
      author: user?.login ?? '',
      body,
      replyTo: in_reply_to_id ?? undefined,
      span: line ? { line: start_line ?? line, endLine: line } : undefined,
    }));
  }

  async createReview(commit: string, body: string, comments: readonly NewComment[]): Promise<void> {
    await this.client.pulls.createReview({
      ...this.pull,
      ...ONCE,
      commit_id: commit,
      event: 'COMMENT',
      body,
      comments: comments.map(({ file, span, body }) => ({
        path: file,
        body,
        line: span.endLine,
        side: 'RIGHT',
        ...(span.line < span.endLine && { start_line: span.line, start_side: 'RIGHT' }),
      })),
    });
  }

  async editReviewComment(id: number, body: string): Promise<void> {
    await this.client.pulls.updateReviewComment({ ...this.repository, comment_id: id, body });
  }

  async deleteReviewComment(id: number): Promise<void> {
    await this.client.pulls.deleteReviewComment({ ...this.repository, comment_id: id }).catch(unlessGone);
  }

  async comments(): Promise<Comment[]> {
    const comments = await this.client.paginate(this.client.issues.listComments, { ...this.issue, ...PAGE });
    return comments.map(({ id, user, body }) => ({ id, author: user?.login ?? '', body: body ?? '' }));
  }

  async createComment(body: string): Promise<void> {
    await this.client.issues.createComment({ ...this.issue, ...ONCE, body });
  }

  async editComment(id: number, body: string): Promise<void> {
    await this.client.issues.updateComment({ ...this.repository, comment_id: id, body });
  }

  async deleteComment(id: number): Promise<void> {
    await this.client.issues.deleteComment({ ...this.repository, comment_id: id }).catch(unlessGone);
  }

  /** The other open pull requests into `base`, the most recently updated first. */
  async others(base: string, most: number): Promise<OtherPullRequest[]> {
    const query = { ...this.repository, ...PAGE, state: 'open', base, sort: 'updated', direction: 'desc' } as const;
    const others: OtherPullRequest[] = [];
    for await (const page of this.client.paginate.iterator(this.client.pulls.list, query)) {
      for (const { number, head } of page.data) if (number !== this.number) others.push({ number, head: head.sha });
      if (others.length >= most) break;
    }
    return others.slice(0, most);
  }

  /** Tells whether a login is the one that the token posts under. */
  async identity(): Promise<(login: string) => boolean> {
    try {
      const user = (await this.client.users.getAuthenticated()).data.login;
      return (login) => login === user;
    } catch (error) {
      // The job's own token and an App's token are not users.
      if (isRateLimit(error) || ![403, 404].includes(statusOf(error) ?? 0)) throw error;
    }
    const app = await this.client
      .graphql<{ viewer: { login: string } }>('query { viewer { login } }', ONCE)
      .then(({ viewer }) => viewer.login.replace(/\[bot\]$/, ''))
      .catch(() => undefined);
    return (login) => (app === undefined ? login.endsWith('[bot]') : login === `${app}[bot]`);
  }
}

function unlessGone(error: unknown): void {
  if (statusOf(error) !== 404) throw error;
}
