// Works out the `cfg` predicate to write, and words the builds in which something exists.
import { conditionString } from '../../cargo/builds/builds.js';
import { meaningOf } from '../../cargo/features/variables.js';
import { ALWAYS, and, anyOf, isSet, NEVER, not, type Condition } from '../../cfg/condition.js';
import { forSome, variablesOf } from '../../cfg/transform.js';
import { inEitherReading, presumably } from '../../resolve/def-map/readings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';

/** A formula that equals `wanted` in the builds `around`, without what those already settle. */
function simplified(wanted: Condition, around: Condition): Condition {
  const exact = and(wanted, around);
  const isPlatform = (variable: number): boolean => meaningOf(variable).kind === 'platform';
  const drops = [
    isPlatform,
    ...variablesOf(exact).flatMap((one) => (isPlatform(one) ? [] : (other: number) => other === one)),
  ];
  const shorten = (start: Condition): Condition =>
    drops.reduce((formula, isDropped) => {
      const shorter = forSome(formula, isDropped);
      return and(shorter, around) === exact ? shorter : formula;
    }, start);
  return shorten(exact);
}

function isWritableIn({ target }: Crate, variable: number): boolean {
  const meaning = meaningOf(variable);
  if (meaning.kind === 'feature') return meaning.packageName === target?.package.name;
  return meaning.kind !== 'optional dependency' && meaning.kind !== 'unknown';
}

/** The predicate that keeps code in the builds `around` out of `failing`. Undefined if this crate can write none. */
export function gateAgainst(failing: Condition, around: Condition, crate: Crate): string | undefined {
  const gate = simplified(not(inEitherReading(failing)), presumably(around));
  if (gate <= ALWAYS || !crate.target || !variablesOf(gate).every((it) => isWritableIn(crate, it))) return undefined;
  return conditionString(gate, crate.target.package) ?? undefined;
}

/** "`feature = "x"`" for the builds that have one of the items, or undefined if `around` implies that. */
export function gateOf(
  items: readonly Pick<Declared, 'when'>[],
  around: Condition,
  { target }: Crate,
): string | undefined {
  const own = presumably(anyOf(items.map(({ when }) => when)));
  const gate = simplified(own, presumably(around));
  const text = target && conditionString(gate === NEVER ? own : gate, target.package);
  return text && own !== NEVER ? `\`${text}\`` : undefined;
}

/** The advice for something that a feature of another package brings, if one of the items needs such a feature. */
export function featureAdvice(items: readonly Pick<Declared, 'when'>[], failing: Condition, crate: Crate): string[] {
  const variables = variablesOf(presumably(anyOf(items.map(({ when }) => when))));
  const features = variables.flatMap((variable) => {
    const meaning = meaningOf(variable);
    const isOff = and(failing, isSet(variable)) === NEVER;
    return meaning.kind === 'feature' && isOff && !isWritableIn(crate, variable)
      ? `\`${meaning.packageName}/${meaning.name}\``
      : [];
  });
  return features.length === 1 ? [`turn on ${features.join('')} in \`Cargo.toml\` wherever this code is built`] : [];
}
