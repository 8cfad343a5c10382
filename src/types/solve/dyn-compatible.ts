// Whether a trait can be made into a `dyn` type, after the Reference's "Dyn compatibility" and RFC 255. An item that
// needs `Self: Sized` is exempt.
import { membersOf, type Member } from '../../resolve/collect/members.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { hasAttribute, isLangTrait } from '../ir/lang-items.js';
import { SELF, selfOf, type Ty } from '../ir/ty.js';
import type { CfgContext } from '../lower/conditional.js';
import { lowerSignature, memberPredicates } from '../lower/signatures.js';
import { elaborate } from './elaborate.js';

/** Whether the member of a trait exists only where `Self` is `Sized`. Undefined if an unknown bound may say so. */
export function needsSizedSelf(cfg: CfgContext, member: Member): boolean | undefined {
  const predicates = memberPredicates(cfg, member);
  if (!predicates) return undefined;
  const traits = elaborate(cfg, predicates).flatMap((implied) =>
    implied.kind === 'implements' && selfOf(implied) === SELF ? implied.trait : [],
  );
  if (traits.some((trait) => isLangTrait(trait, 'Sized'))) return true;
  return traits.some(({ kind }) => kind === 'unknown') ? undefined : false;
}

/** `Self::Item` is allowed where `Self` is not. */
function mentionsSelf(type: Ty): boolean {
  return type === SELF || (type.kind === 'rigid' && type.ctor.kind !== 'unknown' && type.args.some(mentionsSelf));
}

function preventsDyn(cfg: CfgContext, member: Member): boolean {
  if (!cfg.build.holds(member.when)) return false;
  if (member.kind === 'constant') return true;
  if (needsSizedSelf(cfg, member) !== false) return false;
  if (member.kind === 'alias') return member.item.generics.params.length > 0;
  const signature = lowerSignature(cfg, member);
  if (!signature) return false;
  const { inputs, output, hasReceiver, isGeneric, hasOpaqueOutput } = signature;
  return !hasReceiver || isGeneric || hasOpaqueOutput || [...inputs.slice(1), output].some(mentionsSelf);
}

/** False only if one of the trait's own items certainly prevents it. */
export function allowsDyn(cfg: CfgContext, trait: Declared<'trait'>): boolean {
  if (trait.scope.crate.isStd) return !hasAttribute(trait, 'not_dyn');
  return !membersOf(trait).all.some((member) => preventsDyn(cfg, member));
}
