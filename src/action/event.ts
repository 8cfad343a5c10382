// Reads the runner's variables and the event's payload into plain data.
import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import * as v from 'valibot';
import { InputError } from '../base/errors.js';
import { messageOf } from './log.js';

export interface PullRequest {
  readonly number: number;
  readonly head: string;
  readonly baseBranch: string;
  /** Can be older than the commit that the test merge was made from. */
  readonly baseTip: string;
}

/** `commit` is the commit that the run is for. */
export type Event =
  | { readonly kind: 'pull-request'; readonly commit: string; readonly pull: PullRequest }
  | { readonly kind: 'pull-request-target'; readonly pull: PullRequest }
  | MergeGroup
  | Push
  | { readonly kind: 'deletion' }
  | { readonly kind: 'other' };

export interface MergeGroup {
  readonly kind: 'merge-group';
  readonly commit: string;
  /** The entry ahead of this one in the queue, or for the first entry, the tip of `baseRef`. */
  readonly parent: string;
  readonly baseRef: string | undefined;
}

export interface Push {
  readonly kind: 'push';
  readonly commit: string;
  /** Undefined for a new branch or tag. */
  readonly before: string | undefined;
  readonly forced: boolean;
  /** The default branch, unless that is the one pushed to. */
  readonly trunk: string | undefined;
}

export interface Job {
  readonly event: Event;
  readonly workspace: string;
  readonly temp: string;
  readonly server: string;
  readonly owner: string;
  readonly repo: string;
}

export const COMMIT_ID = /^(?:[0-9a-f]{40}|[0-9a-f]{64})$/;
/** What GitHub gives for the commit before a new branch, or after a deleted one. */
export const NO_COMMIT = /^(?:0{40}|0{64})$/;

const commitId = v.pipe(v.string(), v.regex(COMMIT_ID));
const PULL_REQUEST = v.object({
  pull_request: v.object({
    number: v.pipe(v.number(), v.integer()),
    head: v.object({ sha: commitId }),
    base: v.object({ sha: commitId, ref: v.string() }),
  }),
});
const MERGE_GROUP = v.object({ merge_group: v.object({ base_sha: commitId, base_ref: v.optional(v.string()) }) });
const PUSH = v.object({
  before: commitId,
  after: v.optional(commitId),
  ref: v.optional(v.string()),
  forced: v.optional(v.boolean(), false),
  repository: v.optional(v.object({ default_branch: v.optional(v.string()) })),
});

export function readJob(env: NodeJS.ProcessEnv): Job {
  const [owner = '', repo = ''] = (env.GITHUB_REPOSITORY ?? '').split('/');
  return {
    event: readEvent(env),
    workspace: env.GITHUB_WORKSPACE || process.cwd(),
    temp: env.RUNNER_TEMP || tmpdir(),
    server: (env.GITHUB_SERVER_URL || 'https://github.com').replace(/\/+$/, ''),
    owner,
    repo,
  };
}

export function repositoryUrl({ server, owner, repo }: Job): string {
  return `${server}/${owner}/${repo}`;
}

export function short(commit: string): string {
  return commit.slice(0, 7);
}

function readEvent(env: NodeJS.ProcessEnv): Event {
  switch (env.GITHUB_EVENT_NAME) {
    case 'pull_request':
    case 'pull_request_review':
    case 'pull_request_review_comment':
      return { kind: 'pull-request', commit: eventCommit(env), pull: readPullRequest(env) };
    case 'pull_request_target':
      return { kind: 'pull-request-target', pull: readPullRequest(env) };
    case 'merge_group': {
      const { base_sha: parent, base_ref: baseRef } = payload(env, MERGE_GROUP).merge_group;
      return { kind: 'merge-group', commit: eventCommit(env), parent, baseRef };
    }
    case 'push':
      return readPush(env);
    default:
      return { kind: 'other' };
  }
}

function readPullRequest(env: NodeJS.ProcessEnv): PullRequest {
  const { number, head, base } = payload(env, PULL_REQUEST).pull_request;
  return { number, head: head.sha, baseBranch: base.ref, baseTip: base.sha };
}

function readPush(env: NodeJS.ProcessEnv): Event {
  const { before, after, ref = env.GITHUB_REF, forced, repository } = payload(env, PUSH);
  if (after !== undefined && NO_COMMIT.test(after)) return { kind: 'deletion' };
  const defaultBranch = repository?.default_branch;
  return {
    kind: 'push',
    commit: eventCommit(env),
    before: NO_COMMIT.test(before) ? undefined : before,
    forced,
    trunk: ref === `refs/heads/${defaultBranch}` ? undefined : defaultBranch,
  };
}

function eventCommit(env: NodeJS.ProcessEnv): string {
  if (v.is(commitId, env.GITHUB_SHA)) return env.GITHUB_SHA;
  throw new InputError('GITHUB_SHA is not a commit id; run this as a workflow step, or use the command line tool');
}

function payload<Schema extends v.GenericSchema>(env: NodeJS.ProcessEnv, schema: Schema): v.InferOutput<Schema> {
  try {
    return v.parse(schema, JSON.parse(readFileSync(env.GITHUB_EVENT_PATH ?? '', 'utf8')));
  } catch (error) {
    throw new InputError(
      `cannot read the ${env.GITHUB_EVENT_NAME} event (${messageOf(error)}); run this as a workflow step, or use the command line tool`,
    );
  }
}
