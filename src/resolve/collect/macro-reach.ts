// Tells from its words whether a statement macro can write an impl, so that the others need not be expanded.
import { Query } from '../../base/caches.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import type { Crate } from '../def-map/crate.js';
import type { Declared } from '../def-map/model.js';

type Macro = Declared<'macro-definition'>;

const TELLING_WORDS = ['impl', 'derive', 'compile_error', 'macro_rules'];
const WORDS = new Query<Macro, ReadonlySet<string>>();
/** An answer holds while the crate has defined no more macros. */
const ANSWERS = new Query<Macro, { readonly macroCount: number; readonly mayWrite: boolean }>();

function leadsToImpls(start: ReadonlySet<string>, crate: Crate): boolean {
  const reached = new Set<Macro>();
  const waiting = [start];
  for (const words of waiting) {
    if (TELLING_WORDS.some((word) => words.has(word))) return true;
    for (const macro of [...words].flatMap((word) => crate.macroNames.get(word) ?? [])) {
      if (!reached.has(macro)) waiting.push(wordsOf(macro));
      reached.add(macro);
    }
  }
  return false;
}

function wordsOf(macro: Macro): ReadonlySet<string> {
  return macro.scope.crate.caches.get(WORDS, macro, () => wordsIn(macro.item.body ? [macro.item.body] : []));
}

/** Whether the tokens, or the macros of `crate` that they name, have a word that an impl needs. */
export function mayLeadToImpls(tokens: readonly Token[], crate: Crate): boolean {
  return leadsToImpls(wordsIn(tokens), crate);
}

export function mayWriteImpls(macro: Macro): boolean {
  const { crate } = macro.scope;
  const macroCount = crate.macroNames.size;
  const answers = crate.caches.tableOf(ANSWERS);
  const known = answers.get(macro);
  if (known?.macroCount === macroCount) return known.mayWrite;
  const mayWrite = leadsToImpls(wordsOf(macro), crate);
  answers.set(macro, { macroCount, mayWrite });
  return mayWrite;
}
