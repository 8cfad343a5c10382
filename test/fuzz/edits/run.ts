// Pull requests made of random edits. The judge is the product's own full scan, so no compiler is needed.
import { share, tally } from '../../../scripts/support/figures.js';
import { writeFiles } from '../../../scripts/support/scratch.js';
import type { Session } from '../harness/session.js';
import type { Age } from './equation.js';
import { caseText, editTrials } from './trials.js';

export async function runEdits(seed: number, count: number, { toolkit, out }: Session): Promise<boolean> {
  console.log(`Seed ${seed}: ${count} pull requests made of random edits`);
  const totals = { new: 0, old: 0, open: 0, partial: 0, wrong: 0 };
  const rules: string[] = [];
  for await (const trial of editTrials(seed, count, toolkit)) {
    const { name, edits, faults, violations, isPartial } = trial;
    for (const age of new Set<Age>(faults.map((fault) => fault.age))) totals[age]++;
    rules.push(...faults.flatMap(({ finding, age }) => (age === 'new' ? finding.rule : [])));
    if (isPartial) totals.partial++;
    if (violations.length === 0) continue;
    totals.wrong++;
    console.log(`  ${name} (${edits.join(', ')}): ${violations.join('; ')}`);
    if (out !== undefined) writeFiles(out, { [`${name}.case`]: caseText(trial) });
  }
  console.log(`  with a fault that is certainly new: ${share(totals.new, count)}; ${tally(rules)}
  with one that is certainly old: ${share(totals.old, count)}
  with one that two full scans leave open: ${share(totals.open, count)}
  with a crate that was skipped as out of reach: ${share(totals.partial, count)}
  against the equation: ${share(totals.wrong, count)}`);
  return totals.wrong === 0;
}
