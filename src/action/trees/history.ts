// The commits that a run compares, fetched when the clone lacks them. A workflow's clone usually holds one commit, and
// a workspace that a runner reuses may hold branches as they were long ago.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../base/errors.js';
import { FETCH_MILLISECONDS, fetchCommand } from '../../source/git/fetch.js';
import type { ProcessEnv, Git } from '../../source/git/git.js';
import { COMMIT_ID, short } from '../event.js';

const FIRST_DEPTH = 32;
const DEEPEST_STEP = 4096;
/** Git's own value for "all of it". */
const WHOLE_HISTORY = 2 ** 31 - 1;

/** The server could not be asked, or would not give a commit. */
export class FetchError extends InputError {
  constructor(
    what: string,
    readonly problem: string,
    git: Git,
  ) {
    const update = git.isAtLeast(2, 31) ? '' : `update git from ${git.version()} to 2.31 or later, `;
    const remedy = `${update}give the job \`contents: read\`, or check out with \`fetch-depth: 0\``;
    super(`cannot fetch ${what} (${problem}); ${remedy}`);
  }

  /** The server answered, and has no such commit to give. */
  get isGone(): boolean {
    return /not our ref|unadvertised object|(?:couldn't find|no such) remote ref/.test(this.problem);
  }
}

/** No ref, index entry or file of the checkout changes. */
export class History {
  private depth = 0;

  /** `withoutToken` undoes the credentials in `git`'s environment, leaving those that the checkout stored. */
  constructor(
    private readonly git: Git,
    private readonly url: string,
    private readonly withoutToken: ProcessEnv,
  ) {}

  /** `what` names the commits in the error. */
  need(what: string, ...commits: string[]): void {
    const missing = commits.filter((commit) => !this.has(commit));
    if (missing.length === 0) return;
    // A depth would make a full clone shallow.
    const whole = !this.isShallow() && this.local('HEAD') !== undefined;
    this.ask(
      `${what} ${missing.map(short).join(', ')}`,
      [...fetchCommand(this.git), ...(whole ? [] : ['--depth=1'])],
      missing,
    );
  }

  /** Whether the commit is there, once fetching it has been tried. */
  obtain(commit: string): boolean {
    unlessUnfetchable(() => this.need('commit', commit));
    return this.has(commit);
  }

  /** Whether the server says that it no longer has a commit which the clone lacks. */
  isGone(commit: string): boolean {
    try {
      this.need('the base commit', commit);
      return false;
    } catch (error) {
      if (error instanceof FetchError && error.isGone) return true;
      throw error;
    }
  }

  /** Tries to fetch in one round trip what `mergeBase` would fetch for each of `tips` in turn. */
  prefetch(tips: readonly string[]): void {
    const [depth] = this.depths();
    unlessUnfetchable(() => (depth === undefined ? this.need('commit', ...tips) : this.deepen(depth, tips)));
  }

  /** From the commit object, since in a shallow clone git says that a commit has none. */
  parents(commit: string): string[] {
    const [header = ''] = this.git.text(['cat-file', 'commit', commit]).split('\n\n');
    return [...header.matchAll(/^parent ([0-9a-f]+)$/gm)].flatMap(([, id]) => id ?? []);
  }

  /** The commit that the first of `refs` that exists points to on the server. */
  onServer(...refs: string[]): string | undefined {
    const peeled = refs.flatMap((ref) => [`${ref}^{}`, ref]);
    const lines = this.ask(refs[0] ?? '', ['ls-remote'], peeled).split('\n');
    const ids = new Map(lines.map((line) => line.split('\t')).map(([id, ref]) => [ref, id]));
    return peeled.map((ref) => ids.get(ref)).find((id) => id !== undefined);
  }

  /** A branch, a tag or a commit, with any `~N` and `^N` after it. */
  resolve(revision: string): string | undefined {
    const [, name = '', steps = ''] = /^([^~^]*)(.*)$/.exec(revision) ?? [];
    const start = COMMIT_ID.test(name) ? name : this.named(name);
    if (start === undefined) return undefined;
    this.need('the base', start);
    let found = this.local(start + steps);
    for (const depth of found === undefined ? this.depths() : []) {
      this.deepen(depth, [start]);
      if ((found = this.local(start + steps)) !== undefined) break;
    }
    return found;
  }

