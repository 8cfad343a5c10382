// Reads types, paths, generics and bounds.
import { macroPath, NONE, plainSegment } from '../item-tree/attributes.js';
import type {
  AssociatedBinding,
  Bound,
  GenericParam,
  Generics,
  Path,
  Segment,
  TypeExpr,
  WherePredicate,
} from '../item-tree/item-tree.js';
import { contents } from '../lexer/lexer.js';
import { is, stringValue, type Token } from '../lexer/tokens.js';
import type { SyntaxNode } from './grammar.js';
import { child, childOfType, required, Unreadable, type Skeleton } from './skeleton.js';

const UNIT: TypeExpr = { kind: 'tuple', elements: NONE };

type PathLike = Extract<TypeExpr, { kind: 'path' | 'qualified' }>;

export function pathType(token: Token): TypeExpr {
  return { kind: 'path', path: { isGlobal: false, segments: [plainSegment(token)] } };
}

/** Turns tree-sitter's nodes for types, paths and bounds into item tree data. */
export class TypeReader {
  constructor(private readonly skeleton: Skeleton) {}

  type(shape: SyntaxNode): TypeExpr {
    const { skeleton } = this;
    switch (shape.type) {
      case 'reference_type':
      case 'pointer_type': {
        const isMutable = !!childOfType(shape, 'mutable_specifier');
        const target = this.type(required(child(shape, 'type')));
        if (shape.type === 'pointer_type') return { kind: 'pointer', isMutable, target };
        const lifetime = childOfType(shape, 'lifetime');
        return { kind: 'reference', isMutable, target, lifetime: lifetime && skeleton.tokenAt(lifetime).text };
      }
      case 'unit_type':
        return UNIT;
      case 'tuple_type': {
        const elements = shape.children.map((element) => this.type(element));
        const isParenthesised = elements.length === 1 && !is(contents(skeleton.tokenAt(shape)).at(-1), ',');
        return isParenthesised ? required(elements[0]) : { kind: 'tuple', elements };
      }
      case 'array_type': {
        const element = this.type(required(child(shape, 'element')));
        const length = child(shape, 'length');
        return length ? { kind: 'array', element, length: skeleton.tokenAt(length) } : { kind: 'slice', element };
      }
      case 'function_type':
        return child(shape, 'trait') ? { kind: 'dyn', bounds: this.bounds(shape) } : this.functionPointer(shape);
      case 'dynamic_type':
      case 'abstract_type':
      case 'bounded_type':
      case 'higher_ranked_trait_bound':
        return is(skeleton.tokenAt(shape), 'impl')
          ? { kind: 'impl', bounds: this.bounds(shape) }
          : this.traitObject(shape);
      case 'never_type':
        return { kind: 'never' };
      case 'macro_invocation': {
        const input = skeleton.tokenAt(required(childOfType(shape, 'token_tree')));
        return { kind: 'macro', call: { path: macroPath(this.path(required(child(shape, 'macro')))), input } };
      }
      case 'block':
        return { kind: 'const', value: skeleton.tokenAt(shape) };
      case 'lifetime':
        return { kind: 'lifetime', name: skeleton.tokenAt(shape).text };
      default:
        return is(skeleton.tokenAt(shape), '_') ? { kind: 'inferred' } : this.pathLike(shape);
    }
  }

  path(shape: SyntaxNode): Path {
    const read = this.pathLike(shape);
    if (read.kind !== 'path') throw new Unreadable();
    return read.path;
  }

  bounds(shape: SyntaxNode | undefined): Bound[] {
    if (!shape) return [];
    switch (shape.type) {
      case 'trait_bounds':
      case 'bounded_type':
      case 'tuple_type':
      case 'dynamic_type':
      case 'abstract_type':
        return shape.children.flatMap((part) => (part.type === 'type_parameters' ? [] : this.bounds(part)));
      case 'use_bounds':
        return [];
      case 'lifetime':
        return [{ kind: 'lifetime', name: this.skeleton.tokenAt(shape).text }];
      case 'removed_trait_bound':
        return this.bounds(shape.children[0]).map((bound) => ({ ...bound, isRelaxed: true }));
      case 'higher_ranked_trait_bound': {
        const binder = this.lifetimes(child(shape, 'type_parameters'));
        return this.bounds(child(shape, 'type')).map((bound) => ({ ...bound, binder }));
      }
      default: {
        const first = shape.type === 'type_identifier' ? this.skeleton.tokenAt(shape) : undefined;
        if (first?.kind === 'lifetime') return [{ kind: 'lifetime', name: first.text }];
        const binder = this.lifetimes(childOfType(shape, 'for_lifetimes'));
        return [{ kind: 'trait', path: this.path(shape), binder, isRelaxed: false }];
      }
    }
  }

  generics(shape: SyntaxNode | undefined, whereClause: readonly WherePredicate[]): Generics {
    const params: GenericParam[] = [];
    const predicates: WherePredicate[] = [];
    let hasOutlives = whereClause.some(({ subject }) => subject.kind === 'lifetime');
    for (const param of shape?.children ?? NONE) {
      const token = this.skeleton.tokenAt(required(child(param, 'name')));
      const written = child(param, 'default_type') ?? child(param, 'value');
      const base = { name: token.text, token, default: written && this.type(written) };
      if (param.type === 'lifetime_parameter') {
        params.push({ kind: 'lifetime', ...base });
        hasOutlives ||= !!child(param, 'bounds');
      } else if (param.type === 'const_parameter') {
        params.push({ kind: 'const', ...base, type: this.type(required(child(param, 'type'))) });
      } else {
        params.push({ kind: 'type', ...base });
        const bounds = this.bounds(child(param, 'bounds'));
        if (bounds.length > 0) predicates.push({ binder: NONE, subject: pathType(token), bounds });
      }
    }
    predicates.push(...whereClause.filter(({ subject }) => subject.kind !== 'lifetime'));
    return hasOutlives ? { params, predicates, hasOutlives } : { params, predicates };
  }

