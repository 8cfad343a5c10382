import { cached } from '../../base/collections.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { identityOf, nameOf } from '../../resolve/def-map/bindings.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { NONE } from '../../syntax/item-tree/attributes.js';
import type { Bound, Generics, Path, Segment } from '../../syntax/item-tree/item-tree.js';
import { environmentOf, mayBeUnsized, paramOf, plainName } from '../ir/generics.js';
import {
  apply,
  implementsGoal,
  project,
  SELF,
  unseenType,
  type Equals,
  type Predicate,
  type Trait,
  type TraitRef,
  type Ty,
} from '../ir/ty.js';
import { langTrait } from '../ir/lang-items.js';
import { Binder } from './lifetimes.js';
import { declarerOf } from './projections.js';
import { lowerArguments, lowerType, unseenArguments } from './types.js';
import { brokenType, doubted, lifetimeAt, resolveAt, siteIn, unknown, type Site } from './context.js';
import { variantsIn, type Variant } from './conditional.js';

type TraitBound = Extract<Bound, { kind: 'trait' }>;

const supertraits = new WeakMap<Declared, Variant<Predicate[]>[]>();

export function traitBounds(bounds: readonly Bound[]): TraitBound[] {
  return bounds.filter((bound): bound is TraitBound => bound.kind === 'trait' && !bound.isRelaxed);
}

function resolveTrait(site: Site, path: Path): Trait {
  const { target, leftOver } = resolveAt(site, path, 'type');
  if (target.kind === 'unseen') return target;
  if (target.kind !== 'trait' || leftOver > 0) {
    site.reading.isBroken = true;
    return unknown(nameOf(target), 'the code does not compile');
  }
  const doubt = doubtOf(target);
  const isDoubted = doubt && site.reading.build.holds(doubt.when);
  return isDoubted ? doubted(target, doubt.reason) : target;
}

export function lowerTraitRef(site: Site, path: Path, self: Ty): TraitRef {
  const trait = resolveTrait(site, path);
  const last = path.segments.at(-1) as Segment;
  const args =
    trait.kind === 'unseen' ? [self, ...unseenArguments(site, last)] : lowerArguments(site, trait, last, self);
  return { trait, args };
}

/** That `subject` implements the trait, and then what the bound says of associated types. */
export function lowerBound(outer: Site, subject: Ty, bound: TraitBound, around?: Binder): Predicate[] {
  const binder = around && bound.binder.length === 0 ? around : new Binder(bound.binder);
  const site = { ...outer, lifetimes: outer.lifetimes.under(binder) };
  const last = bound.path.segments.at(-1) as Segment;
  const sugar = last.isCallSugar ? site.lifetimes.signature(binder) : undefined;
  const ref = lowerTraitRef(sugar ? { ...site, lifetimes: sugar.inputs } : site, bound.path, subject);
  const predicates: Predicate[] = [{ kind: 'implements', ...ref, binder: binder.id }];
  for (const { name, args, type, bounds } of last.bindings) {
    const ownArgs = args.map((arg) => lowerType(site, arg));
    const left = project(declarerOf(site.reading, ref, name), name, ownArgs);
    if (type) {
      const right = lowerType(sugar ? { ...site, lifetimes: sugar.output } : site, type);
      predicates.push({ kind: 'equals', left, right, binder: binder.id });
    }
    for (const inner of traitBounds(bounds)) predicates.push(...lowerBound(site, left, inner, binder));
  }
  return predicates;
}

/** All that the generics ask for. The implicit `Sized` comes last, since it is the least likely to fail. */
export function lowerGenerics(site: Site, generics: Generics, only?: string): Predicate[] {
  const predicates: Predicate[] = [];
  for (const { binder: names, subject, bounds } of generics.predicates) {
    if (only !== undefined && plainName(subject) !== only) continue;
    const binder = new Binder(names);
    const type = lowerType({ ...site, lifetimes: site.lifetimes.under(binder) }, subject);
    for (const bound of traitBounds(bounds)) predicates.push(...lowerBound(site, type, bound, binder));
  }
  for (const param of only === undefined ? generics.params : NONE) {
    if (param.kind !== 'type' || mayBeUnsized(generics, param.name)) continue;
    const sized = langTrait(site.environment.scope.crate.program, 'Sized');
    predicates.push({ ...implementsGoal(sized, [paramOf(param)]), isImplicit: true });
  }
  return predicates;
}

/** What a trait asks of `Self`, in terms of its own parameters. */
export function supertraitsOf(trait: Declared<'trait'>): Variant<Predicate[]>[] {
  return cached(supertraits, trait, () =>
    variantsIn(trait.when, (reading) => {
      const site = siteIn(reading, environmentOf(trait));
      const listed = traitBounds(trait.item.supertraits).flatMap((bound) => lowerBound(site, SELF, bound));
      return [...listed, ...lowerGenerics(site, trait.item.generics, 'Self')];
    }),
  );
}

export function lowerDyn(site: Site, bounds: readonly Bound[], objectLifetime: Ty): Ty {
  const written = bounds.find((bound) => bound.kind === 'lifetime');
  const lifetime = written ? lifetimeAt(site, written.name) : objectLifetime;
  const autoTraits = new Set<Declared<'trait'>>();
  const others: { ref: TraitRef; binder: number; bindings: Equals[] }[] = [];
  for (const bound of traitBounds(bounds)) {
    const [ref, ...rest] = lowerBound(site, SELF, bound);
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

  const unseen = others.map(({ ref }) => ref.trait).find((trait) => trait.kind === 'unseen');
  const [main] = others;
  if (unseen) {
    const source = {
      ...unseen,
      key,
      path: [`dyn ${nameOf(unseen)}`],
      isForeign: unseen.isForeign && others.length === 1,
    };
    return apply(unseenType(source).head, args, main?.binder);
  }
  if (others.length > 1 || traits.length === 0) return brokenType(site);
  const trait = main?.ref.trait.kind === 'trait' ? main.ref.trait : undefined;
  return apply(
    { kind: 'dyn', key, main: trait, autoTraits: [...autoTraits], bindings },
    [lifetime, ...args],
    main?.binder,
  );
}
