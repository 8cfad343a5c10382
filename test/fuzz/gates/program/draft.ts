// A crate while it is being written: its text so far, and what later items can name, with the builds that have each.
import type { Random } from '../../../../scripts/support/random.js';
import { cfg, type Builds, type Gate, type Gates } from './gates.js';

export interface Named {
  /** A path that works anywhere in the crate, or a member's name. */
  readonly name: string;
  readonly when: Builds;
}

export interface Type extends Named {
  /** By the trait's path. */
  readonly traits: Map<string, Builds>;
}

export interface Adt extends Type {
  readonly form: 'struct' | 'enum';
  /** Its fields or variants. */
  readonly parts: readonly Named[];
  readonly methods: Named[];
}

export interface TraitItem extends Named {
  readonly kind: 'fn' | 'const' | 'type';
  readonly isRequired: boolean;
  /** Of an associated type. */
  readonly bound?: string;
}

export interface Trait extends Named {
  readonly supertraits: readonly string[];
  readonly whereUnsafe: Builds;
  readonly items: readonly TraitItem[];
}

export interface Definitions {
  readonly adts: Adt[];
  readonly traits: Trait[];
  readonly functions: Named[];
  readonly macros: Named[];
}

export class Draft {
  /** Each is one or more whole items, which shrinking may drop. */
  readonly chunks: string[] = [];
  private made = 0;

  /** `withStd` are the builds that are not `no_std`. */
  constructor(
    readonly random: Random,
    readonly gates: Gates,
    readonly known: Definitions,
    readonly withStd: Builds,
    private readonly prefix: string,
  ) {}

  fresh(stem: string): string {
    return `${stem}${this.prefix}${++this.made}`;
  }

  some<T>(values: readonly T[]): T | undefined {
    return values.length > 0 ? this.random.pick(values) : undefined;
  }

  /** Writes an item behind a gate, in one of the ways that real code does. Returns what goes before its name in a path. */
  add(gate: Gate, lines: readonly string[]): string {
    const { random } = this;
    const item = lines.join('\n');
    const emit = (text: string, path = 'crate::'): string => {
      this.chunks.push(text);
      return path;
    };
    const inModule = (): string => {
      const name = this.fresh('m');
      const opening = random.chance(0.2)
        ? `pub mod ${name} { ${cfg(gate).replace('#', '#!')}`
        : `${cfg(gate)}pub mod ${name} {`;
      const module = `${opening}\n${item}\n}`;
      if (random.chance(0.6)) return emit(module, `crate::${name}::`);
      return emit(`${module}\n${this.gates.slips() ? '' : cfg(gate)}pub use ${name}::*;`);
    };
    const byMacro = (): string => {
      const name = this.fresh('gate');
      return emit(`macro_rules! ${name} { ($($item:item)*) => { $(${cfg(gate)}$item)* } }\n${name}! {\n${item}\n}`);
    };
    return random.weighted([6, () => emit(cfg(gate) + item)], [2, inModule], [1, byMacro]);
  }
}
