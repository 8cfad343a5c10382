// Puts items in their scope and binds their names, like rustc's `build_reduced_graph`. Nothing here resolves a path:
// what needs that is left in the scope as pending work.
import { append } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { and, NEVER, or, type Condition } from '../../cfg/condition.js';
import type { Item } from '../../syntax/item-tree/item-tree.js';
import { itemTreeOfGroup } from '../../syntax/item-tree/items.js';
import { activate, findAttribute, whenAttribute } from '../attributes/active-attributes.js';
import { attributeMacrosOf, rewriteOfItem } from '../attributes/attribute-macros.js';
import { derivesOf } from '../attributes/derives.js';
import { possibleRewrite } from '../attributes/inert-attributes.js';
import type { Declared, ItemContext, TextualMacros } from '../def-map/model.js';
import { bind, declare } from './declare.js';
import { insideCall } from './expansion.js';
import { collectMacroCall } from './macro-calls.js';
import { countUnknownUse, leaveUnchecked, recordUnknownOutput } from './macro-output.js';
import { collectModule } from './modules.js';

/** Adds the items to their scope, and returns the macros that are in textual scope after them. */
export function collectItems(items: readonly Item[], context: ItemContext, before: TextualMacros): TextualMacros {
  const { scope } = context;
  let macros = before;
  for (const [index, item] of items.entries()) {
    const declared = declare(item, context, macros, index);
    if (!declared) continue;
    scope.items.push(declared);
    if (declared.attributes.length > 0 && !scope.crate.isStd) scope.pendingAttributes.push(() => applyMacros(declared));
    macros = collect(declared);
  }
  return macros;
}

function collect(declared: Declared): TextualMacros {
  const { scope, when } = declared;
  switch (declared.kind) {
    case 'module':
      return collectModule(declared);
    case 'macro-call':
      return collectMacroCall(declared);
    case 'macro-definition':
      return collectMacroDefinition(declared);
    case 'adt':
    case 'trait':
    case 'alias':
      bind(declared, 'type', declared.item.name, declared);
      break;
    case 'constant':
    case 'function':
      if (declared.item.name !== '_') bind(declared, 'value', declared.item.name, declared);
      break;
    case 'use':
      collectImports(declared);
      break;
    case 'extern-crate':
      append(scope.externCrates, declared.item.name, declared);
      if (findAttribute(declared.attributes, 'macro_use')) scope.crate.macroUseCrates.push(declared);
      break;
    case 'extern-block': {
      const { attributes, items } = itemTreeOfGroup(scope.crate.analysis.grammar, declared.item.body);
      const inner = activate(attributes, scope.crate, when).when;
      collectItems(items, { ...declared.context, owner: declared, when: inner }, declared.macros);
      break;
    }
    case 'unreadable':
      leaveUnchecked(scope, { span: declared.item.span, when, reason: declared.item.reason, isDamage: true });
      break;
    case 'impl':
      break;
  }
  return declared.macros;
}

function collectImports(declared: Declared<'use'>): void {
  const { scope, when } = declared;
  for (const written of declared.item.imports) {
    append(scope.imports, written.name, { import: written, declared, resolutions: {} });
    const { isGlobal, segments } = written.path;
    const [first] = segments;
    const isRelative = first && !isGlobal && (first.token.via?.home.edition ?? scope.crate.edition) > 2015;
    // `use a::a` gives `a` a meaning that the import itself does not see.
    if (isRelative && segments.length > 1 && written.name !== first.name && !possibleRewrite(declared)) {
      scope.importRoots.set(first.name, or(scope.importRoots.get(first.name) ?? NEVER, when));
    }
  }
}

function collectMacroDefinition(declared: Declared<'macro-definition'>): TextualMacros {
  const { item, scope, macros } = declared;
  if (!item.body) {
    bind(declared, 'macro', item.name, declared);
    if (scope.crate.isStd) bind(declared, 'attribute', item.name, declared);
    return macros;
  }
  const when = and(declared.when, whenAttribute(declared.attributes, 'macro_export'));
  if (when !== NEVER) {
    const provenance = { span: item.span, rest: undefined };
    append(scope.crate.root.names.macro, item.name, {
      when,
      target: declared,
      declared,
      privateTo: undefined,
      provenance,
    });
  }
  append(scope.crate.macroNames, item.name, declared);
  return { kind: 'definition', definition: declared, earlier: macros };
}

/** Collects what the item's derives and attribute macros are known to write, and records what else they may do. */
function applyMacros(declared: Declared): void {
  const { scope, item } = declared;
  const write = (written: Item, when: Condition): void =>
    void collectItems([written], insideCall({ ...declared.context, owner: declared, when }), declared.macros);
  const apply = (): void => {
    const derives = declared.kind === 'adt' ? derivesOf(declared).outputs : [];
    for (const use of [...attributeMacrosOf(declared), ...derives]) {
      recordUnknownOutput(scope, use.name.span, use.output, true);
      if (use.output.publishes !== NEVER) scope.published.set(declared, use.output.publishes);
      // An impl under an unknown attribute is listed by itself.
      if (declared.kind !== 'impl') countUnknownUse(scope, use);
      for (const { item: written, when } of use.output.items) {
        if (written.kind !== 'impl' || !derives.includes(use)) write(written, when);
      }
    }
    const doubt = rewriteOfItem(declared);
    if (doubt) scope.rewritable.set(declared, doubt);
  };
  withinLimits(apply, (reason) => {
    leaveUnchecked(scope, { span: item.span, when: declared.when, reason, isDamage: true });
    scope.rewritable.set(declared, { when: declared.when, reason });
  });
}
