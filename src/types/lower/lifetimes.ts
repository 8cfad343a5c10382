// Binders and lifetime elision, after the Reference's "Lifetime elision". Only bound lifetimes can keep two impls
// apart, so those are tracked exactly, also where an unknown type may hide one.
import type { Analysis } from '../../resolve/analysis.js';
import { isHigherRanked, STATIC, type Ty } from '../ir/ty.js';

/** One `for<…>`, with the lifetimes that `fn(…)` or `Fn(…)` leaves out. */
export class Binder {
  readonly id: number;
  private elided = 0;

  constructor(
    analysis: Analysis,
    readonly names: readonly string[],
  ) {
    this.id = analysis.nextId();
  }

  lifetime(name = `'_${this.elided++}`): Ty {
    return { kind: 'lifetime', form: 'bound', id: this.id, name };
  }
}

/** What a lifetime that is left out means. */
interface Elision {
  /** For `&T`, `'_`, and a path that is known to have a lifetime parameter. */
  certain(): Ty;
  /** For an unknown path, which may have one. Undefined where it would be free, and so make no difference. */
  possible(): Ty | undefined;
  onUse?(lifetime: Ty): void;
}

const IN_HEADER: Elision = {
  certain: () => ({ kind: 'param', sort: 'lifetime', name: "'_" }),
  possible: () => undefined,
};

/** What written and elided lifetimes mean at a place inside a type. */
export class Lifetimes {
  constructor(
    private readonly binders: readonly Binder[] = [],
    private readonly elision = IN_HEADER,
  ) {}

  /** `param` finds a lifetime parameter of the item. */
  named(name: string | undefined, param: (name: string) => Ty | undefined): Ty {
    const lifetime =
      name === undefined || name === "'_"
        ? this.elision.certain()
        : (this.binders.findLast(({ names }) => names.includes(name))?.lifetime(name) ?? param(name) ?? STATIC);
    this.elision.onUse?.(lifetime);
    return lifetime;
  }

  /** The lifetime that an unknown path has if it hides one, as `Formatter` does. */
  hidden(): Ty[] {
    const lifetime = this.elision.possible();
    return lifetime ? [lifetime] : [];
  }

  /** Every lifetime that a `for<…>` around this place declares. */
  declared(): Ty[] {
    return this.binders.flatMap((binder) => binder.names.map((name) => binder.lifetime(name)));
  }

  under(binder: Binder): Lifetimes {
    return new Lifetimes([...this.binders, binder], this.elision);
  }

  /** For the inputs of a signature, and once they have been read, for its output. */
  signature(binder: Binder): { inputs: Lifetimes; output: Lifetimes } {
    let certain: Ty | undefined;
    let possible: Ty | undefined;
    const inputs: Elision = {
      certain: () => binder.lifetime(),
      possible() {
        const lifetime = binder.lifetime();
        possible ??= lifetime;
        return lifetime;
      },
      onUse: (lifetime) => void (certain ??= lifetime),
    };
    // The output may leave a lifetime out only if the inputs have exactly one.
    const output: Elision = { certain: () => certain ?? possible ?? STATIC, possible: () => certain ?? possible };
    return { inputs: new Lifetimes(this.binders, inputs), output: new Lifetimes(this.binders, output) };
  }
}

/** The lifetime of a `dyn` for which an unknown item chooses between `'static` and one of `candidates`. */
export function unknownDefault(candidates: readonly Ty[]): Ty {
  const bound = candidates.find(isHigherRanked);
  return bound?.kind === 'lifetime' ? { ...bound, name: `${bound.name} default`, isUnknownDefault: true } : STATIC;
}
