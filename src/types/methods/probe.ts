// Method lookup: what `receiver.name(…)` or `Type::name` means. It follows rustc_hir_typeck's method/probe.rs.
// 1. receiver.ts finds the receiver's type, where the source writes it down.
// 2. autoderef.ts lists the types to try: each dereference of it, by value, then with `&` and `&mut`.
// 3. candidates.ts assembles the inherent candidates, and the extension candidates of the traits in scope.
// 4. `pickMethod` takes the first type that a candidate accepts, asking inherent candidates first.
// Unlike rustc it answers for every build at once, and says when unknown code could end the lookup sooner.
import { once } from '../../base/collections.js';
import type { Call } from './calls.js';
import type { RigidType } from '../ir/ty.js';
import { acrossBuilds, type Conditional } from '../lower/conditional.js';
import type { Impl } from '../lower/impls.js';
import { implsBehind } from '../solve/certainty.js';
import type { Method } from './assoc-items.js';
import { autoderefSteps, type Autoref } from './autoderef.js';
import { openBody, type BodyOwner } from '../body/body.js';
import {
  considerProbe,
  ownerOf,
  assembleExtensionCandidates,
  type Candidate,
  type ProbeContext,
} from './candidates.js';
import { mayHaveType, receiverOf } from './receiver.js';
import type { Precision } from './traits-in-scope.js';

/** A candidate that certainly applies. */
export interface ApplicableCandidate extends Candidate {
  /** The impl that supplies it, then those that its bounds rest on. */
  readonly impls: readonly Impl[];
}

/** Where a lookup ends. */
export interface MethodPick {
  /** One for each trait or inherent impl. Two or more are E0034. */
  readonly matches: readonly ApplicableCandidate[];
  /** The receiver after `autoderefs` dereferences. */
  readonly type: RigidType;
  readonly autoderefs: number;
  readonly autoref: Autoref;
  /** Why it may end sooner. Only complete with the precision `exact`. */
  readonly doubt: string | undefined;
}

/** A lookup that ends with nothing. */
export interface NoMethod {
  /** The receiver and its dereferences, as far as they are known. */
  readonly tried: readonly RigidType[];
  /** Why one of them may have the method after all. Only complete with the precision `exact`. */
  readonly doubt: string | undefined;
}

export interface MethodLookup {
  readonly fn: BodyOwner;
  readonly call: Call;
  readonly precision: Precision;
  /** Looks the name up as if this method did not exist. */
  readonly ignored?: Method;
}

/** Runs `look` in each build where the receiver's type is written down. @throws LimitReached */
export function withReceiver<T>(
  { fn, call, precision }: MethodLookup,
  look: (probe: ProbeContext, receiver: RigidType) => T,
): Conditional<T | undefined>[] {
  const isPath = call.callee.kind === 'path';
  if (call.callee.kind === 'method' && !mayHaveType(call.callee.receiver)) return [];
  const { scope, when } = call.place.context;
  return acrossBuilds(when, (cfg) => {
    const body = openBody(fn, cfg);
    const receiver = body && receiverOf(body, call);
    return receiver && look({ body, scope, name: call.name.text, isPath, precision }, receiver);
  });
}

/** What the call means in each build where that can be told. @throws LimitReached */
export function resolveCall(lookup: MethodLookup): Conditional<MethodPick>[] {
  const outcomes = withReceiver(lookup, (probe, receiver) => {
    const end = pickMethod(probe, receiver, lookup.ignored);
    return 'matches' in end ? end : undefined;
  });
  return outcomes.filter((outcome): outcome is Conditional<MethodPick> => !!outcome.value);
}

/** @throws LimitReached */
export function pickMethod(probe: ProbeContext, receiver: RigidType, ignored?: Method): MethodPick | NoMethod {
  const traits = once(() => assembleExtensionCandidates(probe));
  const tried = new Set<RigidType>();
  let doubt: string | undefined;
  for (const { type, autoderefs, autoref, adjusted, inherent } of autoderefSteps(probe, receiver)) {
    tried.add(type);
    for (const isInherent of [true, false]) {
      const { candidates, doubts } = isInherent ? inherent : traits();
      const found = considerCandidates(
        probe,
        candidates.filter(({ method }) => method !== ignored),
        adjusted,
      );
      if (found.matches.length > 0) return { matches: found.matches, type, autoderefs, autoref, doubt };
      doubt ??= found.doubt ?? doubts[0];
    }
  }
  return { tried: [...tried], doubt };
}

function considerCandidates(
  probe: ProbeContext,
  candidates: readonly Candidate[],
  type: RigidType,
): { matches: ApplicableCandidate[]; doubt: string | undefined } {
  const { unifier } = probe.body.solver;
  const matches: ApplicableCandidate[] = [];
  let doubt: string | undefined;
  for (const candidate of candidates) {
    const { source } = candidate;
    const owner = ownerOf(candidate);
    if (matches.some((match) => ownerOf(match) === owner)) continue;
    const mark = unifier.mark();
    const answer = considerProbe(probe, candidate, type);
    unifier.undo(mark);
    if (answer.kind === 'undecided') doubt ??= answer.reason;
    else if (answer.kind !== 'no') {
      const used = implsBehind(answer.reasons);
      matches.push({ ...candidate, impls: source.kind === 'inherent impl' ? [source.impl, ...used] : used });
    }
  }
  return { matches, doubt };
}
