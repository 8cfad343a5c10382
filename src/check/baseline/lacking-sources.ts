// A fault of head can look new only because the base lacks a source that head has, such as the old version of an updated
// dependency. To find out whether the answer turns on that, head is checked again without the same sources. A fault that
// is proved even so would have been proved at the base, had it been there.
import { groupBy, once } from '../../base/collections.js';
import { and, anyOf, NEVER } from '../../cfg/condition.js';
import type { Diagnostic, Mark } from '../../rules/diagnostic.js';
import type { TreeRule } from '../../rules/registry.js';
import type { Change } from '../diff/change.js';
import { WRITTEN } from '../diff/changed-lines.js';
import { placeOfMark } from '../locations.js';
import type { Unit } from '../trees/tree.js';
import { provedIn, type HeadDiagnostic } from '../verdicts/supported-builds.js';
import { isInserted, placeKey, subjectsOf } from './mark-code.js';

/** Call it once the rule has run on the base, which shows what sources the base needed. @throws LimitReached */
export function noteLackingSources(change: Change, rule: TreeRule, candidates: readonly HeadDiagnostic[]): void {
  const open = candidates.filter(
    ({ fresh, diagnostic }) => fresh !== NEVER && !diagnostic.marks.some((mark) => isNewCode(change, mark)),
  );
  for (const [unit, own] of groupBy(open, (candidate) => candidate.unit)) {
    const lacking = lackingFor(change, unit);
    if (lacking.length === 0) continue;
    const blind = once(() => sameUnitIn(change, lacking, unit));
    for (const candidate of own) {
      const twin = blind();
      const same = twin ? provedIn(twin, rule).filter((it) => keyOf(it) === keyOf(candidate.diagnostic)) : [];
      const proved = anyOf(same.map(({ when }) => twin?.builds.of(when) ?? NEVER));
      if (and(candidate.fresh, proved) === NEVER) candidate.lackingAtBase = lacking;
    }
  }
}

/** No source could have given the base a fault in code that it does not have. */
function isNewCode({ lines }: Change, mark: Mark): boolean {
  const place = placeOfMark(mark);
  return !!place && isInserted(lines, mark) && lines.noveltyOf(place.file, place.line, place.endLine) === WRITTEN;
}

/** The packages whose source the base needed and lacks, while head has it. */
function lackingFor(change: Change, unit: Unit): string[] {
  const old = change.counterpart(unit);
  const { workspace } = unit;
  const isInHead = (name: string): boolean => (workspace.lockfile().get(name) ?? []).some((it) => workspace.open(it));
  return old ? [...old.crate.analysis.unfetched].filter(isInHead).sort() : [];
}

function sameUnitIn(change: Change, lacking: readonly string[], { workspace, target }: Unit): Unit | undefined {
  return change
    .headWithout(new Set(lacking))
    .units()
    .find(
      (other) =>
        other.workspace.manifestPath === workspace.manifestPath &&
        other.target.package.manifestPath === target.package.manifestPath &&
        other.target.kind === target.kind &&
        other.target.name === target.name,
    );
}

function keyOf(diagnostic: Diagnostic): string {
  return [diagnostic.code, ...subjectsOf(diagnostic).map(placeKey).sort()].join('\n');
}
