import { Query } from '../base/caches.js';
import { cached } from '../base/collections.js';
import { nameOf } from '../resolve/def-map/bindings.js';
import { Printer } from '../types/display/types.js';
import { foldAll } from '../types/ir/fold.js';
import type { Param, Ty } from '../types/ir/ty.js';
import type { Impl } from '../types/lower/impls.js';
import type { Diagnostic } from './diagnostic.js';

// An identity names items by their last word alone, so that moving them changes nothing. Each such word is marked, so
// that a comparison of two trees can look past a rename.

const NAME = /‹([^›]*)›/g;
const IDENTITIES = new Query<Impl, string>();

export function nameIdentity(name: string): string {
  return `‹${name}›`;
}

export function namesIn(identity: string): string[] {
  return Array.from(identity.matchAll(NAME), ([, name = '']) => name);
}

export function withoutNames(identity: string): string {
  return identity.replace(NAME, nameIdentity(''));
}

/** What a finding's fingerprint is made of, so it must stay as it was released. */
export function diagnosticIdentity({ rule, code, identity }: Diagnostic): string {
  return `${rule} ${code ?? ''} ${identity().toSorted().join(' & ')}`;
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
  return impl.declared.scope.crate.caches.get(IDENTITIES, impl, () => headerIdentity(impl));
}
