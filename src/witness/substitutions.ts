// Step 1 of search.ts: the kinds of type to try for an impl's parameters.
import type { GenericParam } from '../syntax/item-tree/item-tree.js';
import { inputsOf, peelFundamental } from '../types/coherence/locality.js';
import { mayBeUnsized, paramOf } from '../types/ir/generics.js';
import type { TraitImpl } from '../types/lower/impls.js';

const MOST_SUBSTITUTIONS = 6;

/**
 * `own` is a unit struct of the downstream crate, and `unsized` a struct that ends in `str`. `foreign` is `u8`, whose
 * bounds rustc will not rule out, since its own crate could meet them later.
 */
export type ArgumentKind = 'own' | 'unsized' | 'foreign';

/** Which kind of type a dependent crate puts in place of each type parameter. */
export type Substitution = (param: GenericParam) => ArgumentKind;

/** The substitutions worth trying, starting with the one that gives the shortest witness. */
export function substitutionsFor({ declared, args }: TraitImpl): Substitution[] {
  const { generics } = declared.item;
  const params = generics.params.filter(({ kind }) => kind === 'type');
  const uncovered = params.filter((param) => inputsOf(args).some((input) => peelFundamental(input) === paramOf(param)));
  const only =
    (kind: ArgumentKind, others: ArgumentKind) =>
    (chosen: GenericParam): Substitution =>
    (param) =>
      param === chosen ? kind : others;
  const all: Substitution[] = [
    (): ArgumentKind => 'own',
    ...params.filter(({ name }) => mayBeUnsized(generics, name)).map(only('unsized', 'own')),
    ...(params.length > 1 ? uncovered.map(only('own', 'foreign')) : []),
  ];
  return all.slice(0, MOST_SUBSTITUTIONS);
}