  /** Fetches as much history as it takes. Undefined if the two have none in common. */
  mergeBase(a: string, b: string): string | undefined {
    this.need('commit', a, b);
    const depths = this.depths();
    for (;;) {
      const found = this.git.attempt(['merge-base', a, b]);
      if (found !== undefined && this.isWholeSince(found, [a, b])) return found;
      const depth = depths.next();
      if (depth.done) return found;
      this.deepen(depth.value, [a, b]);
    }
  }

  /** The server is asked first. The clone answers for names that only it has, and if it is known to be up to date. */
  private named(name: string): string | undefined {
    if (/^(?:@|(?:[A-Z]+_)*HEAD)$/.test(name)) return this.local(name);
    const branch = name.replace(/^(?:refs\/heads\/|(?:refs\/)?(?:remotes\/)?origin\/)/, '');
    const copy = this.local(`refs/remotes/origin/${branch}`);
    const inClone = copy === undefined ? this.local(name) : this.wasJustFetched(branch, copy) ? copy : undefined;
    try {
      return this.onServer(`refs/heads/${branch}`, `refs/tags/${name}`, name) ?? inClone;
    } catch (error) {
      if (error instanceof FetchError && inClone !== undefined) return inClone;
      throw error;
    }
  }

  /** Whether the clone's last fetch, which is the checkout step's or a later one, found the branch at this commit. */
  private wasJustFetched(branch: string, commit: string): boolean {
    try {
      const file = resolve(this.git.cwd, this.git.text(['rev-parse', '--git-path', 'FETCH_HEAD']));
      const lines = readFileSync(file, 'utf8').split('\n');
      return lines.some((line) => line.startsWith(commit) && line.includes(`\tbranch '${branch}' of `));
    } catch (error) {
      // Nothing has been fetched since `git clone`.
      return (error as NodeJS.ErrnoException).code === 'ENOENT';
    }
  }

  /** If history is cut off on the way to a common ancestor, a later one may lie behind the cut. */
  private isWholeSince(ancestor: string, tips: readonly string[]): boolean {
    if (tips.includes(ancestor)) return true;
    const ends = this.git.text(['rev-list', '--max-parents=0', ...tips, '--not', ancestor]);
    return ends.split('\n').every((end) => end === '' || this.parents(end).length === 0);
  }

  /** Never less than the clone has, since fetching to a depth can also cut history off. */
  private *depths(): Generator<number, void> {
    this.depth ||= Math.max(FIRST_DEPTH, Number(this.git.attempt(['rev-list', '--count', 'HEAD', '--']) ?? 0));
    while (this.isShallow()) {
      yield this.depth;
      if (this.depth === WHOLE_HISTORY) return;
      this.depth = this.depth * 8 > DEEPEST_STEP ? WHOLE_HISTORY : this.depth * 8;
    }
  }

  private deepen(depth: number, tips: readonly string[]): void {
    this.ask(`the history of ${tips.map(short).join(' and ')}`, [...fetchCommand(this.git), `--depth=${depth}`], tips);
  }

  /** Tries the clone's own remote, which may be a mirror or a fork, and then the repository that the event is for. */
  private ask(what: string, command: readonly string[], wanted: readonly string[]): string {
    const routes: [string, ProcessEnv][] = [[this.url, {}]];
    if (this.git.config().has('remote.origin.url')) routes.unshift(['origin', {}], ['origin', this.withoutToken]);
    const failures: FetchError[] = [];
    for (const [remote, env] of routes) {
      const options = { env, timeoutMs: FETCH_MILLISECONDS };
      const result = this.git.run([...command, remote, ...wanted], options);
      if (result.ok) return result.stdout.toString();
      failures.push(new FetchError(what, result.problem, this.git));
      if (result.status === null) break;
    }
    throw failures.reduce((chosen, failure) => (failure.isGone && !chosen.isGone ? failure : chosen));
  }

  /** A partial clone would otherwise fetch the commit behind our back, with all its history. */
  private has(commit: string): boolean {
    return this.git.run(['rev-list', '--missing=allow-any', '--no-walk', '--quiet', commit, '--']).ok;
  }

  private local(revision: string): string | undefined {
    return this.git.attempt(['rev-parse', '--verify', '--quiet', `${revision}^{commit}`]);
  }

  private isShallow(): boolean {
    return this.git.attempt(['rev-parse', '--is-shallow-repository']) === 'true';
  }
}

export function unlessUnfetchable<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof FetchError) return undefined;
    throw error;
  }
}
