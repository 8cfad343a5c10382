import { cached } from '../../base/collections.js';
import { referenceType, type RigidType } from '../ir/ty.js';
import { inherentTier, type Query, type Tier } from './candidates.js';
import { dereferenced, isSelfPointer, MOST_DEREFS } from './receiver.js';

export type Borrow = '' | '&' | '&mut ';

/** One type that the lookup compares with each candidate's `self`. */
export interface AutoderefStep {
  /** The receiver after `derefs` dereferences. */
  readonly type: RigidType;
  readonly derefs: number;
  readonly borrow: Borrow;
  /** `type` with the borrow. */
  readonly adjusted: RigidType;
  readonly inherent: Tier;
}

const BORROWS: readonly Borrow[] = ['', '&', '&mut '];

/** rustc's order: each dereference by value, then borrowed. A path tries its type alone. */
export function* autoderefSteps(query: Query, receiver: RigidType): Generator<AutoderefStep> {
  const tiers = new Map<RigidType, Tier>();
  const targets = new Map<RigidType, RigidType | null>();
  const after = (type: RigidType): RigidType | null =>
    cached(targets, type, () => (query.isPath ? null : (dereferenced(query.body.solver, type) ?? null)));

  // A method with `self: Box<Self>` belongs to the type that comes after the box.
  const inherentAt = (type: RigidType): Tier =>
    cached(tiers, type, () => {
      const own = inherentTier(query, type);
      if (query.isPath || !isSelfPointer(type)) return own;
      const target = after(type);
      const more = target ? inherentAt(target) : { candidates: [], doubts: ['the type behind a pointer is not known'] };
      return { candidates: [...own.candidates, ...more.candidates], doubts: [...own.doubts, ...more.doubts] };
    });

  let type: RigidType | null = receiver;
  for (let derefs = 0; type && derefs < MOST_DEREFS; derefs++, type = after(type)) {
    for (const borrow of query.isPath ? BORROWS.slice(0, 1) : BORROWS) {
      const adjusted = borrow === '' ? type : referenceType(type, borrow !== '&');
      yield { type, derefs, borrow, adjusted, inherent: inherentAt(type) };
    }
  }
}
