import type { Lines } from '../../../../scripts/support/diagnostics.js';
import type { Random } from '../../../../scripts/support/random.js';
import { makeAlias, makeDataType, makeTrait, type Workshop } from './definitions.js';
import { makeImplGroup } from './impls.js';
import {
  BLOCKS,
  MACRO_STYLES,
  MODULE_STYLES,
  type Crate,
  type Gate,
  type Impl,
  type Item,
  type Module,
} from './model.js';
import { printCrate } from './print.js';
import { term } from './term.js';
import { TypeMaker } from './types.js';
import { vocabularyOf } from './vocabulary.js';

interface Plan {
  readonly name: Crate['name'];
  readonly features: Crate['features'];
  readonly macros: boolean;
  readonly types: number;
  readonly traits: number;
  readonly aliases: number;
  readonly implGroups: number;
}

/**
 * A crate for others to depend on. Its random impls conflict too, so those that `faultsOf` points at are dropped until
 * none is left. With `builds` it has a feature.
 */
export async function generateUpstream(
  random: Random,
  builds: boolean,
  faultsOf: (crate: Crate) => Promise<readonly Lines[]>,
): Promise<Crate> {
  const features: Crate['features'] = builds ? { extra: [] } : {};
  const fresh = (): Crate =>
    generateCrate(random, { name: 'up', features, macros: false, types: 5, traits: 5, aliases: 2, implGroups: 7 }, []);
  let crate = fresh();
  for (let round = 0; round < 100; round++) {
    const faults = await faultsOf(crate);
    if (faults.length === 0) return crate;
    const { owners } = printCrate(crate, crate);
    const faulty = new Set(faults.map(({ file, line }) => owners[file]?.[line - 1]));
    const items = crate.items.filter((item) => item.kind !== 'impl' || !faulty.has(item.id));
    crate = items.length < crate.items.length ? { ...crate, items } : fresh();
  }
  throw new Error('no upstream crate compiled in 100 rounds');
}

/** With `builds` it has features, `cfg`s and macros. */
export function generateLocal(random: Random, upstream: Crate, builds: boolean): Crate {
  const plan: Plan = {
    name: 'local',
    features: builds ? randomFeatures(random) : {},
    macros: builds,
    types: random.between(2, 3),
    traits: random.between(2, 3),
    aliases: random.pick(builds ? [0, 1, 1] : [0, 0, 1, 2]),
    implGroups: random.pick(builds ? [1, 2, 2] : [1, 1, 1, 2]),
  };
  return generateCrate(random, plan, upstream.items);
}

function randomFeatures(random: Random): Crate['features'] {
  const names = ['a', 'b', 'c'].slice(0, random.pick([1, 2, 2, 2, 3]));
  const implied = (index: number): string[] => [...names.slice(0, index), 'up/extra'].filter(() => random.chance(0.25));
  return {
    ...Object.fromEntries(names.map((name, index) => [name, implied(index)])),
    ...(random.chance(0.3) ? { default: [random.pick(names)] } : {}),
  };
}

function randomPredicate(random: Random, features: readonly string[], depth: number): string {
  const inner = (): string => randomPredicate(random, features, depth - 1);
  return random.weighted<string>(
    [5, () => `feature = "${random.pick(features)}"`],
    [depth * 1.5, () => `not(${inner()})`],
    [depth, () => `${random.pick(['all', 'any'])}(${inner()}, ${inner()})`],
  );
}

function generateCrate(random: Random, plan: Plan, upstreamItems: readonly Item[]): Crate {
  const features = Object.keys(plan.features).filter((name) => name !== 'default');
  const gate = (probability: number): Gate =>
    features.length > 0 && random.chance(probability) ? randomPredicate(random, features, 2) : null;
  const modules = ['', 'first', 'second'].slice(0, random.between(1, 3)).map((name): Module => ({
    name,
    style: random.pick(MODULE_STYLES),
    inline: random.chance(0.5),
    gate: name === 'second' && plan.macros ? gate(0.5) : null,
  }));
  const items: Item[] = [];
  const upstream = vocabularyOf(upstreamItems);
  let lastId = Math.max(0, ...upstreamItems.map(({ id }) => id));
  const shop: Workshop = {
    random,
    items,
    upstreamItems,
    gate,
    types: () => new TypeMaker(random, vocabularyOf(items), upstream),
    place: (kind) => ({
      id: ++lastId,
      module: random.pick([...modules.keys()].filter((index) => kind === 'impl' || modules[index]?.gate === null)),
    }),
  };
  for (let made = 0; made < plan.types; made++) items.push(makeDataType(shop));
  for (let made = 0; made < plan.traits; made++) items.push(makeTrait(shop));
  for (let made = 0; made < plan.aliases; made++) items.push(makeAlias(shop));
  for (let made = 0; made < plan.implGroups; made++) {
    items.push(...makeImplGroup(shop).map((impl) => disguised(random, impl, plan.macros)));
  }
  return { name: plan.name, features: plan.features, modules, items: random.shuffled(items) };
}

function disguised(random: Random, impl: Impl, macros: boolean): Impl {
  const { header } = impl;
  return random.weighted<Impl>(
    [12, () => impl],
    [1, () => ({ ...impl, wrapper: random.pick(BLOCKS) })],
    [macros ? 9 : 0, () => ({ ...impl, wrapper: random.pick(MACRO_STYLES) })],
    [
      macros ? 1 : 0,
      () => ({
        ...impl,
        header: { ...header, parts: header.parts.with(-1, term('up::same!({U})', ...header.parts.slice(-1))) },
      }),
    ],
  );
}
