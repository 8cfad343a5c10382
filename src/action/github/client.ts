import { defaults } from '@actions/github/lib/utils';
import { retry } from '@octokit/plugin-retry';
import { throttling } from '@octokit/plugin-throttling';
import { Octokit } from '@octokit/rest';

const REQUEST_SECONDS = 15;
const TOTAL_SECONDS = 120;
const LONGEST_RATE_LIMIT_WAIT = 60;

/** A client whose requests, retries and waits all end within a fixed time from now. */
export function createClient(token: string): Octokit {
  const deadline = Date.now() + TOTAL_SECONDS * 1000;
  const worthWaiting = (seconds: number, _options: unknown, _client: unknown, retries: number): boolean =>
    retries < 2 && seconds <= LONGEST_RATE_LIMIT_WAIT && Date.now() + seconds * 1000 < deadline;
  // Failures are reported by the caller, through the one log function that is safe for a server's text.
  const quiet = (): void => {};
  const log = { debug: quiet, info: quiet, warn: quiet, error: quiet };
  return new (Octokit.plugin(retry, throttling))({
    auth: token,
    userAgent: 'rust-coherence',
    // The toolkit's defaults know the Enterprise server and the runner's proxy.
    baseUrl: defaults.baseUrl,
    request: { fetch: withDeadline(defaults.request?.fetch as typeof fetch, deadline), log },
    log,
    retry: { retries: 2, doNotRetry: [400, 401, 403, 404, 410, 422, 429, 451] },
    throttle: { onRateLimit: worthWaiting, onSecondaryRateLimit: worthWaiting },
  });
}

function withDeadline(send: typeof fetch, deadline: number): typeof fetch {
  return async (url, options) => {
    const left = deadline - Date.now();
    if (left <= 0) throw gaveUp(`the ${TOTAL_SECONDS} seconds allowed for GitHub's API ran out`);
    const signal = AbortSignal.timeout(Math.min(left, REQUEST_SECONDS * 1000));
    try {
      const response = await send(url, { ...options, signal });
      // Octokit takes a body that breaks off for an empty one, and an empty list of comments would be posted again.
      const body = await response.arrayBuffer();
      const { status, statusText } = response;
      return new Response(body.byteLength > 0 ? body : null, { status, statusText, headers: [...response.headers] });
    } catch (error) {
      throw signal.aborted ? gaveUp('GitHub did not answer in time') : error;
    }
  };
}

/** Octokit does not retry an error of this name. */
function gaveUp(message: string): Error {
  return Object.assign(new Error(message), { name: 'AbortError' });
}
