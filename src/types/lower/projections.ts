// Turns paths to associated types into projections, which means finding the trait that declares each.
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { membersOf } from '../../resolve/collect/members.js';
import type { Declared } from '../../resolve/def-map/model.js';
import type { Bound, Generics, Path, Segment, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { foldAll, substitution } from '../ir/fold.js';
import { paramsInScope, paramsOf, plainName, resolverOf } from '../ir/generics.js';
import { project, SELF, type Trait, type TraitRef, type Ty } from '../ir/ty.js';
import { lowerTraitRef, resolveTrait, traitBounds } from './bounds.js';
import { CfgContext, nested } from './conditional.js';
import { freshUnknown, loweringContext, opaqueType, type LoweringContext } from './context.js';
import { lowerType } from './types.js';

type Presence = 'yes' | 'no' | 'unknown';

export function boundsOn(name: string, generics: readonly Generics[]): Bound[] {
  return generics.flatMap(({ predicates }) =>
    predicates.flatMap(({ subject, bounds }) => (plainName(subject) === name ? bounds : [])),
  );
}

export function boundsOnSelf({ item }: Declared<'trait'>): Bound[] {
  return [...item.supertraits, ...boundsOn('Self', [item.generics])];
}

/** The paths of a trait's direct supertraits. */
export function supertraitPaths(trait: Declared<'trait'>): Path[] {
  return traitBounds(boundsOnSelf(trait)).map(({ path }) => path);
}

/** The trait's or the impl's own associated type of that name, in this build. */
export function associatedTypeNamed(
  cfg: CfgContext,
  owner: Declared<'trait' | 'impl'>,
  name: string,
): Declared<'alias'> | undefined {
  return membersOf(owner).all.find(
    (member): member is Declared<'alias'> =>
      member.kind === 'alias' && member.item.name === name && cfg.build.holds(member.when),
  );
}

/** Whether a macro may add items to the trait or the impl, or rewrite some, in this build. */
export function hasUnknownMembers(cfg: CfgContext, owner: Declared<'trait' | 'impl'>): boolean {
  const { all, unchecked } = membersOf(owner);
  return [...unchecked, ...all.flatMap((member) => doubtOf(member) ?? [])].some(({ when }) => cfg.build.holds(when));
}

/** Resolves only the traits' names: lowering a bound's arguments may need the very answer that is sought. */
export function presenceIn(cfg: CfgContext, trait: Trait, name: string): Presence {
  let presence: Presence = 'no';
  const traits = new Set([trait]);
  for (const next of traits) {
    if (next.kind === 'trait' && associatedTypeNamed(cfg, next, name)) return 'yes';
    if (next.kind === 'unknown' || hasUnknownMembers(cfg, next)) presence = 'unknown';
    if (next.kind === 'unknown') continue;
    const lowering = loweringContext(cfg, resolverOf(next));
    for (const path of supertraitPaths(next)) traits.add(resolveTrait(lowering, path));
  }
  return presence;
}

/**
 * The bounds that may lead to the associated type. If it is found in none, and all but one certainly lack it, then
 * either that one has it or the code does not compile.
 */
function pathsLeadingTo(lowering: LoweringContext, paths: readonly Path[], name: string): Path[] {
  // Which bounds are passed over is no part of what the projection means.
  const cfg = new CfgContext(lowering.cfg.build);
  const possible: Path[] = [];
  for (const path of paths) {
    const presence = presenceIn(cfg, resolveTrait({ ...lowering, cfg }, path), name);
    if (presence === 'yes') return [path];
    if (presence === 'unknown') possible.push(path);
  }
  return possible;
}

/** The trait that declares the associated type: `ref` itself, or one of its supertraits. `ref` where that is unknown. */
export function declarerOf(cfg: CfgContext, ref: TraitRef, name: string): TraitRef {
  const { trait } = ref;
  if (trait.kind === 'unknown' || associatedTypeNamed(cfg, trait, name)) return ref;
  const lowering = loweringContext(cfg, resolverOf(trait));
  const [path, other] = pathsLeadingTo(lowering, supertraitPaths(trait), name);
  if (!path || other) return ref;
  return nested(() => {
    const above = lowerTraitRef(lowering, path, SELF);
    const args = foldAll(above.args, substitution(paramsOf(trait), ref.args));
    return declarerOf(cfg, { trait: above.trait, args }, name);
  });
}

/** Stands for whichever trait gives `self` the associated type. It may have any parameter among its arguments. */
function unknownTraitRef({ resolver }: LoweringContext, self: Ty, name: string): TraitRef {
  const trait = freshUnknown(resolver.scope.crate, '_', `the trait of \`${name}\` is not known`);
  return { trait, args: [self, ...paramsInScope(resolver)] };
}

function projectSegments(lowering: LoweringContext, ref: TraitRef, [segment, ...more]: readonly Segment[]): Ty {
  if (!segment || more.length > 0) return opaqueType(lowering, `the trait of \`${segment?.name ?? '_'}\` is not known`);
  const ownArgs = segment.args.map((arg) => lowerType(lowering, arg));
  return project(declarerOf(lowering.cfg, ref, segment.name), segment.name, ownArgs);
}

/** `T::Item`, where the bounds on `T` say which trait is meant. */
export function lowerShorthand(lowering: LoweringContext, name: string, self: Ty, segments: readonly Segment[]): Ty {
  const { generics, owner } = lowering.resolver;
  const wanted = segments[0]?.name ?? '';
  const paths = traitBounds(boundsOn(name, generics)).map(({ path }) => path);
  if (name === 'Self' && owner?.kind === 'trait') {
    const presence = presenceIn(new CfgContext(lowering.cfg.build), owner, wanted);
    const isAlone = paths.length === traitBounds(boundsOn(name, [owner.item.generics])).length;
    if (presence === 'yes' || (presence === 'unknown' && isAlone)) {
      return projectSegments(lowering, { trait: owner, args: paramsOf(owner) }, segments);
    }
  }
  if (name === 'Self' && owner?.kind === 'impl' && owner.item.trait) paths.unshift(owner.item.trait);
  const [path, other] = pathsLeadingTo(lowering, paths, wanted);
  if (!path) return opaqueType(lowering, `the trait of \`${wanted}\` is not known`);
  const ref = other ? unknownTraitRef(lowering, self, wanted) : nested(() => lowerTraitRef(lowering, path, self));
  return projectSegments(lowering, ref, segments);
}

/** `<T as Trait>::Item`, and `<T>::Item`. */
export function lowerQualified(
  lowering: LoweringContext,
  { self, trait, segments }: Extract<TypeExpr, { kind: 'qualified' }>,
): Ty {
  const type = lowerType(lowering, self);
  if (trait) return projectSegments(lowering, lowerTraitRef(lowering, trait, type), segments);
  return segments.length === 0 ? type : lowerShorthand(lowering, plainName(self) ?? '', type, segments);
}
