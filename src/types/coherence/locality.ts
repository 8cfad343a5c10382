import type { Crate } from '../../resolve/def-map/crate.js';
import { isForeignTo, type Unseen } from '../../resolve/def-map/model.js';
import { findIn } from '../ir/fold.js';
import { isLifetime, shallow, type Applied, type Head, type Ty } from '../ir/ty.js';
import { hasAttribute } from '../ir/lang-items.js';

/** What the orphan rules make of one input of an impl or a bound. */
export type Locality =
  | { readonly kind: 'local' | 'foreign' }
  /** A type parameter or an unbound variable. */
  | { readonly kind: 'uncovered' }
  /** A projection that mentions one and cannot be normalised. */
  | { readonly kind: 'open projection' }
  | { readonly kind: 'unknown'; readonly source: Unseen };

/** The types among a trait's arguments, `Self` first. */
export function inputsOf(args: readonly Ty[]): Ty[] {
  return args.map(shallow).filter((arg) => !isLifetime(arg) && !isConstant(arg));
}

function isConstant(type: Ty): boolean {
  if (type.kind !== 'applied') return (type.kind === 'param' || type.kind === 'variable') && type.sort === 'const';
  return type.head.kind === 'value' || (type.head.kind === 'unseen' && type.head.key.includes(' const '));
}

export function isOpen(type: Ty): boolean {
  return (type.kind === 'param' || type.kind === 'variable') && type.sort === 'type';
}

/** Removes `&`, `&mut`, `Box` and `Pin`. `normalise` is applied at each level. */
export function peel(written: Ty, normalise: (type: Ty) => Ty = shallow): Ty {
  for (let type = normalise(shallow(written)); ;) {
    if (type.kind !== 'applied') return type;
    const { head } = type;
    const isFundamental = head.kind === 'reference' || (head.kind === 'adt' && hasAttribute(head.adt, 'fundamental'));
    const [inner] = isFundamental ? inputsOf(type.args) : [];
    if (!inner) return type;
    type = normalise(inner);
  }
}

/** The crate that may write inherent impls for a type with this head. */
export function homeOf(head: Head): Crate | undefined {
  if (head.kind === 'adt') return head.adt.scope.crate;
  return head.kind === 'dyn' ? head.main?.scope.crate : undefined;
}

/** Whether an unseen type certainly holds no type of this crate, whatever alias it may be. */
export function isWhollyForeign(type: Applied, crate: Crate): boolean {
  const mayBeLocal = (part: Ty): boolean => {
    if (part.kind !== 'applied') return isOpen(part) || part.kind === 'projection';
    if (part.head.kind === 'unseen') return !isForeignTo(part.head.source, crate) && !isConstant(part);
    return homeOf(part.head) === crate || part.head.kind === 'rigid';
  };
  return !findIn([type], mayBeLocal);
}

/** `type` has been peeled. */
export function localityOf(type: Ty, crate: Crate): Locality {
  if (type.kind === 'projection') {
    const unseen = findIn([type], (part) => part.kind === 'applied' && part.head.kind === 'unseen');
    if (type.trait.kind === 'unseen') return { kind: 'unknown', source: type.trait };
    if (unseen?.kind === 'applied' && unseen.head.kind === 'unseen')
      return { kind: 'unknown', source: unseen.head.source };
    return { kind: findIn([type], isOpen) ? 'open projection' : 'foreign' };
  }
  if (type.kind !== 'applied') return { kind: 'uncovered' };
  const { head } = type;
  if (head.kind !== 'unseen') return { kind: homeOf(head) === crate ? 'local' : 'foreign' };
  return isWhollyForeign(type, crate) ? { kind: 'foreign' } : { kind: 'unknown', source: head.source };
}
