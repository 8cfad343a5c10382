// Walking, rewriting and comparing types, each written once, as rustc's `TypeVisitor` and `TypeFolder` are.
import { LimitReached, LIMITS } from '../../base/limits.js';
import { identityOf } from '../../resolve/def-map/bindings.js';
import { NONE } from '../../syntax/item-tree/attributes.js';
import {
  constructorOf,
  isPlain,
  project,
  rigidType,
  shallow,
  type Param,
  type Predicate,
  type Ty,
  type UnknownConstructor,
} from './ty.js';

/** Gives what stands in a type's place, or undefined to look inside it. */
export type Replacer = (type: Ty) => Ty | undefined;

export function partsOf(type: Ty): readonly Ty[] {
  if (type.kind === 'rigid') return type.args;
  return type.kind === 'projection' ? [...type.args, ...type.ownArgs] : NONE;
}

export function typesIn(predicate: Predicate): readonly Ty[] {
  return predicate.kind === 'implements' ? predicate.args : [predicate.left, predicate.right];
}

/** Rebuilds a type, looking through bound variables. Plain parts are kept without asking. */
export function fold(written: Ty, replace: Replacer): Ty {
  const type = shallow(written);
  if (isPlain(type)) return type;
  const replacement = replace(type);
  if (replacement) return replacement;
  if (type.kind === 'rigid') return rigidType(type.ctor, foldAll(type.args, replace), type.binder);
  if (type.kind !== 'projection') return type;
  return project({ trait: type.trait, args: foldAll(type.args, replace) }, type.name, foldAll(type.ownArgs, replace));
}

export function foldAll(types: readonly Ty[], replace: Replacer): Ty[] {
  return types.map((type) => fold(type, replace));
}

export function foldPredicate<P extends Predicate>(predicate: P, replace: Replacer): P {
  return predicate.kind === 'implements'
    ? { ...predicate, args: foldAll(predicate.args, replace) }
    : { ...predicate, left: fold(predicate.left, replace), right: fold(predicate.right, replace) };
}

/** Puts each argument in place of the parameter at its position. */
export function substitution(params: readonly Param[], args: readonly Ty[]): Replacer {
  return (type) => (type.kind === 'param' ? args[params.indexOf(type)] : undefined);
}

/** The first part, at any depth, that passes `test`. */
export function findIn(types: readonly Ty[], test: (type: Ty) => boolean): Ty | undefined {
  const waiting = types.toReversed();
  for (let steps = 0, next = waiting.pop(); next; next = waiting.pop()) {
    if (++steps > 4 * LIMITS['type size']) throw new LimitReached('type size');
    const type = shallow(next);
    if (test(type)) return type;
    const parts = partsOf(type);
    for (let at = parts.length - 1; at >= 0; at--) waiting.push(parts[at] as Ty);
  }
  return undefined;
}

export function forEachPart(types: readonly Ty[], visit: (type: Ty) => void): void {
  findIn(types, (type) => {
    visit(type);
    return false;
  });
}

/** The first unknown type or constant, at any depth. */
export function findUnknown(types: readonly Ty[]): UnknownConstructor | undefined {
  const found = findIn(types, (part) => constructorOf(part)?.kind === 'unknown');
  return found?.kind === 'rigid' && found.ctor.kind === 'unknown' ? found.ctor : undefined;
}

/** Whether the lists are the same but for lifetimes, with the very same parameters and variables. */
export function areSame(left: readonly Ty[], right: readonly Ty[]): boolean {
  if (left.length !== right.length || left.some((type, at) => haveOtherHeads(type, right[at] as Ty))) return false;
  if (left.every((type, at) => type === right[at])) return true;
  return canonicalKey([...left, ...right]) === canonicalKey([...left, ...left]);
}

function haveOtherHeads(one: Ty, other: Ty): boolean {
  const [a, b] = [shallow(one), shallow(other)];
  if (a.kind === 'rigid') return b.kind !== 'rigid' || a.ctor.key !== b.ctor.key;
  return a.kind === 'projection' && (b.kind !== 'projection' || a.name !== b.name);
}

/** Equal for lists of types that differ only in lifetimes and in which variables or parameters they use. */
export function canonicalKey(types: readonly Ty[], keepsVariables: (stamp: number) => boolean = () => false): string {
  const numbered: Ty[] = [];
  let key = '';
  forEachPart(types, (type) => {
    if (type.kind === 'rigid') key += `${type.ctor.key}/${type.args.length} `;
    else if (type.kind === 'projection') key += `${identityOf(type.trait)}::${type.name} `;
    else if (type.kind === 'lifetime' || type.sort === 'lifetime') key += "' ";
    else if (type.kind === 'variable' && keepsVariables(type.stamp)) key += `@${type.stamp} `;
    else key += `$${numbered.includes(type) ? numbered.indexOf(type) : numbered.push(type) - 1} `;
  });
  return key;
}