  lifetimes(list: SyntaxNode | undefined): readonly string[] {
    return list?.children.map((lifetime) => this.skeleton.tokenAt(lifetime).text) ?? NONE;
  }

  private traitObject(shape: SyntaxNode): TypeExpr {
    const bounds = this.bounds(shape);
    const [token, next] = this.skeleton.tokensOf(shape);
    const [first, ...others] = bounds;
    if (!token || !is(token, 'dyn') || !is(next, '::') || first?.kind !== 'trait') return { kind: 'dyn', bounds };
    const path = { isGlobal: false, segments: [plainSegment(token), ...first.path.segments] };
    const type: TypeExpr =
      others.length === 0 ? { kind: 'path', path } : { kind: 'dyn', bounds: [{ ...first, path }, ...others] };
    return { kind: 'dyn', bounds, in2015: { token, type } };
  }

  private pathLike(shape: SyntaxNode): PathLike {
    switch (shape.type) {
      case 'type_identifier':
      case 'identifier':
      case 'crate':
      case 'self':
      case 'super':
        return { kind: 'path', path: { isGlobal: false, segments: [plainSegment(this.skeleton.tokenAt(shape))] } };
      case 'scoped_type_identifier':
      case 'scoped_identifier': {
        const prefix = child(shape, 'path');
        const segment = plainSegment(this.skeleton.tokenAt(required(child(shape, 'name'))));
        if (!prefix) return { kind: 'path', path: { isGlobal: true, segments: [segment] } };
        return withSegments(this.pathLike(prefix), (segments) => [...segments, segment]);
      }
      case 'bracketed_type': {
        const inside = required(shape.children[0]);
        if (inside.type !== 'qualified_type') return { kind: 'qualified', self: this.type(inside), segments: NONE };
        const trait = this.path(required(child(inside, 'alias')));
        return { kind: 'qualified', self: this.type(required(child(inside, 'type'))), trait, segments: NONE };
      }
      case 'generic_type':
      case 'generic_type_with_turbofish':
        return withArguments(this.pathLike(required(child(shape, 'type'))), this.typeArguments(shape));
      case 'function_type':
        return withArguments(this.pathLike(required(child(shape, 'trait'))), {
          args: [{ kind: 'tuple', elements: this.inputs(shape) }],
          bindings: [{ name: 'Output', args: NONE, type: this.output(shape), bounds: NONE }],
          isCallSugar: true,
        });
      default:
        throw new Unreadable();
    }
  }

  private typeArguments(owner: SyntaxNode): Pick<Segment, 'args' | 'bindings'> {
    const args: TypeExpr[] = [];
    const bindings: AssociatedBinding[] = [];
    const parts = child(owner, 'type_arguments')?.children ?? NONE;
    for (const [index, part] of parts.entries()) {
      const next = parts[index + 1];
      if (part.type === 'trait_bounds') continue;
      if (part.type === 'type_binding' || next?.type === 'trait_bounds') {
        const isEquality = part.type === 'type_binding';
        bindings.push({
          name: this.skeleton.tokenAt(part).text,
          args: this.typeArguments(part).args,
          type: isEquality ? this.type(required(child(part, 'type'))) : undefined,
          bounds: isEquality ? NONE : this.bounds(next),
        });
      } else args.push(this.type(part));
    }
    return { args, bindings };
  }

  private functionPointer(shape: SyntaxNode): TypeExpr {
    const modifiers = childOfType(shape, 'function_modifiers');
    const words = modifiers ? this.skeleton.tokensOf(modifiers) : NONE;
    const isExtern = words.some((token) => is(token, 'extern'));
    return {
      kind: 'function',
      binder: this.lifetimes(childOfType(shape, 'for_lifetimes')),
      isUnsafe: is(words[0], 'unsafe'),
      abi: stringValue(words.at(-1)) ?? (isExtern ? 'C' : 'Rust'),
      isVariadic: !!childOfType(required(child(shape, 'parameters')), 'variadic_parameter'),
      inputs: this.inputs(shape),
      output: this.output(shape),
    };
  }

  private inputs(shape: SyntaxNode): TypeExpr[] {
    return required(child(shape, 'parameters'))
      .children.filter((input) => input.type !== 'variadic_parameter')
      .map((input) => this.type(input.type === 'parameter' ? required(child(input, 'type')) : input));
  }

  private output(shape: SyntaxNode): TypeExpr {
    const output = child(shape, 'return_type');
    return output ? this.type(output) : UNIT;
  }
}

function withSegments(path: PathLike, change: (segments: readonly Segment[]) => Segment[]): PathLike {
  if (path.kind === 'qualified') return { ...path, segments: change(path.segments) };
  return { kind: 'path', path: { isGlobal: path.path.isGlobal, segments: change(path.path.segments) } };
}

function withArguments(path: PathLike, written: Partial<Segment>): PathLike {
  return withSegments(path, (segments) => [...segments.slice(0, -1), { ...required(segments.at(-1)), ...written }]);
}
