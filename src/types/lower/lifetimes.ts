import { STATIC, type Ty } from '../ir/ty.js';

let lastBinder = 0;

/** One `for<…>`, with the lifetimes that `fn(…)` or `Fn(…)` leaves out. */
export class Binder {
  readonly id = ++lastBinder;
  private elided = 0;

  constructor(readonly names: readonly string[]) {}

  lifetime(name = `'_${this.elided++}`): Ty {
    return { kind: 'lifetime', form: 'bound', id: this.id, name };
  }
}

/** What written and elided lifetimes mean at a place inside a type. */
export class Lifetimes {
  /** `used` gathers the lifetimes of a signature's inputs, one of which its output may leave out. */
  constructor(
    private readonly binders: readonly Binder[] = [],
    private readonly elide: () => Ty = (): Ty => ({ kind: 'param', sort: 'lifetime', name: "'_" }),
    private readonly used?: Ty[],
  ) {}

  /** `param` finds a lifetime parameter of the item. */
  named(name: string | undefined, param: (name: string) => Ty | undefined): Ty {
    const lifetime =
      name === undefined || name === "'_"
        ? this.elide()
        : (this.binders.findLast(({ names }) => names.includes(name))?.lifetime(name) ?? param(name) ?? STATIC);
    this.used?.push(lifetime);
    return lifetime;
  }

  under(binder: Binder): Lifetimes {
    return new Lifetimes([...this.binders, binder], this.elide, this.used);
  }

  /** For the inputs of a signature, and once they have been read, for its output. */
  signature(binder: Binder): { inputs: Lifetimes; output: Lifetimes } {
    const used: Ty[] = [];
    return {
      inputs: new Lifetimes(this.binders, () => binder.lifetime(), used),
      output: new Lifetimes(this.binders, () => used[0] ?? STATIC),
    };
  }
}
