// E0046, E0407, E0437 and E0438, after rustc's `check_impl_items_against_trait`, and E0199 and E0200.
import { groupBy } from '../../base/collections.js';
import { and, anyOf, implies, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import { explore } from '../../cfg/explore.js';
import { isModelled } from '../../expand/proc-macros/marks.js';
import { attributeMacrosOf, doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { membersOf, type Member } from '../../resolve/collect/members.js';
import type { Declared, Doubt } from '../../resolve/def-map/model.js';
import { presumably } from '../../resolve/def-map/readings.js';
import { foldAll } from '../../types/ir/fold.js';
import { hasAttribute, langTrait } from '../../types/ir/lang-items.js';
import { implementsGoal, selfOf } from '../../types/ir/ty.js';
import { CfgContext } from '../../types/lower/conditional.js';
import { fixParams, solverInside } from '../../types/solve/body-solver.js';
import { needsSizedSelf } from '../../types/solve/dyn-compatible.js';
import { headerCauses } from '../causes.js';
import { markOf, newDiagnostic, nightlyDoubt, type Diagnostic } from '../diagnostic.js';
import { implIdentity, nameIdentity } from '../identity.js';
import { BROKEN_IMPL } from './definition.js';
import { explainMissing, explainSafety, explainStray } from './item-messages.js';
import { decided, type KnownImpl } from './suspects.js';

const STRAY_CODES = { function: 'E0407', alias: 'E0437', constant: 'E0438' } as const;

/** A model writes an outline, without members or `unsafe`. */
function isWrittenOut({ declared, trait }: KnownImpl): boolean {
  return !declared.derivedFrom && !isModelled(declared.item) && !isModelled(trait.item);
}

export function wrongSafety(impl: KnownImpl): Diagnostic[] {
  const { declared, trait, when } = impl;
  if (declared.item.isUnsafe === trait.item.isUnsafe || !isWrittenOut(impl)) return [];
  const diagnostic = newDiagnostic(BROKEN_IMPL, trait.item.isUnsafe ? 'E0200' : 'E0199', {
    when,
    marks: [markOf(declared, 'the impl')],
    identity: () => [implIdentity(impl)],
    causes: () => [trait, ...headerCauses(impl)],
    explain: (focus) => explainSafety(impl, focus),
  });
  return decided(diagnostic, false, [nightlyDoubt(declared.scope.crate, ['dropck_eyepatch', 'unsafe_fields'])]);
}

export function wrongItems(impl: KnownImpl): Diagnostic[] {
  return isWrittenOut(impl) ? [...missingItems(impl), ...strayItems(impl)] : [];
}

/** The builds in which a macro may add to the members of a trait or an impl, or change one. */
function memberDoubts(owner: Declared<'impl' | 'trait'>): Doubt[] {
  if (owner.scope.crate.isStd) return [];
  const { all, unchecked } = membersOf(owner);
  const renaming = attributeMacrosOf(owner).filter(({ output }) => !output.keepsMembers);
  const adding = all
    .flatMap(attributeMacrosOf)
    .filter(({ output }) => output.items.length + output.mayDeclare.length + output.mayAddMethods.length > 0);
  return [
    ...unchecked,
    ...all.flatMap((member) => doubtOf(member) ?? []),
    ...[...renaming, ...adding].map(({ when }) => ({ when, reason: 'an attribute macro may add items' })),
  ];
}

function isRequired(member: Member): boolean {
  const { isStd } = member.scope.crate;
  if (isStd && hasAttribute(member, 'unstable')) return false;
  if (member.kind === 'function') return !member.item.body;
  // The data of std gives no constant its value.
  return member.kind === 'alias' ? !member.item.type : !isStd && member.item.value.length === 0;
}

/** An impl for an unsized type may leave out an item that needs `Self: Sized`. */
function whereNotExcused(impl: KnownImpl, member: Member, lacking: Condition): Condition {
  const { crate } = impl.declared.scope;
  const isSized = implementsGoal(langTrait(crate.analysis, 'Sized'), foldAll([selfOf(impl)], fixParams));
  const isNeeded = (cfg: CfgContext): boolean =>
    needsSizedSelf(cfg, member) === false || solverInside(crate, cfg, impl.declared).solve([isSized]).kind === 'yes';
  const outcomes = explore(lacking, (build) => isNeeded(new CfgContext(build)));
  return anyOf(outcomes.flatMap(({ when, value }) => (value ? when : [])));
}

function missingItems(impl: KnownImpl): Diagnostic[] {
  const { declared, trait } = impl;
  const given = membersOf(declared).all;
  const missing = membersOf(trait).all.flatMap((member) => {
    if (!isRequired(member)) return [];
    const written = given.filter(({ item }) => item.name === member.item.name);
    const lacking = without(and(impl.when, member.when), anyOf(written.map(({ when }) => when)));
    const when = lacking === NEVER ? NEVER : whereNotExcused(impl, member, lacking);
    return when === NEVER ? [] : { member, written, when };
  });
  if (missing.length === 0) return [];
  const nightly = nightlyDoubt(declared.scope.crate, ['specialization', 'min_specialization']);
  const doubts = [...memberDoubts(declared), ...memberDoubts(trait), nightly];
  // rustc has one error for the impl, so each build gets one diagnostic.
  let told = NEVER;
  return [...groupBy(missing, ({ when }) => when)].flatMap(([when, group]) => {
    const diagnostic = newDiagnostic(BROKEN_IMPL, 'E0046', {
      when: without(when, told),
      marks: [markOf(declared, 'the impl')],
      identity: () => [implIdentity(impl)],
      causes: () => [...group.flatMap(({ member, written }) => [member, ...written]), ...headerCauses(impl)],
      explain: (focus) => explainMissing(impl, group, when, focus),
    });
    told = or(told, when);
    const isGated =
      group.some(({ written }) => written.length > 0) && !implies(presumably(impl.when), presumably(when));
    return decided(diagnostic, isGated, doubts);
  });
}

function strayItems(impl: KnownImpl): Diagnostic[] {
  const { declared, trait } = impl;
  // A later release of Rust may add items to its traits.
  if (trait.scope.crate.isStd) return [];
  const listed = membersOf(trait).all;
  return membersOf(declared).all.flatMap((member) => {
    const namesakes = listed.filter(({ item }) => item.name === member.item.name);
    const when = without(and(impl.when, member.when), anyOf(namesakes.map((other) => other.when)));
    if (when === NEVER) return [];
    const diagnostic = newDiagnostic(BROKEN_IMPL, STRAY_CODES[member.kind], {
      when,
      marks: [markOf(member, 'the item')],
      identity: () => [implIdentity(impl), nameIdentity(member.item.name)],
      causes: () => [...namesakes, ...headerCauses(impl)],
      explain: (focus) => explainStray(impl, member, namesakes, when, focus),
    });
    return decided(diagnostic, namesakes.length > 0, memberDoubts(trait));
  });
}
