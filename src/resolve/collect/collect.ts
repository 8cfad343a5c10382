import { append } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { NEVER } from '../../cfg/condition.js';
import type { Item, Visibility } from '../../syntax/item-tree/item-tree.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import { activate, findAttribute } from '../attributes/active-attributes.js';
import type { ItemScope } from '../def-map/item-scope.js';
import type { ItemContext, Declared, Res, UncheckedCode, Namespace, TextualMacros } from '../def-map/model.js';
import { collectMacroCall } from './macro-calls.js';
import { collectModule } from './modules.js';

/** Puts an item at a place in a crate. Undefined if no build has it. */
export function declare(item: Item, context: ItemContext, macros: TextualMacros, index: number): Declared | undefined {
  const { scope } = context;
  const { when, attributes } = withinLimits(
    () => activate(item.attributes, scope.crate, context.when),
    (reason) => {
      leaveOpen(scope, { span: item.span, when: context.when, reason, isDamage: true });
      return { when: NEVER, attributes: [] };
    },
  );
  if (when === NEVER) return undefined;
  const id = scope.crate.analysis.nextId();
  return {
    kind: item.kind,
    id,
    item,
    scope,
    context,
    when,
    attributes,
    macros,
    index,
    derivedFrom: undefined,
  } as Declared;
}

/** Adds the items to their scope, and returns the macros that are in textual scope after them. */
export function collectItems(items: readonly Item[], context: ItemContext, before: TextualMacros): TextualMacros {
  let macros = before;
  for (const [index, item] of items.entries()) {
    const declared = declare(item, context, macros, index);
    if (!declared) continue;
    context.scope.items.push(declared);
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
      for (const entry of declared.item.imports) {
        append(scope.imports, entry.name, { import: entry, declared, resolved: {}, attempts: 0 });
      }
      break;
    case 'extern-crate':
      append(scope.externCrates, declared.item.name, declared);
      if (findAttribute(declared.attributes, 'macro_use')) scope.crate.macroSources.push(declared);
      break;
    case 'unreadable': {
      const { span, reason, tokens } = declared.item;
      leaveOpen(scope, { span, when, reason, isDamage: true }, tokens, false);
      break;
    }
    case 'impl':
      break;
  }
  return declared.macros;
}

function collectMacroDefinition(declared: Declared<'macro-definition'>): TextualMacros {
  const { item, scope, when, macros } = declared;
  if (!item.body) {
    bind(declared, 'macro', item.name, declared);
    if (scope.crate.isStd) bind(declared, 'attribute', item.name, declared);
    return macros;
  }
  if (findAttribute(declared.attributes, 'macro_export')) {
    const provenance = { span: item.span, rest: undefined };
    append(scope.crate.root.names.macro, item.name, { when, target: declared, privateTo: undefined, provenance });
  }
  append(scope.crate.macroNames, item.name, declared);
  return { definition: declared, earlier: macros };
}

export function bind(declared: Declared, namespace: Namespace, name: string, target: Res, when = declared.when): void {
  const { scope, item } = declared;
  const provenance = scope.crate.isStd ? undefined : { span: item.span, rest: undefined };
  append(scope.names[namespace], name, { when, target, privateTo: privacyOf(item.visibility, scope), provenance });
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

/** Records code that could not be read: it goes unchecked, and it may declare names. */
export function leaveOpen(
  scope: ItemScope,
  unread: UncheckedCode,
  tokens: readonly Token[] = [],
  isUnbounded = true,
): void {
  scope.unchecked.push(unread);
  scope.unexpandedMacros.push({ when: unread.when, reason: unread.reason, words: wordsIn(tokens), isUnbounded });
}
