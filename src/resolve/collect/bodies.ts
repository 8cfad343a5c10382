// The blocks inside a function or a constant are scopes too, like rustc's anonymous modules.
import { Query } from '../../base/caches.js';
import { NEVER } from '../../cfg/condition.js';
import {
  blockOfBody,
  blocksOfExpression,
  declaresImpls,
  mayDeclareImpls,
  mayDeclareItems,
  type WritesImpls,
} from '../../syntax/body/blocks.js';
import type { Block } from '../../syntax/item-tree/item-tree.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { is, type Token } from '../../syntax/lexer/tokens.js';
import { activate } from '../attributes/active-attributes.js';
import { ItemScope } from '../def-map/item-scope.js';
import type { ItemContext, Declared, TextualMacros } from '../def-map/model.js';
import { collectItems } from './collect.js';
import { mayWriteImpls } from './macro-reach.js';

type Owner = Declared<'function' | 'constant' | 'adt'>;

const BODY_SCOPES = new Query<Owner, readonly ItemScope[]>();

/** The outermost block scopes of a function or a constant. Inner blocks are their `children`. */
export function bodyScopes(owner: Owner): readonly ItemScope[] {
  return owner.scope.crate.caches.get(BODY_SCOPES, owner, () => {
    const context = { ...owner.context, when: owner.when, owner };
    return blocksOf(owner).map((block) => scopeOfBlock(block, context, () => owner.macros));
  });
}

/** The same, or nothing where a quick look shows that the body holds no impl. */
export function scopesWithImpls(owner: Owner): readonly ItemScope[] {
  const { item } = owner;
  if (item.kind === 'function' && !(item.body && mayDeclareImpls(item.body, writesImplsIn(owner)))) return [];
  if (item.kind === 'adt' && !(item.body && hasNestedImpl(item.body, 0))) return [];
  return blocksOf(owner).some((block) => declaresImpls(block, writesImplsIn(owner))) ? bodyScopes(owner) : [];
}

/** A discriminant or an array's length can be a block. */
function hasNestedImpl(token: Token, depth: number): boolean {
  return token.children
    ? token.children.some((inner) => hasNestedImpl(inner, depth + 1))
    : depth > 1 && is(token, 'impl');
}

function writesImplsIn({ scope: { crate } }: Owner): WritesImpls {
  return (name) => crate.macroNames.get(name)?.some(mayWriteImpls) ?? false;
}

function blocksOf(owner: Owner): Block[] {
  const { item, scope } = owner;
  const { grammar } = scope.crate.analysis;
  if (item.kind === 'constant') return blocksOfExpression(grammar, [...item.type, ...item.value]);
  if (item.kind === 'adt') return item.body ? blocksOfExpression(grammar, contents(item.body)) : [];
  return item.body && mayDeclareItems(item.body, writesImplsIn(owner)) ? [blockOfBody(grammar, item.body)] : [];
}

function scopeOfBlock(block: Block, outer: ItemContext, macros: () => TextualMacros): ItemScope {
  const { scope: parent } = outer;
  const { when } = activate(block.attributes, parent.crate, outer.when);
  const read = (scope: ItemScope): void => {
    if (when !== NEVER) collectBlock(block, { ...outer, scope, when }, macros());
  };
  return new ItemScope(parent.crate, parent, undefined, when, read, block.group);
}

/** Adds a block's items to the scope of `context`, and its inner blocks as children. */
export function collectBlock(block: Block, context: ItemContext, before: TextualMacros): TextualMacros {
  let after = before;
  for (const inner of block.blocks) {
    // An inner block sees the macros that are defined before it.
    const macros = (): TextualMacros => {
      const next = context.scope.items.find(
        ({ context: at, item }) => at === context && item.span.first.start > (inner.group?.start ?? 0),
      );
      return next && !context.run ? next.macros : after;
    };
    context.scope.children.push(scopeOfBlock(inner, context, macros));
  }
  after = collectItems(block.items, context, before);
  return after;
}
