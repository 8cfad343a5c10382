// Holds the product to rustc's verdict on one workspace, with its dependencies downloaded and with some or all hidden.
import type { CompilerError } from '../../../scripts/support/diagnostics.js';
import type { Finding, Report } from '../../../src/check/findings/report.js';
import { placesOf, touches, undecidedAt, where } from '../harness/errors.js';
import type { Product } from './product.js';
import type { Project } from './program/packages.js';

export const VIEWS = ['all downloaded', 'one hidden', 'all hidden'] as const;
export type View = (typeof VIEWS)[number];

/** Gravest first. */
export const FAILURES = ['engine failure', 'false error', 'wrong code or place', 'added by hiding'] as const;

export interface Disagreement {
  readonly kind: (typeof FAILURES)[number] | 'missed' | 'undecided';
  readonly view: View;
  readonly code: string | null;
  readonly detail: string;
}

export interface Comparison {
  readonly views: readonly View[];
  readonly disagreements: readonly Disagreement[];
}

/** The published packages that the product is given. `odd` is the one that is hidden alone. */
export function downloadsIn(view: View, { registry }: Project, odd: string | undefined): Project['registry'] {
  const isShown = (name: string): boolean => view === 'all downloaded' || (view === 'one hidden' && name !== odd);
  return Object.fromEntries(Object.entries(registry).filter(([name]) => isShown(name)));
}

export function compare(
  project: Project,
  odd: string | undefined,
  errors: readonly CompilerError[],
  product: Product,
  wanted: readonly View[] = VIEWS,
): Comparison {
  const published = Object.keys(project.registry);
  const differs = {
    'all downloaded': true,
    'one hidden': published.length > 1 && published.includes(odd ?? ''),
    'all hidden': published.length > 0,
  };
  const views = wanted.filter((view) => differs[view]);
  // Each view hides more than the one before, so it may have no error that the one before lacks.
  let before: readonly Finding[] | undefined;
  const disagreements = views.flatMap((view): Disagreement[] => {
    try {
      const report = product({ ...project, registry: downloadsIn(view, project, odd) });
      const found = disagreementsIn(report, errors, before).map((disagreement) => ({ ...disagreement, view }));
      before = proofsIn(report);
      return found;
    } catch (thrown) {
      const detail = thrown instanceof Error ? (thrown.stack ?? thrown.message) : String(thrown);
      const misses = errors.map(({ code, message }): Disagreement => ({ kind: 'missed', view, code, detail: message }));
      return [{ kind: 'engine failure', view, code: null, detail }, ...misses];
    }
  });
  return { views, disagreements };
}

/** A finding with one of rustc's codes claims that rustc reports it, whatever its level. */
function proofsIn({ findings }: Report): Finding[] {
  return findings.filter(({ severity, code }) => severity === 'error' || code !== null);
}

function disagreementsIn(
  report: Report,
  errors: readonly CompilerError[],
  before: readonly Finding[] | undefined,
): Omit<Disagreement, 'view'>[] {
  const proofs = proofsIn(report);
  const reports = (finding: Finding, { code, places }: CompilerError): boolean =>
    finding.code === code && touches(finding, places);
  const faultsOf = (finding: Finding): Disagreement['kind'][] => {
    const isConfirmed = errors.some((error) => reports(finding, error));
    const wasKnown = before?.some((other) => other.code === finding.code && touches(other, placesOf(finding))) ?? true;
    return [
      ...(isConfirmed ? [] : [errors.length === 0 ? ('false error' as const) : ('wrong code or place' as const)]),
      ...(wasKnown ? [] : ['added by hiding' as const]),
    ];
  };
  return [
    ...report.failures.map(({ cause }) => ({ kind: 'engine failure' as const, code: null, detail: cause })),
    ...proofs.flatMap((finding) =>
      faultsOf(finding).map((kind) => ({
        kind,
        code: finding.code,
        detail: `${where(finding.location)}: ${finding.message}`,
      })),
    ),
    ...errors
      .filter((error) => !proofs.some((finding) => reports(finding, error)))
      .map(({ code, message, places }) => {
        const excuse = undecidedAt(report, places);
        const detail = `${where(places[0])}: ${message}${excuse ? ` (${excuse.reason})` : ''}`;
        return { kind: excuse ? ('undecided' as const) : ('missed' as const), code, detail };
      }),
  ];
}
