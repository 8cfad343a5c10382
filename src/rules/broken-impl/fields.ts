// What an impl needs of its type's fields: `Copy` needs them all to be `Copy` (E0204), and a derive calls its own trait on
// each (E0277, or E0369 where it writes `==`).
import { and, anyOf, NEVER, without, type Condition } from '../../cfg/condition.js';
import { explore } from '../../cfg/explore.js';
import { isModelled } from '../../expand/proc-macros/marks.js';
import { derivesOf } from '../../resolve/attributes/derives.js';
import { spansOf, type Declared } from '../../resolve/def-map/model.js';
import { fold, substitution } from '../../types/ir/fold.js';
import { paramsOf } from '../../types/ir/generics.js';
import { isLangTrait, stdPathOf } from '../../types/ir/lang-items.js';
import { implementsGoal, selfOf, type Ty } from '../../types/ir/ty.js';
import { CfgContext } from '../../types/lower/conditional.js';
import { activeFieldsOf, type ActiveField } from '../../types/lower/fields.js';
import { definedType } from '../../types/lower/types.js';
import { solverInside } from '../../types/solve/body-solver.js';
import type { Unmet } from '../../types/unmet/unmet.js';
import { headerCauses } from '../causes.js';
import { markOf, newDiagnostic, type Diagnostic } from '../diagnostic.js';
import { whereBodiesAreNotChecked } from '../fatal-errors.js';
import { implIdentity } from '../identity.js';
import { explainField } from './bound-messages.js';
import { BROKEN_IMPL } from './definition.js';
import { boundIdentity, causesOf, decided, firstInEachBuild, unmetInside, type KnownImpl } from './suspects.js';

export function unmetByFields(impl: KnownImpl): Diagnostic[] {
  const { declared, trait } = impl;
  const isCopy = isLangTrait(trait, 'Copy');
  const self = selfOf(impl);
  if (!(isCopy || declared.derivedFrom) || self.kind !== 'rigid' || self.ctor.kind !== 'adt') return [];
  const { adt } = self.ctor;
  if (adt.scope.crate !== declared.scope.crate || isModelled(adt.item)) return [];
  const replace = substitution(paramsOf(adt), self.args);
  const diagnostics = (isCopy ? activeFieldsOf(adt) : fieldsUsedBy(declared, adt)).flatMap(({ field, when: used }) =>
    definedType(adt, field.type).flatMap(({ when: meant, value, provenance }) => {
      const type = fold(value, replace);
      // A derived comparison is with the field's own type.
      const args = [type, ...impl.args.slice(1).map((arg) => (isComparison(impl) ? type : arg))];
      return unmetInside(impl, { goal: implementsGoal(trait, args), when: and(used, meant) }).flatMap((unmet) => {
        const code = isCopy ? 'E0204' : codeOf(impl, unmet);
        const diagnostic = newDiagnostic(BROKEN_IMPL, code, {
          when: isComparison(impl) ? whereNothingCompares(impl, unmet) : unmet.when,
          doubt: unmet.doubt,
          detail: isCopy ? '' : `field ${boundIdentity(unmet.culprit)}`,
          marks: [markOf(declared, declared.derivedFrom ? 'the derive' : 'the impl')],
          identity: () => [implIdentity(impl), isCopy ? '' : `field ${boundIdentity(unmet.culprit)}`],
          causes: () => [
            field.span,
            ...[...field.attributes, ...field.variantAttributes].map(({ span }) => span),
            ...causesOf(impl, unmet),
            ...spansOf(provenance),
            ...headerCauses(impl),
          ],
          explain: (focus) => explainField(impl, adt, field, unmet, focus),
        });
        return decided(diagnostic, unmet.holdsElsewhere);
      });
    }),
  );
  if (isCopy) return firstInEachBuild(diagnostics);
  return diagnostics.map((it) =>
    it.doubt ? it : { ...it, shown: without(it.shown, whereBodiesAreNotChecked(adt.scope.crate)) },
  );
}

function fieldsUsedBy(impl: Declared<'impl'>, adt: Declared<'adt'>): readonly ActiveField[] {
  if (impl.derivedFrom !== adt) return [];
  const derive = derivesOf(adt).outputs.find(({ output }) => output.items.some(({ item }) => item === impl.item));
  const needing = derive?.output.fieldsNeeding;
  if (!needing || needing === 'all') return needing ? activeFieldsOf(adt) : [];
  // Of several impls that a derive writes, the first is the one that it is named for.
  const first = derive.output.items.find(({ item, when }) => item.kind === 'impl' && and(when, impl.when) !== NEVER);
  if (first?.item !== impl.item) return [];
  const used = needing();
  return activeFieldsOf(adt).map(({ field }) => ({
    field,
    when: used.find((use) => use.field.span.first === field.span.first)?.when ?? NEVER,
  }));
}

function isComparison({ trait }: KnownImpl): boolean {
  return ['core::cmp::PartialEq', 'core::cmp::PartialOrd'].includes(stdPathOf(trait) ?? '');
}

function codeOf({ trait }: KnownImpl, { culprit }: Unmet): 'E0277' | 'E0271' | 'E0369' {
  if (stdPathOf(trait) === 'core::cmp::PartialEq') return 'E0369';
  return culprit.kind === 'equals' ? 'E0271' : 'E0277';
}

/** A field that compares with some other type may be coerced to that one, or gets another error. */
function whereNothingCompares({ declared, trait }: KnownImpl, { goal, when }: Unmet): Condition {
  const type: Ty | undefined = goal.kind === 'implements' ? goal.args[0] : undefined;
  const fails = (cfg: CfgContext): boolean => {
    const solver = solverInside(declared.scope.crate, cfg, declared);
    return !!type && solver.solveNested([implementsGoal(trait, [type, solver.unifier.variable()])]).kind === 'no';
  };
  const outcomes = explore(when, (build) => fails(new CfgContext(build)));
  return anyOf(outcomes.flatMap((outcome) => (outcome.value ? outcome.when : [])));
}
