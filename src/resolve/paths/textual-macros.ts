// The textual scope of `macro_rules!`: a macro is visible from its definition to the end of its module, and past that
// end under `#[macro_use]`. The scope is a linked list, like rustc's `MacroRulesScope`.
import { and, NEVER, without, type Condition } from '../../cfg/condition.js';
import { findAttribute } from '../attributes/active-attributes.js';
import { possibleRewrite } from '../attributes/inert-attributes.js';
import { localUnknown, publicBinding } from '../def-map/bindings.js';
import type { Crate } from '../def-map/crate.js';
import type { Declared, NameBinding, TextualMacros } from '../def-map/model.js';
import { onlyStrictly, presumed } from '../def-map/readings.js';

/** The `macro_rules!` that `name` means in the builds `when`, by position alone. A later one hides an earlier. */
export function lookupTextual(crate: Crate, macros: TextualMacros, name: string, when: Condition): NameBinding[] {
  const found: NameBinding[] = [];
  /** Gives the builds that the links from `from` up to `until` leave open. */
  const search = (from: TextualMacros, until: TextualMacros, among: Condition): Condition => {
    let left = among;
    for (let link = from; link && link !== until && left !== NEVER; link = link.earlier) {
      if (link.kind === 'macro-use') {
        const inside = and(left, link.when);
        left = without(left, without(inside, search(link.inside, link.earlier, inside)));
      } else if (link.kind === 'definition' && link.definition.item.name === name) {
        const { definition: target } = link;
        const here = and(left, target.when);
        const privateTo = findAttribute(target.attributes, 'macro_export') ? undefined : crate.root;
        if (here !== NEVER) found.push({ when: here, target, privateTo, provenance: undefined });
        left = without(left, here);
      }
    }
    return left;
  };
  if (crate.macroNames.has(name)) search(macros, undefined, when);
  return found.flatMap(doubtIfRewritable);
}

/** An attribute on a macro's definition, or on a module around it, may change or drop the macro. */
export function doubtIfRewritable(binding: NameBinding): NameBinding[] {
  const { target } = binding;
  if (target.kind !== 'macro-definition') return [binding];
  for (let item: Declared | undefined = target; item; item = item.context.owner) {
    const doubt = item.kind === 'module' || item === target ? possibleRewrite(item) : undefined;
    const when = doubt ? onlyStrictly(and(binding.when, doubt.when)) : NEVER;
    if (doubt && when !== NEVER) {
      const unknown = localUnknown(target.scope, `${target.item.name}!`, doubt.reason);
      return [presumed(binding, doubt), { ...publicBinding(unknown, when), privateTo: binding.privateTo }];
    }
  }
  return [binding];
}

/** Expands the pending calls before this point, since one of them may define a macro. */
export function expandEarlierCalls(macros: TextualMacros, until?: TextualMacros): void {
  for (let link = macros; link && link !== until; link = link.earlier) {
    if (link.kind === 'call') link.scope.expandCalls();
    else if (link.kind === 'macro-use') expandEarlierCalls(link.inside, link.earlier);
  }
}
