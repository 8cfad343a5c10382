// Which crate a type belongs to, for the orphan rules (RFC 1023 and RFC 2451) and for knowability. Fundamental wrappers
// are peeled first, and what is left is local, foreign or an uncovered parameter.
import type { Crate } from '../../resolve/def-map/crate.js';
import { isForeignTo, type Unknown } from '../../resolve/def-map/model.js';
import { findIn, findUnknown } from '../ir/fold.js';
import { isFundamental } from '../ir/lang-items.js';
import { isLifetime, shallow, type RigidType, type Ty, type TypeConstructor } from '../ir/ty.js';

/** What the orphan rules make of one input of an impl or a bound. */
export type Locality =
  | { readonly kind: 'local' | 'foreign' }
  /** A type parameter or an unbound variable. */
  | { readonly kind: 'uncovered' }
  /** A projection that mentions one and cannot be normalised. */
  | { readonly kind: 'open projection' }
  | { readonly kind: 'unknown'; readonly source: Unknown };

/** The types among a trait's arguments, `Self` first. */
export function inputsOf(args: readonly Ty[]): Ty[] {
  return args.map(shallow).filter((arg) => !isLifetime(arg) && !isConstant(arg));
}

function isConstant(type: Ty): boolean {
  if (type.kind !== 'rigid') return (type.kind === 'param' || type.kind === 'variable') && type.sort === 'const';
  return type.ctor.kind === 'value' || (type.ctor.kind === 'unknown' && type.ctor.sort === 'const');
}

export function isOpen(type: Ty): boolean {
  return (type.kind === 'param' || type.kind === 'variable') && type.sort === 'type';
}

/** Removes `&`, `&mut`, `Box` and `Pin`. `normalise` is applied at each level. */
export function peelFundamental(written: Ty, normalise: (type: Ty) => Ty = shallow): Ty {
  for (let type = normalise(shallow(written)); ;) {
    if (type.kind !== 'rigid') return type;
    const { ctor } = type;
    const peels = ctor.kind === 'reference' || (ctor.kind === 'adt' && isFundamental(ctor.adt));
    const [inner] = peels ? inputsOf(type.args) : [];
    if (!inner) return type;
    type = normalise(inner);
  }
}

/** The crate that may write inherent impls for a type with this constructor. */
export function homeOf(ctor: TypeConstructor): Crate | undefined {
  if (ctor.kind === 'adt') return ctor.adt.scope.crate;
  return ctor.kind === 'dyn' ? ctor.main?.scope.crate : undefined;
}

/** Whether an unknown type certainly holds no type of this crate, whatever alias it may be. */
export function isWhollyForeign(type: RigidType, crate: Crate): boolean {
  const mayBeLocal = (part: Ty): boolean => {
    if (part.kind !== 'rigid') return isOpen(part) || part.kind === 'projection';
    if (part.ctor.kind === 'unknown') return !isForeignTo(part.ctor.source, crate) && !isConstant(part);
    return homeOf(part.ctor) === crate || part.ctor.kind === 'placeholder';
  };
  return !findIn([type], mayBeLocal);
}

/** `type` has been peeled. */
export function localityOf(type: Ty, crate: Crate): Locality {
  if (type.kind === 'projection') {
    const unknown = findUnknown([type]);
    if (type.trait.kind === 'unknown') return { kind: 'unknown', source: type.trait };
    if (unknown) return { kind: 'unknown', source: unknown.source };
    return { kind: findIn([type], isOpen) ? 'open projection' : 'foreign' };
  }
  if (type.kind !== 'rigid') return { kind: 'uncovered' };
  const { ctor } = type;
  if (ctor.kind !== 'unknown') return { kind: homeOf(ctor) === crate ? 'local' : 'foreign' };
  return isWhollyForeign(type, crate) ? { kind: 'foreign' } : { kind: 'unknown', source: ctor.source };
}
