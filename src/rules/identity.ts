import { cached } from '../base/collections.js';
import { nameOf } from '../resolve/def-map/bindings.js';
import { Printer } from '../types/display/types.js';
import { foldAll } from '../types/ir/fold.js';
import type { Param, Ty } from '../types/ir/ty.js';
import type { Impl } from '../types/lower/impls.js';

// An identity names items by their last word alone, so that moving them changes nothing. Each such word is marked, so
// that a comparison of two trees can look past the names that only one of them has.

const NAME = /‹([^›]*)›/g;
const identities = new WeakMap<Impl, string>();

export function nameIdentity(name: string): string {
  return `‹${name}›`;
}

export function withoutNames(identity: string, isKept: (name: string) => boolean): string {
  return identity.replace(NAME, (marked, name: string) => (isKept(name) ? marked : nameIdentity('')));
}

/** Parameters are numbered in order of appearance. */
function headerIdentity({ trait, args }: Pick<Impl, 'trait' | 'args'>): string {
  const numbered = new Map<Param, Ty>();
  const renamed = foldAll(args, (type) =>
    type.kind === 'param' && type.sort !== 'lifetime'
      ? cached(numbered, type, () => ({ kind: 'param', sort: type.sort, name: `$${numbered.size}` }))
      : undefined,
  );
  const printer = new Printer((item) => nameIdentity(nameOf(item)));
  const self = renamed[0] ? printer.type(renamed[0]) : '';
  return trait ? `${printer.trait({ trait, args: renamed })} for ${self}` : self;
}

/** Bounds are left out: rewriting them leaves a fault the same fault. */
export function implIdentity(impl: Impl): string {
  return cached(identities, impl, () => headerIdentity(impl));
}
