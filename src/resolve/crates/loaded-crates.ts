// rustc loads a dependency only if the code names it, and only then do its impls count. This finds the builds in which
// that is certain. A mention that it overlooks can only leave a result undecided.
import { cached } from '../../base/collections.js';
import type { Extern } from '../../cargo/model.js';
import { externsOf } from '../../cargo/workspace/externs.js';
import { ALWAYS, and, anyOf, NEVER, or, type Condition } from '../../cfg/condition.js';
import { mayDeclareItems } from '../../syntax/body/blocks.js';
import type { TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { forEachType } from '../../syntax/item-tree/visit.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { textAt } from '../../syntax/lexer/places.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import { is, isName, type Token } from '../../syntax/lexer/tokens.js';
import { doubtOf } from '../attributes/attribute-macros.js';
import type { Crate } from '../def-map/crate.js';
import type { Declared, Res } from '../def-map/model.js';
import { rootOfExtern } from '../paths/externs.js';
import { lookupLexical } from '../paths/lexical.js';
import { contentsOf } from './contents.js';

/** A macro may drop its input, and an attribute its arguments, so those are passed over. */
function startsPath(tokens: readonly Token[], name: string): boolean {
  return tokens.some((token, at) => {
    if (token.kind === 'group') {
      const isInput = is(tokens[at - 1], '#') || (is(tokens[at - 1], '!') && isName(tokens[at - 2]));
      return !isInput && startsPath(contents(token), name);
    }
    return is(token, name) && is(tokens[at + 1], '::') && !is(tokens[at - 1], '::') && !is(tokens[at - 1], '.');
  });
}

/** A `cfg` among the tokens could take the path out of some builds. */
function alwaysStartsPath(tokens: readonly Token[], name: string): boolean {
  if (!startsPath(tokens, name)) return false;
  const words = wordsIn(tokens);
  return !words.has('cfg') && !words.has('cfg_attr');
}

function typeNames(type: TypeExpr, name: string): boolean {
  let isNamed = false;
  forEachType(type, (part) => {
    isNamed ||= part.kind === 'path' && part.path.segments.length > 1 && part.path.segments[0]?.name === name;
  });
  return isNamed;
}

/** Whether the item has a path that starts with `name`, which nothing inside the item declares. */
export function namesCrate({ item }: Declared, name: string): boolean {
  if ('generics' in item && item.generics.params.some((param) => param.name === name)) return false;
  switch (item.kind) {
    case 'use':
      return item.imports.some(({ path }) => path.segments[0]?.name === name);
    case 'extern-crate':
      return item.crate === name;
    case 'impl':
      return typeNames(item.self, name) || (!!item.trait && typeNames({ kind: 'path', path: item.trait }, name));
    case 'adt':
      return !!item.body && alwaysStartsPath([item.body], name);
    case 'function': {
      const { signature, body } = item;
      // Looking at the text first spares reading the tokens of nearly every body.
      const mayName = !!body && textAt(body).includes(name) && !mayDeclareItems(body);
      return alwaysStartsPath(signature, name) || (mayName && alwaysStartsPath([body], name));
    }
    default:
      return false;
  }
}

/** The builds in which the crate's code certainly names the dependency. */
export function whereNamed(crate: Crate, isOwn: boolean, { name, when }: Extern, root: Res): Condition {
  const { scopes, functions } = contentsOf(crate, isOwn || crate.isInRepository ? 'own' : 'dependent');
  const users = [...scopes.flatMap(({ items }) => items), ...functions].filter(
    (item) => namesCrate(item, name) && !doubtOf(item),
  );
  const uses = users.flatMap((user) => {
    if (user.kind === 'extern-crate') return user.when;
    const meanings = lookupLexical(user.scope, name, 'type');
    return meanings.flatMap((meaning) => (meaning.target === root ? and(user.when, meaning.when) : []));
  });
  return and(when, anyOf(uses));
}

function libraryBehind(user: Crate, extern: Extern): Crate | undefined {
  const root = rootOfExtern(user, extern);
  return root.kind === 'scope' ? root.crate : undefined;
}

/** The dependencies at any depth, going only through those that pass `follows`. */
export function cratesBelow(crate: Crate, follows: (extern: Extern) => boolean): Crate[] {
  const reached = new Set([crate]);
  for (const user of reached) {
    for (const extern of user.target ? externsOf(user.target).filter(follows) : []) {
      reached.add(libraryBehind(user, extern) ?? crate);
    }
  }
  return [...reached].slice(1);
}

/** The builds of `crate` that certainly load `wanted`, which is one of `cratesBelow`. */
export function whereLoaded(crate: Crate, wanted: Crate, follows: (extern: Extern) => boolean): Condition {
  const answers = new Map([[wanted, ALWAYS]]);
  const visit = (user: Crate): Condition =>
    cached(answers, user, () => {
      answers.set(user, NEVER);
      let loaded = NEVER;
      for (const extern of user.target ? externsOf(user.target).filter(follows) : []) {
        const library = loaded === ALWAYS ? undefined : libraryBehind(user, extern);
        const further = library ? visit(library) : NEVER;
        if (library && further !== NEVER)
          loaded = or(loaded, and(further, whereNamed(user, user === crate, extern, library.root)));
      }
      return loaded;
    });
  return visit(crate);
}
