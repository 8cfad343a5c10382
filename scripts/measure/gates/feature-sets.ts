// Chooses the builds in which cargo is asked about a mutant. The product takes no part.
import { ALWAYS, NEVER } from '../../../src/cfg/condition.js';
import { lowerPredicate, printOption, type CfgExpr } from '../../../src/cfg/predicate.js';
import type { CargoPackage } from '../../support/cargo-metadata.js';
import type { Random } from '../../support/random.js';
import type { Mutant } from './mutants.js';

function withImplied({ features }: CargoPackage, listed: readonly string[]): Set<string> {
  const enabled = new Set(listed);
  for (const feature of enabled) {
    for (const implied of features[feature] ?? []) {
      const [name = ''] = implied.split('/');
      if (name in features) enabled.add(name);
    }
  }
  return enabled;
}

/** No feature, each alone, the defaults and all of `usable`, and those two less each one. Smallest first. */
function poolOf(pkg: CargoPackage, usable: readonly string[]): Set<string>[] {
  const large = [withImplied(pkg, 'default' in pkg.features ? ['default'] : []), withImplied(pkg, usable)];
  const lessEach = (set: Set<string>): string[][] =>
    [...set].map((absent) => [...set].filter((name) => !withImplied(pkg, [name]).has(absent)));
  const sets = [[], ...usable.map((name) => [name]), ...large.flatMap((set) => [[...set], ...lessEach(set)])];
  const distinct = new Map(sets.map((set) => withImplied(pkg, set)).map((set) => [[...set].sort().join(), set]));
  return [...distinct.values()].sort((a, b) => a.size - b.size);
}

/**
 * The commands for the smallest, the largest and one other feature set in which the mutant's gate differs from the old
 * one. `host` holds the lines of `rustc --print cfg`.
 */
export function commandsFor(
  { gate, predicate }: Mutant,
  pkg: CargoPackage,
  usable: readonly string[],
  host: ReadonlySet<string>,
  random: Random,
): string[] {
  const holds = (tested: CfgExpr, features: ReadonlySet<string>): boolean =>
    lowerPredicate(tested, {
      option: (option) => {
        const isOn =
          option.name === 'feature'
            ? features.has(option.value ?? '')
            : host.has(printOption(option).replace(' = ', '='));
        return isOn ? ALWAYS : NEVER;
      },
      unknown: () => NEVER,
    }) === ALWAYS;
  const differing = poolOf(pkg, usable).filter((set) => holds(predicate, set) !== holds(gate.predicate, set));
  const chosen = [differing[0], differing.at(-1), random.shuffled(differing.slice(1, -1))[0]];
  return [...new Set(chosen)].flatMap((set) => {
    if (!set) return [];
    const features = set.size > 0 ? ` --features ${[...set].sort().join()}` : '';
    return `cargo check -p ${pkg.name}@${pkg.version} --no-default-features${features}`;
  });
}
