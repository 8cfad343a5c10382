// The one place that starts git.
import { spawnSync } from 'node:child_process';
import { devNull } from 'node:os';
import { dirname } from 'node:path';
import { once } from '../../base/collections.js';
import { InputError } from '../../base/errors.js';

export type ProcessEnv = Readonly<Record<string, string | undefined>>;

export interface GitOptions {
  readonly input?: string;
  readonly env?: ProcessEnv;
  readonly maxBytes?: number;
  readonly timeoutMs?: number;
}

export interface GitResult {
  readonly ok: boolean;
  /** Null if git did not start or was stopped. */
  readonly status: number | null;
  readonly stdout: Buffer;
  /** One line: why it failed. */
  readonly problem: string;
}

/** Git sets these for its hooks. Inherited, they would point every call at one repository. */
const LOCATION_VARIABLES = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_COMMON_DIR', 'GIT_PREFIX'];

/** Git gives up on a server that has sent nothing for a minute, unless the environment sets another limit. */
const NEVER_WAIT = { GIT_HTTP_LOW_SPEED_LIMIT: '1', GIT_HTTP_LOW_SPEED_TIME: '60' };

/** Runs git in one repository, in such a way that nothing the repository holds or selects is run. */
export class Git {
  /** Hidden from inspection too, since it may hold a token. */
  readonly #env: ProcessEnv;
  private configuration: ReadonlyMap<string, string> | undefined;
  /** Such as "2.39.5". Empty if git cannot run. */
  readonly version = once(() => /\d+\.\d+(?:\.\d+)?/.exec(textOf(this.spawn(['version'], {})))?.[0] ?? '');

  /** `env` is added to the process's own environment. */
  constructor(
    readonly cwd: string,
    env: ProcessEnv = {},
  ) {
    this.#env = {
      ...NEVER_WAIT,
      ...process.env,
      ...env,
      ...Object.fromEntries(LOCATION_VARIABLES.map((name) => [name, undefined])),
      GIT_TERMINAL_PROMPT: '0',
      GCM_INTERACTIVE: 'never',
      GIT_OPTIONAL_LOCKS: '0',
      LC_ALL: 'C',
    };
  }

  /** The same git, in another repository. */
  at(folder: string): Git {
    return new Git(folder, this.#env);
  }

  isAtLeast(major: number, minor: number): boolean {
    const [ownMajor = 0, ownMinor = 0] = this.version().split('.').map(Number);
    return ownMajor === major ? ownMinor >= minor : ownMajor > major;
  }

  run(args: readonly string[], options: GitOptions = {}): GitResult {
    return this.spawn([...this.withoutFilters(), ...args], options);
  }

  /** The output without its last newline, or undefined if git fails. */
  attempt(args: readonly string[], options?: GitOptions): string | undefined {
    const result = this.run(args, options);
    return result.ok ? textOf(result) : undefined;
  }

  /** The output without its last newline. */
  text(args: readonly string[], options?: GitOptions): string {
    const result = this.run(args, options);
    if (result.ok) return textOf(result);
    throw new InputError(
      `git ${args[0]} failed in ${this.cwd} (${result.problem}); repair the clone or make a new one`,
    );
  }

  /** Every setting in force, by its lower-case key. Empty if git cannot run. */
  config(): ReadonlyMap<string, string> {
    this.configuration ??= new Map(
      textOf(this.spawn(['config', '--list', '-z'], {}))
        .split('\0')
        .filter(Boolean)
        .map((entry) => {
          const [key = '', ...value] = entry.split('\n');
          return [key, value.join('\n')];
        }),
    );
    return this.configuration;
  }

  /** A pull request's `.gitattributes` chooses among the configured filters, so each is switched off. */
  private withoutFilters(): string[] {
    return [...this.config().keys()]
      .filter((key) => /^filter\..+\.(clean|smudge|process|required)$/.test(key))
      .flatMap((key) => ['-c', `${key}=`]);
  }

  private spawn(args: readonly string[], options: GitOptions): GitResult {
    const settings = [
      `safe.directory=${process.platform === 'win32' ? this.cwd.replaceAll('\\', '/') : this.cwd}`,
      `core.hooksPath=${devNull}`,
      'core.fsmonitor=',
      'gc.auto=0',
      'maintenance.auto=false',
    ];
    const result = spawnSync('git', ['-C', this.cwd, ...settings.flatMap((setting) => ['-c', setting]), ...args], {
      // Windows looks for a program in the working folder first, and a pull request can add a git.exe to its own.
      cwd: dirname(process.execPath),
      env: { ...this.#env, ...options.env },
      input: options.input,
      maxBuffer: options.maxBytes ?? 512 * 1024 * 1024,
      timeout: options.timeoutMs,
      windowsHide: true,
    });
    // Despite their types, the streams are null when git did not start.
    const stdout = (result.stdout as Buffer | null) ?? Buffer.alloc(0);
    const messages = String(result.stderr ?? '')
      .trim()
      .split(/[\r\n]+/);
    return {
      ok: result.status === 0 && !result.error,
      status: result.status,
      stdout,
      problem:
        messages.find((line) => /^(fatal|error):/.test(line)) ??
        (result.error && describeSpawnError(result.error)) ??
        (messages[0] || `exit code ${result.status}`),
    };
  }
}

function describeSpawnError(error: NodeJS.ErrnoException): string {
  if (error.code === 'ETIMEDOUT') return 'git did not finish in the time allowed';
  return error.code === 'ENOENT' ? 'git is not installed' : error.message;
}

function textOf(result: GitResult): string {
  return result.stdout.toString().replace(/\n$/, '');
}
