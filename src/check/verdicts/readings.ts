// Turns what a rule finds in the two readings of the names (see `resolve/def-map/readings.ts`) into what is proved and
// what is undecided. The conditions that come out no longer depend on the reading.
import { groupBy } from '../../base/collections.js';
import { and, anyOf, intersects, NEVER, without, type Condition } from '../../cfg/condition.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import { presumably, strictly, type Presumption } from '../../resolve/def-map/readings.js';
import type { Diagnostic } from '../../rules/diagnostic.js';

export function withoutReadings(diagnostics: readonly Diagnostic[]): readonly Diagnostic[] {
  const dependsOnReading = (when: Condition): boolean => strictly(when) !== when;
  const isSplit = ({ when, shown, parts }: Diagnostic): boolean => [when, shown, ...parts].some(dependsOnReading);
  if (!diagnostics.some(isSplit)) return diagnostics;
  const groups = groupBy(diagnostics, subjectOf);
  return diagnostics.flatMap((diagnostic) =>
    isSplit(diagnostic) ? decide(diagnostic, groups.get(subjectOf(diagnostic)) ?? []) : diagnostic,
  );
}

function subjectOf({ code, detail, marks }: Diagnostic): string {
  return `${code ?? ''} ${detail ?? ''} ${marks
    .map(({ declared, span }) => `${declared.id}@${span.first.start}`)
    .sort()
    .join()}`;
}

/** `siblings` are the diagnostics about the same code, itself among them. */
function decide(diagnostic: Diagnostic, siblings: readonly Diagnostic[]): Diagnostic[] {
  const proofs = siblings.filter(({ doubt }) => doubt === undefined);
  const decided: Diagnostic[] = [];
  const proved = diagnostic.doubt === undefined ? strictly(diagnostic.when) : NEVER;
  if (proved !== NEVER) {
    // The presumed reading knows what the names stand for, which gives the better message and a steady fingerprint.
    const told = proofs.find(({ when }) => intersects(presumably(when), proved)) ?? diagnostic;
    const shown = and(proved, presumably(told.shown));
    const { parts } = diagnostic;
    decided.push({
      ...told,
      when: proved,
      shown: told === diagnostic ? strictly(told.shown) : shown,
      parts: parts.map(strictly),
    });
  }
  const when = without(presumably(diagnostic.when), anyOf(proofs.map((proof) => strictly(proof.when))));
  if (when !== NEVER) {
    const doubt = diagnostic.doubt ?? presumptionOf(diagnostic, siblings);
    decided.push({
      ...diagnostic,
      when,
      shown: and(when, presumably(diagnostic.shown)),
      parts: diagnostic.parts.map(presumably),
      doubt,
    });
  }
  return decided;
}

/** Why a diagnostic of the presumed reading is not proved. */
function presumptionOf(diagnostic: Diagnostic, siblings: readonly Diagnostic[]): string {
  const scopesAround = (scope: ItemScope | undefined): ItemScope[] =>
    scope ? [scope, ...scopesAround(scope.parent)] : [];
  return (
    diagnostic.causes().find((cause): cause is Presumption => 'doubt' in cause)?.doubt ??
    siblings.find(({ doubt }) => doubt !== undefined)?.doubt ??
    diagnostic.marks
      .flatMap(({ declared }) => scopesAround(declared.scope))
      .flatMap((scope) => scope.unexpandedMacros)[0]?.reason ??
    'a macro that it rests on may be another than it seems'
  );
}
