import { code } from './escape.js';

export interface LineRange {
  readonly file: string;
  readonly line: number;
  readonly endLine?: number;
  /** Set for a place in another branch's files. */
  readonly branch?: string;
}

export type Page = LineRange & { readonly url: string };

export interface Linker {
  /** Where a reader finds a place, which may be another line than the analysed one. */
  pageOf(place: LineRange): Page | undefined;
  /** Undefined unless `name` is one of the other branches that were compared. */
  branchUrl(name: string): string | undefined;
}

/** The name as a link if it is a branch's, and otherwise as code. */
export function branchLink(name: string, linker: Linker): string {
  const url = linker.branchUrl(name);
  return url === undefined ? code(name) : `[${name}](${url})`;
}

export function placeLink(place: LineRange, linker: Linker): string {
  const linked = linker.pageOf(place);
  return linked ? `[${code(`${linked.file}:${linked.line}`)}](${linked.url})` : code(`${place.file}:${place.line}`);
}
