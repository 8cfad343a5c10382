import { spawn } from 'node:child_process';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { parsePatch } from 'diff';
import { cached } from '../../../src/base/collections.js';
import { GIT_ENV, type Origin, type Pull } from './origin.js';

export const REPOSITORY = 'acme/widgets';
export const TOKEN = 'ghs_standInToken0123456789';
export const CREDENTIAL = btoa(`x-access-token:${TOKEN}`);
export const BOT = 'github-actions[bot]';

export interface Comment {
  id: number;
  pull: number;
  user: { login: string };
  body: string;
}

export interface ReviewComment extends Comment {
  path: string;
  line: number | null;
  start_line?: number;
  in_reply_to_id?: number;
}

export interface Answer {
  status: number;
  body?: unknown;
  headers?: Record<string, string>;
}

/** Takes the place of the usual answer to matching requests, such as `POST /pulls/1/reviews`. */
export interface Fault {
  on: RegExp;
  answer: Answer | 'silence' | 'half an answer';
  /** The request has its effect all the same. */
  applied?: boolean;
  times?: number;
}

const refusal = (status: number, message: string, errors?: string[]): Answer => ({ status, body: { message, errors } });
const TOO_LONG = refusal(422, 'Validation Failed', ['Body is too long (maximum is 65536 characters)']);
const NOT_FOUND = refusal(404, 'Not Found');
const FORBIDDEN = refusal(403, 'Resource not accessible by integration');

/** A GitHub Enterprise server on loopback with one private repository: git over HTTP, and the API that we use. */
export class GitHub {
  url = '';
  /** Who the token belongs to. A login with no `[bot]` makes it a personal token. */
  login = BOT;
  readOnly = false;
  servesGit = true;
  /** A git request whose body matches gets no answer. */
  stallsOn: RegExp | undefined;
  /** The server's other repositories, by `owner/name`. */
  readonly otherOrigins = new Map<string, Origin>();
  /** For each fetch, the objects that it asked for. */
  readonly fetches: string[][] = [];
  /** Files whose diff is too large for the API to show. */
  withoutPatch: string[] = [];
  faults: Fault[] = [];
  reviews: { event: string; commit_id: string; body: string }[] = [];
  reviewComments: ReviewComment[] = [];
  comments: Comment[] = [];
  /** API requests, as `METHOD /path` under the repository. */
  readonly requests: string[] = [];
  readonly urls: string[] = [];
  private nextId = 1;
  private readonly diffs = new Map<string, ReturnType<Origin['diff']>>();
  private readonly server = createServer((request, response) => void this.handle(request, response));

  constructor(private readonly origin: Origin) {}

