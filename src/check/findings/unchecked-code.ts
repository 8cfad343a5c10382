// The code that is listed as undecided although no rule found anything in it.
import { withinLimits } from '../../base/limits.js';
import { isOfKind } from '../../cargo/features/variables.js';
import { NEVER, type Condition } from '../../cfg/condition.js';
import { withUnset } from '../../cfg/transform.js';
import { isModelled } from '../../expand/proc-macros/marks.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared, UncheckedCode } from '../../resolve/def-map/model.js';
import { presumably } from '../../resolve/def-map/readings.js';
import { unknownUpstream } from '../../types/impl-index/visible-impls.js';
import { isTraitImpl, limitMetBy, lowerImpl } from '../../types/lower/impls.js';
import type { Unit } from '../trees/tree.js';

/** The parts of a crate that could not be checked in full. */
export function uncheckedCodeIn(crate: Crate): UncheckedCode[] {
  const { unchecked, impls } = contentsOf(crate, 'own');
  return [...unchecked, ...impls.flatMap(uncheckedIn)];
}

/** Ask this last: the features of an external package take the manifests of all that depend on it. */
export function isInCheckedBuild({ builds }: Unit, { when }: UncheckedCode): boolean {
  // What is unknown only because a name may be shadowed is listed once, at the macro that may shadow it.
  return withinLimits(
    () => builds.isChecked(presumably(when)),
    () => true,
  );
}

function uncheckedIn(declared: Declared<'impl'>): UncheckedCode[] {
  const { span } = declared.item;
  const limit = limitMetBy(declared);
  if (limit !== undefined) return [{ span, when: declared.when, reason: limit, isDamage: true }];
  // What a derive writes suits its own trait, so it is of interest only where another impl meets it.
  if (declared.derivedFrom || isModelled(declared.item)) return [];
  const doubt = doubtOf(declared);
  if (doubt && presumably(doubt.when) !== NEVER) return [{ span, ...doubt, isDamage: false }];
  // A dependency may keep other modules for `cfg(docsrs)` and the like, which says nothing about this impl.
  const needsFlag = (when: Condition): boolean => withUnset(when, isOfKind('flag', 'unknown')) === NEVER;
  return lowerImpl(declared)
    .filter(isTraitImpl)
    .filter(({ when }) => !needsFlag(when) || needsFlag(declared.when))
    .flatMap(({ trait, args, when }) => {
      const unknown = unknownUpstream(declared.scope.crate, trait, args);
      return unknown ? { span, when, reason: unknown.reason, isDamage: false } : [];
    });
}
