import * as v from 'valibot';
import { messageOf } from '../log.js';

const ANSWER = v.object({ response: v.object({ status: v.number() }) });

/** Undefined if GitHub gave no answer. */
export function statusOf(error: unknown): number | undefined {
  return v.is(ANSWER, error) ? error.response.status : undefined;
}

export function isRateLimit(error: unknown): boolean {
  return statusOf(error) === 429 || (statusOf(error) === 403 && /rate limit/i.test(messageOf(error)));
}

/** Whether any further write would fail in the same way. */
export function refusesWrites(error: unknown): boolean {
  return [401, 403, 404, 429].includes(statusOf(error) ?? 0);
}

/** A sentence that says what was not done and why. */
export function describeFailure(what: string, error: unknown): string {
  return `Could not ${what}: ${cause(error)}.`;
}

function cause(error: unknown): string {
  const status = statusOf(error);
  if (isRateLimit(error)) return "GitHub's rate limit was reached";
  if (status === 401) return 'GitHub rejected the token (401); check `github-token`';
  if (status === 403 || status === 404) {
    return `the token lacks the permission (${status}). It needs \`pull-requests: write\`, which a pull request from a fork does not get`;
  }
  const message = messageOf(error)
    .replace(/ - https?:\S+$/, '')
    .slice(0, 300);
  return status === undefined ? message : `GitHub answered ${status} (${message})`;
}
