import { withinLimits } from '../../base/limits.js';
import { explore } from '../../cfg/explore.js';
import { allowsDyn } from '../../types/solve/dyn-compatible.js';
import { predicatesOfDyn } from '../../types/solve/elaborate.js';
import type { TraitImpl } from '../../types/lower/impls.js';
import { selfOf } from '../../types/ir/ty.js';
import { Reading } from '../../types/lower/conditional.js';
import { errorFault, markOf, withDoubts, type Fault } from '../diagnostic.js';
import { implIdentity } from '../identity.js';
import { headerCauses } from '../../types/impl-index/own-impls.js';
import { explainDynOwnTrait } from './message.js';

/** E0371: a `dyn` type already has its own traits and their supertraits, whatever their arguments. */
export function implsOfOwnTrait(impl: TraitImpl): Fault[] {
  const self = selfOf(impl);
  if (self.kind !== 'applied' || self.head.kind !== 'dyn') return [];
  const { head } = self;
  const isImplied = (reading: Reading): boolean => {
    const traits = predicatesOfDyn(reading, self, head).flatMap((implied) =>
      implied.kind === 'implements' && implied.args[0] === self ? implied.trait : [],
    );
    // For a trait that cannot be made into an object, rustc has another error.
    return traits.includes(impl.trait) && traits.every((trait) => trait.kind === 'unseen' || allowsDyn(trait));
  };
  const outcomes = withinLimits(
    () => explore(impl.when, (build) => isImplied(new Reading(build))),
    () => [],
  );
  return outcomes.flatMap(({ when, value }) => {
    if (!value) return [];
    return withDoubts(
      errorFault('E0371', {
        when,
        marks: [markOf(impl.declared, 'the impl')],
        identity: () => [implIdentity(impl)],
        causes: () => headerCauses(impl),
        explain: (focus) => explainDynOwnTrait(impl, head, focus),
      }),
    );
  });
}
