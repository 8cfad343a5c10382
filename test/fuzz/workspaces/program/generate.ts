// Writes a crate in three steps: scopes and imports, then unseen code that changes their meaning, then impls that
// depend on that meaning.
import type { Random } from '../../../../scripts/support/random.js';
import { Draft } from './draft.js';
import { addItemProbe, LIBRARY_ITEMS } from './item-probes.js';
import type { Crate } from './model.js';
import { addPathProbes } from './path-probes.js';
import { addImports, addScopes } from './scopes.js';
import { addUnseenNames } from './unseen-names.js';

const IDS_PER_CRATE = 1000;
/** A dependency may be given any name, so a well-known one proves nothing. */
const MACRO_CRATES = ['pm', 'pm', 'serde', 'tracing'];
const SHARE_WITH_FAULT = 0.3;

function newDraft(random: Random, name: string, upstream: readonly Crate[]): Draft {
  return new Draft(random, upstream, {
    id: upstream.length * IDS_PER_CRATE,
    name,
    edition: random.pick(['2018', '2021', '2021', '2024']),
    macroCrate: random.pick(MACRO_CRATES),
    dependencies: upstream.map((crate) => crate.name),
    items: [],
  });
}

/** `dep` if there is no crate below it, and otherwise `base`. It has no probes, since many programs share it. */
export function generateLibrary(random: Random, upstream: readonly Crate[]): Crate {
  const draft = newDraft(random, upstream.length === 0 ? 'dep' : 'base', upstream);
  addScopes(draft, { modules: 3, definitions: 10 });
  addImports(draft, 5);
  if (upstream.length > 0) addUnseenNames(draft, random.between(0, 3));
  else draft.add(draft.crate.id, ...LIBRARY_ITEMS.map((text) => draft.text(text)));
  return draft.crate;
}

export function generateApplication(random: Random, upstream: readonly Crate[]): Crate {
  const draft = newDraft(random, 'app', upstream);
  addScopes(draft, { modules: random.between(2, 5), definitions: random.between(5, 10) });
  addImports(draft, random.between(3, 8));
  addUnseenNames(draft, random.pick([0, 1, 1, 2, 2, 3, 4]));
  addImports(draft, random.between(0, 3));
  const fault = random.chance(SHARE_WITH_FAULT) ? random.pick(['path', 'path', 'item']) : 'none';
  addPathProbes(draft, random.between(3, 6), fault === 'path');
  if (fault === 'item' || random.chance(0.5)) addItemProbe(draft, fault === 'item');
  return draft.crate;
}
