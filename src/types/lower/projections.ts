import { membersOf } from '../../resolve/collect/members.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { resolvePath } from '../../resolve/paths/paths.js';
import type { Bound, Path, Segment, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { foldAll, substitution } from '../ir/fold.js';
import { resolverOf, paramsOf, plainName } from '../ir/generics.js';
import { project, SELF, type TraitRef, type Ty } from '../ir/ty.js';
import { lowerTraitRef, traitBounds } from './bounds.js';
import { nested, type CfgContext } from './conditional.js';
import { loweringContext, freshUnknownType, type LoweringContext } from './context.js';
import { lowerType } from './types.js';

type Presence = 'yes' | 'no' | 'unknown';

function boundsOn(name: string, generics: LoweringContext['resolver']['generics']): Bound[] {
  return generics.flatMap(({ predicates }) =>
    predicates.flatMap(({ subject, bounds }) => (plainName(subject) === name ? bounds : [])),
  );
}

/** The paths of a trait's direct supertraits. */
export function supertraitPaths({ item }: Declared<'trait'>): Path[] {
  return traitBounds([...item.supertraits, ...boundsOn('Self', [item.generics])]).map(({ path }) => path);
}

function declaresType(trait: Declared<'trait'>, name: string): boolean {
  return membersOf(trait).all.some((member) => member.kind === 'alias' && member.item.name === name);
}

/** Looks at names alone: lowering a bound's arguments may need the very answer that is sought. */
function presenceOf(scope: ItemScope, path: Path, name: string, visited: Set<Declared>): Presence {
  const answers = resolvePath(scope, path, 'type').flatMap(({ target }): Presence[] => {
    if (target.kind !== 'trait') return ['unknown'];
    if (visited.has(target)) return [];
    visited.add(target);
    if (declaresType(target, name)) return ['yes'];
    const above = nested(() => supertraitPaths(target).map((next) => presenceOf(target.scope, next, name, visited)));
    return membersOf(target).unchecked.length > 0 ? [...above, 'unknown'] : above;
  });
  return answers.includes('yes') ? 'yes' : answers.includes('unknown') ? 'unknown' : 'no';
}

/** The path that leads to the associated type: one known to, or else the only one that may. */
function pathLeadingTo(scope: ItemScope, paths: readonly Path[], name: string): Path | undefined {
  const answers = paths.map((path) => presenceOf(scope, path, name, new Set()));
  const possible = paths.filter((_, at) => answers[at] === 'unknown');
  return paths[answers.indexOf('yes')] ?? (possible.length === 1 ? possible[0] : undefined);
}

/** The trait that declares the associated type: `ref` itself, or one of its supertraits. */
export function declarerOf(cfg: CfgContext, ref: TraitRef, name: string): TraitRef {
  const { trait } = ref;
  if (trait.kind === 'unknown' || declaresType(trait, name)) return ref;
  const path = pathLeadingTo(trait.scope, supertraitPaths(trait), name);
  if (!path) return ref;
  return nested(() => {
    const above = lowerTraitRef(loweringContext(cfg, resolverOf(trait)), path, SELF);
    const args = foldAll(above.args, substitution(paramsOf(trait), ref.args));
    return declarerOf(cfg, { trait: above.trait, args }, name);
  });
}

function projectSegments(
  lowering: LoweringContext,
  ref: TraitRef | undefined,
  [segment, ...more]: readonly Segment[],
): Ty {
  if (!ref || !segment || more.length > 0)
    return freshUnknownType(`the trait of \`${segment?.name ?? '_'}\` is not known`);
  const ownArgs = segment.args.map((arg) => lowerType(lowering, arg));
  return project(declarerOf(lowering.cfg, ref, segment.name), segment.name, ownArgs);
}

/** `T::Item`, where the bounds on `T` say which trait is meant. */
export function lowerShorthand(lowering: LoweringContext, name: string, self: Ty, segments: readonly Segment[]): Ty {
  const { scope, generics, owner } = lowering.resolver;
  const wanted = segments[0]?.name ?? '';
  if (name === 'Self' && owner?.kind === 'trait') {
    if (declaresType(owner, wanted) || pathLeadingTo(owner.scope, supertraitPaths(owner), wanted)) {
      return projectSegments(lowering, { trait: owner, args: paramsOf(owner) }, segments);
    }
  }
  const paths = traitBounds(boundsOn(name, generics)).map(({ path }) => path);
  if (name === 'Self' && owner?.kind === 'impl' && owner.item.trait) paths.unshift(owner.item.trait);
  const path = pathLeadingTo(scope, paths, wanted);
  return projectSegments(lowering, path && nested(() => lowerTraitRef(lowering, path, self)), segments);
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
