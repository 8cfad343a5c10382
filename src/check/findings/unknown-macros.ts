// An unknown derive or attribute gets one undecided row, at its first use, which counts all its uses.
import { cached } from '../../base/collections.js';
import { compareLocations } from '../locations.js';
import type { Location, Undecided } from './report.js';

export class UnknownMacroUses {
  /** By macro, then by place, since crates can share a file. */
  private readonly uses = new Map<string, Map<string, Undecided>>();

  add(macro: string, { file, line, column }: Location, reason: string): void {
    cached(this.uses, macro, () => new Map<string, Undecided>()).set(`${file}:${line}:${column}`, {
      file,
      line,
      reason,
    });
  }

  rows(): Undecided[] {
    return [...this.uses.values()].flatMap((uses) => {
      const [first] = [...uses.values()].sort(compareLocations);
      const count = `${uses.size.toLocaleString('en-US')} ${uses.size === 1 ? 'use' : 'uses'}`;
      return first ? { ...first, reason: `${first.reason} (${count})` } : [];
    });
  }
}
