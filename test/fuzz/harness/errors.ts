// Matching rustc's errors with the engine's findings.
import type { CompilerError, Lines } from '../../../scripts/support/diagnostics.js';
import type { Finding, Report, Undecided } from '../../../src/check/findings/report.js';
import { defaultSeverity, RULE_OF_CODE } from '../../../src/rules/registry.js';

/** Whether a rule that blocks by default reports this code. */
export function isCoherenceError({ code }: Pick<CompilerError, 'code'>): boolean {
  const rule = RULE_OF_CODE[code ?? ''];
  return rule !== undefined && defaultSeverity(rule) === 'error';
}

/** Its code, or its message without the names in it. */
export function kindOfError({ code, message }: CompilerError): string {
  return code ?? message.replace(/`[^`]*`/g, '…');
}

export function placesOf({ location, related }: Finding): Lines[] {
  return [location, ...related];
}

export function touches(finding: Finding, places: readonly Lines[]): boolean {
  return placesOf(finding).some((ours) => places.some((theirs) => meet(ours, theirs)));
}

export function undecidedAt({ undecided }: Report, places: readonly Lines[]): Undecided | undefined {
  return undecided.find((entry) => places.some((place) => meet(place, { ...entry, endLine: entry.line })));
}

function meet(a: Lines, b: Lines): boolean {
  return a.file === b.file && a.line <= b.endLine && b.line <= a.endLine;
}

export function where(place: Lines | undefined): string {
  return place ? `${place.file}:${place.line}` : 'nowhere';
}
