import type { CompilerError } from '../../../scripts/support/diagnostics.js';
import type { Finding, Report } from '../../../src/check/findings/report.js';
import { isCoherenceError, kindOfError, touches, undecidedAt, where } from '../harness/errors.js';
import { enabledFeatures, type Program } from './program/model.js';
import type { Build } from './rustc.js';

export const FALSE_ERRORS = ['rustc accepts the program', 'wrong code or place', 'wrong build'] as const;

export interface Disagreement {
  readonly kind: (typeof FALSE_ERRORS)[number] | 'missed' | 'undecided' | 'engine failure';
  readonly code: string | null;
  readonly detail: string;
}

/** Errors that leave the coherence checks as they are: an unmet bound, a missing item, a mismatched signature. */
const HARMLESS = new Set(['E0277', 'E0046', 'E0053', 'E0308', 'E0309', 'E0310', 'E0366', 'E0367']);

/** One for each code and primary line, however many builds have it. */
export function coherenceErrors(builds: readonly Build[]): CompilerError[] {
  const errors = builds.flatMap((build) => build.errors).filter(isCoherenceError);
  return [...new Map(errors.map((error) => [`${error.code} ${where(error.places[0])}`, error])).values()];
}

/** The unrelated error that makes the program useless: it may hide others, or it is all that is wrong. */
export function reasonToDiscard(builds: readonly Build[]): string | undefined {
  const errors = builds.flatMap((build) => build.errors);
  const unrelated = errors.filter((error) => !isCoherenceError(error));
  const reason = unrelated.find(({ code }) => unrelated.length === errors.length || !HARMLESS.has(code ?? ''));
  return reason && kindOfError(reason);
}

export function disagreements(program: Program, builds: readonly Build[], report: Report): Disagreement[] {
  const errors = report.findings.filter(({ severity }) => severity === 'error');
  const falseErrors = errors.flatMap((finding): Disagreement[] => {
    const kind = faultOf(finding, program, builds);
    const detail = `${where(finding.location)}: ${finding.message} (${finding.reproduce ?? 'no command'})`;
    return kind ? [{ kind, code: finding.code, detail }] : [];
  });
  const misses = coherenceErrors(builds)
    .filter((error) => !errors.some((finding) => reports(finding, error)))
    .map((error): Disagreement => {
      const excuse = undecidedAt(report, error.places);
      const detail = `${where(error.places[0])}: ${error.message}${excuse ? ` (${excuse.reason})` : ''}`;
      return { kind: excuse ? 'undecided' : 'missed', code: error.code, detail };
    });
  const failures = report.failures.map(({ cause }): Disagreement => ({
    kind: 'engine failure',
    code: null,
    detail: cause,
  }));
  return [...failures, ...falseErrors, ...misses];
}

function faultOf(finding: Finding, program: Program, builds: readonly Build[]): Disagreement['kind'] | undefined {
  if (builds.every(({ errors }) => errors.length === 0)) return 'rustc accepts the program';
  const confirming = builds.filter(({ errors }) =>
    errors.some((error) => error.code === finding.code && touches(finding, error.places)),
  );
  if (confirming.length === 0) return 'wrong code or place';
  const named = featuresOf(finding.reproduce ?? '', program).join();
  return confirming.some(({ features }) => features.join() === named) ? undefined : 'wrong build';
}

function featuresOf(command: string, { local }: Program): string[] {
  if (command.includes('--all-features')) return enabledFeatures(local, Object.keys(local.features));
  const listed = /--features[ =](\S+)/.exec(command)?.[1]?.split(',') ?? [];
  return enabledFeatures(local, command.includes('--no-default-features') ? listed : ['default', ...listed]);
}

/** Stricter than `touches`: one finding must not stand for a second error that shares only its other impl. */
function reports(finding: Finding, error: CompilerError): boolean {
  const own = error.places.filter(({ file }) => file.startsWith('local/'));
  return finding.code === error.code && touches(finding, own.slice(0, 1));
}
