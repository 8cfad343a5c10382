import { withinLimits } from '../../base/limits.js';
import { isOfKind } from '../../cargo/features/variables.js';
import { NEVER, type Condition } from '../../cfg/condition.js';
import { withUnset } from '../../cfg/transform.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import type { Declared, UncheckedCode } from '../../resolve/def-map/model.js';
import { unknownUpstream } from '../../types/impl-index/visible-impls.js';
import { isTraitImpl, limitMetBy, lowerImpl } from '../../types/lower/impls.js';
import type { Unit } from '../trees/tree.js';

/** The parts of a crate that could not be checked in full, in builds that count. */
export function gapsIn({ crate, builds }: Unit): UncheckedCode[] {
  const { unchecked, impls } = contentsOf(crate, 'own');
  const counts = ({ when }: UncheckedCode): boolean =>
    withinLimits(
      () => builds.isChecked(when),
      () => true,
    );
  return [...unchecked, ...impls.flatMap(gapsOfImpl)].filter(counts);
}

function gapsOfImpl(declared: Declared<'impl'>): UncheckedCode[] {
  const { span } = declared.item;
  const limit = limitMetBy(declared);
  if (limit !== undefined) return [{ span, when: declared.when, reason: limit, isDamage: true }];
  // What a derive writes suits its own trait, so it is of interest only where another impl meets it.
  if (declared.derivedFrom) return [];
  const doubt = doubtOf(declared);
  if (doubt) return [{ span, ...doubt, isDamage: false }];
  // A dependency may keep other modules for `cfg(docsrs)` and the like, which says nothing about this impl.
  const needsFlag = (when: Condition): boolean => withUnset(when, isOfKind('flag', 'unknown')) === NEVER;
  return lowerImpl(declared)
    .filter(isTraitImpl)
    .filter(({ when }) => when === declared.when || !needsFlag(when) || needsFlag(declared.when))
    .flatMap(({ trait, args, when }) => {
      const unknown = unknownUpstream(declared.scope.crate, trait, args);
      return unknown ? { span, when, reason: unknown.reason, isDamage: false } : [];
    });
}
