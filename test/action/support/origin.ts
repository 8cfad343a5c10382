import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { GIT_ENV as ISOLATED } from '../../support/repository.js';

/** A file's content, a symbolic link, a submodule's commit, or null to delete it. */
export type Files = Record<string, string | { link: string } | { submodule: string } | null>;

export const GIT_ENV = { ...ISOLATED, PATH: process.env.PATH };

export function git(folder: string, args: string[], input?: string): string {
  return execFileSync('git', args, {
    cwd: folder,
    env: GIT_ENV,
    input,
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: 1e8,
  }).replace(/\n$/, '');
}

export interface Pull {
  number: number;
  base: string;
  /** The base as it was when the pull request was opened, which is what the event's payload names. */
  baseSha: string;
  head: string;
  /** Undefined while the branches conflict. */
  merge: string | undefined;
}

/** The repository as the server holds it. */
export class Origin {
  readonly pulls: Pull[] = [];
  private clock = 1_700_000_000;

  constructor(readonly folder: string) {
    mkdirSync(folder, { recursive: true });
    git(folder, ['init', '--bare', '--initial-branch=main', '--template=']);
    git(folder, ['config', 'uploadpack.allowAnySHA1InWant', 'true']);
    git(folder, ['config', 'uploadpack.allowFilter', 'true']);
  }

  tip(branch: string): string {
    return git(this.folder, ['rev-parse', branch]);
  }

  /** Points `ref` at a new commit on top of `parent`. */
  commit(ref: string, parent: string | undefined, files: Files): string {
    const data = (text: string) => `data ${Buffer.byteLength(text)}\n${text}\n`;
    const changes = Object.entries(files).map(([path, content]) => {
      const name = JSON.stringify(path);
      if (content === null) return `D ${name}\n`;
      if (typeof content === 'string') return `M 100644 inline ${name}\n${data(content)}`;
      return 'submodule' in content
        ? `M 160000 ${content.submodule} ${name}\n`
        : `M 120000 inline ${name}\n${data(content.link)}`;
    });
    const header = `commit ${ref}\nmark :1\ncommitter test <test@example.invalid> ${this.clock++} +0000\n${data('change')}`;
    const script = `${header}${parent ? `from ${parent}\n` : ''}${changes.join('')}\nget-mark :1\n`;
    return git(this.folder, ['fast-import', '--quiet', '--force'], script);
  }

  advance(files: Files, branch = 'main'): string {
    return this.commit(`refs/heads/${branch}`, this.tip(branch), files);
  }

  /** Drops the commits that no ref leads to. */
  prune(): void {
    git(this.folder, ['repack', '-adq']);
    git(this.folder, ['prune']);
  }

  /** Opens a pull request from `main`, then lets `main` move on before the test merge is made. */
  open(files: Files, baseMoves: Files = { 'NEWS.md': `news ${this.clock}\n` }): Pull {
    const number = this.pulls.length + 1;
    const baseSha = this.tip('main');
    const pull: Pull = { number, base: 'main', baseSha, head: baseSha, merge: undefined };
    this.pulls.push(pull);
    this.advance(baseMoves);
    return this.push(pull, files);
  }

  /** Adds a commit to the pull request. Returns it as it then is, which later pushes leave alone. */
  push({ number }: Pull, files: Files): Pull {
    const pull = this.pulls[number - 1]!;
    pull.head = this.commit(`refs/pull/${number}/head`, pull.head, files);
    pull.merge = this.merge(this.tip(pull.base), pull.head, `refs/pull/${number}/merge`);
    return { ...pull };
  }

  merge(base: string, head: string, ref: string): string | undefined {
    let tree: string;
    try {
      tree = git(this.folder, ['merge-tree', '--write-tree', base, head]);
    } catch {
      return undefined;
    }
    const commit = git(this.folder, ['commit-tree', tree, '-p', base, '-p', head, '-m', 'Merge']);
    git(this.folder, ['update-ref', ref, commit]);
    return commit;
  }

  /** Each changed file's hunks, from the merge base to `head`, as the API gives them. */
  diff(base: string, head: string): { filename: string; patch: string }[] {
    const range = `${base}...${head}`;
    const names = git(this.folder, ['diff', '--name-only', '-z', range]).split('\0').slice(0, -1);
    const patches = git(this.folder, ['diff', range])
      .split(/^diff --git .*$/m)
      .slice(1);
    return names.map((filename, i) => ({ filename, patch: /^@@[^]*/m.exec(patches[i]!)?.[0] ?? '' }));
  }
}
