import { groupBy } from '../base/collections.js';
import { NEVER, or, without, type Condition } from '../cfg/condition.js';
import type { Crate } from '../resolve/crate.js';
import { doubtOf } from '../resolve/procedural.js';
import { upstreamImpls } from '../traits/candidates.js';
import { findIn } from '../traits/fold.js';
import { ImplGroup, keyOfTrait } from '../traits/impl-index.js';
import { isTraitImpl, type Impl, type TraitImpl } from '../traits/impl.js';
import { headOf } from '../traits/ir.js';
import { hasAttribute } from '../traits/lang-items.js';
import { projectionImplsNear } from '../traits/projection-impls.js';
import { copiesWithDrop } from './copy-with-drop.js';
import { implsOfOwnTrait } from './dyn-own-trait.js';
import { errorFault, markOf, nightlyDoubt, withDoubts, type Fault } from './fault.js';
import { implIdentity } from './identity.js';
import { firstDoubt, meetingsOf, type Meeting, type Rival } from './meetings.js';
import { whereOrphaned } from './orphan-impl.js';
import { byDefinitionOrder, overlapCauses, ownImpls } from './own-impls.js';
import { explainOverlap } from './wording/conflicting-impls.js';

const CHANGES_OVERLAP = [
  'specialization',
  'min_specialization',
  'with_negative_coherence',
  'lazy_type_alias',
  'fundamental',
  'rustc_attrs',
];

/** Two impls of one trait must not cover the same types, and some impls contradict what the language supplies. */
export function conflictingImpls(crate: Crate): Fault[] {
  const impls = ownImpls(crate).filter(isTraitImpl);
  const byTrait = groupBy(impls, ({ trait }) => keyOfTrait(trait));
  const overlaps = [...byTrait.values()].flatMap((group) => overlapsAmong(crate, group));
  return [...overlaps, ...impls.flatMap(implsOfOwnTrait), ...copiesWithDrop(crate, impls, overlaps)];
}

/** rustc adds the impls in order, and does not compare one that it has rejected with those after it. */
function overlapsAmong(crate: Crate, impls: readonly TraitImpl[]): Fault[] {
  const trait = impls[0]?.trait;
  if (trait?.kind === 'trait' && hasAttribute(trait, 'marker')) return [];
  const group = new ImplGroup(impls.length > 1 ? impls : []);
  const contested = impls
    .map((impl) => ({ impl, upstream: upstreamRivals(crate, impl), local: localRivals(group, impl, 'certain') }))
    .filter(({ upstream, local }) => upstream.length + local.length > 0)
    .sort((a, b) => byDefinitionOrder(a.impl.declared, b.impl.declared));
  const ranks = new Map<Impl, number>(contested.map(({ impl }, rank) => [impl, rank]));
  const rankOf = ({ impl }: Rival): number => ranks.get(impl) ?? 0;
  const rejected = new Map<Impl, Condition>();
  const faults: Fault[] = [];
  for (const [rank, { impl, upstream, local }] of contested.entries()) {
    const earlier = local.filter((rival) => rankOf(rival) < rank).sort((a, b) => rankOf(a) - rankOf(b));
    let reported = NEVER;
    for (const meeting of meetingsOf(crate, { impl, when: impl.when }, [...upstream, ...earlier])) {
      const other = meeting.rival.impl;
      const shown = without(without(meeting.when, reported), rejected.get(other) ?? NEVER);
      const found = withDoubts(faultOf(impl, meeting, shown), [nightlyDoubt(crate, CHANGES_OVERLAP)]);
      for (const fault of found) if (fault.doubt === undefined) reported = or(reported, fault.shown);
      // An orphan error stands in for a conflict with another crate's impl.
      const silent = other.declared.scope.crate === crate ? NEVER : whereOrphaned(crate, impl);
      faults.push(...found.map((fault) => ({ ...fault, shown: without(fault.shown, silent) })));
    }
    rejected.set(impl, reported);
  }
  return [...faults, ...impls.flatMap((impl) => unseenOverlap(crate, group, impl))];
}

function localRivals(group: ImplGroup, impl: Impl, match: 'certain' | 'possible'): Rival[] {
  return [...group.matching(impl.args, match)]
    .filter((other) => other.declared !== impl.declared)
    .map((other) => ({ impl: other, when: other.when }));
}

function upstreamRivals(crate: Crate, impl: TraitImpl): Rival[] {
  const direct = upstreamImpls(crate, impl.trait, impl.args).impls;
  const distant = projectionImplsNear(crate, impl).filter(
    (far) => !direct.some((near) => near.declared === far.declared),
  );
  return [...direct, ...distant]
    .filter(({ declared }) => !hasAttribute(declared, 'reservation'))
    .map((other) => ({ impl: other, when: other.when }));
}

/** An unseen type in the header may be an alias of one that another impl names. */
function unseenOverlap(crate: Crate, group: ImplGroup, impl: TraitImpl): Fault[] {
  if (doubtOf(impl.declared) || !findIn(impl.args, (part) => headOf(part)?.kind === 'unseen')) return [];
  const meeting = firstDoubt(crate, { impl, when: impl.when }, localRivals(group, impl, 'possible'));
  return meeting ? [faultOf(impl, meeting, meeting.when)] : [];
}

function faultOf(impl: TraitImpl, { rival, when, overlap, doubt }: Meeting<Rival>, shown: Condition): Fault {
  const other = rival.impl;
  const isMixed = impl.declared.item.isNegative !== other.declared.item.isNegative;
  const marks = [impl, other].map(({ declared }) =>
    markOf(declared, declared.derivedFrom ? 'the derived impl' : 'the other impl'),
  );
  return errorFault(isMixed ? 'E0751' : 'E0119', {
    when,
    shown,
    doubt,
    marks,
    identity: () => [implIdentity(impl), implIdentity(other)],
    causes: () => overlapCauses(overlap, impl, other),
    explain: (focus) => explainOverlap({ later: impl, earlier: other, overlap }, focus),
  });
}
