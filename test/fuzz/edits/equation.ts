// Holds a run with a base to full(head) minus full(base). Two full scans alone cannot always say whether an edited fault
// is the same fault, so each one of head is certainly old, certainly new, or open. All three must also come out as they
// do when nothing is skipped as harmless.
import { isSameLocation } from '../../../src/check/locations.js';
import type { Files } from '../../../scripts/support/scratch.js';
import type { Finding, Location, Report } from '../../../src/check/findings/report.js';
import { TREE_RULES } from '../../../src/rules/registry.js';
import type { Project } from '../workspaces/program/packages.js';
import type { TrackedFiles } from './tracked-files.js';

/** @throws InputError */
export type Ask = (project: Project, base?: Files) => Report;

export interface Pair {
  readonly base: TrackedFiles;
  readonly head: TrackedFiles;
  readonly registry: Project['registry'];
}

export type Age = 'old' | 'new' | 'open';

export interface Outcome {
  /** Each finding of the full scan of head. */
  readonly faults: readonly { readonly finding: Finding; readonly age: Age }[];
  readonly violations: readonly string[];
  /** Whether the run left some crate unchecked. */
  readonly isPartial: boolean;
}

const placesOf = ({ location, related }: Finding): Location[] => [location, ...related];
const kindOf = ({ rule, code }: Finding): string => code ?? rule;
const describe = (finding: Finding): string =>
  `${kindOf(finding)} at ${finding.location.file}:${finding.location.line}`;

function cargoFilesOf({ files }: TrackedFiles): string {
  return JSON.stringify(Object.entries(files).filter(([path]) => !path.endsWith('.rs')));
}

/** No edit of a manifest is taken as harmless unless it is on a short list, and this one is not. */
function withEveryCrateReached(files: Files): Files {
  const touch = (path: string, text: string): string =>
    path.endsWith('Cargo.toml') ? `${text}\n[profile.added]\ninherits = "dev"\n` : text;
  return Object.fromEntries(Object.entries(files).map(([path, text]) => [path, touch(path, text)]));
}

/** A run with a base may show the fault at another line, and then lists its places as related. */
function isReportOf(reported: Finding, fault: Finding): boolean {
  const has = ({ file, line, column }: Location): boolean =>
    placesOf(reported).some((place) => place.file === file && place.line === line && place.column === column);
  return kindOf(reported) === kindOf(fault) && has(fault.location);
}

/** A full scan lists the uses of one missing name under the first, which may be old while a later one is new. */
function isAnotherUse(reported: Finding, fault: Finding): boolean {
  const isListed = fault.related.some((place) => isSameLocation(place, reported.location));
  return reported.rule === 'gated-name' && fault.rule === 'gated-name' && isListed;
}

function agesOf({ base, head }: Pair, before: readonly Finding[], after: readonly Finding[]): Age[] {
  const keyIn = (tree: TrackedFiles) => (finding: Finding) =>
    JSON.stringify([
      kindOf(finding),
      finding.crate,
      finding.condition,
      finding.reproduce,
      placesOf(finding)
        .map((place) => tree.identityOf(place))
        .sort(),
    ]);
  const [oldKeys, keys] = [before.map(keyIn(base)), after.map(keyIn(head))];
  const isBuiltAlike = cargoFilesOf(base) === cargoFilesOf(head);
  // A combination of features that failed while others worked is not supported, whatever it failed with.
  const hasAlternatives = before.some(({ severity, condition }) => severity === 'error' && condition !== null);
  return after.map((fault, at): Age => {
    const key = keys[at] ?? '';
    // The faults that one macro call writes all have the same places.
    if (oldKeys.includes(key)) return isBuiltAlike && keys.indexOf(key) === keys.lastIndexOf(key) ? 'old' : 'open';
    const mayBeOld = before.some((old, index) => kindOf(old) === kindOf(fault) && !keys.includes(oldKeys[index] ?? ''));
    return mayBeOld || (hasAlternatives && fault.condition !== null) ? 'open' : 'new';
  });
}

/** @throws InputError if either tree cannot be checked. */
export function judge(pair: Pair, ask: Ask): Outcome {
  const [base, head] = [pair.base.files, pair.head.files];
  const run = (repository: Files, since?: Files): Report => ask({ repository, registry: pair.registry }, since);
  const reports = [run(base), run(head), run(head, base), run(withEveryCrateReached(head), base)] as const;
  const [before, after, change, unskipped] = reports;

  const ages = agesOf(pair, before.findings, after.findings);
  const faults = after.findings.map((finding, at) => ({ finding, age: ages[at] ?? 'open' }));
  const reported = change.findings.filter(({ rule }) => TREE_RULES.some(({ name }) => name === rule));
  const violations = [
    ...reports.flatMap(({ failures }) => failures.map(({ cause }) => `failed: ${cause}`)),
    ...faults
      .filter(({ finding, age }) => age === 'new' && !reported.some((it) => isReportOf(it, finding)))
      .map(({ finding }) => `lost: ${describe(finding)}`),
    ...reported.flatMap((it) => {
      const same = faults.filter(({ finding }) => isReportOf(it, finding));
      if (same.length === 0 && after.findings.some((fault) => isAnotherUse(it, fault))) return [];
      if (same.length === 0) return `not in a full scan: ${describe(it)}`;
      return same.every(({ age }) => age === 'old') ? `old, but reported: ${describe(it)}` : [];
    }),
  ];
  const said = ({ findings }: Report): string =>
    findings
      .map((finding) => `${kindOf(finding)} in ${finding.crate}: ${finding.message}`)
      .sort()
      .join('; ');
  if (said(change) !== said(unskipped)) violations.push(`skipped: [${said(change)}] for [${said(unskipped)}]`);
  return { faults, violations, isPartial: change.stats.crates < unskipped.stats.crates };
}
