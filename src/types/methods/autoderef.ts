// The types that a method lookup tries, in rustc's order. They are made one at a time, since most lookups end at the
// first and following a `Deref` may mean reading a dependency.
import { cached } from '../../base/collections.js';
import { referenceType, type RigidType } from '../ir/ty.js';
import { assembleInherentCandidates, type ProbeContext, type Candidates } from './candidates.js';
import { derefTarget, isSelfPointer, MOST_DEREFS } from './receiver.js';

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

/** Each dereference by value, then borrowed. A path tries its type alone. */
export function* autoderefSteps(probe: ProbeContext, receiver: RigidType): Generator<AutoderefStep> {
  const byType = new Map<RigidType, Candidates>();
  const targets = new Map<RigidType, RigidType | null>();
  const after = (type: RigidType): RigidType | null =>
    cached(targets, type, () => (probe.isPath ? null : (derefTarget(probe.body.solver, type) ?? null)));

  // A method with `self: Box<Self>` belongs to the type that comes after the box.
  const inherentAt = (type: RigidType): Candidates =>
    cached(byType, type, () => {
      const own = assembleInherentCandidates(probe, type);
      if (probe.isPath || !isSelfPointer(type)) return own;
      const target = after(type);
      const more = target ? inherentAt(target) : { candidates: [], doubts: ['the type behind a pointer is not known'] };
      return { candidates: [...own.candidates, ...more.candidates], doubts: [...own.doubts, ...more.doubts] };
    });

  let type: RigidType | null = receiver;
  for (let autoderefs = 0; type && autoderefs < MOST_DEREFS; autoderefs++, type = after(type)) {
    for (const autoref of probe.isPath ? AUTOREFS.slice(0, 1) : AUTOREFS) {
      const adjusted = autoref === '' ? type : referenceType(type, autoref !== '&');
      yield { type, autoderefs, autoref, adjusted, inherent: inherentAt(type) };
    }
  }
}
