// The modules and enums whose names a scope has: itself, and whatever its globs lead to.
import { Query } from '../../../base/caches.js';
import { limitReason } from '../../../base/limits.js';
import { ALWAYS, and, NEVER, or, without, type Condition } from '../../../cfg/condition.js';
import type { View } from '../../../resolve/crates/contents.js';
import { isVisible, localUnknown, privacyOf } from '../../../resolve/def-map/bindings.js';
import type { ItemScope } from '../../../resolve/def-map/item-scope.js';
import type { Declared, Res } from '../../../resolve/def-map/model.js';
import { presumably } from '../../../resolve/def-map/readings.js';
import { resolveImport } from '../../../resolve/paths/imports.js';
import { hasTooManyGlobs } from '../../../resolve/paths/lookup.js';

/** One chain of globs. It ends at the first module of another crate, which has routes of its own. */
export interface Route {
  readonly source: Res;
  readonly when: Condition;
  /** The innermost module that holds all the importers: what it cannot see does not get through. */
  readonly viewer: ItemScope | undefined;
  readonly globs: readonly Declared<'use'>[];
}

export interface Reach {
  readonly routes: readonly Route[];
  /** The builds in which one of the globs names nothing. That is a fault of its own, and excuses every name. */
  readonly broken: Condition;
}

const REACH: Record<View, Query<ItemScope, Reach>> = { own: new Query(), dependent: new Query() };

/** A block can still gain names from its macros, so its answer is not kept. */
export function reachOf(scope: ItemScope, view: View): Reach {
  return scope.isBlock
    ? followGlobs(scope, view)
    : scope.crate.caches.get(REACH[view], scope, () => followGlobs(scope, view));
}

function followGlobs(origin: ItemScope, view: View): Reach {
  const routes: Route[] = [{ source: origin, when: ALWAYS, viewer: view === 'own' ? origin : undefined, globs: [] }];
  const visited = new Map<string, Condition>();
  let broken = NEVER;
  for (const { source: scope, when, viewer, globs } of routes) {
    if (scope.kind !== 'scope' || scope.crate !== origin.crate) continue;
    scope.expand();
    let shared = viewer;
    while (shared && !shared.contains(scope)) shared = shared.parent;
    if (hasTooManyGlobs(scope)) {
      routes.push({ source: localUnknown(scope, '*', limitReason('dependency globs')), when, viewer: shared, globs });
      continue;
    }
    for (const entry of scope.imports.get('*') ?? []) {
      const { declared } = entry;
      let open = and(when, declared.when);
      if (open === NEVER || !isVisible(privacyOf(declared.item.visibility, scope), viewer)) continue;
      for (const binding of resolveImport(entry, 'type')) {
        const { target: source } = binding;
        const next = and(when, source.kind === 'unknown' ? binding.when : presumably(binding.when));
        open = without(open, presumably(binding.when));
        if (source.kind === 'scope') {
          const key = `${source.id} ${shared?.id ?? ''}`;
          const seen = source === origin ? ALWAYS : (visited.get(key) ?? NEVER);
          if (without(next, seen) === NEVER) continue;
          visited.set(key, or(seen, next));
        }
        routes.push({ source, when: next, viewer: shared, globs: [...globs, declared] });
      }
      broken = or(broken, open);
    }
  }
  return { routes, broken };
}
