import type { Library } from './library.js';
import type * as Doc from './rustdoc-json.js';

/** Stands for whatever the data cannot express. */
export const UNKNOWN = '_';

const UNSIZED_MARKERS = new Set(['core::marker::PointeeSized', 'core::marker::MetaSized']);
const MAYBE_SIZED = '?Sized';

export function hasUnknown(text: string): boolean {
  return /(?<![\w'])_(?!\w)/.test(text);
}

export function identifier(name: string): string {
  return /^(try|gen|async|await|dyn)$/.test(name) ? `r#${name}` : name;
}

export function prefixed(prefix: string, text: string | null): string {
  return text ? prefix + text : '';
}

/** Writes rustdoc's types and generics as stable Rust with absolute paths. */
export class Printer {
  constructor(private readonly library: Library) {}

  type(type: Doc.Type): string {
    if (type === 'infer' || 'pat' in type) return UNKNOWN;
    if ('resolved_path' in type) return this.path(type.resolved_path);
    if ('generic' in type) return type.generic;
    if ('primitive' in type) return type.primitive === 'never' ? '!' : type.primitive;
    if ('tuple' in type) return `(${this.types(type.tuple)}${type.tuple.length === 1 ? ',' : ''})`;
    if ('slice' in type) return `[${this.type(type.slice)}]`;
    if ('array' in type) return `[${this.type(type.array.type)}; ${constant(type.array.len)}]`;
    if ('impl_trait' in type) return `impl ${this.bounds(type.impl_trait) || '::core::marker::Sized'}`;
    if ('qualified_path' in type) return this.projection(type.qualified_path);
    if ('raw_pointer' in type) {
      return `*${type.raw_pointer.is_mutable ? 'mut' : 'const'} ${this.operand(type.raw_pointer.type)}`;
    }
    if ('borrowed_ref' in type) {
      const { lifetime, is_mutable, type: referent } = type.borrowed_ref;
      return `&${lifetime ? `${lifetime} ` : ''}${is_mutable ? 'mut ' : ''}${this.operand(referent)}`;
    }
    if ('dyn_trait' in type) {
      const traits = type.dyn_trait.traits.map((trait) => this.polyTrait(trait));
      return traits.includes(UNKNOWN)
        ? UNKNOWN
        : `dyn ${traits.join(' + ')}${prefixed(' + ', type.dyn_trait.lifetime)}`;
    }
    const { sig, generic_params, header } = type.function_pointer;
    const inputs = this.types(sig.inputs.map(([, input]) => input)) + (sig.is_c_variadic ? ', ...' : '');
    return `${this.binder(generic_params)}${qualifiers(header)}fn(${inputs})${this.output(sig.output)}`;
  }

  path(path: Doc.Path): string {
    return path.definition === undefined ? UNKNOWN : `::${path.definition}${this.args(path.args)}`;
  }

  /** An impl's header may not use the `Fn(A) -> R` sugar that rustdoc writes everywhere. */
  implementedTrait(path: Doc.Path): string {
    const { args } = path;
    if (args === null || args === 'return_type_notation' || !('parenthesized' in args)) return this.path(path);
    const inputs = { type: { tuple: args.parenthesized.inputs } };
    return this.path({ ...path, args: { angle_bracketed: { args: [inputs], constraints: [] } } });
  }

  output(type: Doc.Type | null): string {
    return type === null ? '' : ` -> ${this.operand(type)}`;
  }

  /** For a type parameter or an associated type, the only places that can opt out of `Sized`. */
  relaxableBounds(bounds: readonly Doc.Bound[]): string {
    return [...new Set(bounds.flatMap((bound) => this.bound(bound)))].join(' + ');
  }

  bounds(bounds: readonly Doc.Bound[]): string {
    return bounds.flatMap((bound) => this.bound(bound).filter((text) => text !== MAYBE_SIZED)).join(' + ');
  }

  mayBeUnsized(bounds: readonly Doc.Bound[]): boolean {
    return bounds.some((bound) => this.bound(bound).includes(MAYBE_SIZED));
  }

  params(params: readonly Doc.Param[]): string {
    const written = params.filter(({ kind }) => !('type' in kind && kind.type.is_synthetic));
    return angled(written.map((param) => this.param(param)));
  }

  where({ params, where_predicates }: Doc.Generics): string {
    const predicates = where_predicates.flatMap((predicate) => {
      if ('lifetime_predicate' in predicate) {
        return `${predicate.lifetime_predicate.lifetime}: ${predicate.lifetime_predicate.outlives.join(' + ')}`;
      }
      const { type, bounds, generic_params } = predicate.bound_predicate;
      const subject = this.type(type);
      const text = params.some(({ name }) => name === subject) ? this.relaxableBounds(bounds) : this.bounds(bounds);
      return text ? `${this.binder(generic_params)}${subject}: ${text}` : [];
    });
    return prefixed(' where ', predicates.join(', '));
  }

  private types(types: readonly Doc.Type[]): string {
    return types.map((type) => this.type(type)).join(', ');
  }

  /** After `&`, `*` or `->`, a `+` needs parentheses. */
  private operand(type: Doc.Type): string {
    const text = this.type(type);
    return /^(dyn|impl) .* \+ /.test(text) ? `(${text})` : text;
  }

  private projection({ name, args, self_type, trait }: Doc.Projection): string {
    const self = this.type(self_type);
    const member = `::${name}${this.args(args)}`;
    const declaration = trait && this.library.target(trait)?.item.inner.trait;
    // rustdoc names the trait behind `T::Name`, but not that trait's arguments.
    const lacksArguments = !trait || (trait.path === '' && declaration?.generics.params.length !== 0);
    if (lacksArguments) return /^[A-Z]\w*$/.test(self) ? self + member : UNKNOWN;
    return declaration ? `<${self} as ${this.path(trait)}>${member}` : UNKNOWN;
  }

  private args(args: Doc.Args | null): string {
    if (args === null || args === 'return_type_notation') return '';
    if ('parenthesized' in args)
      return `(${this.types(args.parenthesized.inputs)})${this.output(args.parenthesized.output)}`;
    const { args: positional, constraints } = args.angle_bracketed;
    return angled([...positional.map((arg) => this.arg(arg)), ...constraints.flatMap((each) => this.constraint(each))]);
  }

  private arg(arg: Doc.Arg | Doc.Term): string {
    if (arg === 'infer') return UNKNOWN;
    if ('lifetime' in arg) return arg.lifetime;
    if ('type' in arg) return this.type(arg.type);
    return constant('const' in arg ? arg.const.expr : arg.constant.expr);
  }

  private constraint({ name, args, binding }: Doc.Constraint): string[] {
    const text =
      'equality' in binding ? ` = ${this.arg(binding.equality)}` : prefixed(': ', this.bounds(binding.constraint));
    return text ? [name + this.args(args) + text] : [];
  }

  private bound(bound: Doc.Bound): string[] {
    if ('outlives' in bound) return [bound.outlives];
    if ('use' in bound) return [];
    const { trait, modifier } = bound.trait_bound;
    if (modifier === 'maybe' || UNSIZED_MARKERS.has(trait.definition ?? '')) return [MAYBE_SIZED];
    if (trait.definition === 'core::marker::Destruct') return [];
    const alias = this.library.target(trait)?.item.inner.trait_alias;
    return alias ? alias.params.flatMap((part) => this.bound(part)) : [this.polyTrait(bound.trait_bound)];
  }

  private polyTrait({ trait, generic_params }: Doc.PolyTrait): string {
    return trait.definition === undefined ? UNKNOWN : this.binder(generic_params) + this.path(trait);
  }

  private binder(params: readonly Doc.Param[]): string {
    return params.length > 0 ? `for${this.params(params)} ` : '';
  }

  private param({ name, kind }: Doc.Param): string {
    if ('lifetime' in kind) return name + prefixed(': ', kind.lifetime.outlives.join(' + '));
    if ('const' in kind) {
      return `const ${name}: ${this.type(kind.const.type)}${prefixed(' = ', kind.const.default && constant(kind.const.default))}`;
    }
    const { bounds, default: fallback } = kind.type;
    return name + prefixed(': ', this.relaxableBounds(bounds)) + prefixed(' = ', fallback && this.type(fallback));
  }
}

export function qualifiers({ is_async, is_unsafe, abi }: Doc.Header): string {
  const [name = '', options] = typeof abi === 'string' ? [abi] : (Object.entries(abi)[0] ?? []);
  const abiName = typeof options === 'string' ? options.replaceAll('"', '') : name === 'C' ? name : name.toLowerCase();
  const unwind = (options as { unwind?: boolean } | undefined)?.unwind ? '-unwind' : '';
  return `${is_async ? 'async ' : ''}${is_unsafe ? 'unsafe ' : ''}${name === 'Rust' ? '' : `extern "${abiName}${unwind}" `}`;
}

function angled(parts: readonly string[]): string {
  return parts.length > 0 ? `<${parts.join(', ')}>` : '';
}

/** A literal or a parameter. */
function constant(expression: string): string {
  return /^\w+$/.test(expression) ? expression : UNKNOWN;
}
