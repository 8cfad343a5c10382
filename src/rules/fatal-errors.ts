// rustc gives up on a crate when it meets an impl whose trait does not exist. By then it has resolved names and checked
// every header, so only the faults that it finds by checking the types in a body stay hidden.
import { Query } from '../base/caches.js';
import { withinLimits } from '../base/limits.js';
import { anyOf, NEVER, without, type Condition } from '../cfg/condition.js';
import { contentsOf } from '../resolve/crates/contents.js';
import type { Crate } from '../resolve/def-map/crate.js';
import type { Declared } from '../resolve/def-map/model.js';
import { presumably } from '../resolve/def-map/readings.js';
import { resolvePath } from '../resolve/paths/paths.js';

const UNCHECKED = new Query<Crate, Condition>();

export function whereBodiesAreNotChecked(crate: Crate): Condition {
  const find = (): Condition => anyOf(contentsOf(crate, 'own').writtenImpls.map(whereTraitIsMissing));
  return crate.caches.get(UNCHECKED, crate, () => withinLimits(find, () => NEVER));
}

function whereTraitIsMissing({ item: { trait }, scope, when }: Declared<'impl'>): Condition {
  const found = trait ? presumably(anyOf(resolvePath(scope, trait, 'type').map((it) => it.when))) : NEVER;
  return found === NEVER ? NEVER : without(presumably(when), found);
}
