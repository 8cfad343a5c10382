// Bindings that may or may not exist: a name that an unexpanded macro could declare, or that a module which cannot be
// read could have. Where nothing certain is left, they become one `Unknown`.
import { ALWAYS, and, anyOf, intersects, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import type { Span } from '../../syntax/lexer/tokens.js';
import { identityOf, localUnknown, uncovered } from '../def-map/bindings.js';
import type { ItemScope } from '../def-map/item-scope.js';
import { isForeignTo, isForMacros } from '../def-map/model.js';
import type { NameBinding, Namespace, Res, SpannedDoubt, Unknown } from '../def-map/model.js';
import { onlyStrictly, presumed } from '../def-map/readings.js';

export interface PossibleBinding extends NameBinding {
  readonly target: Unknown;
  readonly span: Span;
  /** An `import` names something that exists, though perhaps only in another namespace. An `item` may be rewritten. */
  readonly source: 'import' | 'item' | 'macro' | 'glob';
}

export interface Lookup {
  /** No two hold in the same build. */
  readonly found: readonly NameBinding[];
  /** These count in the builds where nothing is found. */
  readonly possible: readonly PossibleBinding[];
  /** What the strict reading would have found, but for a possible binding. */
  readonly hidden: readonly NameBinding[];
  /** The outermost scope in which the name certainly means the same. */
  readonly owner: ItemScope;
}

export function possibleIn(
  scope: ItemScope,
  name: string,
  source: PossibleBinding['source'],
  { when, reason, span }: SpannedDoubt,
): PossibleBinding {
  const target = localUnknown(scope, name, reason);
  return { when, target, span, source, privateTo: undefined, provenance: undefined };
}

/** What the scope's unexpanded macros may declare. */
export function unexpandedIn(scope: ItemScope, name: string, namespace: Namespace): PossibleBinding[] {
  const possible: PossibleBinding[] = [];
  let left = ALWAYS;
  for (const macro of scope.unexpandedMacros) {
    if (macro.isAttached && isForMacros(namespace)) continue;
    if ((macro.declares !== 'any' && !macro.declares.has(name)) || !intersects(left, macro.when)) continue;
    possible.push(possibleIn(scope, name, 'macro', macro));
    left = without(left, macro.when);
  }
  return possible;
}

/** Splits a binding into what still holds behind the `shadows`, and what they hide in the strict reading. */
export function shadowed(
  binding: NameBinding,
  shadows: readonly PossibleBinding[],
): { readonly kept: NameBinding; readonly hidden: NameBinding | undefined } {
  const kept = shadows.reduce<NameBinding>(
    (rest, { when, span, target }) => presumed(rest, { when, span, reason: target.reason }),
    binding,
  );
  return { kept, hidden: kept === binding ? undefined : { ...binding, when: without(binding.when, kept.when) } };
}

/** The bindings of a name, with an `Unknown` for the builds in which it only has possible ones. */
export function settle(lookup: Lookup, name: string): readonly NameBinding[] {
  if (lookup.possible.length === 0) return lookup.found;
  const bindings = [...lookup.found];
  const open = uncovered(anyOf(lookup.possible.map(({ when }) => when)), bindings);
  const strict = onlyStrictly(open);
  for (const when of [without(open, strict), strict]) {
    if (when === NEVER) continue;
    const binding = unknownIn(lookup, name, when, when === strict);
    const same = bindings.findIndex(({ target }) => areAlike(target, binding.target));
    const other = bindings[same];
    if (other) bindings[same] = { ...other, when: or(other.when, when) };
    else bindings.push(binding);
  }
  return bindings;
}

function areAlike(a: Res, b: Res): boolean {
  return a.kind === 'unknown' && b.kind === 'unknown' && a.key === b.key && a.isForeign === b.isForeign;
}

function unknownIn(lookup: Lookup, name: string, when: Condition, isStrict: boolean): NameBinding {
  const { owner } = lookup;
  const possible = lookup.possible.filter((binding) => intersects(binding.when, when));
  const hidden = lookup.hidden.filter((binding) => intersects(binding.when, when));
  const [first] = possible as [PossibleBinding];
  const isImported = first.source === 'import';
  const sources = [...new Map(possible.map(({ target }) => [target.key, target])).values()];

  // A glob from another crate may lack the name, so it alone does not prove that the name is foreign.
  const certain = [...hidden, ...possible.filter(({ source }) => source === 'import')];
  const exists = !isStrict || uncovered(when, certain) === NEVER;
  const isForeign = exists && [...sources, ...hidden.map(({ target }) => target)].every((res) => isOutside(res, owner));
  const common = { isForeign, namedIn: owner.crate, isOnlyPossible: !isImported };
  const binding = { when, privateTo: isImported ? first.privateTo : undefined, provenance: first.provenance };
  if (sources.length === 1 && hidden.length === 0) {
    return { ...binding, target: { ...first.target, ...common, namedIn: first.target.namedIn ?? owner.crate } };
  }

  // What other crates supply does not depend on who asks, so the same choices give the same item in every scope.
  const choices = [...possible, ...hidden].map(({ target, when: own }) => `${identityOf(target)} ${and(own, when)}`);
  const target = { ...localUnknown(owner, name, first.target.reason), ...common };
  const isShared = sources.every((source) => source.package);
  return { ...binding, target: isShared ? { ...target, key: `(${choices.join('|')})` } : target };
}

function isOutside(target: Res, { crate }: ItemScope): boolean {
  if (target.kind === 'unknown') return isForeignTo(target, crate);
  return target.kind === 'primitive' || (target.kind === 'scope' ? target : target.scope).crate !== crate;
}
