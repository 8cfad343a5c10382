// E0119 and E0751: builds rustc's specialization graph for each trait, as `coherence::overlap` sees it with no
// specialization, in every build at once. E0371 and E0184 have files of their own.
import { groupBy } from '../../base/collections.js';
import { anyOf, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { Comparisons, type OverlapPair, type Rival } from '../../types/overlap/overlap-pairs.js';
import { CHANGES_UNIFICATION } from '../../types/overlap/overlap.js';
import { FastRejectIndex, type UnknownMatch } from '../../types/impl-index/fast-reject.js';
import { ImplGroup, keyOfTrait } from '../../types/impl-index/impl-index.js';
import { byDefinitionOrder, ownImpls } from '../../types/impl-index/own-impls.js';
import { projectionImplsNear } from '../../types/impl-index/projection-impls.js';
import { upstreamImpls } from '../../types/impl-index/visible-impls.js';
import { findIn } from '../../types/ir/fold.js';
import { hasAttribute } from '../../types/ir/lang-items.js';
import { constructorOf } from '../../types/ir/ty.js';
import { isTraitImpl, type Impl, type TraitImpl } from '../../types/lower/impls.js';
import { overlapCauses } from '../causes.js';
import { markOf, newDiagnostic, nightlyDoubt, withDoubts, type Diagnostic } from '../diagnostic.js';
import { implIdentity } from '../identity.js';
import { whereOrphaned } from '../orphan-impl/check.js';
import { copiesWithDrop } from './copy-with-drop.js';
import { CONFLICTING_IMPLS } from './definition.js';
import { implsOfOwnTrait } from './dyn-own-trait.js';
import { explainOverlap } from './message.js';

const CHANGES_OVERLAP = ['specialization', 'min_specialization', ...CHANGES_UNIFICATION];

/** Two impls of one trait must not cover the same types, and some impls contradict what the language supplies. */
export function conflictingImpls(crate: Crate): Diagnostic[] {
  const impls = ownImpls(crate).filter(isTraitImpl);
  const byTrait = groupBy(impls, ({ trait }) => keyOfTrait(trait));
  const overlaps = [...byTrait.values()].flatMap((group) => overlapsAmong(crate, group));
  return [...overlaps, ...impls.flatMap(implsOfOwnTrait), ...copiesWithDrop(crate, impls, overlaps)];
}

/** The builds in which two of these impls of one trait, or one and another crate's, certainly overlap. */
export function whereOverlapping(crate: Crate, impls: readonly TraitImpl[]): Condition {
  const faults = [...overlapsAmong(crate, impls), ...impls.flatMap(implsOfOwnTrait)];
  return anyOf(faults.flatMap(({ when, doubt }) => (doubt === undefined ? when : [])));
}

/** rustc adds the impls in order, and does not compare one that it has rejected with those after it. */
function overlapsAmong(crate: Crate, impls: readonly TraitImpl[]): Diagnostic[] {
  const trait = impls[0]?.trait;
  if (trait?.kind === 'trait' && hasAttribute(trait, 'marker')) return [];
  const group = new ImplGroup(impls.length > 1 ? impls : []);
  const comparisons = new Comparisons(crate);
  const contested = impls
    .map((impl) => ({ impl, upstream: upstreamRivals(crate, impl) }))
    .filter(({ impl, upstream }) => upstream.length > 0 || !localRivals(group, impl, 'certain').next().done)
    .sort((a, b) => byDefinitionOrder(a.impl.declared, b.impl.declared));
  const earlier = new FastRejectIndex<number>();
  const rejected = new Map<Impl, Condition>();
  const diagnostics: Diagnostic[] = [];
  for (const [rank, { impl, upstream }] of contested.entries()) {
    const ranks = Uint32Array.from(earlier.find(impl.args, 'certain')).sort();
    earlier.add(impl.args, rank);
    const rivals = function* (): Generator<Impl> {
      yield* upstream;
      for (const other of ranks) yield (contested[other] as { impl: Impl }).impl;
    };
    let reported = NEVER;
    for (const pair of comparisons.pairsOf(asRival(impl), rivalsOf(impl, rivals()))) {
      const other = pair.rival.impl;
      const shown = without(without(pair.when, reported), rejected.get(other) ?? NEVER);
      const found = withDoubts(diagnosticOf(impl, pair, shown), [nightlyDoubt(crate, CHANGES_OVERLAP)]);
      for (const diagnostic of found) if (diagnostic.doubt === undefined) reported = or(reported, diagnostic.shown);
      // An orphan error stands in for a conflict with another crate's impl.
      const silent = other.declared.scope.crate === crate ? NEVER : whereOrphaned(crate, impl);
      diagnostics.push(...found.map((diagnostic) => ({ ...diagnostic, shown: without(diagnostic.shown, silent) })));
    }
    rejected.set(impl, reported);
  }
  return [...diagnostics, ...impls.flatMap((impl) => unknownOverlap(comparisons, group, impl))];
}

function asRival(impl: Impl): Rival {
  return { impl, when: impl.when };
}

/** An impl's other meanings are in other builds, and so no rivals. */
function* rivalsOf(impl: Impl, others: Iterable<Impl>): Generator<Rival> {
  for (const other of others) if (other.declared !== impl.declared) yield asRival(other);
}

function localRivals(group: ImplGroup, impl: Impl, match: UnknownMatch): Generator<Rival> {
  return rivalsOf(impl, group.matching(impl.args, match));
}

function upstreamRivals(crate: Crate, impl: TraitImpl): Impl[] {
  const direct = upstreamImpls(crate, impl.trait, impl.args);
  const distant = projectionImplsNear(crate, impl).filter(
    (far) => !direct.some((near) => near.declared === far.declared),
  );
  return [...direct, ...distant].filter(({ polarity }) => polarity !== 'reservation');
}

/** An unseen type in the header may be an alias of one that another impl names. */
function unknownOverlap(comparisons: Comparisons, group: ImplGroup, impl: TraitImpl): Diagnostic[] {
  if (doubtOf(impl.declared) || !findIn(impl.args, (part) => constructorOf(part)?.kind === 'unknown')) return [];
  const pair = comparisons.firstDoubt(asRival(impl), localRivals(group, impl, 'possible'));
  return pair ? [diagnosticOf(impl, pair, pair.when)] : [];
}

function diagnosticOf(
  impl: TraitImpl,
  { rival, when, overlap, doubt }: OverlapPair<Rival>,
  shown: Condition,
): Diagnostic {
  const other = rival.impl;
  const isMixed = impl.polarity !== other.polarity;
  const marks = [impl, other].map(({ declared }) =>
    markOf(declared, declared.derivedFrom ? 'the derived impl' : 'the other impl'),
  );
  return newDiagnostic(CONFLICTING_IMPLS, isMixed ? 'E0751' : 'E0119', {
    when,
    shown,
    doubt,
    marks,
    identity: () => [implIdentity(impl), implIdentity(other)],
    causes: () => overlapCauses(overlap, impl, other),
    explain: (focus) => explainOverlap({ later: impl, earlier: other, overlap }, focus),
  });
}
