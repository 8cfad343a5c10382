// Warns of a new or widened impl in a published library, if a downstream crate that it breaks can be written. This
// picks the impls worth trying, and witness/search.ts writes that crate.
import { groupBy } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { placeOf } from '../../syntax/lexer/places.js';
import type { Ty } from '../../types/ir/ty.js';
import type { TraitImpl } from '../../types/lower/impls.js';
import { isDocHidden } from '../../witness/doc-hidden.js';
import { hasPublicPath, publicPathsOf } from '../../witness/public-paths.js';
import { witnessFor } from '../../witness/search.js';
import { headerCauses } from '../causes.js';
import { conflictingImpls } from '../conflicting-impls/check.js';
import { markOf, newDiagnostic, withDoubts, type Diagnostic } from '../diagnostic.js';
import { implIdentity } from '../identity.js';
import { orphanImpls } from '../orphan-impl/check.js';
import type { CrateChange } from '../rule.js';
import { possiblyWiderImpls } from './changed-impls.js';
import { BREAKING_IMPL } from './definition.js';
import { explainBreakingImpl } from './message.js';
import { promisesCompatibility } from './release.js';

export function breakingImpls(change: CrateChange): Diagnostic[] {
  const { head, base } = change;
  if (!head.target || !base.target || !promisesCompatibility(base.target, head.target)) return [];
  const wider = withinLimits(
    () => possiblyWiderImpls(head, base),
    () => [],
  ).filter((impl) => !isDocHidden(impl.declared) && !namesNewItem(impl, change));
  const byPlace = groupBy(wider, ({ declared }) => {
    const { source, start } = placeOf(declared.item.span);
    return `${source.path} ${start}`;
  });
  return [...byPlace.values()].flatMap((impls) => firstDiagnostic(impls, change));
}

function isCoherent(crate: Crate): boolean {
  return conflictingImpls(crate).length + orphanImpls(crate).length === 0;
}

/** A macro call is one cause, however many impls it writes. */
function firstDiagnostic(impls: readonly TraitImpl[], change: CrateChange): Diagnostic[] {
  for (const impl of impls) {
    const witness = witnessFor(impl, { ...change, isCoherent });
    if (!witness) continue;
    const diagnostic = newDiagnostic(BREAKING_IMPL, null, {
      when: witness.when,
      marks: [markOf(impl.declared, 'the impl')],
      identity: () => [implIdentity(impl)],
      causes: () => headerCauses(impl),
      explain: (focus) => explainBreakingImpl(impl, witness, focus),
    });
    return withDoubts(diagnostic);
  }
  return [];
}

function typesOutsideProjections(types: readonly Ty[]): Declared<'adt' | 'trait'>[] {
  return types.flatMap((type) => {
    if (type.kind !== 'rigid') return [];
    const { ctor } = type;
    const named = ctor.kind === 'adt' ? ctor.adt : ctor.kind === 'dyn' ? ctor.main : undefined;
    return [...(named ? [named] : []), ...typesOutsideProjections(type.args)];
  });
}

/** A type that was only renamed still has an old public path, so one without that must also have a new name. */
function namesNewItem({ args }: TraitImpl, change: CrateChange): boolean {
  return typesOutsideProjections(args).some((item) => {
    const { crate } = item.scope;
    const before = crate.isInRepository ? change.counterpart(crate) : undefined;
    if (!before) return crate.isInRepository;
    const { types, traits } = contentsOf(before, 'dependent');
    return (
      ![...types, ...traits].some((old) => old.item.name === item.item.name) &&
      !publicPathsOf(crate, item).some(({ text }) => hasPublicPath(before, text))
    );
  });
}
