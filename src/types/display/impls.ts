// Prints an impl's header and bounds from the IR, for messages.
import { withinLimits } from '../../base/limits.js';
import { and, NEVER } from '../../cfg/condition.js';
import { areSame } from '../ir/fold.js';
import { mayBeUnsized, paramOf, plainName } from '../ir/generics.js';
import { selfOf, type Implements, type Predicate, type Ty } from '../ir/ty.js';
import { predicatesOf, type Impl } from '../lower/impls.js';
import { Printer } from './types.js';

/** `Iterator<Item = u8>`: a bound with the associated types that `all` gives it. */
function showBound(bound: Implements, all: readonly Predicate[], printer = new Printer()): string {
  const bindings = new Map<string, Ty>();
  for (const next of all.slice(all.indexOf(bound) + 1)) {
    if (next.kind !== 'equals' || next.left.kind !== 'projection') break;
    if (areSame([selfOf(next.left)], [selfOf(bound)])) bindings.set(next.left.name, next.right);
  }
  return printer.trait(bound, bindings);
}

/** "impl<T: Display> Render for T", with aliases expanded and without lifetimes. */
export function showImpl(impl: Impl): string {
  const { declared, trait, args, when } = impl;
  const { generics, isNegative } = declared.item;
  const printer = new Printer();
  const predicates = withinLimits(
    () => predicatesOf(declared).find((variant) => and(variant.when, when) !== NEVER)?.value ?? [],
    () => [],
  );
  const bounds = predicates.filter((bound): bound is Implements => bound.kind === 'implements' && !bound.isImplicit);
  const params = generics.params.flatMap((param) => {
    if (param.kind !== 'type')
      return param.kind === 'const' ? `const ${param.name}: ${(param.type && plainName(param.type)) ?? '_'}` : [];
    const own = bounds
      .filter((bound) => selfOf(bound) === paramOf(param))
      .map((bound) => showBound(bound, predicates, printer));
    const all = [...own, ...(mayBeUnsized(generics, param.name) ? ['?Sized'] : [])];
    return all.length > 0 ? `${param.name}: ${all.join(' + ')}` : param.name;
  });
  const others = bounds
    .filter((bound) => selfOf(bound).kind !== 'param')
    .map((bound) => `${printer.type(selfOf(bound))}: ${showBound(bound, predicates, printer)}`);
  return [
    `impl${params.length > 0 ? `<${params.join(', ')}>` : ''}`,
    ...(trait ? [`${isNegative ? '!' : ''}${printer.trait({ trait, args })} for`] : []),
    printer.type(selfOf(impl)),
    ...(others.length > 0 ? [`where ${others.join(', ')}`] : []),
  ].join(' ');
}

/** "impl<T> Render for T where …" */
export function showImplWithoutBounds(impl: Impl): string {
  const { declared, trait, args } = impl;
  const { generics, isNegative } = declared.item;
  const printer = new Printer();
  const params = generics.params.filter(({ kind }) => kind !== 'lifetime').map(({ name }) => name);
  return [
    `impl${params.length > 0 ? `<${params.join(', ')}>` : ''}`,
    ...(trait ? [`${isNegative ? '!' : ''}${printer.trait({ trait, args })} for`] : []),
    printer.type(selfOf(impl)),
    ...(generics.predicates.length > 0 ? ['where …'] : []),
  ].join(' ');
}
