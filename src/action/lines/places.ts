// Carries a finding's places from the commit that was checked to the one that GitHub shows, and links to them.
import { cached, once } from '../../base/collections.js';
import type { Linker, Page, LineRange } from '../../report/markdown/place.js';
import { followRename } from '../../source/renames.js';
import type { Snapshot } from '../../source/snapshot.js';
import type { OtherPullRequest } from '../github/api.js';
import type { LineSpan } from './hunks.js';
import { type LineMap, mapLines, mapSpan, mapSpanExactly } from './line-map.js';

export type FileSpan = LineSpan & { readonly file: string };

/** A commit that has a page on GitHub. */
export interface Published {
  /** Undefined for files that git does not know, which get no links. */
  readonly commit: string | undefined;
  /** Called only if a place has to be shown. Undefined if the commit cannot be had. */
  files(): Snapshot | undefined;
}

/** Carries places from the tree that was analysed to one commit. */
class Projection {
  private readonly target: () => Snapshot | undefined;
  private readonly files = new Map<string, { file: string; map: LineMap } | null>();

  constructor(
    private readonly analysed: Snapshot,
    readonly published: Published,
  ) {
    this.target = once(() => published.files());
  }

  move({ file, line, endLine = line }: LineRange, mapper = mapSpan): FileSpan | undefined {
    const counterpart = cached(this.files, file, () => this.counterpart(file));
    const span = counterpart && mapper({ line, endLine }, counterpart.map);
    return counterpart && span ? { ...span, file: counterpart.file } : undefined;
  }

  private counterpart(path: string): { file: string; map: LineMap } | null {
    try {
      const target = this.target();
      const file = target && this.analysed.isFile(path) ? followRename(this.analysed, target, path) : undefined;
      if (!target || file === undefined) return null;
      if (target.contentId(file) === this.analysed.contentId(path)) return { file, map: (line) => line };
      const [from, to] = [this.analysed.read(path), target.read(file)];
      return from.kind === 'text' && to.kind === 'text' ? { file, map: mapLines(from.text, to.text) } : null;
    } catch {
      // A partial clone could not fetch the file. That costs a link, and must not cost the verdict.
      return null;
    }
  }
}

/** The test merge is what is analysed, but GitHub shows comments and annotations on the pull request's head. */
export class Places implements Linker {
  private readonly projections: readonly Projection[];

  /** `commits` starts with the head, and goes on with those to link to for a line that the head lacks. */
  constructor(
    analysed: Snapshot,
    commits: readonly Published[],
    private readonly repositoryUrl: string,
    private readonly otherBranches: ReadonlyMap<string, OtherPullRequest>,
  ) {
    this.projections = commits.map((commit) => new Projection(analysed, commit));
  }

  onHead(place: LineRange): FileSpan | undefined {
    return this.projections[0]?.move(place);
  }

  exactlyOnHead(place: LineRange): FileSpan | undefined {
    return this.projections[0]?.move(place, mapSpanExactly);
  }

  pageOf(place: LineRange): Page | undefined {
    if (place.branch !== undefined) return this.page(this.otherBranches.get(place.branch)?.head, place);
    for (const projection of this.projections) {
      const moved = projection.move(place);
      if (moved) return this.page(projection.published.commit, moved);
    }
    return undefined;
  }

  branchUrl(name: string): string | undefined {
    const pull = this.otherBranches.get(name);
    return pull && `${this.repositoryUrl}/pull/${pull.number}`;
  }

  private page(commit: string | undefined, place: LineRange): Page | undefined {
    if (commit === undefined) return undefined;
    const { file, line, endLine = line } = place;
    const path = encodeURIComponent(file)
      .replaceAll('%2F', '/')
      .replace(/[()*!'~]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
    const lines = endLine > line ? `L${line}-L${endLine}` : `L${line}`;
    return { ...place, url: `${this.repositoryUrl}/blob/${commit}/${path}#${lines}` };
  }
}
