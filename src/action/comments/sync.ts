// Carries out plan.ts against the API, and keeps the one summary comment up to date.
import { setTimeout as sleep } from 'node:timers/promises';
import { once } from '../../base/collections.js';
import type { Finding, Report } from '../../check/findings/report.js';
import { summaryComment, tally } from '../../report/markdown/summary.js';
import { short } from '../event.js';
import type { Comment, PullRequestApi } from '../github/api.js';
import { describeFailure, refusesWrites, statusOf } from '../github/failure.js';
import { parseHunks } from '../lines/hunks.js';
import { readMarker, saysTheSame, withMarker } from './marker.js';
import { planComments, threadsOf, type CommentPlan, type Subject, type Thread } from './plan.js';

/** How long GitHub gets to finish a write that it failed to confirm. */
const SETTLE_MILLISECONDS = 2000;
const FIRST_TASK = 'post or update comments';

/** Brings the pull request's comments in line with the report. Never throws: it returns what it could not do. */
export async function syncComments(
  connect: () => Promise<PullRequestApi>,
  report: Report,
  subject: Subject,
): Promise<string[]> {
  let sync: CommentSync | undefined;
  try {
    sync = new CommentSync(await connect(), report, subject);
    await sync.run();
    return sync.problems;
  } catch (error) {
    return [...(sync?.problems ?? []), describeFailure(sync?.task ?? FIRST_TASK, error)];
  }
}

class CommentSync {
  readonly problems: string[] = [];
  /** Completes "Could not …". */
  task = FIRST_TASK;
  private readonly identity = once(() => this.api.identity());

  constructor(
    private readonly api: PullRequestApi,
    private readonly report: Report,
    private readonly subject: Subject,
  ) {}

  async run(): Promise<void> {
    const { findings, places, head } = this.subject;
    const files = new Set(findings.flatMap((finding) => places.onHead(finding.location)?.file ?? []));
    const [threads, summaries, patches] = await Promise.all([this.threads(), this.summaries(), this.patches(files)]);
    if (findings.length + threads.length + summaries.length === 0) return;

    // Asked last, since the patches follow whichever commit is the head when they are read.
    const current = await this.api.currentHead();
    if (current !== head) {
      this.problems.push(
        `Left the comments alone: the pull request has moved from ${short(head)} to ${short(current)}.`,
      );
      return;
    }

    const plan = planComments(
      this.subject,
      threads,
      new Map([...patches].map(([file, text]) => [file, parseHunks(text)])),
    );
    const unposted = await this.postReview(plan.create);
    await this.putSummary(summaries, [...plan.elsewhere, ...unposted]);
    this.task = 'update the comments of earlier runs';
    for (const id of plan.remove) await this.api.deleteReviewComment(id);
    for (const { id, body } of plan.edit) await this.api.editReviewComment(id, body);
  }

  /** Without them, the findings still fit in the summary comment. */
  private async patches(files: ReadonlySet<string>): Promise<Map<string, string>> {
    try {
      return await this.api.patches(files);
    } catch (error) {
      if (refusesWrites(error) || statusOf(error) === undefined) throw error;
      this.problems.push(describeFailure("read the pull request's diff", error));
      return new Map();
    }
  }

  private async threads(): Promise<Thread[]> {
    const all = await this.api.reviewComments();
    return threadsOf(await this.own(all), all);
  }

  private async summaries(): Promise<Comment[]> {
    return (await this.own(await this.api.comments())).filter(({ body }) => readMarker(body)?.kind === 'summary');
  }

  /** Anyone can paste a marker, so the author counts too. */
  private async own<T extends Comment>(comments: readonly T[]): Promise<T[]> {
    const marked = comments.filter(({ body }) => readMarker(body)?.scope === this.subject.scope);
    if (marked.length === 0) return [];
    const isUs = await this.identity();
    return marked.filter(({ author }) => isUs(author));
  }

  /** Returns the findings that did not get their comment. */
  private async postReview(comments: CommentPlan['create']): Promise<Finding[]> {
    if (comments.length === 0) return [];
    const { scope, head, findings } = this.subject;
    this.task = 'post the review';
    try {
      const body = `rust-coherence found ${tally(findings)} at ${short(head)}.`;
      await this.api.createReview(head, withMarker({ kind: 'review', scope }, body), comments);
      return [];
    } catch (error) {
      const threads = await this.afterFailedWrite(error, () => this.threads());
      const posted = new Set(threads.map((thread) => thread.fingerprint));
      const unposted = comments.map(({ finding }) => finding).filter(({ fingerprint }) => !posted.has(fingerprint));
      if (unposted.length > 0) this.problems.push(describeFailure(this.task, error));
      return unposted;
    }
  }

  private async putSummary(existing: readonly Comment[], listed: readonly Finding[]): Promise<void> {
    const { scope, places } = this.subject;
    this.task = 'post the summary comment';
    if (listed.length === 0) {
      this.task = 'remove the summary comment';
      if (this.report.failures.length === 0) for (const { id } of existing) await this.api.deleteComment(id);
      return;
    }
    const body = withMarker({ kind: 'summary', scope }, summaryComment(this.report, listed, places));
    const [kept, ...repeats] = existing;
    if (kept) {
      if (!saysTheSame(kept.body, body)) await this.api.editComment(kept.id, body);
      for (const { id } of repeats) await this.api.deleteComment(id);
      return;
    }
    try {
      await this.api.createComment(body);
    } catch (error) {
      if ((await this.afterFailedWrite(error, () => this.summaries())).length === 0) throw error;
    }
  }

  /** Reads back what a failed write may have made after all. If that cannot be known, the write's error stands. */
  private async afterFailedWrite<T>(error: unknown, read: () => Promise<T>): Promise<T> {
    if (refusesWrites(error)) throw error;
    if (statusOf(error) !== 422) await sleep(SETTLE_MILLISECONDS);
    return read().catch(() => {
      throw error;
    });
  }
}
