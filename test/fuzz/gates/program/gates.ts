// The feature sets of a generated crate, and the gates that choose among them. The generator knows in which builds each
// thing exists, so that it can write a right gate for nearly every use, and a wrong one for a few.
import type { Random } from '../../../../scripts/support/random.js';

/** A set of a crate's builds: one bit for each of its feature sets. */
export type Builds = number;

export interface Gate {
  /** Undefined for no gate at all. */
  readonly predicate: string | undefined;
  /** Where the gated code exists. */
  readonly when: Builds;
}

/** From each feature to the entries of its list in the manifest. */
export type Features = Readonly<Record<string, readonly string[]>>;

interface Formula {
  readonly text: string;
  readonly holds: Builds;
}

/** The sets that hold every feature which one of theirs implies. */
export function featureSets(features: Features): string[][] {
  return Object.keys(features)
    .reduce<string[][]>((sets, name) => [...sets, ...sets.map((set) => [...set, name])], [[]])
    .filter((set) => set.flatMap((name) => features[name] ?? []).every((it) => !(it in features) || set.includes(it)));
}

export function buildsWhere<T>(sets: readonly T[], test: (set: T) => boolean): Builds {
  return sets.reduce((builds, set, index) => (test(set) ? builds | (1 << index) : builds), 0);
}

function countOf(builds: Builds): number {
  return builds.toString(2).replaceAll('0', '').length;
}

export class Gates {
  readonly all: Builds;
  private readonly plain: readonly Formula[];
  private readonly formulas: readonly Formula[];

  /** `faultRate` is the share of the needed gates that are written without regard to the need. */
  constructor(
    features: Features,
    private readonly random: Random,
    private readonly faultRate: number,
  ) {
    const sets = featureSets(features);
    this.all = buildsWhere(sets, () => true);
    this.plain = Object.keys(features).map((name) => ({
      text: `feature = "${name}"`,
      holds: buildsWhere(sets, (set) => set.includes(name)),
    }));
    const literals = this.plain.map((it) => [it, { text: `not(${it.text})`, holds: this.all & ~it.holds }]);
    const pairs = literals.flatMap((lefts, at) =>
      lefts.flatMap((left) =>
        literals
          .slice(at + 1)
          .flat()
          .flatMap((right) => [
            { text: `all(${left.text}, ${right.text})`, holds: left.holds & right.holds },
            { text: `any(${left.text}, ${right.text})`, holds: left.holds | right.holds },
          ]),
      ),
    );
    const everything = {
      text: `all(${this.plain.map(({ text }) => text).join(', ')})`,
      holds: this.plain.reduce((builds, { holds }) => builds & holds, this.all),
    };
    this.formulas = [...literals.flat(), ...pairs, everything];
  }

  /** A gate that nothing calls for, or more often none. */
  free(around: Builds, chance = 0.4): Gate {
    const { random } = this;
    const { text, holds } = random.pick(random.chance(0.7) ? this.plain : this.formulas);
    const isGated = random.chance(chance) && (holds & around) !== 0;
    return isGated ? { predicate: text, when: holds & around } : { predicate: undefined, when: around };
  }

  /** The widest gate that keeps code inside `needed`. Undefined if there is none. */
  within(needed: Builds, around: Builds): Gate | undefined {
    if ((around & ~needed) === 0) return { predicate: undefined, when: around };
    if (this.slips()) return this.free(around, 0.5);
    const [widest] = this.formulas
      .map(({ text, holds }) => ({ predicate: text, when: holds & around }))
      .filter(({ when }) => when !== 0 && (when & ~needed) === 0)
      .sort((a, b) => countOf(b.when) - countOf(a.when));
    return widest;
  }

  /** For code that must exist in exactly the builds `wanted`, such as a field of a literal. */
  exactly(wanted: Builds, around: Builds): Gate {
    const when = wanted & around;
    if (when === around) return this.slips(0.3) ? this.free(around, 1) : { predicate: undefined, when };
    if (this.slips()) return this.free(around, 0.5);
    const same = this.formulas.find(({ holds }) => (holds & around) === when);
    return { predicate: same?.text ?? this.spelledOut(when), when };
  }

  slips(factor = 1): boolean {
    return this.random.chance(this.faultRate * factor);
  }

  private spelledOut(builds: Builds): string {
    const bits = Array.from({ length: countOf(this.all) }, (_, index) => 1 << index).filter((bit) => builds & bit);
    const oneBuild = (bit: Builds): string =>
      `all(${this.plain.map(({ text, holds }) => (holds & bit ? text : `not(${text})`)).join(', ')})`;
    return `any(${bits.map(oneBuild).join(', ')})`;
  }
}

/** The attribute, and a space after it. */
export function cfg({ predicate }: Gate): string {
  return predicate === undefined ? '' : `#[cfg(${predicate})] `;
}
