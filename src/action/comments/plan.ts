// Works out which comments to post, edit and remove. A finding is matched to its comment by its fingerprint.
import { groupBy } from '../../base/collections.js';
import type { Finding } from '../../check/findings/report.js';
import { findingComment } from '../../report/markdown/finding.js';
import { errorsFirst } from '../../report/markdown/summary.js';
import { short } from '../event.js';
import type { NewComment, ReviewComment } from '../github/api.js';
import { anchorLine, withinOneHunk, type Hunk, type LineSpan } from '../lines/hunks.js';
import type { Places } from '../lines/places.js';
import { readMarker, saysTheSame, withMarker, withoutMarker } from './marker.js';

/** Larger reviews are known to time out. Comments of earlier runs count, so that a re-run adds none. */
const MOST_INLINE_COMMENTS = 20;

export interface Subject {
  readonly findings: readonly Finding[];
  readonly scope: string;
  /** The pull request's head, which comments are placed on. */
  readonly head: string;
  readonly places: Places;
  /** Whether the run would have found every fault of this rule, so that a missing one is fixed. */
  isComplete(rule: string): boolean;
}

/** A comment of ours on a line. */
export interface Thread extends ReviewComment {
  readonly rule: string;
  readonly fingerprint: string;
  readonly fixed: boolean;
  readonly answered: boolean;
}

export interface CommentPlan {
  readonly create: (NewComment & { readonly finding: Finding })[];
  readonly edit: { readonly id: number; readonly body: string }[];
  readonly remove: number[];
  /** The findings that get no comment on their line. */
  readonly elsewhere: Finding[];
}

export function threadsOf(own: readonly ReviewComment[], all: readonly ReviewComment[]): Thread[] {
  const answered = new Set(all.map((comment) => comment.replyTo));
  return own.flatMap((comment) => {
    const marker = readMarker(comment.body);
    if (!marker || !('fingerprint' in marker) || comment.replyTo !== undefined) return [];
    const { rule, fingerprint, kind } = marker;
    return [{ ...comment, rule, fingerprint, fixed: kind === 'fixed', answered: answered.has(comment.id) }];
  });
}

/** What it takes to get from the comments that are there to one for each finding. */
export function planComments(
  subject: Subject,
  threads: readonly Thread[],
  hunks: ReadonlyMap<string, readonly Hunk[]>,
): CommentPlan {
  const plan: CommentPlan = { create: [], edit: [], remove: [], elsewhere: [] };
  const answeredFirst = threads.toSorted((a, b) => Number(b.answered) - Number(a.answered));
  const unclaimed = groupBy(answeredFirst, (thread) => thread.fingerprint);
  const uncommented: Finding[] = [];
  for (const finding of errorsFirst(subject.findings)) {
    const thread = unclaimed.get(finding.fingerprint)?.shift();
    if (!thread) {
      uncommented.push(finding);
      continue;
    }
    const body = commentBody(subject, finding, thread.span);
    if (!saysTheSame(body, thread.body)) plan.edit.push({ id: thread.id, body });
  }

  const room = MOST_INLINE_COMMENTS - (subject.findings.length - uncommented.length);
  for (const finding of uncommented) {
    const anchor = plan.create.length < room ? anchorOf(finding, subject.places, hunks) : undefined;
    if (anchor) plan.create.push({ ...anchor, finding, body: commentBody(subject, finding, anchor.span) });
    else plan.elsewhere.push(finding);
  }

  const standing = new Set(subject.findings.map((finding) => finding.fingerprint));
  for (const thread of [...unclaimed.values()].flat()) {
    if (thread.fixed || !subject.isComplete(thread.rule)) continue;
    if (!thread.answered) plan.remove.push(thread.id);
    else if (!standing.has(thread.fingerprint)) plan.edit.push({ id: thread.id, body: fixedBody(subject, thread) });
  }
  return plan;
}

function anchorOf(
  finding: Finding,
  places: Places,
  hunks: ReadonlyMap<string, readonly Hunk[]>,
): { file: string; span: LineSpan } | undefined {
  const place = places.onHead(finding.location);
  if (!place) return undefined;
  const shown = hunks.get(place.file) ?? [];
  const line = anchorLine(place, shown);
  if (line === undefined) return undefined;
  const replaced = suggestedSpan(finding, places);
  const fits =
    replaced && replaced.line <= place.endLine && place.line <= replaced.endLine && withinOneHunk(replaced, shown);
  return { file: place.file, span: fits ? replaced : { line, endLine: line } };
}

function suggestedSpan({ suggestion, location }: Finding, places: Places): LineSpan | undefined {
  return suggestion ? places.exactlyOnHead({ ...suggestion, file: location.file }) : undefined;
}

function commentBody({ scope, places }: Subject, finding: Finding, commented: LineSpan | undefined): string {
  const replaced = suggestedSpan(finding, places);
  const suggest = replaced !== undefined && replaced.line === commented?.line && replaced.endLine === commented.endLine;
  const { rule, fingerprint } = finding;
  return withMarker({ kind: 'finding', scope, rule, fingerprint }, findingComment(finding, places, suggest));
}

/** Keeps the headline, so that the replies still make sense. */
function fixedBody({ scope, head }: Subject, { rule, fingerprint, body }: Thread): string {
  const [headline] = withoutMarker(body).split(/\r?\n/);
  return withMarker({ kind: 'fixed', scope, rule, fingerprint }, `**Fixed** as of ${short(head)}.\n\n> ${headline}`);
}
