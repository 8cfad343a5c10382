// Operations on lists of bindings, in which each build has at most one.
import { ALWAYS, and, NEVER, without, type Condition } from '../../cfg/condition.js';
import type { Visibility } from '../../syntax/item-tree/item-tree.js';
import type { ItemScope } from './item-scope.js';
import type { NameBinding, Res, Unknown } from './model.js';

/** The builds among `when` in which none of the bindings applies. */
export function uncovered(when: Condition, bindings: readonly { readonly when: Condition }[]): Condition {
  return bindings.reduce((left, binding) => without(left, binding.when), when);
}

export function narrowed<Binding extends NameBinding>(
  bindings: readonly Binding[],
  when: Condition,
): readonly Binding[] {
  if (bindings.length === 0 || (when === ALWAYS && bindings.length === 1 && bindings[0]?.when !== NEVER))
    return bindings;
  const kept: Binding[] = [];
  for (const binding of bindings) {
    const both = and(binding.when, when);
    if (both !== NEVER) kept.push(both === binding.when ? binding : { ...binding, when: both });
  }
  return kept;
}

/** Adds `later` for the builds that `found` leaves open. */
export function addWhereMissing(found: NameBinding[], later: readonly NameBinding[]): void {
  for (const binding of later) {
    const when = uncovered(binding.when, found);
    if (when !== NEVER) found.push(when === binding.when ? binding : { ...binding, when });
  }
}

export function publicBinding(target: Res, when: Condition): NameBinding {
  return { when, target, privateTo: undefined, provenance: undefined };
}

/** `from` is undefined for a viewer in another crate. */
export function isVisible(privateTo: ItemScope | undefined, from: ItemScope | undefined): boolean {
  return !privateTo || (!!from && privateTo.contains(from));
}

export function morePrivate(a: ItemScope | undefined, b: ItemScope | undefined): ItemScope | undefined {
  return a && b ? (a.depth >= b.depth ? a : b) : (a ?? b);
}

/** Items that a package has under two paths, where its derives name one and people often write the other. */
const SAME_ITEMS: Readonly<Record<string, string>> = {
  'serde ser::Serialize': 'Serialize',
  'serde de::Deserialize': 'Deserialize',
};

export function insideUnknown(outer: Unknown, name: string): Unknown {
  const path = [...outer.path, name];
  const shorter = SAME_ITEMS[`${outer.package?.name ?? ''} ${path.join('::')}`];
  if (shorter) return { ...outer, key: outer.key.replace(/\w+$/, shorter), path: [shorter] };
  return { ...outer, key: `${outer.key}::${name}`, path };
}

export function identityOf(target: Res): string {
  return target.kind === 'unknown' ? target.key : target.kind === 'primitive' ? target.name : `#${target.id}`;
}

export function nameOf(target: Res): string {
  if (target.kind === 'unknown') return target.path.at(-1) ?? target.package?.name ?? '';
  return target.kind === 'primitive' || target.kind === 'scope' ? (target.name ?? '') : target.item.name;
}

/** From the crate's name down, through the defining modules. */
export function fullPathOf(target: Res): string {
  if (target.kind === 'primitive') return target.name;
  if (target.kind === 'scope') return target.path().join('::');
  if (target.kind !== 'unknown') return [...target.scope.path(), target.item.name].join('::');
  return [...(target.package ? [target.package.name.replaceAll('-', '_')] : []), ...target.path].join('::');
}

/** The module outside which an item of `scope` cannot be named. */
export function privacyOf(visibility: Visibility, { module }: ItemScope): ItemScope | undefined {
  if (visibility === 'public') return undefined;
  if (visibility === 'private') return module;
  const ancestors: ItemScope[] = [];
  for (let scope: ItemScope | undefined = module; scope; scope = scope.parent?.module) ancestors.unshift(scope);
  // The path must name an ancestor, so counting its steps is enough.
  const first = visibility.segments[0]?.name;
  let at = first === 'self' || first === 'super' ? ancestors.length - 1 : 0;
  for (const { name } of visibility.segments) {
    if (name === 'super') at--;
    else if (name !== 'self' && name !== 'crate' && name !== '$crate') at++;
  }
  return ancestors[at] ?? module.crate.root;
}

/** Whatever `name` means in `scope`, where that cannot be seen. */
export function localUnknown(scope: ItemScope, name: string, reason: string): Unknown {
  return {
    kind: 'unknown',
    key: `#${scope.id}::${name}`,
    path: [name],
    reason,
    isForeign: false,
    namedIn: scope.crate,
  };
}
