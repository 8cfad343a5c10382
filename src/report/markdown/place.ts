import { code } from './escape.js';

export interface Place {
  readonly file: string;
  readonly line: number;
  readonly endLine?: number;
  /** Set for a place in another branch's files. */
  readonly branch?: string;
}

/** Where a reader finds a place, which may be another line than the analysed one. Undefined if it has no page. */
export type Linker = (place: Place) => (Place & { readonly url: string }) | undefined;

export function placeLink(place: Place, linker: Linker): string {
  const linked = linker(place);
  return linked ? `[${code(`${linked.file}:${linked.line}`)}](${linked.url})` : code(`${place.file}:${place.line}`);
}
