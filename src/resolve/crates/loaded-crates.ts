import { cached } from '../../base/collections.js';
import type { Extern } from '../../cargo/model.js';
import { externsOf } from '../../cargo/workspace/externs.js';
import { ALWAYS, and, anyOf, NEVER, or, type Condition } from '../../cfg/condition.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { is, isName, type Token } from '../../syntax/lexer/tokens.js';
import { doubtOf } from '../attributes/attribute-macros.js';
import type { Crate } from '../def-map/crate.js';
import type { Declared, Res } from '../def-map/model.js';
import { rootOfExtern } from '../paths/externs.js';
import { lookupLexical } from '../paths/lexical.js';
import { contentsOf } from './contents.js';

// rustc loads a dependency only if the code names it, and only then do its impls count.

function startsPath(tokens: readonly Token[], name: string): boolean {
  return tokens.some((token, at) => {
    if (token.kind === 'group') {
      const isMacroInput = is(tokens[at - 1], '!') && isName(tokens[at - 2]);
      return !isMacroInput && startsPath(contents(token), name);
    }
    return is(token, name) && is(tokens[at + 1], '::') && !is(tokens[at - 1], '::');
  });
}

function names(declared: Declared, name: string): boolean {
  switch (declared.kind) {
    case 'use':
      return declared.item.imports.some(({ path }) => path.segments[0]?.name === name);
    case 'extern-crate':
      return declared.item.crate === name;
    case 'function':
    case 'impl':
    case 'adt': {
      const { span, body } = declared.item;
      const text = span.first.source.text.slice(span.first.start, (body ?? span.last).end);
      if (declared.context.run || !text.includes(`${name}::`) || text.includes('cfg')) return false;
      const header = declared.kind === 'function' ? declared.item.signature : [];
      const isInHeader = declared.kind === 'impl' && new RegExp(`^[^{/]*[^\\w:]${name}::`).test(text);
      return isInHeader || startsPath([...header, ...(body && declared.kind !== 'impl' ? [body] : [])], name);
    }
    default:
      return false;
  }
}

/** The builds in which the crate's code certainly names the dependency. */
function whereNamed(crate: Crate, isOwn: boolean, { name, when }: Extern, root: Res): Condition {
  const { scopes, functions } = contentsOf(crate, isOwn || crate.isInRepository ? 'own' : 'dependent');
  const users = [...scopes.flatMap(({ items }) => items), ...functions].filter(
    (item) => names(item, name) && !doubtOf(item),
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
