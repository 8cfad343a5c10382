// The search for a witness: a small downstream crate that compiles against the base of a library, and has E0119 against
// its head. A witness shows that a new impl is a breaking change (RFC 1023, RFC 2451). For each attempt:
// 1. substitutions.ts chooses what kind of type the downstream crate puts in place of each of the impl's parameters.
// 2. draft.ts writes the same impl for those types, and plan.ts adds the impls that its bounds and supertraits need.
// 3. stubs.ts gives each impl the items that the base's traits require.
// 4. The text is read as a crate of its own (dependent.ts) and checked like any other, once against each tree.
// Steps 1 to 3 may guess, since only text that passes step 4 is ever shown.
import { withinLimits } from '../base/limits.js';
import { withoutTests } from '../cargo/features/target-cfg.js';
import { ALWAYS, anyOf, NEVER, type Condition } from '../cfg/condition.js';
import { contentsOf } from '../resolve/crates/contents.js';
import type { Crate } from '../resolve/def-map/crate.js';
import type { Res } from '../resolve/def-map/model.js';
import { overlapsOf } from '../types/overlap/overlap.js';
import { findIn, foldAll } from '../types/ir/fold.js';
import { constructorOf, project } from '../types/ir/ty.js';
import { CfgContext } from '../types/lower/conditional.js';
import { lowerImpl, type Impl, type TraitImpl } from '../types/lower/impls.js';
import { fixParams, solverInside } from '../types/solve/body-solver.js';
import { CodeWriter, ifWritable, Unwritable } from './code-writer.js';
import { dependentOn } from './dependent.js';
import { draftFor, type Draft } from './draft.js';
import { headerObligations, valueObligations } from './obligations.js';
import { OneBuild } from './one-build.js';
import { hasPublicPath, type PublicPath } from './public-paths.js';
import { requiredMembers, withStubs } from './stubs.js';
import { substitutionsFor, type Substitution } from './substitutions.js';

/** A crate that compiles against the base, and has E0119 against head. */
export interface Witness {
  readonly code: string;
  /** Its impl that the library's now overlaps. */
  readonly conflicting: Impl;
  /** The builds of head in which it does. */
  readonly when: Condition;
}

/** The library before and after a change, and the checks that judge a witness. */
export interface SearchContext {
  readonly head: Crate;
  readonly base: Crate;
  /** The same crate in the other tree. */
  counterpart(crate: Crate): Crate | undefined;
  /** Whether the crate passes the overlap and orphan checks in every build, with nothing undecided. */
  isCoherent(crate: Crate): boolean;
}

export function witnessFor(impl: TraitImpl, context: SearchContext): Witness | undefined {
  for (const kindOf of substitutionsFor(impl)) {
    const witness = withinLimits(
      () => ifWritable(() => trySubstitution(impl, kindOf, context)),
      () => undefined,
    );
    if (witness) return witness;
  }
  return undefined;
}

/** Drafts the code from head's impl, and then judges that text in both trees as any other crate is judged. */
function trySubstitution(impl: TraitImpl, kindOf: Substitution, context: SearchContext): Witness | undefined {
  const { head, base } = context;
  const build = new OneBuild(head, impl.when);
  const isOld = ({ text }: PublicPath, item: Res): boolean => {
    if (!('scope' in item) || !item.scope.crate.isInRepository) return true;
    const owner = text.startsWith(`${head.name}::`) ? base : context.counterpart(item.scope.crate);
    return !!owner && hasPublicPath(owner, text);
  };
  const draft = draftFor({ impl, kindOf, build, isOld });
  const oldBuild = new OneBuild(base, ALWAYS);
  const code = withItems(draft, base, oldBuild);

  const after = dependentOn(head, code);
  const conflicting = writtenImpls(after, build).at(-1);
  const overlaps = conflicting ? overlapsOf(after, conflicting, impl, build.when) : [];
  const when = anyOf(
    overlaps.flatMap((overlap) => (overlap.answer.kind === 'undecided' ? [] : withoutTests(overlap.when))),
  );
  if (!conflicting || when === NEVER) return undefined;
  const before = dependentOn(base, code);
  return context.isCoherent(before) && isWellFormed(before, oldBuild) ? { code, conflicting, when } : undefined;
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

/** Whether each impl certainly meets the bounds that its trait and its types state. */
function isWellFormed(crate: Crate, build: OneBuild): boolean {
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
