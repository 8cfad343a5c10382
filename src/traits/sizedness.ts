import { membersOf } from '../resolve/members.js';
import type { Declared } from '../resolve/model.js';
import { contentsOf } from '../resolve/walk.js';
import { tokenText } from '../syntax/token-text.js';
import { elaborate } from './elaborate.js';
import { canonicalKey, findIn } from './fold.js';
import { mayBeUnsized } from './generics.js';
import { lowerImpl } from './impl.js';
import { headOf, implementsGoal, selfOf, type TraitRef, type Ty } from './ir.js';
import { isLangTrait } from './lang-items.js';
import type { Reading } from './variants.js';

// Where a type's last field is unseen, the way that the code uses the type can still show that it is `Sized`.

function needsSizedSelf(reading: Reading, { trait, args }: TraitRef): boolean {
  return elaborate(reading, [implementsGoal(trait, args)]).some(
    (implied) => implied.kind === 'implements' && isLangTrait(implied.trait, 'Sized') && implied.args[0] === args[0],
  );
}

function sizedArguments({ item: { generics } }: Declared<'adt' | 'trait'>, args: readonly Ty[]): Ty[] {
  return args.filter((_, at) => !mayBeUnsized(generics, generics.params[at]?.name ?? ''));
}

function sizedPartsOf(type: Ty): readonly Ty[] {
  if (type.kind !== 'applied') return [];
  const { head, args } = type;
  if (head.kind === 'adt') return sizedArguments(head.adt, args);
  return head.kind === 'slice' || head.kind === 'array' ? args : head.kind === 'tuple' ? args.slice(0, -1) : [];
}

/** Whether rustc would reject the header if `type` were unsized. */
export function headerNeedsSized(
  reading: Reading,
  header: Partial<TraitRef> & Pick<TraitRef, 'args'>,
  type: Ty,
): boolean {
  const { trait, args } = header;
  const key = canonicalKey([type]);
  const isIt = (other: Ty): boolean => headOf(other)?.key === headOf(type)?.key && canonicalKey([other]) === key;
  if (findIn(args, (part) => sizedPartsOf(part).some(isIt))) return true;
  if (trait?.kind !== 'trait') return false;
  return (
    sizedArguments(trait, args.slice(1)).some(isIt) ||
    (isIt(selfOf(header)) && needsSizedSelf(reading, { trait, args }))
  );
}

/** Whether the type's own crate clones it, or passes or returns it by value. */
export function isUsedByValue(reading: Reading, adt: Declared<'adt'>): boolean {
  const { crate } = adt.scope;
  const { name, generics } = adt.item;
  if (generics.params.some((param) => mayBeUnsized(generics, param.name))) return false;
  const { impls, functions } = contentsOf(crate, crate.isInRepository ? 'own' : 'dependent');
  const passes = (member: Declared, type: string): boolean =>
    member.kind === 'function' &&
    reading.build.allows(member.when) &&
    new RegExp(`(?:->|:) (?:(?:Option|Result|Vec) < )?(?:${type})(?! ::)(?![\\w])|\\((?:mut )?self(?: ,|\\))`).test(
      tokenText(member.item.signature),
    );
  const showsIt = (declared: Declared<'impl'>): boolean =>
    lowerImpl(declared).some(
      ({ trait, args, when }) =>
        headOf(selfOf({ args }))?.key === `#${adt.id}` &&
        reading.build.allows(when) &&
        ((!!trait && needsSizedSelf(reading, { trait, args })) ||
          membersOf(declared).all.some((member) => passes(member, `Self|${name}`))),
    );
  const isFreeUser = (user: Declared<'function'>): boolean => adt.scope.items.includes(user) && passes(user, name);
  return impls.some(showsIt) || functions.some(isFreeUser);
}
