// The written part of a crate: modules, blocks, definitions that share a few names, and imports between them.
import type { Draft } from './draft.js';
import { withoutItems, type Alias, type Definition, type Family, type Import, type Path } from './model.js';
import { NAMES, namespaceOf } from './names.js';
import type { Scope } from './resolve.js';

const FAMILIES: readonly Definition['family'][] = [
  ...(['type', 'type', 'type', 'type', 'generic type'] as const),
  ...(['trait', 'trait', 'generic trait', 'constant', 'constant', 'macro'] as const),
];

export function addScopes(draft: Draft, { modules, definitions }: { modules: number; definitions: number }): void {
  const { random } = draft;
  for (let made = 0; made < modules; made++) {
    const parent = random.chance(0.6) ? draft.scopes()[0] : random.pick(draft.scopes());
    const name = random.pick(random.chance(0.85) ? ['a', 'b', 'c'] : NAMES.module);
    if (parent && isFree(parent, name, 'module'))
      draft.add(parent.id, draft.module(name, [], random.chance(0.8) ? 'pub' : 'private'));
  }
  if (random.chance(0.5)) draft.add(random.pick(draft.scopes()).id, draft.body());
  for (let made = 0; made < definitions; made++) {
    const scope = random.pick(draft.scopes());
    const family = random.pick(FAMILIES);
    const definition = draft.definition(family, random.pick(NAMES[family]));
    if (isFree(scope, definition.name, family) && (!definition.isUnit || isFree(scope, definition.name, 'constant')))
      draft.add(scope.id, definition);
  }
}

/** Imports are left out: `dropInvalidImports` removes one whose name is taken. */
export function isFree({ members }: Scope, name: string, family: Family): boolean {
  return !members.some((item) => {
    if (item.name !== name || item.kind === 'import') return false;
    if (item.kind !== 'definition') return namespaceOf(family) === 'type';
    return namespaceOf(item.family) === namespaceOf(family) || (item.isUnit && family === 'constant');
  });
}

/** Each may build on the last, which makes chains of re-exports and cycles of globs. */
export function addImports(draft: Draft, count: number): void {
  const { random } = draft;
  for (let made = 0; made < count; made++) {
    const scope = random.pick(draft.scopes());
    const item = random.chance(0.55) ? globIn(draft, scope) : namedImportIn(draft, scope);
    if (item) draft.add(scope.id, item);
  }
  dropInvalidImports(draft);
}

export function globIn(draft: Draft, scope: Scope): Import | undefined {
  const { random } = draft;
  const crate = random.pick([draft.crate.name, draft.crate.name, ...draft.crate.dependencies]);
  const path: Path | undefined =
    scope.parent && random.chance(0.3)
      ? [random.pick(['super', 'crate'])]
      : draft.pathTo(scope, ({ family, home }) => family === 'module' && home.crate.name === crate)?.path;
  return path && { kind: 'import', id: draft.id(), name: '*', path, visibility: draft.visibility() };
}

function namedImportIn(draft: Draft, scope: Scope): Import | Alias | undefined {
  const source = draft.pathTo(scope, (_, path) => path.length > 1);
  if (!source) return undefined;
  const { path, res } = source;
  const name = draft.random.chance(0.6) ? (path.at(-1) ?? '') : draft.random.pick(NAMES[res.family]);
  return secondName(draft, scope, name, source);
}

/** An import or an alias that gives `name` to what `path` means. */
export function secondName(
  draft: Draft,
  scope: Scope,
  name: string,
  { path, res }: { path: Path; res: { family: Family } },
): Import | Alias {
  const isAlias = res.family === 'type' && isFree(scope, name, 'type') && draft.random.chance(0.3);
  return { kind: isAlias ? 'alias' : 'import', id: draft.id(), name, path, visibility: draft.visibility() };
}

/** A change of names can strand an import, and dropping that one can strand another. */
export function dropInvalidImports(draft: Draft): void {
  for (;;) {
    const { compiled, crate } = draft;
    const invalid = [...compiled.scopes.values()]
      .filter((scope) => scope.crate.id === crate.id)
      .flatMap((scope) => scope.members.filter((item) => 'path' in item && !compiled.isValid(item, scope)));
    if (invalid.length === 0) return;
    draft.crate = withoutItems(crate, new Set(invalid.map(({ id }) => id)));
  }
}
