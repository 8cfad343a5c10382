// Adds code to a snapshot, in memory, and says on which lines it then stands.
import { groupBy } from '../../src/base/collections.js';
import { overlay } from '../../src/source/overlay.js';
import type { Snapshot } from '../../src/source/snapshot.js';

/** `code` starts a new line at `offset`. */
export interface Insertion {
  readonly file: string;
  readonly offset: number;
  readonly code: string;
}

export interface Planted {
  readonly head: Snapshot;
  /** The line in head of what stood at this offset. What is inserted there starts on the next. */
  lineOf(file: string, offset: number): number;
}

export function textIn(snapshot: Snapshot, file: string): string {
  const content = snapshot.read(file);
  return content.kind === 'text' ? content.text : '';
}

export function lineCount(text: string): number {
  return text.split('\n').length;
}

export function plant(base: Snapshot, insertions: readonly Insertion[]): Planted {
  const byFile = groupBy(insertions, ({ file }) => file);
  const inserted = (file: string, text: string, own: readonly Insertion[]): string =>
    own
      .filter((insertion) => insertion.file === file)
      .sort((a, b) => b.offset - a.offset)
      .reduce((rest, { offset, code }) => `${rest.slice(0, offset)}\n${code}${rest.slice(offset)}`, text);
  const files = [...byFile].map(([file, own]) => {
    const text = inserted(file, textIn(base, file), own);
    return [file, { id: JSON.stringify(own), read: () => ({ kind: 'text', text }) as const }] as const;
  });
  return {
    head: overlay(base, new Map(files)),
    lineOf(file, offset) {
      const earlier = insertions.filter((insertion) => insertion.offset < offset);
      return lineCount(inserted(file, textIn(base, file).slice(0, offset), earlier));
    },
  };
}

/** Takes up to `size` from the front of `waiting`, leaving there any that `clashes` with one that is taken. */
export function takeBatch<T>(waiting: T[], size: number, clashes: (a: T, b: T) => boolean): T[] {
  const batch: T[] = [];
  for (const next of waiting.splice(0, size).reverse()) {
    if (batch.some((taken) => clashes(taken, next))) waiting.unshift(next);
    else batch.unshift(next);
  }
  return batch;
}
