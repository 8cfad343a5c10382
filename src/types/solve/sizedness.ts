// Where a type's last field is unknown, the way that the code uses the type can still show that it is `Sized`: if it
// were not, rustc would reject that use instead.
import { Query } from '../../base/caches.js';
import { NEVER } from '../../cfg/condition.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { membersOf } from '../../resolve/collect/members.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { is, type Token } from '../../syntax/lexer/tokens.js';
import { indexOf } from '../impl-index/impl-index.js';
import { areSame, canonicalKey, findIn } from '../ir/fold.js';
import { boundsOtherTypes, mayBeUnsized, paramsOf, parentOf, sizedArguments } from '../ir/generics.js';
import { isLangTrait, langTrait } from '../ir/lang-items.js';
import {
  adtType,
  constructorOf,
  implementsGoal,
  NO_BINDER,
  selfOf,
  shallow,
  type Trait,
  type TraitRef,
  type Ty,
} from '../ir/ty.js';
import type { CfgContext } from '../lower/conditional.js';
import { tailType } from '../lower/fields.js';
import type { Impl } from '../lower/impls.js';
import { genericsOf, lowerSignature } from '../lower/signatures.js';
import { elaborate } from './elaborate.js';

const LIKELY_USERS = new Query<Declared<'adt'>, readonly Declared<'function'>[]>();
/** One use is enough, and each that is tried can split the builds. */
const MOST_USERS = 16;

function hasSizedSupertrait(cfg: CfgContext, { trait, args }: TraitRef): boolean {
  return elaborate(cfg, [implementsGoal(trait, args)]).some(
    (implied) => implied.kind === 'implements' && isLangTrait(implied.trait, 'Sized') && implied.args[0] === args[0],
  );
}

function sizedPartsOf(type: Ty): readonly Ty[] {
  if (type.kind !== 'rigid') return [];
  const { ctor, args } = type;
  if (ctor.kind === 'adt') return sizedArguments(ctor.adt, args);
  return ctor.kind === 'slice' || ctor.kind === 'array' ? args : ctor.kind === 'tuple' ? args.slice(0, -1) : [];
}

/** The types inside these that must be `Sized` for them to be well-formed. An unknown alias may drop its arguments. */
function sizedWithin(types: readonly Ty[]): Ty[] {
  return types.map(shallow).flatMap((type) => {
    if (type.kind !== 'rigid' || type.ctor.kind === 'unknown' || type.binder !== NO_BINDER) return [];
    return [...sizedPartsOf(type), ...sizedWithin(type.args)];
  });
}

/** Whether rustc would reject the header if `type` were unsized. */
export function headerNeedsSized(cfg: CfgContext, header: Pick<Impl, 'trait' | 'args'>, type: Ty): boolean {
  const { trait, args } = header;
  const isIt = (other: Ty): boolean => areSame([other], [type]);
  if (sizedWithin(args).some(isIt)) return true;
  if (trait?.kind !== 'trait') return false;
  return sizedArguments(trait, args).some(isIt) || (isIt(selfOf(header)) && hasSizedSupertrait(cfg, { trait, args }));
}

/** Whether the type's own crate clones it, or passes or returns it by value, in a way that speaks for any arguments. */
export function isUsedByValue(cfg: CfgContext, adt: Declared<'adt'>): boolean {
  const { crate } = adt.scope;
  const self = adtType(adt, paramsOf(adt));
  const tail = tailType(cfg, adt, self.args);
  const isSameForAll = !!tail && !findIn([tail], (part) => part.kind === 'param' && part.sort !== 'lifetime');
  const showsIt = (used: Ty, isBounded: boolean): boolean =>
    constructorOf(used)?.key === self.ctor.key &&
    (isSameForAll || (!isBounded && canonicalKey([used]) === canonicalKey([self])));
  const isReliable = (declared: Declared): boolean =>
    cfg.build.holds(declared.when) && !cfg.build.holds(doubtOf(declared)?.when ?? NEVER);
  const hasBounds = (declared: Declared<'impl' | 'trait'> | undefined): boolean =>
    !!declared && declared.item.generics.predicates.length > 0;
  if (!isSameForAll && adt.item.generics.params.some(({ name }) => mayBeUnsized(adt.item.generics, name))) return false;

  const index = indexOf(crate, crate.isInRepository ? 'own' : 'dependent');
  const implsOf = (trait: Trait | undefined): Impl[] => [...index.of(trait).matching([self], 'certain')];
  const isBuiltBy = (impl: Impl): boolean =>
    impl.polarity === 'positive' &&
    !boundsOtherTypes(impl.declared.item.generics) &&
    showsIt(selfOf(impl), hasBounds(impl.declared)) &&
    cfg.build.holds(impl.when) &&
    isReliable(impl.declared);
  if ((['Clone', 'Default'] as const).some((name) => implsOf(langTrait(crate.analysis, name)).some(isBuiltBy)))
    return true;

  const passesIt = (declared: Declared<'function'>): boolean => {
    const signature = isReliable(declared) && lowerSignature(cfg, declared);
    const types = signature ? [...signature.inputs, signature.output] : [];
    return [...types, ...sizedWithin(types)].some((used) => showsIt(used, hasBounds(parentOf(declared))));
  };
  const functions = crate.caches.get(LIKELY_USERS, adt, () =>
    [...implsOf(undefined).flatMap(({ declared }) => membersOf(declared).all), ...adt.scope.items]
      .filter((declared) => declared.kind === 'function')
      .filter((declared) => mayPass(declared, adt) && isUnconditional(declared))
      .slice(0, MOST_USERS),
  );
  return functions.some(passesIt);
}

/** Spares reading the signatures that only borrow the type. Passing one over can only leave the question open. */
function mayPass(declared: Declared<'function'>, adt: Declared<'adt'>): boolean {
  const names = parentOf(declared) ? [adt.item.name, 'Self', 'self'] : [adt.item.name];
  const isBorrowed = (tokens: readonly Token[], at: number): boolean =>
    is(tokens[at - 1], '&') || (is(tokens[at - 1], 'mut') && is(tokens[at - 2], '&'));
  const hasName = (tokens: readonly Token[]): boolean =>
    tokens.some((token, at) =>
      token.children ? hasName(token.children) : names.includes(token.text) && !isBorrowed(tokens, at),
    );
  return !!declared.item.body && hasName(declared.item.signature);
}

/** `where Self: Sized` would make the use legal for an unsized type too. */
function isUnconditional(declared: Declared<'function'>): boolean {
  const parent = parentOf(declared);
  return genericsOf(declared)?.predicates.length === 0 && !(parent && boundsOtherTypes(parent.item.generics));
}
