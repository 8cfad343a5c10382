import { cached } from '../../base/collections.js';
import { anyOf, NEVER, type Condition } from '../../cfg/condition.js';
import { membersOf } from '../../resolve/collect/members.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { tokenText } from '../../syntax/lexer/token-text.js';
import { indexOf } from '../impl-index/impl-index.js';
import { areSame, findIn } from '../ir/fold.js';
import { mayBeUnsized, paramsOf } from '../ir/generics.js';
import { isLangTrait, langTrait } from '../ir/lang-items.js';
import { adtType, constructorOf, implementsGoal, selfOf, type Trait, type TraitRef, type Ty } from '../ir/ty.js';
import type { CfgContext } from '../lower/conditional.js';
import type { Impl } from '../lower/impls.js';
import { elaborate } from './elaborate.js';

// Where a type's last field is unseen, the way that the code uses the type can still show that it is `Sized`.

function needsSizedSelf(cfg: CfgContext, { trait, args }: TraitRef): boolean {
  return elaborate(cfg, [implementsGoal(trait, args)]).some(
    (implied) => implied.kind === 'implements' && isLangTrait(implied.trait, 'Sized') && implied.args[0] === args[0],
  );
}

function sizedArguments({ item: { generics } }: Declared<'adt' | 'trait'>, args: readonly Ty[]): Ty[] {
  return args.filter((_, at) => !mayBeUnsized(generics, generics.params[at]?.name ?? ''));
}

function sizedPartsOf(type: Ty): readonly Ty[] {
  if (type.kind !== 'rigid') return [];
  const { ctor, args } = type;
  if (ctor.kind === 'adt') return sizedArguments(ctor.adt, args);
  return ctor.kind === 'slice' || ctor.kind === 'array' ? args : ctor.kind === 'tuple' ? args.slice(0, -1) : [];
}

/** Whether rustc would reject the header if `type` were unsized. */
export function headerNeedsSized(
  cfg: CfgContext,
  header: Partial<TraitRef> & Pick<TraitRef, 'args'>,
  type: Ty,
): boolean {
  const { trait, args } = header;
  const isIt = (other: Ty): boolean => areSame([other], [type]);
  if (findIn(args, (part) => sizedPartsOf(part).some(isIt))) return true;
  if (trait?.kind !== 'trait') return false;
  return (
    sizedArguments(trait, args.slice(1)).some(isIt) || (isIt(selfOf(header)) && needsSizedSelf(cfg, { trait, args }))
  );
}

const usedByValue = new WeakMap<Declared, Condition>();

/** The builds in which the type's own crate clones it, or passes or returns it by value. */
export function whereUsedByValue(adt: Declared<'adt'>): Condition {
  return cached(usedByValue, adt, () => {
    const { crate } = adt.scope;
    const { name, generics } = adt.item;
    if (generics.params.some((param) => mayBeUnsized(generics, param.name))) return NEVER;
    const index = indexOf(crate, crate.isInRepository ? 'own' : 'dependent');
    const self = adtType(adt, paramsOf(adt));
    const implsOf = (trait: Trait | undefined): Impl[] =>
      [...index.of(trait).matching([self], 'certain')].filter(
        (impl) => constructorOf(selfOf(impl))?.key === self.ctor.key,
      );
    const cloning = (['Clone', 'Default'] as const).flatMap((trait) => implsOf(langTrait(crate.analysis, trait)));
    const methods = implsOf(undefined).flatMap(({ declared }) => membersOf(declared).all);
    return anyOf([
      ...cloning.map(({ when }) => when),
      ...methods.flatMap((method) => (passesByValue(method, ['Self', name]) ? method.when : [])),
      ...adt.scope.items.flatMap((item) => (passesByValue(item, [name]) ? item.when : [])),
    ]);
  });
}

const BY_VALUE = /(?:->|:) (?:(?:Option|Result|Vec) < )?(\S+?)(?=$|\)| (?!::))|\((?:mut )?self(?: ,|\))/g;

function passesByValue(declared: Declared, names: readonly string[]): boolean {
  if (declared.kind !== 'function') return false;
  const signature = tokenText(declared.item.signature).replaceAll(' :: ', '::');
  return [...signature.matchAll(BY_VALUE)].some(([, type = 'Self']) => names.includes(type));
}
