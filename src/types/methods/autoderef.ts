// The types that a method lookup tries, in rustc's order. They are made one at a time, since most lookups end at the
// first and following a `Deref` may mean reading a dependency.
import { cached } from '../../base/collections.js';
import { referenceType, type RigidType } from '../ir/ty.js';
import { assembleInherentCandidates, type ProbeContext, type Candidates } from './candidates.js';
import { isSelfPointer, autoderef } from './deref.js';

export type Autoref = '' | '&' | '&mut ';

/** One type that the lookup compares with each candidate's `self`. */
export interface AutoderefStep {
  /** The receiver after `autoderefs` dereferences. */
  readonly type: RigidType;
  readonly autoderefs: number;
  readonly autoref: Autoref;
  /** `type` with the autoref. */
  readonly adjusted: RigidType;
  readonly inherent: Candidates;
}

const AUTOREFS: readonly Autoref[] = ['', '&', '&mut '];

/** Each dereference by value, then borrowed. A path tries its type alone. @throws LimitReached */
export function* autoderefSteps(probe: ProbeContext, receiver: RigidType): Generator<AutoderefStep> {
  const types: RigidType[] = [];
  const later = probe.isPath ? [receiver].values() : autoderef(probe.body.solver, receiver);
  const typeAt = (at: number): RigidType | undefined => {
    const next = at < types.length ? undefined : later.next().value;
    if (next) types.push(next);
    return types[at];
  };

  // A method with `self: Box<Self>` belongs to the type that comes after the box.
  const byStep = new Map<number, Candidates>();
  const inherentAt = (at: number, type: RigidType): Candidates =>
    cached(byStep, at, () => {
      const own = assembleInherentCandidates(probe, type);
      if (probe.isPath || !isSelfPointer(type)) return own;
      const target = typeAt(at + 1);
      const more = target
        ? inherentAt(at + 1, target)
        : { candidates: [], doubts: ['the type behind a pointer is not known'] };
      return { candidates: [...own.candidates, ...more.candidates], doubts: [...own.doubts, ...more.doubts] };
    });

  for (let autoderefs = 0, type = typeAt(0); type; type = typeAt(++autoderefs)) {
    // An array is unsized to a slice only behind a reference.
    const isUnsized = types[autoderefs - 1]?.ctor.kind === 'array';
    for (const autoref of AUTOREFS.slice(isUnsized ? 1 : 0, probe.isPath ? 1 : undefined)) {
      const adjusted = autoref === '' ? type : referenceType(type, autoref !== '&');
      yield { type, autoderefs, autoref, adjusted, inherent: inherentAt(autoderefs, type) };
    }
  }
}
