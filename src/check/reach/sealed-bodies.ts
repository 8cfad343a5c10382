// An edit inside a function can make a fault only in that function, unless the rest of the crate can tell the two
// versions apart. It can if the body declares items, stops some builds, names a dependency that it did not, loses code
// that might have written impls, is evaluated as a constant, or is handed to a macro. Otherwise the edit is sealed.
import { externsOf } from '../../cargo/workspace/externs.js';
import { NEVER, type Condition } from '../../cfg/condition.js';
import { attributeMacrosOf } from '../../resolve/attributes/attribute-macros.js';
import { scopesWithImpls } from '../../resolve/collect/bodies.js';
import { membersOf } from '../../resolve/collect/members.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import { namesCrate } from '../../resolve/crates/loaded-crates.js';
import { stopsIn } from '../../resolve/crates/unsupported-builds.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { searchFor } from '../../resolve/def-map/module-walk.js';
import type { EditedBody } from '../../syntax/lexer/same-tokens.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import { blockScopesOf } from '../../types/body/body.js';
import { hiddenCodeOf } from '../../types/methods/hidden-impls.js';
import { isConstFunction } from './surface-items.js';
import { conditionTexts } from './surface.js';

type Fn = Declared<'function'>;

/** The edited functions of `head`, if every edit is sealed. @throws LimitReached */
export function sealedBodies(base: Crate, head: Crate, edits: readonly EditedBody[]): Fn[] | undefined {
  const conditionText = conditionTexts();
  const { functions } = contentsOf(head, 'own');
  const sealed: Fn[] = [];
  for (const { before, after } of edits) {
    // A file that is a module twice has each function twice.
    const [fn, twin] = functions.filter((it) => hasBody(it, after));
    const old = fn && !twin && isPlain(fn) ? functionWith(base, before) : undefined;
    if (!fn || !old || !isPlain(old)) return undefined;
    const [unknown, named] = [unknownCodeIn(fn, conditionText), cratesNamedBy(old)];
    if (unknownCodeIn(old, conditionText).some((code) => !unknown.includes(code))) return undefined;
    if (cratesNamedBy(fn).some((name) => !named.includes(name))) return undefined;
    sealed.push(fn);
  }
  return sealed;
}

function hasBody({ item: { body } }: Fn, { source, start }: Token): boolean {
  return body?.start === start && body.source.path === source.path && body.source.outside === undefined;
}

/** Reads only the modules on the way to it. */
function functionWith(crate: Crate, body: Token): Fn | undefined {
  const { path } = body.source;
  if (!searchFor(crate, path)) contentsOf(crate, 'own');
  const scopes = [crate.root];
  for (const scope of scopes) {
    scopes.push(...scope.children);
    if (scope.items.some(({ item }) => item.span.first.source.path === path)) scope.expand();
    const found = scope.items
      .filter(({ item }) => item.span.first.source.path === path && item.span.first.start < body.start)
      .flatMap((it): readonly Declared[] => (it.kind === 'impl' || it.kind === 'trait' ? membersOf(it).all : [it]))
      .find((it): it is Fn => it.kind === 'function' && hasBody(it, body));
    if (found) return found;
  }
  return undefined;
}

function isPlain(fn: Fn): boolean {
  if (isConstFunction(fn.item) || isHandedToMacro(fn)) return false;
  const scopes = blockScopesOf(fn);
  const declaresNothing = scopes.every(({ items }) =>
    items.every(({ kind }) => kind === 'use' || kind === 'macro-call'),
  );
  return declaresNothing && stopsIn(scopes, [fn]) === NEVER && hiddenCodeOf(fn).every(({ impl }) => !impl);
}

/** What an unknown macro makes of its item is in doubt whatever the body says. */
function isHandedToMacro(declared: Declared | undefined): boolean {
  if (!declared) return false;
  const writes = attributeMacrosOf(declared).some(({ output }) => output.items.length > 0);
  return writes || isHandedToMacro(declared.context.owner);
}

/** Some rules ask only about the unknown code that the crate's contents list, so that is told apart from the rest. */
function unknownCodeIn(fn: Fn, conditionText: (when: Condition) => string): string[] {
  const scopes = scopesWithImpls(fn).length > 0 ? blockScopesOf(fn) : [];
  const listed = scopes.flatMap(({ unchecked, unexpandedMacros }) => [
    ...unchecked,
    ...unexpandedMacros.filter(({ mayWriteImpls }) => mayWriteImpls),
  ]);
  return [
    ...listed.map(({ when }) => `listed ${conditionText(when)}`),
    ...hiddenCodeOf(fn).map(({ when }) => conditionText(when)),
  ];
}

function cratesNamedBy(fn: Fn): string[] {
  const { target } = fn.scope.crate;
  const items = [fn, ...(scopesWithImpls(fn).length > 0 ? blockScopesOf(fn) : []).flatMap((scope) => scope.items)];
  const names = target ? externsOf(target).map(({ name }) => name) : [];
  return names.filter((name) => items.some((item) => namesCrate(item, name)));
}
