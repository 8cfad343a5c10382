// Unseen code that changes what names mean, and look-alikes of it that change nothing.
import type { Draft } from './draft.js';
import { allItems, replaceItem, type Family, type Item, type Path } from './model.js';
import { NAMES } from './names.js';
import type { Scope } from './resolve.js';
import { dropInvalidImports, globIn, isFree, secondName } from './scopes.js';

export function addUnseenNames(draft: Draft, count: number): void {
  const { random } = draft;
  for (let made = 0; made < count; made++) {
    const scope = random.pick(draft.scopes());
    random.weighted(
      [5, () => shadow(draft, scope, (item) => draft.adding(item))],
      [2, () => shadow(draft, scope, (item) => draft.rewriting(item, []))],
      [4, () => rewriteMember(draft, scope)],
      [1, () => addGlob(draft, scope)],
      [1, () => draft.add(scope.id, draft.adding(draft.text(`pub struct Unrelated${draft.id()};`)))],
    );
  }
  dropInvalidImports(draft);
}

/** Declares anew a name that a glob, an outer block or a prelude supplies. */
function shadow(draft: Draft, scope: Scope, veil: (item: Item) => Item): void {
  const isOwn = (head: string): boolean =>
    ['', 'crate', 'self', 'super'].includes(head) || scope.members.some(({ name }) => name === head);
  const paths = draft.compiled
    .paths(scope)
    // A macro that expansion declares may shadow no other.
    .filter(({ path: [head = ''], res }) => res.family !== 'module' && res.family !== 'macro' && !isOwn(head));
  const fromGlobs = paths.filter(({ res }) => res.home.crate.name !== 'std');
  const among = fromGlobs.length > 0 && draft.random.chance(0.65) ? fromGlobs : paths;
  const bare = among.filter(({ path }) => path.length === 1);
  const victim = draft.pickPath(bare.length > 0 && draft.random.chance(0.6) ? bare : among);
  if (victim) draft.add(scope.id, veil(namesake(draft, scope, victim.path, victim.res.family)));
}

/** An item that gives `path` a new meaning in the same family. */
function namesake(draft: Draft, scope: Scope | undefined, [name = '', ...rest]: Path, family: Family): Item {
  if (rest.length > 0) return draft.module(name, [namesake(draft, undefined, rest, family)]);
  const source =
    scope && draft.random.chance(0.35) && draft.pathTo(scope, (res, path) => res.family === family && path.length > 1);
  if (source) return secondName(draft, scope, name, source);
  return family === 'module' ? draft.module(name, []) : draft.definition(family, name, scope ? undefined : 'pub');
}

function addGlob(draft: Draft, scope: Scope): void {
  const glob = globIn(draft, scope);
  if (glob) draft.add(scope.id, draft.random.chance(0.5) ? draft.adding(glob) : draft.rewriting(glob, []));
}

/** Puts an item that is already there under a macro. */
function rewriteMember(draft: Draft, scope: Scope): void {
  const { random } = draft;
  const veiled = allItems(draft.crate.items).flatMap((it) => (it.kind === 'unseen' ? [...it.items, ...it.added] : []));
  // A macro's definition is printed as two items, and an attribute takes only one.
  const members = scope.members.filter(
    (item) => !veiled.some(({ id }) => id === item.id) && !(item.kind === 'definition' && item.family === 'macro'),
  );
  if (members.length === 0) return;
  const item = random.pick(members);
  const family = item.kind === 'definition' ? item.family : familyOf(draft, scope, item);
  const rename = (): Item[] => {
    const name = random.pick(NAMES[family]);
    return item.name !== '*' && isFree(scope, name, family) ? [{ ...copy(draft, item), name }] : [];
  };
  const replace = (): Item[] => {
    if (item.name === '*') return [globIn(draft, scope) ?? []].flat();
    if (item.kind !== 'module') return [namesake(draft, scope, [item.name], family)];
    const module = copy(draft, item);
    return [{ ...module, items: module.items.filter(({ kind }) => kind === 'module' || random.chance(0.6)) }];
  };
  const output = random.weighted<Item[] | 'kept'>(
    [2, () => 'kept'],
    [2, () => []],
    [1, rename],
    [1, () => [{ ...copy(draft, item), visibility: item.visibility === 'private' ? 'pub' : 'private' }]],
    [4, replace],
  );
  draft.crate = replaceItem(draft.crate, item.id, draft.rewriting(item, output));
}

function familyOf(draft: Draft, scope: Scope, { name }: { name: string }): Family {
  return draft.compiled.resolve(scope, [name], 'type')?.family ?? 'constant';
}

/** With ids of its own, and with the macros inside it expanded, since an order cannot hold another. */
function copy<T extends Item>(draft: Draft, item: T): T {
  const expanded = (inner: Item): Item[] =>
    inner.kind === 'unseen'
      ? [...(inner.keepsInput ? inner.items : []), ...inner.added].flatMap(expanded)
      : [copy(draft, inner)];
  return { ...item, id: draft.id(), ...('items' in item ? { items: item.items.flatMap(expanded) } : {}) };
}
