// Where the proof is that no impl exists, every impl that could exist must have been seen. The orphan rules leave that to
// the crate of the trait and those of its inputs, so only their unknown code casts doubt.
import { Query } from '../../base/caches.js';
import { anyOf, implies, NEVER, without, type Condition } from '../../cfg/condition.js';
import type { View } from '../../resolve/crates/contents.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared, Doubt } from '../../resolve/def-map/model.js';
import { presumably } from '../../resolve/def-map/readings.js';
import { homeOf, inputsOf, peelFundamental } from '../coherence/locality.js';
import { whyImplDisguised } from '../impl-index/disguised-impls.js';
import { unknownImplsIn } from '../impl-index/generated-impls.js';
import { indexOf } from '../impl-index/impl-index.js';
import { hasAttribute, isLangTrait } from '../ir/lang-items.js';
import { constructorOf, selfOf, type Implements, type Ty } from '../ir/ty.js';
import type { CfgContext } from '../lower/conditional.js';
import { lowerImpl, predicatesOf } from '../lower/impls.js';
import { hiddenCodeIn, mayBeOf } from '../methods/hidden-impls.js';
import type { Solver } from '../solve/solver.js';

interface Unread extends Doubt {
  readonly impl: Declared<'impl'>;
}

const MOST_SPLITS = 3;
const ALL_SEEN = new Query<Declared<'trait'>, Condition>();
const UNREAD = new Query<Declared<'trait'>, readonly Unread[]>();

/** Why the bound may hold by an impl that is not seen, in the solver's build. @throws LimitReached */
export function whyImplUnseen({ crate: user, cfg }: Solver, goal: Implements): string | undefined {
  const { trait } = goal;
  if (trait.kind === 'unknown') return trait.reason;
  if (isLangTrait(trait, 'Sized')) return undefined;
  const home = trait.scope.crate;
  if (home.isStd && hasAttribute(trait, 'unstable') && !isLangTrait(trait, 'FnPtr')) {
    return `the compiler itself may implement \`${trait.item.name}\``;
  }
  const crates = new Set([home]);
  for (const input of inputsOf(goal.args).map((type) => peelFundamental(type))) {
    if (input.kind !== 'rigid') return `an argument of \`${trait.item.name}\` is not known`;
    if (input.ctor.kind === 'unknown') return input.ctor.source.reason;
    crates.add(homeOf(input.ctor) ?? home);
  }
  const owners = [...crates].filter(({ isStd }) => !isStd);
  // The last search reads every body of the crate, so the others go first.
  const searches: ((owner: Crate) => string | undefined)[] = [
    (owner) => reasonAmong(cfg, unknownImplsIn(owner, trait)),
    // rustc lets an impl whose header has an error stand for any, and reports that error alone. A crate below with such
    // an impl does not compile at all.
    (owner) =>
      reasonAmong(
        cfg,
        unreadImpls(owner, trait).filter(({ impl }) => owner === user || !isForAnotherType(impl, selfOf(goal))),
      ),
    (owner) => whyImplDisguised(owner, cfg, trait, selfOf(goal)),
    (owner) => {
      const hidden = hiddenCodeIn(owner, owner === user ? 'own' : 'dependent');
      return reasonAmong(
        cfg,
        hidden.filter(({ impl }) => mayBeOf(trait, impl)),
      );
    },
  ];
  for (const search of searches) {
    for (const owner of owners) {
      const reason = search(owner);
      if (reason !== undefined) return reason;
    }
  }
  return undefined;
}

/**
 * Whether unknown code leaves the bound open in all of the solver's builds, while no visible impl of it has a gate of its
 * own. Asking decides nothing about the build.
 */
export function isBeyondProof({ cfg: { build } }: Solver, goal: Implements): boolean {
  const { trait } = goal;
  const ctor = constructorOf(selfOf(goal));
  if (trait.kind === 'unknown' || ctor?.kind === 'unknown') return true;
  const home = ctor && homeOf(ctor);
  const isAlwaysOpen = (crate: Crate | undefined): boolean =>
    !!crate?.isInRepository && !build.allows(whereAllSeen(crate, trait));
  if (!isAlwaysOpen(trait.scope.crate) && !isAlwaysOpen(home)) return false;
  if (ctor?.kind !== 'adt' || !home?.isInRepository) return true;
  const own = indexOf(home, 'own').of(trait).matching(goal.args, 'certain');
  return [...own].every(({ declared }) => implies(presumably(ctor.adt.when), presumably(declared.when)));
}

function whereAllSeen(crate: Crate, trait: Declared<'trait'>): Condition {
  return crate.caches.get(ALL_SEEN, trait, () =>
    without(crate.root.when, anyOf(unknownImplsIn(crate, trait).map(({ when }) => when))),
  );
}

/** It splits the builds only a few times, however many doubts there are. The first may be of builds that Cargo never makes. */
function reasonAmong({ build }: CfgContext, doubts: readonly Doubt[]): string | undefined {
  if (doubts.length === 0 || !build.holds(anyOf(doubts.map(({ when }) => when)))) return undefined;
  return doubts.find(({ when }, at) => (at < MOST_SPLITS ? build.holds(when) : build.allows(when)))?.reason;
}

/** The impls of the trait that have an error in their header, or reached a limit, and the builds in which they do. */
function unreadImpls(crate: Crate, trait: Declared<'trait'>): readonly Unread[] {
  const view: View = crate.isInRepository ? 'own' : 'dependent';
  const covered = (meanings: readonly { readonly when: Condition }[]): Condition =>
    anyOf(meanings.map(({ when }) => when));
  return crate.caches.get(UNREAD, trait, () =>
    indexOf(crate, view)
      .written(trait)
      .flatMap((impl) => {
        if (impl.derivedFrom) return [];
        const headless = without(impl.when, covered(lowerImpl(impl)));
        const when = anyOf([headless, without(impl.when, covered(predicatesOf(impl)))]);
        return when === NEVER ? [] : { impl, when, reason: `an impl of \`${trait.item.name}\` could not be read` };
      }),
  );
}

/** Whether the impl is, in every build that can read it, for another type than `self`. */
function isForAnotherType(impl: Declared<'impl'>, self: Ty): boolean {
  const selves = lowerImpl(impl).map((meaning) => constructorOf(selfOf(meaning)));
  return (
    selves.length > 0 &&
    selves.every((ctor) => ctor && ctor.kind !== 'unknown' && ctor.key !== constructorOf(self)?.key)
  );
}
