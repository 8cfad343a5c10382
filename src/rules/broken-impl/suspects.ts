// What the checks of this rule share: the impls that they look at, and what becomes of a fault that is in doubt.
import { and, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import type { Declared, Doubt } from '../../resolve/def-map/model.js';
import { spansOf } from '../../resolve/def-map/model.js';
import { nameOf } from '../../resolve/def-map/bindings.js';
import { Printer } from '../../types/display/types.js';
import { visibleImpls } from '../../types/impl-index/visible-impls.js';
import { constructorOf, selfOf, type Predicate } from '../../types/ir/ty.js';
import { predicatesOf, type Impl } from '../../types/lower/impls.js';
import { whereUnmet, type Obligation, type Unmet } from '../../types/unmet/unmet.js';
import { withDoubts, type Cause, type Diagnostic } from '../diagnostic.js';
import { nameIdentity } from '../identity.js';

/** A positive impl of a trait whose definition was read. */
export interface KnownImpl extends Impl {
  readonly trait: Declared<'trait'>;
}

/**
 * Splits off the builds that are in doubt, and drops them unless `isSuspect`. What is absent from every build, where
 * unknown code could supply it, is nearly always supplied so.
 */
export function decided(
  diagnostic: Diagnostic,
  isSuspect: boolean,
  doubts: readonly (Doubt | undefined)[] = [],
): Diagnostic[] {
  if (diagnostic.when === NEVER) return [];
  return withDoubts(diagnostic, doubts).filter(({ doubt }) => isSuspect || doubt === undefined);
}

/** Where a goal fails inside the impl, which may rely on its own bounds and on `more`. */
export function unmetInside(
  { declared, when: present }: KnownImpl,
  { goal, when }: Omit<Obligation, 'given'>,
  more: readonly Predicate[] = [],
): Unmet[] {
  return predicatesOf(declared).flatMap((bounds) => {
    const builds = and(and(present, when), bounds.when);
    const given = more.length > 0 ? [...bounds.value, ...more] : bounds.value;
    return builds === NEVER ? [] : whereUnmet(declared.scope.crate, { goal, given, when: builds });
  });
}

/** In each build, shows only the first of some faults that one fix is likely to mend. */
export function firstInEachBuild(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  let told: Condition = NEVER;
  return diagnostics.map((diagnostic) => {
    const shown = without(diagnostic.shown, told);
    if (diagnostic.doubt === undefined) told = or(told, diagnostic.when);
    return { ...diagnostic, shown };
  });
}

export function boundIdentity(bound: Predicate): string {
  const printer = new Printer((item) => nameIdentity(nameOf(item)));
  return bound.kind === 'implements'
    ? `${printer.type(selfOf(bound))}: ${printer.trait(bound)}`
    : `${printer.type(bound.left)} = ${printer.type(bound.right)}`;
}

/** The impls that would meet the culprit in other builds. */
export function absentImpls({ declared }: Impl, { culprit, when }: Unmet): Impl[] {
  if (culprit.kind !== 'implements') return [];
  const key = constructorOf(selfOf(culprit))?.key;
  return visibleImpls(declared.scope.crate, culprit.trait, culprit.args).impls.filter(
    (impl) =>
      impl.polarity === 'positive' && constructorOf(selfOf(impl))?.key === key && and(impl.when, when) === NEVER,
  );
}

/** The gated impls, then the derives of the type that lacks the trait, then all else that was read. */
export function causesOf(impl: Impl, unmet: Unmet): Cause[] {
  const { culprit, provenance } = unmet;
  const ctor = culprit.kind === 'implements' ? constructorOf(selfOf(culprit)) : undefined;
  const type = ctor?.kind === 'adt' ? [ctor.adt] : [];
  const derives = type.flatMap(({ item }) =>
    item.attributes.filter(({ name }) => ['derive', 'cfg_attr'].includes(name)),
  );
  return [
    ...absentImpls(impl, unmet).map(({ declared }) => declared),
    ...derives.map(({ span }) => span),
    ...type,
    ...spansOf(provenance),
  ];
}
