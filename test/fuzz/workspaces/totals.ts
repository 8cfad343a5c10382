import { share, tally } from '../../../scripts/support/figures.js';
import type { Judged, Trial } from './batch.js';
import { FAILURES, VIEWS, type Disagreement, type View } from './compare.js';
import { allItems } from './program/model.js';

/** A product that reports nothing has no false error either, so a batch also fails if it finds less than this. */
const LEAST_RECALL = 0.25;

/** What a batch came to, and whether that is good enough. */
export function summarise(trials: readonly Trial[]): { lines: string[]; passed: boolean } {
  const judged = trials.filter((trial) => trial.kind === 'judged');
  const compiling = judged.filter(({ errors }) => errors.length === 0);
  const rejected = judged.filter(({ errors }) => errors.length > 0);
  const having = (among: readonly Judged[], kind: Disagreement['kind'], view?: View): number =>
    among.filter(({ disagreements }) => disagreements.some((it) => it.kind === kind && (view ?? it.view) === it.view))
      .length;
  const carriers = compiling.flatMap(({ workspace }) =>
    allItems(workspace.crates.at(-1)?.items ?? []).flatMap((item) => (item.kind === 'unseen' ? item.carrier : [])),
  );
  const viewLine = (view: View): string => {
    const { all, found, undecided, missed } = recall(rejected, view);
    const seen = compiling.filter(({ views }) => views.includes(view));
    return (
      `${view}: false errors in ${having(seen, 'false error', view)} of ${seen.length} programs that compile; ` +
      `rustc's errors found ${share(found, all)}, undecided ${undecided}, silently missed ${missed}`
    );
  };
  const { all, found } = recall(rejected, 'all downloaded');
  return {
    lines: [
      `accepted by rustc: ${compiling.length}`,
      `rejected by rustc: ${rejected.length}`,
      `discarded: ${tally(trials.flatMap((trial) => (trial.kind === 'discarded' ? trial.reason : [])))}`,
      `macro uses and generated files in those accepted: ${tally(carriers)}`,
      `rustc errors: ${tally(rejected.flatMap(({ errors }) => errors.map(({ code }) => code ?? '')))}`,
      ...VIEWS.map(viewLine),
      `programs that compile and get a false error: ${share(having(compiling, 'false error'), compiling.length)}`,
      `rejected programs that get an error which rustc does not give: ${having(rejected, 'wrong code or place')}`,
      `programs in which hiding a source adds an error: ${having(judged, 'added by hiding')}`,
      `engine failures: ${having(judged, 'engine failure')}`,
    ],
    passed: FAILURES.every((kind) => having(judged, kind) === 0) && found >= LEAST_RECALL * all,
  };
}

function recall(rejected: readonly Judged[], view: View): Record<'all' | 'found' | 'undecided' | 'missed', number> {
  const seen = rejected.filter(({ views }) => views.includes(view));
  const count = (kind: Disagreement['kind']): number =>
    seen.flatMap(({ disagreements }) => disagreements).filter((it) => it.kind === kind && it.view === view).length;
  const all = seen.flatMap(({ errors }) => errors).length;
  const [undecided, missed] = [count('undecided'), count('missed')];
  return { all, found: all - undecided - missed, undecided, missed };
}
