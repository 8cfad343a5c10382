// Asks a question of each crate that another is built on, and narrows the answers to the builds that compile that crate.
import { Query } from '../../base/caches.js';
import { append, cached } from '../../base/collections.js';
import { withoutTests } from '../../cargo/builds/builds.js';
import { featuresListing } from '../../cargo/features/feature-table.js';
import type { Dependency, Package } from '../../cargo/model.js';
import { externsOf } from '../../cargo/workspace/externs.js';
import { ALWAYS, and, anyOf, NEVER, type Condition } from '../../cfg/condition.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { rootOfExtern } from '../../resolve/paths/externs.js';
import type { Unit } from '../trees/tree.js';

/** Which packages from outside the repository are asked. A steered one is optional, or has features forwarded to it. */
export type Externals = 'none' | 'steered' | 'all';

export interface Below {
  /** The answer as the crate below gave it. */
  readonly atoms: Condition;
  /** The builds of the crate above in which it holds. */
  readonly when: Condition;
}

interface Edge {
  readonly user: Crate;
  readonly used: Crate;
  readonly when: Condition;
}

/** By whether dev-dependencies count, which they do only for the crate on top, and by `Externals`. */
const EDGES = new Query<string, readonly Edge[]>();

function isAsked(owner: Package, dependency: Dependency, externals: Externals): boolean {
  if (externals === 'all' || dependency.inRepository()) return true;
  const { key, isOptional } = dependency;
  return (
    externals === 'steered' &&
    (isOptional || [key, `${key}?`].some((it) => featuresListing(owner, `${it}/`).length > 0))
  );
}

function edgesFrom(user: Crate, externals: Externals, isOnTop: boolean): readonly Edge[] {
  const { target } = user;
  if (!target || !user.isInRepository) return [];
  return user.caches.get(EDGES, `${String(isOnTop)} ${externals}`, () =>
    externsOf(target).flatMap((extern): Edge | [] => {
      const when = isOnTop ? extern.when : withoutTests(extern.when);
      const listed = target.package.dependencies.filter(({ packageName }) => packageName === extern.packageName);
      const isWanted = listed.length === 0 || listed.some((it) => isAsked(target.package, it, externals));
      const root = when !== NEVER && isWanted && extern.resolve().kind === 'read' && rootOfExtern(user, extern);
      return root && root.kind === 'scope' ? { user, used: root.crate, when } : [];
    }),
  );
}

/** Most features of the crates below are fixed in the unit's builds, so each part is translated before they are joined. */
export function belowCrate({ crate, builds }: Unit, externals: Externals, ask: (below: Crate) => Condition[]): Below[] {
  const incoming = new Map<Crate, Edge[]>([[crate, []]]);
  for (const user of incoming.keys()) {
    for (const edge of edgesFrom(user, externals, user === crate)) append(incoming, edge.used, edge);
  }
  incoming.delete(crate);

  const compiled = new Map([[crate, ALWAYS]]);
  const whereCompiled = (used: Crate): Condition =>
    cached(compiled, used, () => {
      // Cargo refuses a cycle, but it must not hang us.
      compiled.set(used, NEVER);
      return anyOf((incoming.get(used) ?? []).map(({ user, when }) => and(whereCompiled(user), builds.of(when))));
    });
  return [...incoming.keys()].flatMap((below) =>
    ask(below).flatMap((atoms) => {
      const holds = builds.of(atoms);
      return holds === NEVER ? [] : { atoms, when: and(holds, whereCompiled(below)) };
    }),
  );
}
