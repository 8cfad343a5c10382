// Turns written bounds into predicates, and the bounds of a `dyn` into a type.
import { Query } from '../../base/caches.js';
import { identityOf, nameOf } from '../../resolve/def-map/bindings.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { NONE } from '../../syntax/item-tree/attributes.js';
import type { Bound, Generics, Path, Segment } from '../../syntax/item-tree/item-tree.js';
import { mayBeUnsized, paramOf, plainName, resolverOf } from '../ir/generics.js';
import { langTrait } from '../ir/lang-items.js';
import {
  implementsGoal,
  isHigherRanked,
  isLifetime,
  project,
  rigidType,
  SELF,
  STATIC,
  unknownType,
  type Equals,
  type Predicate,
  type Trait,
  type TraitRef,
  type Ty,
} from '../ir/ty.js';
import { acrossBuilds, type CfgContext, type Conditional } from './conditional.js';
import {
  brokenType,
  freshUnknown,
  lifetimeAt,
  loweringContext,
  newBinder,
  resolveAt,
  unknownInPlaceOf,
  type LoweringContext,
} from './context.js';
import { unknownDefault, type Binder } from './lifetimes.js';
import { boundsOnSelf, declarerOf } from './projections.js';
import { lowerArguments, lowerType, unknownArguments } from './types.js';

type TraitBound = Extract<Bound, { kind: 'trait' }>;

const SUPERTRAITS = new Query<Declared, Conditional<Predicate[]>[]>();

export function traitBounds(bounds: readonly Bound[]): TraitBound[] {
  return bounds.filter((bound): bound is TraitBound => bound.kind === 'trait' && !bound.isRelaxed);
}

export function resolveTrait(lowering: LoweringContext, path: Path): Trait {
  const { target, leftOver } = resolveAt(lowering, path, 'type');
  if (target.kind === 'unknown') return target;
  if (target.kind !== 'trait' || leftOver > 0) {
    lowering.cfg.isBroken = true;
    return freshUnknown(lowering.resolver.scope.crate, nameOf(target), 'the code does not compile');
  }
  return unknownInPlaceOf(lowering.cfg, target) ?? target;
}

export function lowerTraitRef(lowering: LoweringContext, path: Path, self: Ty): TraitRef {
  const trait = resolveTrait(lowering, path);
  const last = path.segments.at(-1) as Segment;
  const args =
    trait.kind === 'unknown'
      ? [self, ...unknownArguments(lowering, last)]
      : lowerArguments(lowering, trait, last, self);
  return { trait, args };
}

/** That `subject` implements the trait, and then what the bound says of associated types. */
export function lowerBound(outer: LoweringContext, subject: Ty, bound: TraitBound, around?: Binder): Predicate[] {
  const binder = around && bound.binder.length === 0 ? around : newBinder(outer, bound.binder);
  const lowering = { ...outer, lifetimes: outer.lifetimes.under(binder) };
  const last = bound.path.segments.at(-1) as Segment;
  const sugar = last.isCallSugar ? lowering.lifetimes.signature(binder) : undefined;
  const ref = lowerTraitRef(sugar ? { ...lowering, lifetimes: sugar.inputs } : lowering, bound.path, subject);
  const predicates: Predicate[] = [{ kind: 'implements', ...ref, binder: binder.id }];
  for (const { name, args, type, bounds } of last.bindings) {
    const ownArgs = args.map((arg) => lowerType(lowering, arg));
    const left = project(declarerOf(lowering.cfg, ref, name), name, ownArgs);
    if (type) {
      const right = lowerType(sugar ? { ...lowering, lifetimes: sugar.output } : lowering, type);
      predicates.push({ kind: 'equals', left, right, binder: binder.id });
    }
    for (const inner of traitBounds(bounds)) predicates.push(...lowerBound(lowering, left, inner, binder));
  }
  return predicates;
}

/** All that the generics ask for. The implicit `Sized` comes last, since it is the least likely to fail. */
export function lowerGenerics(lowering: LoweringContext, generics: Generics, only?: string): Predicate[] {
  const predicates: Predicate[] = [];
  for (const { binder: names, subject, bounds } of generics.predicates) {
    if (only !== undefined && plainName(subject) !== only) continue;
    const binder = newBinder(lowering, names);
    const type = lowerType({ ...lowering, lifetimes: lowering.lifetimes.under(binder) }, subject);
    for (const bound of traitBounds(bounds)) predicates.push(...lowerBound(lowering, type, bound, binder));
  }
  for (const param of only === undefined ? generics.params : NONE) {
    if (param.kind !== 'type' || mayBeUnsized(generics, param.name)) continue;
    const sized = langTrait(lowering.resolver.scope.crate.analysis, 'Sized');
    predicates.push({ ...implementsGoal(sized, [paramOf(param)]), isImplicit: true });
  }
  return predicates;
}

