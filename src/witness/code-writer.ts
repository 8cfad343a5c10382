// Prints types and traits as source code that compiles in a downstream crate.
import type { Build } from '../cfg/explore.js';
import { nameOf } from '../resolve/def-map/bindings.js';
import type { Crate } from '../resolve/def-map/crate.js';
import type { Res } from '../resolve/def-map/model.js';
import { Printer } from '../types/display/types.js';
import { rigidType, isLifetime, shallow, type RigidType, type TraitRef, type Ty } from '../types/ir/ty.js';
import { publicPathsOf, type PublicPath } from './public-paths.js';

/** The lifetime parameter of an impl that meets a `for<…>` bound. */
export const ANY_LIFETIME = "'any";

/** Another crate cannot write the code that was asked for. */
export class Unwritable extends Error {}

export function ifWritable<T>(write: () => T): T | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof Unwritable) return undefined;
    throw error;
  }
}

/** A type that is known only by how it is written. */
export function verbatimType(name: string): RigidType {
  return rigidType({ kind: 'placeholder', key: `verbatim ${name}`, name });
}

/** Writes types as a crate that depends on `library` must: by public paths, and with their lifetimes. */
export class CodeWriter {
  constructor(
    private readonly library: Crate,
    private readonly build: Build,
    /** The crate being written. */
    private readonly own?: Crate,
    private readonly accepts: (path: PublicPath, item: Res) => boolean = () => true,
  ) {}

  /** @throws Unwritable, as every method does. */
  path(item: Res): string {
    if ('scope' in item && item.scope.crate === this.own) return nameOf(item);
    const path = publicPathsOf(this.library, item).find((it) => this.accepts(it, item) && this.build.holds(it.when));
    if (!path) throw new Unwritable();
    return path.text;
  }

  type(type: Ty): string {
    return this.printer().type(this.withLifetimes(type, false));
  }

  /** With `bindings`, as a bound. */
  trait({ trait, args }: TraitRef, bindings?: ReadonlyMap<string, Ty>): string {
    const spell = (type: Ty): Ty => this.withLifetimes(type, !!bindings);
    const values = new Map([...(bindings ?? [])].map(([name, type]) => [name, spell(type)]));
    return this.printer().trait({ trait, args: args.map(spell) }, values);
  }

  private printer(): Printer {
    return new Printer((item) => this.path(item));
  }

  /** The printer leaves lifetimes out, which is right only for those that a signature binds. */
  private withLifetimes(written: Ty, isInSignature: boolean): Ty {
    const type = shallow(written);
    if (isLifetime(type)) {
      if (type.kind !== 'lifetime' || type.form !== 'bound') return verbatimType("'static");
      return isInSignature ? type : verbatimType(ANY_LIFETIME);
    }
    if (type.kind !== 'rigid') throw new Unwritable();
    const { ctor } = type;
    const args = type.args.map((arg) =>
      this.withLifetimes(arg, isInSignature || ctor.kind === 'function' || ctor.kind === 'dyn'),
    );
    const [lifetime] = args;
    if (ctor.kind !== 'reference' || !lifetime || isLifetime(lifetime)) return rigidType(ctor, args, type.binder);
    const elided = this.printer().type(rigidType(ctor, args.slice(1)));
    return verbatimType(`&${this.printer().type(lifetime)} ${elided.slice(1)}`);
  }
}
