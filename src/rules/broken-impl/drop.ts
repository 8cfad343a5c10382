// E0366 and E0367, after rustc's `check_drop_impl`: a destructor must serve every form of its type.
import { and, NEVER } from '../../cfg/condition.js';
import { spansOf } from '../../resolve/def-map/model.js';
import { findUnknown, foldPredicate, substitution } from '../../types/ir/fold.js';
import { paramsOf } from '../../types/ir/generics.js';
import { isLangTrait } from '../../types/ir/lang-items.js';
import { selfOf } from '../../types/ir/ty.js';
import { predicatesOf } from '../../types/lower/impls.js';
import { whereUnmet } from '../../types/unmet/unmet.js';
import { headerCauses } from '../causes.js';
import { markOf, newDiagnostic, type Diagnostic } from '../diagnostic.js';
import { implIdentity } from '../identity.js';
import { explainBoundedDrop, explainNarrowDrop } from './bound-messages.js';
import { BROKEN_IMPL } from './definition.js';
import { boundIdentity, decided, firstInEachBuild, type KnownImpl } from './suspects.js';

export function invalidDrop(impl: KnownImpl): Diagnostic[] {
  const { declared, trait } = impl;
  const { crate } = declared.scope;
  const self = selfOf(impl);
  if (!isLangTrait(trait, 'Drop') || self.kind !== 'rigid' || self.ctor.kind !== 'adt') return [];
  const { adt } = self.ctor;
  const { args } = self;
  if (adt.scope.crate !== crate || findUnknown(args) || args.some(({ kind }) => kind === 'projection')) return [];
  const marks = [markOf(declared, 'the impl')];
  if (args.some(({ kind }) => kind !== 'param') || new Set(args).size < args.length) {
    const diagnostic = newDiagnostic(BROKEN_IMPL, 'E0366', {
      when: impl.when,
      marks,
      identity: () => [implIdentity(impl)],
      causes: () => [adt, ...headerCauses(impl)],
      explain: (focus) => explainNarrowDrop(impl, adt, focus),
    });
    return decided(diagnostic, false);
  }
  const replace = substitution(paramsOf(adt), args);
  const diagnostics = predicatesOf(declared).flatMap((asked) =>
    (asked.value.length === 0 ? [] : predicatesOf(adt)).flatMap((stated) => {
      const when = and(impl.when, and(asked.when, stated.when));
      const given = stated.value.map((bound) => foldPredicate(bound, replace));
      return (when === NEVER ? [] : asked.value)
        .flatMap((goal) => whereUnmet(crate, { goal, given, when }))
        .flatMap((unmet) => {
          const diagnostic = newDiagnostic(BROKEN_IMPL, 'E0367', {
            when: unmet.when,
            doubt: unmet.doubt,
            marks,
            identity: () => [implIdentity(impl), boundIdentity(unmet.goal)],
            causes: () => [adt, ...spansOf(asked.provenance), ...spansOf(stated.provenance), ...headerCauses(impl)],
            explain: (focus) => explainBoundedDrop(impl, adt, unmet, focus),
          });
          return decided(diagnostic, unmet.holdsElsewhere);
        });
    }),
  );
  return firstInEachBuild(diagnostics);
}
