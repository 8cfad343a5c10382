// The one answer to "may this crate have impls that the index lacks?". An unknown derive, attribute or macro call, a
// generated file, and code that could not be read may each write any impl anywhere in their crate, whatever words they
// hold. Ask here wherever an error would rest on an impl being absent, or on its being the only one.
import { Query } from '../../base/caches.js';
import { cached } from '../../base/collections.js';
import { NEVER, or, without } from '../../cfg/condition.js';
import { attributeMacrosOf } from '../../resolve/attributes/attribute-macros.js';
import { derivesOf } from '../../resolve/attributes/derives.js';
import { membersOf } from '../../resolve/collect/members.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared, Doubt, UnexpandedMacro } from '../../resolve/def-map/model.js';
import { attributePath } from '../../syntax/item-tree/attributes.js';
import type { CfgContext } from '../lower/conditional.js';

const UNKNOWN_IMPLS = new Query<Crate, readonly Doubt[]>();

/** The builds in which the crate has unknown code that may write impls, and why. No two entries share a build. */
export function unknownImplsIn(crate: Crate): readonly Doubt[] {
  if (crate.isStd) return [];
  return crate.caches.get(UNKNOWN_IMPLS, crate, () => {
    const doubts: Doubt[] = [];
    let covered = NEVER;
    for (const { when, reason } of unknownCodeIn(crate)) {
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

function* unknownCodeIn(crate: Crate): Generator<Doubt> {
  const { scopes, unchecked } = contentsOf(crate, crate.isInRepository ? 'own' : 'dependent');
  yield* unchecked;
  for (const scope of scopes) {
    yield* scope.unexpandedMacros;
    for (const declared of scope.items) {
      yield* macrosOn(declared);
      if (!crate.isInRepository || (declared.kind !== 'impl' && declared.kind !== 'trait')) continue;
      for (const member of membersOf(declared).all) yield* macrosOn(member);
    }
  }
}

function* macrosOn(declared: Declared): Generator<Doubt> {
  if (declared.attributes.length === 0) return;
  const derives = declared.kind === 'adt' ? derivesOf(declared) : undefined;
  if (derives?.writesMore !== undefined) {
    yield { when: derives.hasHelpers, reason: `\`derive(${derives.writesMore})\` may write impls` };
  }
  for (const { attribute, when, known } of attributeMacrosOf(declared)) {
    if (known?.writesMore !== false) yield { when, reason: `\`#[${attributePath(attribute)}]\` may write impls` };
  }
}
const unexpandedMacros = new WeakMap<Crate, readonly UnexpandedMacro[]>();

/** Why the type may have impls that are not seen: an unknown derive or attribute, or unread code that may name it. */
export function unknownImplsOf(adt: Declared<'adt'>): string | undefined {
  const { scope, item } = adt;
  const { crate } = scope;
  if (crate.isStd) return undefined;
  const derive = derivesOf(adt).writesMore;
  if (derive !== undefined) return `\`derive(${derive})\` may write impls for \`${item.name}\``;
  if (attributeMacrosOf(adt).some(({ known }) => known?.writesMore !== false)) {
    return `an attribute macro may write impls for \`${item.name}\``;
  }
  const all = cached(unexpandedMacros, crate, () =>
    contentsOf(crate, crate.isInRepository ? 'own' : 'dependent').scopes.flatMap((inner) => inner.unexpandedMacros),
  );
  const mayName = (opening: UnexpandedMacro): boolean =>
    opening.words.has(item.name) ||
    (opening.isUnbounded && (opening.words.size === 0 || scope.unexpandedMacros.includes(opening)));
  return all.find(mayName)?.reason;
}
