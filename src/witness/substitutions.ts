import type { GenericParam } from '../syntax/item-tree/item-tree.js';
import { inputsOf, peelFundamental } from '../types/coherence/locality.js';
import { mayBeUnsized, paramOf } from '../types/ir/generics.js';
import type { TraitImpl } from '../types/lower/impls.js';

const MOST_CASTS = 6;

/** `foreign` is a type whose bounds rustc will not rule out, since its own crate could meet them later. */
export type Role = 'own' | 'unsized' | 'foreign';

/** Which kind of type a dependent crate puts in place of each type parameter. */
export type Substitution = (param: GenericParam) => Role;

/** The casts worth trying, plainest first. */
export function substitutionsFor({ declared, args }: TraitImpl): Substitution[] {
  const { generics } = declared.item;
  const params = generics.params.filter(({ kind }) => kind === 'type');
  const uncovered = params.filter((param) => inputsOf(args).some((input) => peelFundamental(input) === paramOf(param)));
  const only =
    (role: Role, others: Role) =>
    (chosen: GenericParam): Substitution =>
    (param) =>
      param === chosen ? role : others;
  const casts: Substitution[] = [
    (): Role => 'own',
    ...params.filter(({ name }) => mayBeUnsized(generics, name)).map(only('unsized', 'own')),
    ...(params.length > 1 ? uncovered.map(only('own', 'foreign')) : []),
  ];
  return casts.slice(0, MOST_CASTS);
}
