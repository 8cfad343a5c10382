import { cached, once } from '../../base/collections.js';
import type { Call } from '../../syntax/calls.js';
import { allReasons } from '../../traits/answer.js';
import type { Impl } from '../../traits/impl.js';
import { referenceType, type Applied } from '../../traits/ir.js';
import { variantsIn, type Variant } from '../../traits/variants.js';
import { openBody, scopeInside, whenCompiled, type Function } from './body.js';
import { accepts, inherentTier, traitTier, type Candidate, type Query, type Tier } from './candidates.js';
import { dereferenced, isSelfPointer, MOST_DEREFS, receiverOf } from './receiver.js';
import type { Effort } from './scope-traits.js';
import type { Method } from './table.js';

export type Borrow = '' | '&' | '&mut ';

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
  readonly type: Applied;
  readonly derefs: number;
  readonly borrow: Borrow;
  /** Why it may end sooner. Only complete with the effort `all`. */
  readonly doubt: string | undefined;
}

export interface Lookup {
  readonly fn: Function;
  readonly call: Call;
  readonly effort: Effort;
  /** Looks the name up as if this method did not exist. */
  readonly ignored?: Method;
}

/** Whether the receiver's type can be written down at all. */
export function hasWrittenReceiver({ callee, local }: Call): boolean {
  return callee.kind === 'path' || !!local;
}

/**
 * What the call means in each build where that can be told.
 * @throws LimitReached
 */
export function resolveCall({ fn, call, effort, ignored }: Lookup): Variant<Pick>[] {
  if (!hasWrittenReceiver(call)) return [];
  const scope = scopeInside(fn, call.blocks);
  const variants = variantsIn(whenCompiled(fn, call), (reading) => {
    const body = openBody(fn, reading);
    const receiver = body && receiverOf(body, scope, call);
    const isPath = call.callee.kind === 'path';
    return receiver && probe({ body, scope, name: call.name.text, isPath, effort }, receiver, ignored);
  });
  return variants.filter((variant): variant is Variant<Pick> => !!variant.value);
}

/** rustc's order: each dereference, by value and then borrowed, and each time inherent methods before traits. */
function probe(query: Query, receiver: Applied, ignored: Method | undefined): Pick | undefined {
  const { solver } = query.body;
  const traits = once(() => traitTier(query));
  const tiers = new Map<Applied, Tier>();
  const nextTypes = new Map<Applied, Applied | null>();
  const after = (type: Applied): Applied | undefined =>
    cached(nextTypes, type, () => dereferenced(solver, type) ?? null) ?? undefined;
  let doubt: string | undefined;

  // A method with `self: Box<Self>` belongs to the type that comes after the box.
  const inherent = (type: Applied): Tier => {
    const own = cached(tiers, type, () => inherentTier(query, type));
    if (query.isPath || !isSelfPointer(type)) return own;
    const target = after(type);
    const more = target ? inherent(target) : { candidates: [], doubts: ['the type behind a pointer is not known'] };
    return { candidates: [...own.candidates, ...more.candidates], doubts: [...own.doubts, ...more.doubts] };
  };

  let type: Applied | undefined = receiver;
  for (let derefs = 0; type && derefs < MOST_DEREFS; derefs++, type = query.isPath ? undefined : after(type)) {
    for (const borrow of query.isPath ? ([''] as const) : (['', '&', '&mut '] as const)) {
      const adjusted = borrow === '' ? type : referenceType(type, borrow !== '&');
      for (const isInherent of [true, false]) {
        const tier = isInherent ? inherent(type) : traits();
        const found = matchesIn(
          query,
          tier.candidates.filter(({ method }) => method !== ignored),
          adjusted,
        );
        if (found.matches.length > 0) return { matches: found.matches, type, derefs, borrow, doubt };
        doubt ??= found.doubt ?? tier.doubts[0];
      }
    }
  }
  return undefined;
}

function matchesIn(
  query: Query,
  candidates: readonly Candidate[],
  type: Applied,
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
      const used = allReasons(answer.reasons).flatMap(({ ground }) =>
        ground.kind === 'impl' ? [ground.impl] : ground.kind === 'several impls' ? ground.impls : [],
      );
      matches.push({ ...candidate, impls: source.kind === 'inherent' ? [source.impl, ...used] : used });
    }
  }
  return { matches, doubt };
}

function ownerOf({ source }: Candidate): unknown {
  return source.kind === 'inherent' ? source.impl.declared : source.trait;
}