  async start(): Promise<void> {
    await new Promise<void>((resolve) => this.server.listen(0, '127.0.0.1', resolve));
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  stop(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  /** `file:line` of each comment that starts a thread. */
  get commented(): string[] {
    return this.reviewComments.filter((comment) => !comment.in_reply_to_id).map(({ path, line }) => `${path}:${line}`);
  }

  get writes(): string[] {
    return this.requests.filter((request) => !request.startsWith('GET') && !request.includes('graphql'));
  }

  addReviewComment(login: string, comment: Omit<ReviewComment, 'id' | 'user'>): void {
    this.reviewComments.push({ ...comment, id: this.nextId++, user: { login } });
  }

  addComment(login: string, pull: number, body: string): void {
    this.comments.push({ id: this.nextId++, pull, user: { login }, body });
  }

  private async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(request.url!, this.url);
    this.urls.push(request.url!);
    const body = await buffer(request);
    if (!url.pathname.startsWith('/api/')) return this.serveGit(request, url, body, response);

    const route = `${request.method} ${url.pathname.replace(/^\/api(\/v3)?/, '').replace(`/repos/${REPOSITORY}`, '')}`;
    this.requests.push(route);
    const fault = this.faults.find((fault) => fault.on.test(route) && (fault.times ?? 1) > 0);
    if (fault?.times) fault.times--;
    const usual = () =>
      request.headers.authorization === `token ${TOKEN}`
        ? this.answer(route, url, body.length > 0 ? JSON.parse(body.toString()) : {})
        : refusal(401, 'Bad credentials');
    if (fault?.applied) usual();
    const answer = fault?.answer ?? usual();
    if (answer === 'silence') return;
    response.setHeader('content-type', 'application/json');
    if (answer === 'half an answer') return void response.write('[', () => response.destroy());
    response.writeHead(answer.status, answer.headers).end(JSON.stringify(answer.body));
  }

  private answer(route: string, url: URL, input: { body: string }): Answer {
    const id = Number(/\d+/.exec(route)?.[0]);
    const pull = this.origin.pulls[id - 1]!;
    const shape = route.replace(/\d+/, 'N');
    if (shape === 'GET /user') return this.login.endsWith('[bot]') ? FORBIDDEN : ok({ login: this.login });
    if (shape === 'POST /graphql') return ok({ data: { viewer: { login: this.login.replace('[bot]', '') } } });
    if (this.readOnly && !shape.startsWith('GET')) return FORBIDDEN;
    if (input.body?.length > 65_536) return TOO_LONG;
    switch (shape) {
      case 'GET /pulls':
        return page(
          url,
          this.origin.pulls
            .filter(({ base }) => base === url.searchParams.get('base'))
            .map(describe)
            .reverse(),
        );
      case 'GET /pulls/N':
        return ok(describe(pull));
      case 'GET /pulls/N/files':
        return page(url, this.files(pull));
      case 'GET /pulls/N/comments':
        return page(
          url,
          this.reviewComments.filter((comment) => comment.pull === id),
        );
      case 'GET /issues/N/comments':
        return page(
          url,
          this.comments.filter((comment) => comment.pull === id),
        );
      case 'POST /pulls/N/reviews':
        return this.createReview(pull, input as NewReview);
      case 'POST /issues/N/comments':
        this.addComment(this.login, id, input.body);
        return { status: 201, body: this.comments.at(-1) };
      case 'PATCH /pulls/comments/N':
        return edit(this.reviewComments, id, input.body);
      case 'PATCH /issues/comments/N':
        return edit(this.comments, id, input.body);
      case 'DELETE /pulls/comments/N':
        return remove(this.reviewComments, id);
      case 'DELETE /issues/comments/N':
        return remove(this.comments, id);
      default:
        return NOT_FOUND;
    }
  }

  private files({ base, head }: Pull): { filename: string; patch?: string }[] {
    return cached(this.diffs, head, () => this.origin.diff(base, head).slice(0, 3000)).map((file) =>
      this.withoutPatch.includes(file.filename) ? { filename: file.filename } : file,
    );
  }

  /** One comment outside the diff fails the whole review. */
  private createReview(pull: Pull, { comments, ...review }: NewReview): Answer {
    const unprocessable = (error: string) => refusal(422, 'Unprocessable Entity', [error]);
    if (review.commit_id !== pull.head) return unprocessable('The commitOID is not part of the pull request');
    const files = this.files(pull);
    for (const { path, line, start_line, body } of comments) {
      const file = files.find(({ filename }) => filename === path);
      if (!file) return unprocessable('Path could not be resolved');
      const shown = parsePatch(file.patch ?? '')[0]!.hunks.some(
        ({ newStart, newLines }) => newStart <= (start_line ?? line) && line < newStart + newLines,
      );
      if (!shown || (start_line ?? 0) >= line) return unprocessable('Line could not be resolved');
      if (body.length > 65_536) return TOO_LONG;
    }
    this.reviews.push(review);
    for (const comment of comments) this.addReviewComment(this.login, { ...comment, pull: pull.number });
    return ok({ id: this.nextId++ });
  }

  private async serveGit(request: IncomingMessage, url: URL, body: Buffer, response: ServerResponse): Promise<void> {
    const credentials = request.headersDistinct.authorization ?? [];
    const [, name, path] = /^\/([^/]+\/[^/]+?)(?:\.git)?(\/.*)$/.exec(url.pathname) ?? [];
    const origin = name === REPOSITORY ? this.origin : this.otherOrigins.get(name);
    if (!this.servesGit) return void response.writeHead(503).end();
    if (!origin) return void response.writeHead(404).end();
    if (credentials.length > 1) return void response.writeHead(400).end('Duplicate header: "Authorization"');
    if (credentials[0]?.split(' ')[1] !== CREDENTIAL) {
      return void response.writeHead(401, { 'www-authenticate': 'Basic realm="GitHub"' }).end();
    }
    const asked = String(request.headers['content-encoding'] === 'gzip' ? gunzipSync(body) : body);
    if (this.stallsOn?.test(asked)) return;
    const wanted = asked.match(/(?<=want )[0-9a-f]{40}/g);
    if (wanted) this.fetches.push(wanted);
    const backend = spawn('git', ['http-backend'], {
      stdio: ['pipe', 'pipe', 'ignore'],
      env: {
        ...GIT_ENV,
        GIT_PROJECT_ROOT: origin.folder,
        GIT_HTTP_EXPORT_ALL: '1',
        PATH_INFO: path,
        QUERY_STRING: url.search.slice(1),
        REQUEST_METHOD: request.method,
        CONTENT_TYPE: request.headers['content-type'],
        HTTP_CONTENT_ENCODING: request.headers['content-encoding'],
        GIT_PROTOCOL: request.headersDistinct['git-protocol']?.[0],
      },
    });
    backend.stdin.on('error', () => {}).end(body);
    const output = await buffer(backend.stdout);
    const end = output.indexOf('\r\n\r\n');
    const headers = Object.fromEntries(
      output
        .toString('utf8', 0, end)
        .split('\r\n')
        .map((line) => line.split(': ')),
    );
    response.writeHead(parseInt(headers.Status ?? '200'), headers).end(output.subarray(end + 4));
  }
}

interface NewReview {
  event: string;
  commit_id: string;
  body: string;
  comments: { path: string; line: number; start_line?: number; body: string }[];
}

function ok(body: unknown): Answer {
  return { status: 200, body };
}

function describe({ number, head }: Pull) {
  return { number, head: { sha: head } };
}

function page(url: URL, items: unknown[]): Answer {
  const size = Math.min(Number(url.searchParams.get('per_page') ?? 30), 100);
  const number = Number(url.searchParams.get('page') ?? 1);
  const next = new URL(url);
  next.searchParams.set('page', String(number + 1));
  const headers = number * size < items.length ? { link: `<${next}>; rel="next"` } : undefined;
  return { status: 200, headers, body: items.slice((number - 1) * size, number * size) };
}

function edit(comments: Comment[], id: number, body: string): Answer {
  const comment = comments.find((comment) => comment.id === id);
  return comment ? ok(Object.assign(comment, { body })) : NOT_FOUND;
}

function remove(comments: Comment[], id: number): Answer {
  const index = comments.findIndex((comment) => comment.id === id);
  if (index < 0) return NOT_FOUND;
  comments.splice(index, 1);
  return { status: 204 };
}
