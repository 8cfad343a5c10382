// Holds the product's findings to what cargo says.
import type { Finding, Report } from '../../../src/check/findings/report.js';
import type { CompilerError } from '../../support/diagnostics.js';
import type { Mutant } from './mutants.js';
import type { Subject } from './subject.js';

export interface Checked {
  readonly finding: Finding;
  /** `not buildable`: the command needs a platform's std, a system library or a compiler that this machine lacks. */
  readonly verdict: 'confirmed' | 'refuted' | 'not buildable';
}

export interface Trial {
  /** `stopped`: by `compile_error!` or a name defined twice, which makes a build unsupported. */
  readonly outcome: 'found' | 'undecided' | 'missed' | 'found in another build' | 'stopped' | 'harmless';
  readonly broken: Broken | undefined;
  readonly findings: readonly Checked[];
  /** Why the place of cargo's error is undecided. */
  readonly reason?: string | undefined;
}

interface Broken {
  readonly command: string;
  readonly errors: readonly CompilerError[];
}

const DEFINED_TWICE = ['E0428', 'E0252', 'E0255'];

/** A finding with one of rustc's codes claims that rustc reports it. So does one of a missing macro, which has none. */
export function proofsIn({ findings }: Report): Finding[] {
  return findings.filter(({ rule, code, reproduce }) => (code !== null || rule === 'gated-name') && reproduce !== null);
}

/** rustc gives no code to a macro that it cannot find. */
function shows({ code, places }: CompilerError, finding: Finding): boolean {
  const isThere = [finding.location, ...finding.related].some((ours) =>
    places.some(({ file, line, endLine }) => file === ours.file && line <= ours.endLine && ours.line <= endLine),
  );
  return isThere && (code === finding.code || code === null);
}

export function confirm(subject: Subject, finding: Finding): Checked {
  const { errors, failure } = subject.ask(finding.reproduce ?? '');
  if (errors.some((error) => shows(error, finding))) return { finding, verdict: 'confirmed' };
  const isOutside = ({ code, places: [place] }: CompilerError): boolean =>
    code === 'E0463' || code === 'E0554' || (place?.file.startsWith('/') ?? false);
  return { finding, verdict: failure !== null && errors.every(isOutside) ? 'not buildable' : 'refuted' };
}

function isStop({ code, message }: CompilerError, refusals: string): boolean {
  return code === null ? refusals.includes(message.slice(0, 30)) : DEFINED_TWICE.includes(code);
}

/** `commands` are tried until the mutant breaks one that passed before. `refusals` is the text of the `compile_error!`s. */
export function tryMutant(
  subject: Subject,
  mutant: Mutant,
  commands: readonly string[],
  refusals: string,
  check: () => Report,
): Trial {
  let broken: Broken | undefined;
  let isStopped = false;
  for (const command of commands) {
    const { errors } = subject.during(mutant, () => subject.ask(command));
    if (errors.length === 0 || subject.ask(command).failure !== null) continue;
    if (errors.some((error) => isStop(error, refusals))) isStopped = true;
    else broken = { command, errors };
    if (broken) break;
  }
  return subject.during(mutant, () => {
    const report = check();
    const findings = proofsIn(report).map((finding) => confirm(subject, finding));
    const isFound = findings.some(({ verdict }) => verdict === 'confirmed');
    if (!broken)
      return { outcome: isFound ? 'found in another build' : isStopped ? 'stopped' : 'harmless', broken, findings };
    const places = broken.errors.flatMap((error) => error.places);
    const listed = report.undecided.find((entry) =>
      places.some(({ file, line, endLine }) => file === entry.file && line <= entry.line && entry.line <= endLine),
    );
    return { outcome: isFound ? 'found' : listed ? 'undecided' : 'missed', broken, findings, reason: listed?.reason };
  });
}
