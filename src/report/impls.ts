import { groupBy } from '../base/collections.js';
import type { IndexedImpl } from '../check/findings/report.js';
import { toJson } from './json.js';
import { palette } from './palette.js';
import { counted, harmless } from './plain-text.js';

export function renderImplsJson(impls: readonly IndexedImpl[]): string {
  return toJson({ version: 1, impls });
}

/** The index by trait: who implements it, where, and in which builds. */
export function renderImplsText(impls: readonly IndexedImpl[], colour: boolean): string {
  const { bold, frame } = palette(colour);
  const byTrait = groupBy(impls, (impl) => (impl.trait === null ? 'without a trait' : `trait ${impl.trait}`));
  const blocks = [...byTrait.keys()].sort().map((heading) => {
    const rows = (byTrait.get(heading) ?? []).flatMap((impl) => [
      `  ${harmless(impl.header)}`,
      `    ${frame('-->')} ${harmless(`${impl.file}:${impl.line} (${details(impl)})`)}`,
    ]);
    return [bold(harmless(heading)), ...rows].join('\n');
  });
  return `${[...blocks, counted(impls.length, 'impl')].join('\n\n')}\n`;
}

function details({ crate, target, origin, condition }: IndexedImpl): string {
  const source = { written: null, derived: 'derived', expanded: 'from a macro' }[origin];
  return [`${crate} ${target}`, source, condition && `only if ${condition}`].filter(Boolean).join(', ');
}
