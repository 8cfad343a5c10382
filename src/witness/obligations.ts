// What rustc's well-formedness check demands of an impl, besides coherence.
import type { Declared } from '../resolve/def-map/model.js';
import { foldPredicate, forEachPart, substitution } from '../types/ir/fold.js';
import { resolverOf, paramsOf } from '../types/ir/generics.js';
import { langTrait } from '../types/ir/lang-items.js';
import { implementsGoal, type Predicate, type Ty } from '../types/ir/ty.js';
import { lowerBound, traitBounds } from '../types/lower/bounds.js';
import type { CfgContext } from '../types/lower/conditional.js';
import { loweringContext } from '../types/lower/context.js';
import { predicatesOf } from '../types/lower/impls.js';
import { directSupertraits } from '../types/solve/elaborate.js';

function boundsOf(cfg: CfgContext, item: Declared<'trait' | 'adt'>, args: readonly Ty[]): Predicate[] {
  const replace = substitution(paramsOf(item), args);
  return (cfg.pick(predicatesOf(item))?.value ?? []).map((bound) => foldPredicate(bound, replace));
}

/** The trait's supertraits and bounds, and the bounds of every type in the header. */
export function headerObligations(cfg: CfgContext, trait: Declared<'trait'>, args: readonly Ty[]): Predicate[] {
  const found = [...directSupertraits(cfg, { trait, args }), ...boundsOf(cfg, trait, args)];
  forEachPart(args, (part) => {
    if (part.kind === 'rigid' && part.ctor.kind === 'adt') found.push(...boundsOf(cfg, part.ctor.adt, part.args));
  });
  return found;
}

/** The bounds that the trait puts on the value of one of its associated types. */
export function valueObligations(
  cfg: CfgContext,
  trait: Declared<'trait'>,
  args: readonly Ty[],
  member: Declared<'alias'>,
  value: Ty,
): Predicate[] {
  const lowering = loweringContext(cfg, resolverOf(member));
  const replace = substitution(paramsOf(trait), args);
  const { bounds } = member.item;
  const mayBeUnsized = bounds.some((bound) => bound.kind === 'trait' && bound.isRelaxed);
  return [
    ...(mayBeUnsized ? [] : [implementsGoal(langTrait(trait.scope.crate.analysis, 'Sized'), [value])]),
    ...traitBounds(bounds).flatMap((bound) =>
      lowerBound(lowering, value, bound).map((it) => foldPredicate(it, replace)),
    ),
  ];
}
