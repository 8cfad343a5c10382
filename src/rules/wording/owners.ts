// Says which crate a trait or a type belongs to.
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Unknown } from '../../resolve/def-map/model.js';
import { homeOf } from '../../types/coherence/locality.js';
import type { Trait, Ty } from '../../types/ir/ty.js';
import { crateName } from './phrases.js';

function unknownOwner({ package: owner }: Unknown): string {
  return owner ? `the crate \`${owner.name}\`` : 'another crate';
}

/** For an item that an unknown macro may have rewritten, the crate in which that stands. Advice may rest on this. */
export function likelyHome(item: Trait | Unknown): Crate | undefined {
  return item.kind === 'trait' ? item.scope.crate : item.package ? undefined : item.namedIn;
}

export function traitOwnerName(trait: Trait, viewer: Crate): string {
  return trait.kind === 'trait' ? crateName(trait.scope.crate, viewer) : unknownOwner(trait);
}

/** Completes "the type belongs to …". */
export function ownerName(type: Ty, viewer: Crate): string {
  if (type.kind !== 'rigid') return 'another crate, as far as Rust can tell';
  if (type.ctor.kind === 'unknown') return unknownOwner(type.ctor.source);
  const home = homeOf(type.ctor);
  return home ? crateName(home, viewer) : 'the language itself';
}
