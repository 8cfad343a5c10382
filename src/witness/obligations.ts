import type { Declared } from '../resolve/def-map/model.js';
import { foldPredicate, forEachPart, substitution } from '../types/ir/fold.js';
import { environmentOf, paramsOf } from '../types/ir/generics.js';
import { predicatesOf } from '../types/lower/impls.js';
import { implementsGoal, type Predicate, type Ty } from '../types/ir/ty.js';
import { langTrait } from '../types/ir/lang-items.js';
import { directSupertraits } from '../types/solve/elaborate.js';
import { lowerBound, traitBounds } from '../types/lower/bounds.js';
import { siteIn } from '../types/lower/context.js';
import type { Reading } from '../types/lower/conditional.js';

// What rustc demands of an impl besides coherence.

function boundsOf(reading: Reading, item: Declared<'trait' | 'adt'>, args: readonly Ty[]): Predicate[] {
  const replace = substitution(paramsOf(item), args);
  return (reading.pick(predicatesOf(item))?.value ?? []).map((bound) => foldPredicate(bound, replace));
}

/** The trait's supertraits and bounds, and the bounds of every type in the header. */
export function headerObligations(reading: Reading, trait: Declared<'trait'>, args: readonly Ty[]): Predicate[] {
  const found = [...directSupertraits(reading, { trait, args }), ...boundsOf(reading, trait, args)];
  forEachPart(args, (part) => {
    if (part.kind === 'applied' && part.head.kind === 'adt') found.push(...boundsOf(reading, part.head.adt, part.args));
  });
  return found;
}

/** The bounds that the trait puts on the value of one of its associated types. */
export function valueObligations(
  reading: Reading,
  trait: Declared<'trait'>,
  args: readonly Ty[],
  member: Declared<'alias'>,
  value: Ty,
): Predicate[] {
  const site = siteIn(reading, environmentOf(member));
  const replace = substitution(paramsOf(trait), args);
  const { bounds } = member.item;
  const mayBeUnsized = bounds.some((bound) => bound.kind === 'trait' && bound.isRelaxed);
  return [
    ...(mayBeUnsized ? [] : [implementsGoal(langTrait(trait.scope.crate.program, 'Sized'), [value])]),
    ...traitBounds(bounds).flatMap((bound) => lowerBound(site, value, bound).map((it) => foldPredicate(it, replace))),
  ];
}
