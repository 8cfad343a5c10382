import { once } from '../../base/collections.js';
import type { Call } from '../../syntax/body/calls.js';
import type { RigidType } from '../ir/ty.js';
import { acrossBuilds, type Conditional } from '../lower/conditional.js';
import type { Impl } from '../lower/impls.js';
import { implsBehind } from '../solve/certainty.js';
import { autoderefSteps, type Borrow } from './autoderef.js';
import { openBody, scopeInside, whenCompiled, type Function } from './body.js';
import { accepts, ownerOf, traitTier, type Candidate, type Query } from './candidates.js';
import { receiverOf } from './receiver.js';
import type { Effort } from './traits-in-scope.js';
import type { Method } from './assoc-items.js';

/** A candidate that certainly applies. */
export interface Match extends Candidate {
  /** The impl that supplies it, then those that its bounds rest on. */
  readonly impls: readonly Impl[];
}

/** Where a lookup ends. */
export interface Pick {
  /** One for each trait or inherent impl. Two or more are E0034. */
  readonly matches: readonly Match[];
  /** The receiver after `derefs` dereferences. */
  readonly type: RigidType;
  readonly derefs: number;
  readonly borrow: Borrow;
  /** Why it may end sooner. Only complete with the effort `all`. */
  readonly doubt: string | undefined;
}

export interface MethodLookup {
  readonly fn: Function;
  readonly call: Call;
  readonly effort: Effort;
  /** Looks the name up as if this method did not exist. */
  readonly ignored?: Method;
}

/** Runs `look` in each build where the receiver's type is written down. @throws LimitReached */
export function withReceiver<T>(
  { fn, call, effort }: MethodLookup,
  look: (query: Query, receiver: RigidType) => T,
): Conditional<T | undefined>[] {
  const isPath = call.callee.kind === 'path';
  if (!isPath && !call.local) return [];
  const scope = scopeInside(fn, call.blocks);
  return acrossBuilds(whenCompiled(fn, call), (cfg) => {
    const body = openBody(fn, cfg);
    const receiver = body && receiverOf(body, scope, call);
    return receiver && look({ body, scope, name: call.name.text, isPath, effort }, receiver);
  });
}

/** What the call means in each build where that can be told. @throws LimitReached */
export function resolveCall(lookup: MethodLookup): Conditional<Pick>[] {
  const variants = withReceiver(lookup, (query, receiver) => probe(query, receiver, lookup.ignored));
  return variants.filter((variant): variant is Conditional<Pick> => !!variant.value);
}

/** At each try, inherent methods come before the traits in scope. */
function probe(query: Query, receiver: RigidType, ignored: Method | undefined): Pick | undefined {
  const traits = once(() => traitTier(query));
  let doubt: string | undefined;
  for (const { type, derefs, borrow, adjusted, inherent } of autoderefSteps(query, receiver)) {
    for (const isInherent of [true, false]) {
      const { candidates, doubts } = isInherent ? inherent : traits();
      const found = matchesIn(
        query,
        candidates.filter(({ method }) => method !== ignored),
        adjusted,
      );
      if (found.matches.length > 0) return { matches: found.matches, type, derefs, borrow, doubt };
      doubt ??= found.doubt ?? doubts[0];
    }
  }
  return undefined;
}

function matchesIn(
  query: Query,
  candidates: readonly Candidate[],
  type: RigidType,
): { matches: Match[]; doubt: string | undefined } {
  const { unifier } = query.body.solver;
  const matches: Match[] = [];
  let doubt: string | undefined;
  for (const candidate of candidates) {
    const { source } = candidate;
    const owner = ownerOf(candidate);
    if (matches.some((match) => ownerOf(match) === owner)) continue;
    const mark = unifier.mark();
    const answer = accepts(query, candidate, type);
    unifier.undo(mark);
    if (answer.kind === 'undecided') doubt ??= answer.reason;
    else if (answer.kind !== 'no') {
      const used = implsBehind(answer.reasons);
      matches.push({ ...candidate, impls: source.kind === 'inherent' ? [source.impl, ...used] : used });
    }
  }
  return { matches, doubt };
}
