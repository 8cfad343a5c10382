import type { Crate } from '../../resolve/def-map/crate.js';
import type { Unseen } from '../../resolve/def-map/model.js';
import type { Trait, Ty } from '../../types/ir/ty.js';
import { homeOf } from '../../types/coherence/locality.js';
import { crateName } from './phrases.js';

function unseenOwner({ package: owner }: Unseen): string {
  return owner ? `the crate \`${owner.name}\`` : 'another crate';
}

export function traitOwnerName(trait: Trait, viewer: Crate): string {
  return trait.kind === 'trait' ? crateName(trait.scope.crate, viewer) : unseenOwner(trait);
}

/** Completes "the type belongs to …". */
export function ownerName(type: Ty, viewer: Crate): string {
  if (type.kind !== 'applied') return 'another crate, as far as Rust can tell';
  if (type.head.kind === 'unseen') return unseenOwner(type.head.source);
  const home = homeOf(type.head);
  return home ? crateName(home, viewer) : 'the language itself';
}
