// Prints the IR for messages.
import { unreachable } from '../../base/errors.js';
import { withinLimits } from '../../base/limits.js';
import { nameOf } from '../../resolve/def-map/bindings.js';
import { areSame, fold, substitution } from '../ir/fold.js';
import { paramsOf, type GenericItem } from '../ir/generics.js';
import { stdPathOf } from '../ir/lang-items.js';
import { isLifetime, selfOf, shallow, type DynConstructor, type RigidType, type TraitRef, type Ty } from '../ir/ty.js';
import { defaultOf } from '../lower/types.js';

/** Variables can make a type far larger than anything that was written. */
const MOST_PARTS = 200;

export type Namer = (item: Parameters<typeof nameOf>[0]) => string;

/** Writes types as a person would: by their own names, without lifetimes or default arguments. */
export class Printer {
  private partsLeft = MOST_PARTS;

  constructor(private readonly name: Namer = nameOf) {}

  type(written: Ty): string {
    const type = shallow(written);
    if (--this.partsLeft < 0) return '…';
    switch (type.kind) {
      case 'rigid':
        return this.rigid(type);
      case 'projection':
        return `<${this.type(selfOf(type))} as ${this.trait(type)}>::${type.name}${angled(this.list(type.ownArgs))}`;
      case 'param':
      case 'variable':
      case 'lifetime':
        return type.name;
      default:
        return unreachable(type);
    }
  }

  /** Without `Self`. */
  trait({ trait, args }: TraitRef, bindings: ReadonlyMap<string, Ty> = new Map()): string {
    const inputs = args[1] && shallow(args[1]);
    if (/::(?:Async)?Fn(?:Mut|Once)?$/.test(stdPathOf(trait) ?? '') && inputs?.kind === 'rigid') {
      return this.name(trait) + this.signature(this.list(inputs.args), bindings.get('Output'));
    }
    const shown = this.list((trait.kind === 'trait' ? withoutDefaults(trait, args) : args).slice(1));
    return (
      this.name(trait) + angled([...shown, ...[...bindings].map(([name, type]) => `${name} = ${this.type(type)}`)])
    );
  }

  private list(types: readonly Ty[]): string[] {
    return types.filter((type) => !isLifetime(type)).map((type) => this.type(type));
  }

  private signature(inputs: readonly string[], output: Ty | undefined): string {
    const result = output ? this.type(output) : '()';
    return `(${inputs.join(', ')})${result === '()' ? '' : ` -> ${result}`}`;
  }

  private rigid(type: RigidType): string {
    const { ctor, args } = type;
    switch (ctor.kind) {
      case 'adt':
        return this.name(ctor.adt) + angled(this.list(withoutDefaults(ctor.adt, args)));
      case 'unknown':
        return this.name(ctor.source) + (ctor.isOpaque ? '' : angled(this.list(args)));
      case 'primitive':
      case 'value':
        return ctor.key;
      case 'placeholder':
        return ctor.name;
      case 'reference':
      case 'pointer': {
        const target = this.list(args).join();
        return `${ctor.key}${ctor.key === '&' ? '' : ' '}${/^dyn .* \+ /.test(target) ? `(${target})` : target}`;
      }
      case 'tuple':
        return `(${this.list(args).join(', ')}${args.length === 1 ? ',' : ''})`;
      case 'slice':
      case 'array':
        return `[${this.list(args).join('; ')}]`;
      case 'function': {
        const inputs = [...this.list(args.slice(0, -1)), ...(ctor.isVariadic ? ['...'] : [])];
        const abi = ctor.abi === 'Rust' ? '' : `extern "${ctor.abi}" `;
        return `${ctor.isUnsafe ? 'unsafe ' : ''}${abi}fn${this.signature(inputs, args.at(-1))}`;
      }
      case 'dyn':
        return this.dyn(type, ctor);
      default:
        return unreachable(ctor);
    }
  }

  private dyn(type: RigidType, { main, autoTraits, bindings }: DynConstructor): string {
    const firstBinding = type.args.length - bindings.length;
    const values = new Map(bindings.map((name, at) => [name, type.args[firstBinding + at] as Ty]));
    const first = main ? [this.trait({ trait: main, args: [type, ...type.args.slice(1, firstBinding)] }, values)] : [];
    return `dyn ${[...first, ...autoTraits.map((trait) => this.name(trait)).sort()].join(' + ')}`;
  }
}

function angled(args: readonly string[]): string {
  return args.length > 0 ? `<${args.join(', ')}>` : '';
}

function withoutDefaults(item: GenericItem, args: readonly Ty[]): readonly Ty[] {
  const { params } = item.item.generics;
  const offset = args.length - params.length;
  const isDefault = (at: number): boolean => {
    const param = params[at - offset];
    const fill = substitution(paramsOf(item), args);
    const matches = (): boolean =>
      !!param && defaultOf(item, param).some(({ value }) => areSame([fold(value, fill)], [args[at] as Ty]));
    return withinLimits(matches, () => false);
  };
  let end = args.length;
  while (end > 0 && isDefault(end - 1)) end--;
  return args.slice(0, end);
}

export function showType(type: Ty): string {
  return new Printer().type(type);
}
