// What a trait promises of its associated type. That is all that is known of `T::Key` where `T` is a parameter.
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { membersOf } from '../../resolve/collect/members.js';
import { foldPredicate, substitution } from '../ir/fold.js';
import { paramsOf, resolverOf } from '../ir/generics.js';
import { langTrait } from '../ir/lang-items.js';
import { implementsGoal, type Predicate, type RigidType } from '../ir/ty.js';
import { lowerBound, traitBounds } from '../lower/bounds.js';
import type { CfgContext } from '../lower/conditional.js';
import { loweringContext } from '../lower/context.js';
import { elaborate } from './elaborate.js';

/** The bounds written on the declaration, and `Sized`. Empty for any other type, and for one with generics of its own. */
export function aliasBounds(cfg: CfgContext, type: RigidType): Predicate[] {
  const alias = type.ctor.kind === 'placeholder' ? type.ctor.alias : undefined;
  if (alias?.trait.kind !== 'trait' || doubtOf(alias.trait)) return [];
  const { trait, name } = alias;
  const declared = membersOf(trait).all.find(
    ({ kind, item, when }) => kind === 'alias' && item.name === name && cfg.build.holds(when),
  );
  if (declared?.kind !== 'alias' || declared.item.generics.params.length > 0) return [];
  const { bounds, generics } = declared.item;
  if (generics.predicates.length > 0) return [];
  const lowering = loweringContext(cfg, resolverOf(declared));
  const withArguments = substitution(paramsOf(trait), type.args);
  const written = traitBounds(bounds).flatMap((bound) => lowerBound(lowering, type, bound));
  const isSized = !bounds.some((bound) => bound.kind === 'trait' && bound.isRelaxed);
  return elaborate(cfg, [
    ...written.map((predicate) => foldPredicate(predicate, withArguments)),
    ...(isSized ? [implementsGoal(langTrait(trait.scope.crate.analysis, 'Sized'), [type])] : []),
  ]);
}
