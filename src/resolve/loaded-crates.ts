import { cached } from '../base/collections.js';
import { externsOf, libraryOf } from '../cargo/externs.js';
import type { Extern, Target } from '../cargo/model.js';
import { ALWAYS, and, anyOf, NEVER, or, type Condition } from '../cfg/condition.js';
import { contents } from '../syntax/lexer.js';
import { is, isName, type Token } from '../syntax/tokens.js';
import type { Crate } from './crate.js';
import { rootOfExtern } from './externs.js';
import { lookupLexical } from './lexical.js';
import type { Declared, Definition } from './model.js';
import { doubtOf } from './procedural.js';
import { contentsOf } from './walk.js';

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
function whereNamed(crate: Crate, isOwn: boolean, { name, when }: Extern, root: Definition): Condition {
  const { scopes, functions } = contentsOf(crate, isOwn ? 'own' : 'dependent');
  const users = [...scopes.flatMap(({ items }) => items), ...functions].filter(
    (item) => names(item, name) && !doubtOf(item),
  );
  const uses = users.flatMap((user) => {
    if (user.kind === 'extern-crate') return user.when;
    const meanings = lookupLexical(user.scope, name, 'type', user.kind === 'use');
    return meanings.flatMap((meaning) => (meaning.target === root ? and(user.when, meaning.when) : []));
  });
  return and(when, anyOf(uses));
}

/**
 * The dependencies, at any depth, that pass `isWanted`, with the builds that certainly load them. `mayLead` says which
 * dependencies are worth following.
 */
export function loadedCrates(
  crate: Crate,
  mayLead: (extern: Extern) => boolean,
  isWanted: (library: Target) => boolean,
): Map<Crate, Condition> {
  const below = new Map<Crate, Map<Crate, Condition>>();
  const visit = (user: Crate): Map<Crate, Condition> =>
    cached(below, user, () => {
      const found = new Map<Crate, Condition>();
      below.set(user, found);
      for (const extern of user.target ? externsOf(user.target).filter(mayLead) : []) {
        const root = rootOfExtern(user, extern);
        const library = root.kind === 'scope' && root.crate.target && libraryOf(root.crate.target.package);
        if (!library || root.kind !== 'scope') continue;
        const reached = [...visit(root.crate), ...(isWanted(library) ? [[root.crate, ALWAYS] as const] : [])];
        const named = reached.length > 0 ? whereNamed(user, user === crate, extern, root) : NEVER;
        for (const [wanted, when] of reached) found.set(wanted, or(found.get(wanted) ?? NEVER, and(named, when)));
      }
      return found;
    });
  return visit(crate);
}
