// An impl of an unknown trait may be an impl of a known one, since a path that cannot be followed may be a re-export.
import { Query } from '../../base/caches.js';
import { isModelled } from '../../expand/proc-macros/marks.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { membersOf, type Member, type Members } from '../../resolve/collect/members.js';
import { nameOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared, Unknown } from '../../resolve/def-map/model.js';
import { isLangTrait } from '../ir/lang-items.js';
import { constructorOf, selfOf, type Ty } from '../ir/ty.js';
import type { CfgContext } from '../lower/conditional.js';
import { lowerImpl } from '../lower/impls.js';
import { indexOf } from './impl-index.js';

const FITTING = new Query<Declared<'trait'>, ReturnType<typeof lowerImpl>>();

/** Why `crate` may implement `trait` for `self` under another name, in this build. */
export function whyImplDisguised(
  crate: Crate,
  cfg: CfgContext,
  trait: Declared<'trait'>,
  self: Ty,
): string | undefined {
  if (crate.isStd) return undefined;
  const fitting = crate.caches.get(FITTING, trait, () => {
    const { ofUnknownTraits } = indexOf(crate, crate.isInRepository ? 'own' : 'dependent');
    return ofUnknownTraits.filter((declared) => fits(declared, trait)).flatMap(lowerImpl);
  });
  for (const impl of fitting) {
    const named = impl.trait;
    if (named?.kind !== 'unknown' || !mayName(named, trait) || !mayEqual(selfOf(impl), self)) continue;
    if (cfg.build.holds(impl.when))
      return `the impl of \`${nameOf(named)}\` may be one of \`${trait.item.name}\`: ${named.reason}`;
  }
  return undefined;
}

/** Whether the impl could compile as one of the trait. */
function fits(impl: Declared<'impl'>, trait: Declared<'trait'>): boolean {
  // A model names the traits of its own package, and lists no members to tell them by.
  if (isModelled(impl.item)) return false;
  if (!impl.item.isNegative && impl.item.isUnsafe !== trait.item.isUnsafe && !isLangTrait(trait, 'Drop')) return false;
  const [given, declared] = [membersOf(impl), membersOf(trait)];
  if (declared.unchecked.length > 0 || doubtOf(impl)) return true;
  const has = ({ all }: Members, { item }: Member): boolean => all.some((member) => member.item.name === item.name);
  return given.all.every((member) => member.when !== impl.when || !!doubtOf(member) || has(declared, member));
}

function mayName(unknown: Unknown, trait: Declared<'trait'>): boolean {
  const home = trait.scope.crate;
  return !(unknown.isForeign && unknown.namedIn === home);
}

function mayEqual(written: Ty, self: Ty): boolean {
  const [left, right] = [constructorOf(written), constructorOf(self)];
  return !left || !right || left.kind === 'unknown' || right.kind === 'unknown' || left.key === right.key;
}
