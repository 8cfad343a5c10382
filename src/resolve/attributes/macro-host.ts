// Answers a model's questions about the crate in which its macro is used.
import { featureAtom, unknownCfg } from '../../cargo/features/variables.js';
import { externsOf } from '../../cargo/workspace/externs.js';
import { ALWAYS, NEVER, type Condition } from '../../cfg/condition.js';
import type { FoundModel } from '../../expand/proc-macros/catalog.js';
import { crateNameOf } from '../../expand/proc-macros/model.js';
import type { ExpansionHost } from '../../expand/proc-macros/template/input.js';
import type { Crate } from '../def-map/crate.js';
import type { Home, UnknownPackage } from '../def-map/model.js';
import { rootOfExtern } from '../paths/externs.js';
import { STD_NAMES } from '../sysroot/std-data.js';
import { activate } from './active-attributes.js';

/** `model` is undefined for a macro that the settings describe. */
export function hostFor(crate: Crate, reached: UnknownPackage, model: FoundModel | undefined): ExpansionHost {
  return {
    grammar: crate.analysis.grammar,
    activate: (attributes, around) => activate(attributes, crate, around),
    cfg: (predicate) => crate.condition(predicate),
    crateNamed(name) {
      for (const route of [name, ...(model?.owner.crates[name] ?? [])]) {
        const [first = '', ...path] = route.split('::');
        const home = homeNamed(crate, first, !!model);
        if (home) return { home, path };
      }
      return undefined;
    },
    feature: (name) => (model ? featureOf(reached, model, name) : NEVER),
  };
}

/** A model's output names a crate by its package's own name, so a renamed dependency will not do for one. */
function homeNamed(crate: Crate, name: string, mustBePackage: boolean): Home | undefined {
  const std = STD_NAMES.find((candidate) => candidate === name);
  if (std) return crate.analysis.std(std);
  const named = (crate.target ? externsOf(crate.target) : []).filter((extern) => extern.name === name);
  const [extern] = named;
  if (!extern) return crate.name === name ? crate : undefined;
  const isIt = named.length === 1 && (!mustBePackage || crateNameOf(extern.packageName) === name);
  return isIt ? { edition: 2021, root: rootOfExtern(crate, extern) } : undefined;
}

/** Without the package's manifest, a feature that the dependent asks for is on, and any other may be. */
function featureOf({ source, release }: UnknownPackage, { owner, facades }: FoundModel, name: string): Condition {
  if (source) return source.features.has(name) ? featureAtom(source, name) : NEVER;
  if (release.features.includes(name) && facades.every(({ forwards }) => forwards.includes(name))) return ALWAYS;
  const subject = `the feature \`${name}\` of \`${owner.package}\`, whose source is not available`;
  return unknownCfg(`feature = "${owner.package}/${name}"`, subject);
}
