import type { Target } from '../../cargo/model.js';
import { likelyFilesOf, textOf } from '../../resolve/crates/texts.js';

/** What a dependent's text must have for one change to reach it. With neither list, the change reaches them all. */
export interface Trigger {
  readonly names?: readonly string[];
  /** One of these must also be called or declared. */
  readonly methods?: readonly string[];
}

export const EVERYWHERE: Trigger = {};

function patternFor(prefix: string, words: readonly string[]): RegExp | undefined {
  const choices = [...new Set(words)].map((word) => word.replace(/^r#/, '').replace(/[^\w\u0080-\uffff]/g, ''));
  // Only ASCII has word boundaries in a pattern.
  const edge = choices.every((word) => /^\w+$/.test(word)) ? '\\b' : '';
  return choices.length > 0 ? new RegExp(`${prefix}${edge}(${choices.join('|')})${edge}`, 'g') : undefined;
}

function wordsFound(target: Target, pattern: RegExp | undefined): Set<string> {
  const found = new Set<string>();
  for (const path of pattern ? likelyFilesOf(target) : []) {
    for (const [, word = ''] of textOf(target.package.files, path).matchAll(pattern as RegExp)) found.add(word);
  }
  return found;
}

/** Tells whether any of the changes can reach a crate. */
export function matcherFor(triggers: readonly Trigger[]): (target: Target) => boolean {
  if (triggers.some(({ names, methods }) => !names && !methods)) return () => true;
  const allNames = triggers.flatMap(({ names }) => names ?? []);
  const namePattern = patternFor('', allNames);
  return (target) => {
    const named = wordsFound(target, namePattern);
    const live = triggers.filter(({ names }) => names?.some((name) => named.has(name)) ?? true);
    const allMethods = live.flatMap(({ methods }) => methods ?? []);
    return (
      live.some(({ methods }) => !methods) || wordsFound(target, patternFor('(?:\\.|::|fn )\\s*', allMethods)).size > 0
    );
  };
}
