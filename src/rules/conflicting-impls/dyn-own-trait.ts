import { withinLimits } from '../../base/limits.js';
import { explore } from '../../cfg/explore.js';
import { selfOf } from '../../types/ir/ty.js';
import { CfgContext } from '../../types/lower/conditional.js';
import type { TraitImpl } from '../../types/lower/impls.js';
import { allowsDyn } from '../../types/solve/dyn-compatible.js';
import { predicatesOfDyn } from '../../types/solve/elaborate.js';
import { headerCauses } from '../causes.js';
import { markOf, newDiagnostic, withDoubts, type Diagnostic } from '../diagnostic.js';
import { implIdentity } from '../identity.js';
import { CONFLICTING_IMPLS } from './definition.js';
import { explainDynOwnTrait } from './message.js';

/** E0371: a `dyn` type already has its own traits and their supertraits, whatever their arguments. */
export function implsOfOwnTrait(impl: TraitImpl): Diagnostic[] {
  const self = selfOf(impl);
  if (self.kind !== 'rigid' || self.ctor.kind !== 'dyn') return [];
  const { ctor } = self;
  const isImplied = (cfg: CfgContext): boolean => {
    const traits = predicatesOfDyn(cfg, self, ctor).flatMap((implied) =>
      implied.kind === 'implements' && implied.args[0] === self ? implied.trait : [],
    );
    // For a trait that cannot be made into an object, rustc has another error.
    return traits.includes(impl.trait) && traits.every((trait) => trait.kind === 'unknown' || allowsDyn(cfg, trait));
  };
  const outcomes = withinLimits(
    () => explore(impl.when, (build) => isImplied(new CfgContext(build))),
    () => [],
  );
  return outcomes.flatMap(({ when, value }) => {
    if (!value) return [];
    return withDoubts(
      newDiagnostic(CONFLICTING_IMPLS, 'E0371', {
        when,
        marks: [markOf(impl.declared, 'the impl')],
        identity: () => [implIdentity(impl)],
        causes: () => headerCauses(impl),
        explain: (focus) => explainDynOwnTrait(impl, ctor, focus),
      }),
    );
  });
}
