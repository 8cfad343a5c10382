// The one answer to "may this crate have impls that the index lacks?". An unknown derive, attribute or macro call, a
// generated file, and code that could not be read may each write any impl anywhere in their crate, whatever words they
// hold. Ask here wherever an error would rest on an impl being absent, or on its being the only one.
import { Query } from '../../base/caches.js';
import { NEVER, or, without } from '../../cfg/condition.js';
import { attributeMacrosOf } from '../../resolve/attributes/attribute-macros.js';
import { membersOf } from '../../resolve/collect/members.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared, Doubt } from '../../resolve/def-map/model.js';
import type { CfgContext } from '../lower/conditional.js';

/** `traits` are the names of the only traits that it may implement. */
type UnknownCode = Doubt & { readonly traits?: readonly string[] | undefined };

const UNKNOWN_IMPLS = new Query<string, readonly Doubt[]>();

/**
 * The builds in which the crate has unknown code that may write impls, or impls of `trait`, and why. No two entries share
 * a build.
 */
export function unknownImplsIn(crate: Crate, trait?: Declared<'trait'>): readonly Doubt[] {
  if (crate.isStd) return [];
  const name = trait?.item.name;
  return crate.caches.get(UNKNOWN_IMPLS, name ?? '', () => {
    const doubts: Doubt[] = [];
    let covered = NEVER;
    for (const { when, reason, traits } of unknownCodeIn(crate)) {
      if (name !== undefined && traits && !traits.includes(name)) continue;
      const added = without(when, covered);
      if (added !== NEVER) doubts.push({ when: added, reason });
      covered = or(covered, when);
      if (without(crate.root.when, covered) === NEVER) break;
    }
    return doubts;
  });
}

/** Why the crate may have impls that are not seen, in the build that `cfg` explores. */
export function whyImplsUnknown(crate: Crate, cfg: CfgContext): string | undefined {
  return unknownImplsIn(crate).find(({ when }) => cfg.build.holds(when))?.reason;
}

function* unknownCodeIn(crate: Crate): Generator<UnknownCode> {
  const { scopes, unchecked } = contentsOf(crate, crate.isInRepository ? 'own' : 'dependent');
  yield* unchecked;
  for (const scope of scopes) {
    yield* scope.unexpandedMacros.filter(({ mayWriteImpls }) => mayWriteImpls);
    for (const declared of crate.isInRepository ? scope.items : []) {
      if (declared.kind !== 'impl' && declared.kind !== 'trait') continue;
      for (const { output } of membersOf(declared).all.flatMap(attributeMacrosOf)) {
        yield* [...output.unknown, ...output.mayImplement, ...output.mayAddMethods];
      }
    }
  }
}

/** Why the type may have impls that are not seen. */
export function unknownImplsOf(adt: Declared<'adt'>): string | undefined {
  return unknownImplsIn(adt.scope.crate)[0]?.reason;
}
