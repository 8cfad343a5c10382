import { tally } from '../../../scripts/support/figures.js';
import type { Trial } from './batch.js';
import { FALSE_ERRORS, type Disagreement } from './compare.js';

const REQUIRED_SHARE = 0.99;

/** What a batch came to, and whether that is good enough. */
export function summarise(trials: readonly Trial[]): { lines: string[]; passed: boolean } {
  const judged = trials.flatMap(({ verdict }) => (verdict.kind === 'judged' ? [verdict] : []));
  const discarded = trials.flatMap(({ verdict }) => (verdict.kind === 'discarded' ? [verdict.reason] : []));
  const rejected = judged.filter(({ errors }) => errors.length > 0).length;
  const errors = judged.flatMap((verdict) => verdict.errors.map(({ code }) => code ?? ''));
  const disagreements = judged.flatMap((verdict) => verdict.disagreements);
  const ofKind = (...kinds: readonly Disagreement['kind'][]): Disagreement[] =>
    disagreements.filter(({ kind }) => kinds.includes(kind));
  const line = (label: string, values: readonly string[]): string => `${label}: ${tally(values)}`;
  const codes = (list: readonly Disagreement[]): string[] => list.map(({ code }) => code ?? '');
  const found = errors.length - ofKind('missed', 'undecided').length;
  const share = errors.length === 0 ? 1 : found / errors.length;
  return {
    lines: [
      `accepted by rustc: ${judged.length - rejected}`,
      `rejected by rustc: ${rejected}`,
      line('discarded', discarded),
      line('rustc errors', errors),
      `found: ${found} (${(share * 100).toFixed(2)}%)`,
      line('undecided', codes(ofKind('undecided'))),
      line('missed', codes(ofKind('missed'))),
      line(
        'false errors',
        ofKind(...FALSE_ERRORS).map(({ kind, code }) => `${code ?? ''} ${kind}`),
      ),
      `engine failures: ${ofKind('engine failure').length}`,
    ],
    passed: share >= REQUIRED_SHARE && ofKind(...FALSE_ERRORS, 'engine failure').length === 0,
  };
}
