import { withinLimits } from '../../base/limits.js';
import { withoutTests } from '../../cargo/features/target-cfg.js';
import { ALWAYS, anyOf, NEVER, type Condition } from '../../cfg/condition.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Res } from '../../resolve/def-map/model.js';
import { overlapsOf } from '../../types/coherence/overlap.js';
import { findIn, foldAll } from '../../types/ir/fold.js';
import { constructorOf, project } from '../../types/ir/ty.js';
import { CfgContext } from '../../types/lower/conditional.js';
import { lowerImpl, type Impl, type TraitImpl } from '../../types/lower/impls.js';
import { fixParams, solverInside } from '../../types/solve/body-solver.js';
import { CodeWriter, ifWritable, Unwritable } from '../../witness/code-writer.js';
import { dependentOn } from '../../witness/dependent.js';
import { draftFor, type Draft } from '../../witness/draft.js';
import { headerObligations, valueObligations } from '../../witness/obligations.js';
import { OneBuild } from '../../witness/one-build.js';
import { hasPublicPath, type PublicPath } from '../../witness/public-paths.js';
import { requiredMembers, withStubs } from '../../witness/stubs.js';
import { substitutionsFor, type Substitution } from '../../witness/substitutions.js';
import { conflictingImpls } from '../conflicting-impls/check.js';
import { orphanImpls } from '../orphan-impl/check.js';
import type { CrateChange } from '../rule.js';

/** A crate that compiles against the base, and has E0119 against head. */
export interface Witness {
  readonly code: string;
  /** Its impl that the library's now meets. */
  readonly clashing: Impl;
  /** The builds of head in which it does. */
  readonly when: Condition;
}

export function witnessFor(impl: TraitImpl, change: CrateChange): Witness | undefined {
  for (const cast of substitutionsFor(impl)) {
    const witness = withinLimits(
      () => ifWritable(() => tryCast(impl, cast, change)),
      () => undefined,
    );
    if (witness) return witness;
  }
  return undefined;
}

/** Drafts the code from head's impl, and then judges that text in both trees as any other crate is judged. */
function tryCast(impl: TraitImpl, cast: Substitution, change: CrateChange): Witness | undefined {
  const { head, base } = change;
  const build = new OneBuild(head, impl.when);
  const isOld = ({ text }: PublicPath, item: Res): boolean => {
    if (!('scope' in item) || !item.scope.crate.isInRepository) return true;
    const owner = text.startsWith(`${head.name}::`) ? base : change.counterpart(item.scope.crate);
    return !!owner && hasPublicPath(owner, text);
  };
  const draft = draftFor({ impl, cast, build, isOld });
  const oldBuild = new OneBuild(base, ALWAYS);
  const code = withItems(draft, base, oldBuild);

  const after = dependentOn(head, code);
  const clashing = writtenImpls(after, build).at(-1);
  const overlaps = clashing ? overlapsOf(after, clashing, impl, build.when) : [];
  const when = anyOf(
    overlaps.flatMap((overlap) => (overlap.answer.kind === 'undecided' ? [] : withoutTests(overlap.when))),
  );
  return clashing && when !== NEVER && compiles(dependentOn(base, code), oldBuild)
    ? { code, clashing, when }
    : undefined;
}

/** @throws Unwritable if a header has no meaning. */
function writtenImpls(crate: Crate, build: OneBuild): Impl[] {
  const { impls, unchecked } = contentsOf(crate, 'own');
  if (unchecked.length > 0) throw new Unwritable();
  return impls.flatMap((declared) => {
    const impl = lowerImpl(declared).find(({ when }) => build.holds(when));
    if (!impl || findIn(impl.args, (part) => constructorOf(part)?.kind === 'unknown')) throw new Unwritable();
    return declared.derivedFrom ? [] : impl;
  });
}

/** The items are those that the base's traits require, since that is what the code was written for. */
function withItems({ declarations, impls }: Draft, base: Crate, build: OneBuild): string {
  const empty = dependentOn(base, [...declarations, ...impls.map(({ header }) => `${header} {}`)].join('\n'));
  const traits = writtenImpls(empty, build).map(({ trait }) => trait);
  const code = new CodeWriter(base, build);
  const filled = impls.map((impl, at) => {
    const trait = traits[at];
    if (trait?.kind !== 'trait') throw new Unwritable();
    return withStubs(impl, trait, code, build);
  });
  return [...declarations, ...filled].join('\n');
}

/** Anything undecided counts against it, and so does a conflict in any build. */
function compiles(crate: Crate, build: OneBuild): boolean {
  if (conflictingImpls(crate).length + orphanImpls(crate).length > 0) return false;
  const cfg = new CfgContext(build);
  return writtenImpls(crate, build).every(({ declared, trait, args: written }) => {
    if (trait?.kind !== 'trait') return false;
    const args = foldAll(written, fixParams);
    const ofValues = requiredMembers(trait, build).flatMap((member) =>
      member.kind === 'alias'
        ? valueObligations(cfg, trait, args, member, project({ trait, args }, member.item.name))
        : [],
    );
    const obligations = [...headerObligations(cfg, trait, args), ...ofValues];
    return solverInside(crate, cfg, declared).solve(obligations).kind === 'yes';
  });
}
