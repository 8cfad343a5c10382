// E0592 and E0201, after rustc's `inherent_impls_overlap`: only impls that share an item's name are compared.
import { groupBy } from '../../base/collections.js';
import { and, NEVER, or, without } from '../../cfg/condition.js';
import { membersOf, type Member } from '../../resolve/collect/members.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { Comparisons, type Rival } from '../../types/overlap/overlap-pairs.js';
import { CHANGES_UNIFICATION, type Overlap } from '../../types/overlap/overlap.js';
import { FastRejectIndex } from '../../types/impl-index/fast-reject.js';
import { byDefinitionOrder, ownImpls } from '../../types/impl-index/own-impls.js';
import { constructorOf, selfOf } from '../../types/ir/ty.js';
import type { Impl } from '../../types/lower/impls.js';
import { headerCauses, overlapCauses } from '../causes.js';
import { markOf, newDiagnostic, nightlyDoubt, withDoubts, type Diagnostic } from '../diagnostic.js';
import { mayBeValidInherent } from '../foreign-inherent-impl/check.js';
import { implIdentity, nameIdentity } from '../identity.js';
import { DUPLICATE_ITEM } from './definition.js';
import { explainDuplicate } from './message.js';

export interface Supplied extends Rival {
  readonly member: Member;
}

/** One name twice in an impl, or in two inherent impls that overlap. */
export function duplicateItems(crate: Crate): Diagnostic[] {
  const impls = ownImpls(crate).filter(({ declared }) => !declared.derivedFrom);
  const inherent = impls.filter((impl) => !impl.trait && mayBeValidInherent(impl, crate));
  const byType = [...groupBy(inherent, (impl) => constructorOf(selfOf(impl))?.key).values()];
  return [
    ...[...impls.filter(({ trait }) => trait), ...inherent].flatMap((impl) =>
      repeatedNames([impl]).flatMap(withinOneImpl),
    ),
    ...byType
      .filter((group) => group.length > 1)
      .flatMap((group) => repeatedNames(group).flatMap((same) => acrossImpls(crate, same))),
  ];
}

/** Functions and constants share a namespace, and types have their own. */
function repeatedNames(impls: readonly Impl[]): Supplied[][] {
  const supplied = impls.flatMap((impl) =>
    membersOf(impl.declared).all.map((member) => ({ impl, member, when: and(impl.when, member.when) })),
  );
  if (supplied.length < 2) return [];
  const byName = groupBy(supplied, ({ member }) => (member.kind === 'alias' ? 'type ' : '') + member.item.name);
  byName.delete('_');
  return [...byName.values()]
    .filter((same) => same.length > 1)
    .map((same) => same.sort((a, b) => byDefinitionOrder(a.member, b.member)));
}

function withinOneImpl(same: readonly Supplied[]): Diagnostic[] {
  return same.flatMap((later, rank) => {
    const diagnostics: Diagnostic[] = [];
    for (let at = 0, met = NEVER; at < rank && met !== later.when; at++) {
      const earlier = same[at] as Supplied;
      const when = without(and(earlier.when, later.when), met);
      if (when !== NEVER) diagnostics.push(...diagnosticsOf(later, earlier, { when }, undefined));
      met = or(met, when);
    }
    return diagnostics;
  });
}

function acrossImpls(crate: Crate, same: readonly Supplied[]): Diagnostic[] {
  const comparisons = new Comparisons(crate);
  const earlier = new FastRejectIndex<Supplied>();
  return same.flatMap((later) => {
    const rivals = [...earlier.find(later.impl.args, 'possible')].filter(
      ({ impl }) => impl.declared !== later.impl.declared,
    );
    earlier.add(later.impl.args, later);
    return comparisons
      .pairsOf(later, rivals)
      .flatMap(({ rival, when, doubt, overlap }) => diagnosticsOf(later, rival, { when, doubt }, overlap));
  });
}

function diagnosticsOf(
  later: Supplied,
  earlier: Supplied,
  verdict: Pick<Diagnostic, 'when'> & Partial<Diagnostic>,
  overlap: Overlap | undefined,
): Diagnostic[] {
  const { name } = later.member.item;
  return withDoubts(
    newDiagnostic(DUPLICATE_ITEM, later.impl.trait ? 'E0201' : 'E0592', {
      ...verdict,
      marks: [later, earlier].map(({ member }) => markOf(member, `the other \`${name}\``)),
      identity: () => [later, earlier].map(({ impl }) => `${implIdentity(impl)}::${nameIdentity(name)}`),
      causes: () => (overlap ? overlapCauses(overlap, later.impl, earlier.impl) : headerCauses(later.impl)),
      explain: (focus) => explainDuplicate({ later, earlier, overlap }, focus),
    }),
    overlap ? [nightlyDoubt(later.impl.declared.scope.crate, CHANGES_UNIFICATION)] : [],
  );
}
