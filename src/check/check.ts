// One run, a workspace at a time: choose the crates, run the rules, take out what the base has too, and judge the rest.
import { groupBy } from '../base/collections.js';
import { NEVER } from '../cfg/condition.js';
import type { Declared } from '../resolve/def-map/model.js';
import { CHANGE_RULES, TREE_RULES, type Rule } from '../rules/registry.js';
import { discountOldDiagnostics } from './baseline/baseline.js';
import { noteLackingSources } from './baseline/lacking-sources.js';
import { blameFor } from './diff/blame.js';
import { openChange, type Change } from './diff/change.js';
import { findingOf } from './findings/finding.js';
import { oneForEachSubject, type Told } from './findings/gate-findings.js';
import { ReportBuilder } from './findings/report-builder.js';
import type { Report } from './findings/report.js';
import { AffectedCrates, type Reached } from './reach/affected-crates.js';
import type { CheckRequest } from './request.js';
import { openTree } from './trees/open-trees.js';
import type { Unit } from './trees/tree.js';
import { diagnosticsOf } from './verdicts/diagnostics.js';
import { withoutReadings } from './verdicts/readings.js';
import { headDiagnostic, verdictsOn, type HeadDiagnostic } from './verdicts/supported-builds.js';

/**
 * Every finding in head, or with a base, those that are new. This is the one function that both front ends call.
 * @throws InputError
 */
export function check(request: CheckRequest): Report {
  const change = request.base && openChange(request, request.base);
  const tree = change?.head ?? openTree(request);
  const affected = change && new AffectedCrates(change);
  const report = new ReportBuilder(tree, change);
  const checkedIn = (units: readonly Unit[]): Unit[] => units.filter(({ isChecked }) => isChecked);
  let [done, total] = [0, checkedIn(tree.units()).length];

  for (const workspace of tree.workspaces) {
    const all = checkedIn(tree.unitsIn(workspace));
    const reached = affected?.in(workspace) ?? all.map((unit): Reached => ({ unit }));
    total -= all.length - reached.length;
    const candidates = reached.flatMap(({ unit, bodies }) => {
      request.onProgress?.(done++, total, unit.target.package.name);
      const found = report.guard(unit, () => {
        // Whether a fault is new can turn on all the others of its crate, so finding one means checking the whole.
        if (bodies && areClean(unit, bodies)) {
          report.addBodies(bodies.length);
          return [];
        }
        report.addCrate(unit);
        return candidatesIn(unit, change);
      });
      return found ?? [];
    });
    if (change && affected) compareWithBase(report, change, affected, candidates);
    for (const [unit, own] of groupBy(candidates, (candidate) => candidate.unit)) {
      report.guard(unit, () => judgeCandidates(report, unit, own, change));
    }
    (change ?? tree).release();
  }
  return report.finish(affected?.uncheckedFiles ?? []);
}

function rulesOn<R extends Rule>({ target }: Unit, rules: readonly R[]): R[] {
  return rules.filter(({ name }) => target.package.settings.rules[name] !== 'off');
}

function areClean(unit: Unit, bodies: readonly Declared<'function'>[]): boolean {
  return rulesOn(unit, TREE_RULES).every(({ findInBodies }) => !findInBodies?.(unit.crate, bodies).length);
}

function candidatesIn(unit: Unit, change: Change | undefined): HeadDiagnostic[] {
  const { crate } = unit;
  const diagnostics = rulesOn(unit, TREE_RULES).flatMap((rule) => diagnosticsOf(crate, rule));
  const base = change?.counterpart(unit)?.crate;
  if (change && base) {
    const counterpart = change.counterpartCrate;
    diagnostics.push(
      ...rulesOn(unit, CHANGE_RULES).flatMap((rule) => withoutReadings(rule.find({ head: crate, base, counterpart }))),
    );
  }
  return diagnostics.map((diagnostic) => headDiagnostic(unit, diagnostic));
}

function compareWithBase(
  report: ReportBuilder,
  change: Change,
  affected: AffectedCrates,
  candidates: readonly HeadDiagnostic[],
): void {
  for (const rule of TREE_RULES) {
    const own = candidates.filter(({ diagnostic }) => diagnostic.rule === rule.name && diagnostic.doubt === undefined);
    const [first] = own;
    if (!first) continue;
    const isCompared = report.guard(first.unit, () => {
      discountOldDiagnostics(change, rule, own, affected.formerOwners);
      noteLackingSources(change, rule, own);
      return true;
    });
    // What could not be compared with the base is not known to be new.
    if (!isCompared) for (const candidate of own) candidate.fresh = NEVER;
  }
}

function judgeCandidates(
  report: ReportBuilder,
  unit: Unit,
  candidates: readonly HeadDiagnostic[],
  change: Change | undefined,
): void {
  const told: Told[] = [];
  for (const verdict of verdictsOn(unit, change?.counterpart(unit), candidates)) {
    if (verdict.kind === 'undecided') {
      report.addUndecidedDiagnostic(unit, verdict.diagnostic, verdict.reason);
      continue;
    }
    const blame = blameFor(unit, verdict.diagnostic, change?.lines);
    if (blame) told.push({ finding: findingOf(unit, verdict, blame), diagnostic: verdict.diagnostic });
  }
  for (const finding of oneForEachSubject(told)) report.addFinding(unit, finding);
}
