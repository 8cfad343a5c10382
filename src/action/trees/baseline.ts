// Chooses the two commits that a run compares, from the event and the input `base`.
import { InputError, unreachable } from '../../base/errors.js';
import { mergeCommits } from '../../source/git/merge.js';
import type { Repository } from '../../source/git/repository.js';
import type { Snapshot } from '../../source/snapshot.js';
import { type Event, type MergeGroup, NO_COMMIT, type PullRequest, type Push, short } from '../event.js';
import { type History, unlessUnfetchable } from './history.js';

/** What a run checks, and against what. */
export interface Commits {
  readonly head: string;
  /** Stands for the files of `head`: the pull request merged in memory, where GitHub has no test merge for it. */
  readonly merged?: Snapshot;
  /** Undefined for a scan of the whole tree. */
  readonly base: string | undefined;
  /** A sentence. */
  readonly description: string;
}

/** Throws if the base cannot be had: with any other, old faults would be blamed or new ones passed. */
export function chooseCommits(
  event: Exclude<Event, { kind: 'deletion' }>,
  baseInput: string | undefined,
  repository: Repository,
  history: History,
): Commits {
  // `base: ${{ github.event.before }}` names no commit after a first push, and perhaps none after a forced one.
  const isBefore = event.kind === 'push' && event.forced && baseInput === event.before;
  if (baseInput !== undefined && !NO_COMMIT.test(baseInput) && !(isBefore && history.isGone(baseInput))) {
    return sinceRevision(baseInput, ownCommit(event, repository, history), history);
  }
  switch (event.kind) {
    case 'pull-request':
      return testMerge(event.commit, event.pull, history) ?? ownMerge(event.pull, repository, history);
    case 'pull-request-target':
      return (
        testMerge(serverMerge(event.pull, history), event.pull, history) ?? ownMerge(event.pull, repository, history)
      );
    case 'merge-group':
      return queueEntry(event, history);
    case 'push':
      return push(event, history);
    case 'other':
      return wholeTree(repository.resolve('HEAD'), history);
    default:
      return unreachable(event);
  }
}

function ownCommit(event: Exclude<Event, { kind: 'deletion' }>, repository: Repository, history: History): string {
  if (event.kind === 'other') return repository.resolve('HEAD');
  if (!('pull' in event)) return event.commit;
  const merge = event.kind === 'pull-request' ? event.commit : serverMerge(event.pull, history);
  return merge !== undefined && mergedInto(merge, event.pull, history) !== undefined ? merge : event.pull.head;
}

function sinceRevision(revision: string, head: string, history: History): Commits {
  const commit = history.resolve(revision);
  if (commit === undefined) {
    throw new InputError(
      `the input \`base\` names an unknown revision, \`${revision}\`; use a branch, a tag or a full commit id`,
    );
  }
  const base = history.mergeBase(commit, head);
  if (base === undefined) {
    throw new InputError(
      `\`${revision}\` and ${short(head)} have no common ancestor; set \`base\` to a revision from the same history`,
    );
  }
  if (base !== head) return between(base, head, 'commit', history);
  return { head, base, description: `Checked nothing, since \`${revision}\` already holds ${short(head)}.` };
}

/** A queue may merge a failed entry along with a later one that passes, so each entry answers for those ahead of it. */
function queueEntry({ commit, parent, baseRef }: MergeGroup, history: History): Commits {
  const tip = baseRef === undefined ? undefined : history.resolve(baseRef);
  const fork = tip === undefined ? undefined : history.mergeBase(tip, commit);
  // Already merged: only the payload still knows where the base was.
  return between(fork === undefined || fork === commit ? parent : fork, commit, "the merge queue's commit", history);
}

function serverMerge(pull: PullRequest, history: History): string | undefined {
  return unlessUnfetchable(() => history.onServer(`refs/pull/${pull.number}/merge`));
}

/** The first parent of `merge`, if it is a test merge of this very head. */
function mergedInto(merge: string, pull: PullRequest, history: History): string | undefined {
  if (!history.obtain(merge)) return undefined;
  const [base, head] = history.parents(merge);
  return head === pull.head ? base : undefined;
}

function testMerge(merge: string | undefined, pull: PullRequest, history: History): Commits | undefined {
  if (merge === undefined) return undefined;
  const base = mergedInto(merge, pull, history);
  return base === undefined ? undefined : between(base, merge, 'the test merge', history);
}

/** GitHub's test merge can be missing or out of date. If the branches conflict, the pull request is checked alone. */
function ownMerge(pull: PullRequest, repository: Repository, history: History): Commits {
  const { head } = pull;
  history.need("the pull request's head", head);
  const tip = unlessUnfetchable(() => history.onServer(`refs/heads/${pull.baseBranch}`)) ?? pull.baseTip;
  const fork = history.mergeBase(tip, head);
  if (fork === undefined) {
    throw new InputError(`the pull request has no history in common with \`${pull.baseBranch}\`; rebase it`);
  }
  // Already merged: only the payload still knows where the base was.
  if (fork === head) return between(history.mergeBase(pull.baseTip, head) ?? fork, head, 'commit', history);
  const merge = mergeCommits(repository, tip, head, { base: fork });
  if (merge.kind === 'conflict') return between(fork, head, 'commit', history);
  const description = `Checked what is new once ${short(head)} is merged into ${short(tip)}.`;
  return { head: tip, merged: merge.merged, base: tip, description };
}

function push({ commit, before, forced, trunk }: Push, history: History): Commits {
  if (before !== undefined && !forced) return between(before, commit, 'commit', history);
  // After a rebase, the overwritten commit lacks what the default branch has gained since, which is not this push's.
  const other = trunk === undefined ? before : (history.resolve(`origin/${trunk}`) ?? before);
  if (other !== undefined && history.isGone(other)) {
    return wholeTree(commit, history, `: the server no longer has ${short(other)}, which this push overwrote`);
  }
  const base = other === undefined ? undefined : history.mergeBase(other, commit);
  return base === undefined ? wholeTree(commit, history) : between(base, commit, 'commit', history);
}

function between(base: string, head: string, what: string, history: History): Commits {
  history.need(what, head);
  history.need('the base commit', base);
  return { head, base, description: `Checked what is new in ${what} ${short(head)} since ${short(base)}.` };
}

function wholeTree(head: string, history: History, why = ''): Commits {
  history.need('commit', head);
  return { head, base: undefined, description: `Checked all of ${short(head)}, since there is no base${why}.` };
}
