// Holds the two gate rules to rustc in every feature set: a finding's command must show its error at its place, and
// rustc must reject every feature set that its condition names.
import type { CompilerError } from '../../../scripts/support/diagnostics.js';
import { ALWAYS, NEVER } from '../../../src/cfg/condition.js';
import { lowerPredicate, parsePredicate } from '../../../src/cfg/predicate.js';
import type { Finding, Report } from '../../../src/check/findings/report.js';
import { provesGates, RULE_OF_CODE } from '../../../src/rules/registry.js';
import { kindOfError, touches, undecidedAt, where } from '../harness/errors.js';
import type { Product } from '../workspaces/product.js';
import { projectOf, type Program } from './program/generate.js';
import type { Build } from './rustc.js';

/** Gravest first. */
export const FAILURES = ['engine failure', 'false finding', 'not shown by its command'] as const;

export interface Disagreement {
  readonly kind: (typeof FAILURES)[number] | 'missed' | 'undecided';
  readonly code: string;
  readonly detail: string;
}

export interface Comparison {
  readonly findings: readonly Finding[];
  /** Those of the gate rules' kinds, each once however many builds have it. */
  readonly errors: readonly CompilerError[];
  readonly disagreements: readonly Disagreement[];
}

/** rustc gives no code to a macro that it cannot find. */
export function ruleOfError({ code, message }: CompilerError): string | undefined {
  const rule = code === null && message.startsWith('cannot find macro') ? 'gated-name' : RULE_OF_CODE[code ?? ''];
  return rule !== undefined && provesGates(rule) ? rule : undefined;
}

function reports(finding: Finding, { code, places }: CompilerError): boolean {
  return (code === finding.code || code === null) && touches(finding, places);
}

/** False also where the condition names something other than the package's own features. */
function isNamed({ condition }: Finding, program: Program, { features }: Build): boolean {
  let isPlain = true;
  const unknown = (): typeof NEVER => {
    isPlain = false;
    return NEVER;
  };
  const holds = lowerPredicate(parsePredicate(condition ?? 'all()'), {
    option: ({ name, value = '' }) =>
      name === 'feature' && value in program.features ? (features.includes(value) ? ALWAYS : NEVER) : unknown(),
    unknown,
  });
  return holds === ALWAYS && isPlain;
}

function faultOf(finding: Finding, program: Program, builds: readonly Build[]): Disagreement['kind'] | undefined {
  const listed = /--features (\S+)/.exec(finding.reproduce ?? '')?.[1]?.split(',') ?? [];
  // The sets are in an order in which the smallest that holds these comes first.
  const build = builds.find(({ features }) => listed.every((name) => features.includes(name)));
  const compiles = ({ errors }: Build): boolean => errors.length === 0;
  if (finding.crate !== 'demo' || !build || compiles(build)) return 'false finding';
  if (builds.some((other) => compiles(other) && isNamed(finding, program, other))) return 'false finding';
  return build.errors.some((error) => reports(finding, error)) ? undefined : 'not shown by its command';
}

export function compare(program: Program, builds: readonly Build[], product: Product): Comparison {
  const all = builds.flatMap((build) => build.errors).filter(ruleOfError);
  const errors = [...new Map(all.map((error) => [`${kindOfError(error)} ${where(error.places[0])}`, error])).values()];
  let report: Report;
  try {
    report = product(projectOf(program));
  } catch (thrown) {
    const detail = thrown instanceof Error ? (thrown.stack ?? thrown.message) : String(thrown);
    return { findings: [], errors: [], disagreements: [{ kind: 'engine failure', code: '', detail }] };
  }
  const findings = report.findings.filter(({ reproduce }) => reproduce !== null);
  const wrong = findings.flatMap((finding): Disagreement[] => {
    const kind = faultOf(finding, program, builds);
    const detail = `${where(finding.location)}: ${finding.message} (${finding.reproduce ?? ''})`;
    return kind ? [{ kind, code: finding.code ?? '', detail }] : [];
  });
  // A missing name is one finding with one code, though rustc's codes differ from use to use.
  const isFound = (error: CompilerError): boolean =>
    findings.some(
      (it) =>
        reports(it, error) || (it.rule === ruleOfError(error) && it.rule === 'gated-name' && touches(it, error.places)),
    );
  const missed = errors
    .filter((error) => !isFound(error))
    .map((error): Disagreement => {
      const excuse = undecidedAt(report, error.places);
      const detail = `${where(error.places[0])}: ${error.message}${excuse ? ` (${excuse.reason})` : ''}`;
      return { kind: excuse ? 'undecided' : 'missed', code: kindOfError(error), detail };
    });
  const failures = report.failures.map(({ cause }): Disagreement => ({
    kind: 'engine failure',
    code: '',
    detail: cause,
  }));
  return { findings, errors, disagreements: [...failures, ...wrong, ...missed] };
}