/** What a trait asks of `Self`, in terms of its own parameters. */
export function supertraitsOf(trait: Declared<'trait'>): Conditional<Predicate[]>[] {
  return trait.scope.crate.caches.get(SUPERTRAITS, trait, () =>
    acrossBuilds(trait.when, (cfg) => {
      const lowering = loweringContext(cfg, resolverOf(trait));
      const listed = traitBounds(trait.item.supertraits).flatMap((bound) => lowerBound(lowering, SELF, bound));
      return [...listed, ...lowerGenerics(lowering, trait.item.generics, 'Self')];
    }),
  );
}

/** A `dyn` that states no lifetime takes `'static` if its trait demands that, and otherwise the default of its place. */
function lifetimeOfDyn(cfg: CfgContext, main: TraitRef | undefined, objectLifetime: Ty): Ty {
  if (!main) return objectLifetime;
  const candidates = [objectLifetime, ...main.args.filter(isLifetime)];
  if (objectLifetime === STATIC && !candidates.some(isHigherRanked)) return STATIC;
  const traits = new Set([main.trait]);
  let isUnknown = false;
  for (const trait of traits) {
    if (trait.kind === 'unknown') isUnknown = true;
    if (trait.kind === 'unknown') continue;
    const lowering = loweringContext(cfg, resolverOf(trait));
    for (const bound of boundsOnSelf(trait)) {
      if (bound.kind === 'trait') traits.add(resolveTrait(lowering, bound.path));
      else if (bound.name === STATIC.name) return STATIC;
      else isUnknown = true;
    }
  }
  return isUnknown && candidates.some(isHigherRanked) ? unknownDefault(candidates) : objectLifetime;
}

export function lowerDyn(lowering: LoweringContext, bounds: readonly Bound[], objectLifetime: Ty): Ty {
  const written = bounds.find((bound) => bound.kind === 'lifetime');
  const stated = written && lifetimeAt(lowering, written.name);
  const autoTraits = new Set<Declared<'trait'>>();
  const others: { ref: TraitRef; binder: number; bindings: Equals[] }[] = [];
  for (const bound of traitBounds(bounds)) {
    const [ref, ...rest] = lowerBound(lowering, SELF, bound);
    if (ref?.kind !== 'implements') continue;
    if (ref.trait.kind === 'trait' && ref.trait.item.isAuto) autoTraits.add(ref.trait);
    else others.push({ ref, binder: ref.binder, bindings: rest.filter((predicate) => predicate.kind === 'equals') });
  }
  const nameIn = ({ left }: Equals): string => (left.kind === 'projection' ? left.name : '');
  const equalities = others.flatMap(({ bindings }) => bindings).sort((a, b) => nameIn(a).localeCompare(nameIn(b)));
  const args = [...others.flatMap(({ ref }) => ref.args.slice(1)), ...equalities.map(({ right }) => right)];
  const bindings = equalities.map(nameIn);
  const traits = [...others.map(({ ref }) => identityOf(ref.trait)), ...[...autoTraits].map(identityOf).sort()];
  const key = `dyn ${traits.join('+')}<${bindings.join()}>`;

  const lifetime = stated ?? lifetimeOfDyn(lowering.cfg, others[0]?.ref, objectLifetime);
  const unknown = others.map(({ ref }) => ref.trait).find((trait) => trait.kind === 'unknown');
  const [main] = others;
  if (unknown) {
    const source = {
      ...unknown,
      key,
      path: [`dyn ${nameOf(unknown)}`],
      isForeign: unknown.isForeign && others.length === 1,
    };
    return rigidType(unknownType(source).ctor, [lifetime, ...args], main?.binder);
  }
  if (others.length > 1 || traits.length === 0) return brokenType(lowering);
  const trait = main?.ref.trait.kind === 'trait' ? main.ref.trait : undefined;
  return rigidType(
    { kind: 'dyn', key, main: trait, autoTraits: [...autoTraits], bindings },
    [lifetime, ...args],
    main?.binder,
  );
}
