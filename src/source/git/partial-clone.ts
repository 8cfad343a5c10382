// A clone made with `--filter`, as every sparse checkout of a workflow is, lacks the content of some files.
//
// Left to itself, git fetches each one over a connection of its own and waits without limit. Here the first file that
// is missed brings with it, in one fetch, every missing source of the checked folders in every tree opened so far.
import { childOf } from '../folders.js';
import { FETCH_MILLISECONDS, fetchCommand } from './fetch.js';
import type { Git } from './git.js';

const CARGO_FILE = /(?<=^|\/)(?:Cargo\.(?:toml|lock)|\.cargo\/config(?:\.toml)?)$/;

export class PartialClone {
  /** The folders that are checked. `''` is the root. */
  roots: readonly string[] = [''];
  /** Why a fetch failed. None is tried after that. */
  problem: string | undefined;
  /** Each maps paths to blob ids. */
  private readonly trees: ReadonlyMap<string, string>[] = [];

  private constructor(
    private readonly git: Git,
    private readonly remote: string,
  ) {}

  /** Undefined for a whole clone, and for a git that cannot be given a list of objects to fetch. */
  static of(git: Git): PartialClone | undefined {
    const promisors = [...git.config()].flatMap(([key, value]) =>
      value === 'true' ? (/^remote\.(.+)\.promisor$/.exec(key)?.[1] ?? []) : [],
    );
    const remote = git.config().get('extensions.partialclone') ?? promisors[0];
    return remote !== undefined && git.isAtLeast(2, 29) ? new PartialClone(git, remote) : undefined;
  }

  addTree(files: ReadonlyMap<string, string>): void {
    this.trees.push(files);
  }

  /** Those of the blobs that the clone has. Asking fetches nothing. */
  present(ids: readonly string[]): Set<string> {
    const command = ['rev-list', '--objects', '--no-walk', '--ignore-missing', '--missing=allow-any', '--stdin'];
    return new Set(ids.length > 0 ? this.git.text(command, { input: lines(ids) }).match(/^\w+/gm) : []);
  }

  /** If the clone lacks the blob, fetches it with the checked sources, or if it is none of them, with `neighbours`. */
  obtain(id: string, path: string, neighbours: () => readonly string[]): void {
    if (this.problem !== undefined || this.present([id]).has(id)) return;
    const sources = this.trees
      .splice(0)
      .flatMap((files) => [...files].flatMap(([file, blob]) => (this.isChecked(file) ? blob : [])));
    const wanted = [...new Set([id, ...sources, ...(this.isChecked(path) ? [] : neighbours())])];
    const present = this.present(wanted);
    const command = ['-c', 'fetch.negotiationAlgorithm=noop', ...fetchCommand(this.git), '--filter=blob:none'];
    const { ok, problem } = this.git.run([...command, '--stdin', this.remote], {
      input: lines(wanted.filter((blob) => !present.has(blob))),
      timeoutMs: FETCH_MILLISECONDS,
    });
    if (!ok) this.problem = problem;
  }

  /** Rust and Cargo files inside the checked folders, and the Cargo files above them. */
  private isChecked(path: string): boolean {
    const at = path.search(CARGO_FILE);
    if (at < 0 && !path.endsWith('.rs')) return false;
    return this.roots
      .map((root) => childOf(root, ''))
      .some((root) => path.startsWith(root) || (at >= 0 && root.startsWith(path.slice(0, at))));
  }
}

function lines(ids: readonly string[]): string {
  return `${ids.join('\n')}\n`;
}
