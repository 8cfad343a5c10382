// What the statements of a block declare. An item is in scope in the whole of its block, also where a macro writes it,
// so before anything is proved about a name, the statement macros of the blocks around it are expanded.
import { NEVER } from '../../cfg/condition.js';
import { callName } from '../../resolve/collect/expansion.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import type { Declared } from '../../resolve/def-map/model.js';
import type { BlockExpr, Stmt } from '../../syntax/body/body-tree.js';
import { parseStatements } from '../../syntax/body/parse.js';
import type { MacroCall } from '../../syntax/item-tree/item-tree.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import { is, type Token } from '../../syntax/lexer/tokens.js';
import { expandInBody } from './macros.js';
import { underAttributes, unknownNames, type BodyPlace, type UnknownNames } from './place.js';

type ItemStmt = Extract<Stmt, { kind: 'item' }>;

/** The item as name resolution has it. `scope` is the block's own. */
function declaredBy({ first }: ItemStmt, scope: ItemScope | undefined): Declared | undefined {
  scope?.collect();
  return scope?.items.find(({ item }) => item.span.first === first);
}

/** The place after an item, which sees it if it is a `macro_rules!`. */
export function afterItem(place: BodyPlace, statement: ItemStmt, scope: ItemScope | undefined): BodyPlace {
  const definition = statement.keyword === 'macro_rules' ? declaredBy(statement, scope) : undefined;
  if (definition?.kind !== 'macro-definition') return place;
  return { ...place, macros: { kind: 'definition', definition, earlier: place.macros } };
}

/** The items of the block that `scope` may lack. @throws LimitReached */
export function unlistedItems(
  { statements }: BlockExpr,
  start: BodyPlace,
  scope: ItemScope | undefined,
  macro?: string,
): UnknownNames[] {
  const reason = macro
    ? `\`${macro}!\` declares names in this block`
    : 'an item that is declared in this block is not read';
  let around = start;
  return statements.flatMap((statement): UnknownNames[] => {
    if (statement.kind === 'item') around = afterItem(around, statement, scope);
    const { place, doubts } = underAttributes(around, statement.attributes);
    const { when } = place.context;
    if (when === NEVER || (statement.kind === 'item' && declaredBy(statement, scope))) return [];
    if (doubts[0]) return [unknownNames(when, doubts[0].reason)];
    if (statement.kind === 'macro') return itemsOfMacro(statement.call, place, macro ?? callName(statement.call));
    if (statement.kind !== 'item' || statement.keyword === 'impl') return [];
    return [unknownNames(when, reason, namesOf(statement))];
  });
}

function itemsOfMacro(call: MacroCall, around: BodyPlace, name: string): UnknownNames[] {
  return expandInBody(around, call).flatMap((expansion): UnknownNames[] => {
    const { scope, when } = expansion.place.context;
    const reason = `\`${name}!\` may declare names in this block`;
    switch (expansion.kind) {
      case 'unknown':
        return [{ ...unknownNames(when, reason), caller: { call, place: around } }];
      case 'std':
        return expansion.name === 'thread_local' ? [unknownNames(when, reason, wordsIn([call.input]))] : [];
      case 'tokens': {
        const block = parseStatements(scope.crate.analysis.grammar, expansion.tokens);
        return unlistedItems(block, expansion.place, undefined, name);
      }
    }
  });
}

/** The words of an item that has no macro of its own hold the names that it declares. */
function namesOf({ keyword, tokens, attributes }: ItemStmt): ReadonlySet<string> | undefined {
  const has = (text: string, among: readonly Token[]): boolean =>
    among.some((token) => is(token, text) || has(text, contents(token)));
  const isOpen =
    keyword === 'macro_rules' ||
    (keyword === 'use' && has('*', tokens)) ||
    keyword === 'extern block' ||
    attributes.some(({ name }) => name === 'derive' || name === 'cfg_attr' || name === 'macro_use');
  if (isOpen) return undefined;
  if (keyword === 'use') return wordsIn(tokens);
  const end = tokens.findIndex((token) => is(token, ':') || is(token, '=') || is(token, '{'));
  return wordsIn(end < 0 ? tokens : tokens.slice(0, end));
}
