import { groupBy } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { and, anyOf, NEVER, without, type Condition } from '../../cfg/condition.js';
import { explore } from '../../cfg/explore.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { foldAll } from '../../types/ir/fold.js';
import { isLangTrait } from '../../types/ir/lang-items.js';
import { constructorOf, implementsGoal, selfOf, type RigidType } from '../../types/ir/ty.js';
import { CfgContext } from '../../types/lower/conditional.js';
import { fieldTypes } from '../../types/lower/fields.js';
import type { TraitImpl } from '../../types/lower/impls.js';
import { fixParams, solverInside } from '../../types/solve/body-solver.js';
import { headerCauses } from '../causes.js';
import { markOf, newDiagnostic, withDoubts, type Diagnostic } from '../diagnostic.js';
import { implIdentity } from '../identity.js';
import { whereDropIsInvalid } from '../invalid-impl/check.js';
import { CONFLICTING_IMPLS } from './definition.js';
import { explainCopyWithDrop } from './message.js';

/** E0184: a type with a destructor cannot be `Copy`. `overlaps` are the crate's E0119s. */
export function copiesWithDrop(
  crate: Crate,
  impls: readonly TraitImpl[],
  overlaps: readonly Diagnostic[],
): Diagnostic[] {
  const allDrops = impls.filter(({ trait, polarity }) => polarity === 'positive' && isLangTrait(trait, 'Drop'));
  if (allDrops.length === 0) return [];
  const drops = groupBy(allDrops, (impl) => constructorOf(selfOf(impl))?.key);
  // rustc forgets every destructor once any `Drop` impl is rejected.
  const isDrop = ({ marks }: Diagnostic): boolean => allDrops.some(({ declared }) => declared === marks[0]?.declared);
  const hidden = anyOf([
    ...overlaps.flatMap((diagnostic) => (diagnostic.doubt === undefined && isDrop(diagnostic) ? diagnostic.when : [])),
    ...allDrops.map((drop) => whereDropIsInvalid(crate, drop)),
  ]);
  return impls.flatMap((copy) => {
    const self = selfOf(copy);
    if (copy.polarity !== 'positive' || !isLangTrait(copy.trait, 'Copy')) return [];
    if (self.kind !== 'rigid' || self.ctor.kind !== 'adt') return [];
    const { adt } = self.ctor;
    return (drops.get(self.ctor.key) ?? []).flatMap((drop) => {
      const when = and(copy.when, drop.when);
      if (when === NEVER) return [];
      return withDoubts(
        newDiagnostic(CONFLICTING_IMPLS, 'E0184', {
          when,
          shown: without(without(when, hidden), whereFieldIsNotCopy(crate, copy, adt, self)),
          marks: [markOf(copy.declared, 'the `Copy` impl'), markOf(drop.declared, 'the `Drop` impl')],
          identity: () => [implIdentity(copy), implIdentity(drop)],
          causes: () => headerCauses(copy, drop),
          explain: (focus) => explainCopyWithDrop(copy, drop, focus),
        }),
      );
    });
  });
}

/** There rustc reports E0204 instead. */
function whereFieldIsNotCopy(crate: Crate, copy: TraitImpl, adt: Declared<'adt'>, self: RigidType): Condition {
  const fails = (cfg: CfgContext): boolean => {
    const solver = solverInside(crate, cfg, copy.declared);
    const fields = fieldTypes(cfg, adt, foldAll(self.args, fixParams));
    return solver.solve(fields.map((field) => implementsGoal(copy.trait, [field]))).kind === 'no';
  };
  const outcomes = withinLimits(
    () => explore(copy.when, (build) => fails(new CfgContext(build))),
    () => [],
  );
  return anyOf(outcomes.flatMap(({ when, value }) => (value ? when : [])));
}
