// E0116, E0118, E0390 and E0785, after rustc's `inherent_impls`. Aliases are expanded, and nothing is peeled or normalised.
import { unreachable } from '../../base/errors.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { homeOf, isWhollyForeign } from '../../types/coherence/locality.js';
import { ownImpls } from '../../types/impl-index/own-impls.js';
import { selfOf, type Ty } from '../../types/ir/ty.js';
import type { Impl } from '../../types/lower/impls.js';
import { headerCauses } from '../causes.js';
import { markOf, newDiagnostic, nightlyDoubt, withDoubts, type Diagnostic } from '../diagnostic.js';
import { implIdentity } from '../identity.js';
import { FOREIGN_INHERENT_IMPL } from './definition.js';
import { explainForeignInherent } from './message.js';

export type InherentCode = 'E0116' | 'E0118' | 'E0390' | 'E0785';

/** An impl with no trait must be for a struct, enum, union or `dyn` trait of this crate, exactly as written. */
export function foreignInherentImpls(crate: Crate): Diagnostic[] {
  return ownImpls(crate).flatMap((impl) => {
    const self = selfOf(impl);
    const code = impl.trait ? undefined : codeFor(self, crate);
    if (!code) return [];
    const isUnknown = self.kind === 'rigid' && self.ctor.kind === 'unknown' && !isWhollyForeign(self, crate);
    const diagnostic = newDiagnostic(FOREIGN_INHERENT_IMPL, code, {
      when: impl.when,
      doubt: isUnknown ? self.ctor.source.reason : undefined,
      marks: [markOf(impl.declared, 'the impl')],
      identity: () => [implIdentity(impl)],
      causes: () => headerCauses(impl),
      explain: (focus) => explainForeignInherent(impl, code, focus),
    });
    return withDoubts(diagnostic, [nightlyDoubt(crate, ['rustc_attrs', 'lazy_type_alias'])]);
  });
}

/** Whether rustc gives the type this inherent impl's items. */
export function mayBeValidInherent(impl: Impl, crate: Crate): boolean {
  const self = selfOf(impl);
  if (self.kind === 'rigid' && self.ctor.kind === 'unknown') return !isWhollyForeign(self, crate);
  return codeFor(self, crate) === undefined;
}

function codeFor(self: Ty, crate: Crate): InherentCode | undefined {
  if (self.kind !== 'rigid') return 'E0118';
  const { ctor } = self;
  switch (ctor.kind) {
    case 'dyn':
    case 'adt':
      if (ctor.kind === 'dyn' && !ctor.main) return 'E0785';
      return homeOf(ctor) === crate ? undefined : 'E0116';
    case 'unknown':
      return 'E0116';
    case 'primitive':
    case 'reference':
    case 'pointer':
    case 'tuple':
    case 'slice':
    case 'array':
    case 'function':
      return 'E0390';
    case 'value':
    case 'placeholder':
      return undefined;
    default:
      return unreachable(ctor);
  }
}
