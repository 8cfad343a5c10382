// Runs Cargo where the checkout has no say. Cargo obeys the configuration of its current folder and those above, and
// rustup the toolchain file there, so it runs at the root of the file system, with the machine's own Cargo home.
// GitHub's variables, and any that holds the token, are left out of its environment.
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';
import type { ProcessEnv } from '../git/git.js';
import { CONFIG_NAMES } from './registries.js';

export interface CargoOptions {
  readonly env: ProcessEnv;
  /** The folder whose files are not trusted. */
  readonly checkout: string;
  /** No variable that holds one of these is passed on. */
  readonly secrets: readonly string[];
  /** For all commands together. */
  readonly seconds: number;
}

export interface CargoFailure {
  /** A clause: "Cargo is not installed". */
  readonly cause: string;
  /** Whether any other command would fail too, if it asks the same registry. */
  readonly lasts: boolean;
}

const GITHUB_VARIABLE = /^(?:INPUT_|ACTIONS_|(?:GH|GITHUB)_(?:ENTERPRISE_)?TOKEN$)/i;
/** libcurl's codes for a proxy, host, connection, time or certificate at fault, and HTTP's for a refused login. */
const UNREACHABLE = /\[(?:5|6|7|28|35|60)\] |got 401|no token found|token rejected|rustup could not choose/;
const LONGEST_CAUSE = 200;

function realPath(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : resolve(path);
}

export function isInside(path: string, folder: string): boolean {
  const way = relative(realPath(folder), realPath(path));
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The last cause in Cargo's chain is the one that says what to mend. */
function causeIn(stderr: string): string {
  const error = stderr.slice(Math.max(0, stderr.search(/^error/m)));
  const [line = ''] = (error.split(/^Caused by:/m).at(-1) ?? '').trim().split('\n');
  const text = line.replace(/^error: /, '').replace(/(?<=:\/\/)[^\s/]*@/g, '');
  return text.length > LONGEST_CAUSE ? `${text.slice(0, LONGEST_CAUSE)}…` : text;
}

export class CargoCommand {
  private milliseconds = 0;
  private readonly cwd: string;
  private readonly env: ProcessEnv;

  constructor(
    private readonly home: string,
    private readonly options: CargoOptions,
  ) {
    const { env, checkout, secrets } = options;
    const isOutside = (folder: string): boolean => isAbsolute(folder) && !isInside(folder, checkout);
    const passed = Object.entries(env).flatMap(([name, value = '']): [string, string][] => {
      if (GITHUB_VARIABLE.test(name) || secrets.some((secret) => value.includes(secret))) return [];
      return [[name, /^path$/i.test(name) ? value.split(delimiter).filter(isOutside).join(delimiter) : value]];
    });
    this.cwd = parse(home).root;
    this.env = {
      CARGO_NET_RETRY: '1',
      ...Object.fromEntries(passed),
      CARGO_HOME: home,
      CARGO_TERM_COLOR: 'never',
      // It could remove sources that are being read.
      CARGO_CACHE_AUTO_CLEAN_FREQUENCY: 'never',
      RUSTUP_AUTO_INSTALL: '0',
    };
  }

  get seconds(): number {
    return this.milliseconds / 1000;
  }

  /** Undefined if the command succeeded. */
  run(args: readonly string[]): CargoFailure | undefined {
    const { checkout, seconds } = this.options;
    const isConfigured = CONFIG_NAMES.some((name) => existsSync(join(this.home, name)));
    if (isInside(this.cwd, checkout) || (isConfigured && isInside(this.home, checkout)))
      return { cause: "Cargo's own configuration is inside the checkout, so it is not trusted", lasts: true };
    const outOfTime = { cause: `the time for downloads (${seconds} s) ran out`, lasts: true };
    const timeout = Math.floor(seconds * 1000 - this.milliseconds);
    if (timeout <= 0) return outOfTime;

    const start = performance.now();
    const { error, status, stderr } = spawnSync('cargo', args, {
      cwd: this.cwd,
      env: this.env,
      timeout,
      killSignal: 'SIGKILL',
      stdio: ['ignore', 'ignore', 'pipe'],
      encoding: 'utf8',
      windowsHide: true,
    });
    this.milliseconds += performance.now() - start;
    const code = error && 'code' in error ? String(error.code) : undefined;
    if (code === 'ETIMEDOUT') return outOfTime;
    if (error)
      return { cause: code === 'ENOENT' ? 'Cargo is not installed' : `Cargo cannot run (${code})`, lasts: true };
    if (status === 0) return undefined;
    return { cause: `Cargo failed: ${causeIn(stderr) || 'it gave no reason'}`, lasts: UNREACHABLE.test(stderr) };
  }
}
