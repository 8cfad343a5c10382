// Turns parsed types and generics back into tokens, as `quote` does for `syn`'s trees. Names keep their own tokens, so
// they resolve as they do in the item.
import type {
  Bound,
  GenericParam,
  Path,
  Segment,
  TypeExpr,
  Visibility,
  WherePredicate,
} from '../../../syntax/item-tree/item-tree.js';
import { tokenAt, type Token } from '../../../syntax/lexer/tokens.js';

export class TokenPrinter {
  /** The tokens that it makes stand at `anchor`. */
  constructor(private readonly anchor: Token) {}

  /** Words, lifetimes and punctuation, with spaces between. */
  plain(text: string): Token[] {
    const kindOf = (piece: string): Token['kind'] =>
      piece.startsWith("'") ? 'lifetime' : /^\w/.test(piece) ? 'word' : piece.startsWith('"') ? 'literal' : 'punct';
    return text.split(' ').flatMap((piece) => (piece === '' ? [] : tokenAt(this.anchor, kindOf(piece), piece)));
  }

  group(opener: string, inside: readonly Token[]): Token {
    return tokenAt(this.anchor, 'group', opener, inside);
  }

  /** With a comma after each. */
  list(parts: readonly (readonly Token[])[]): Token[] {
    return parts.flatMap((part) => [...part, ...this.plain(',')]);
  }

  angles(parts: readonly (readonly Token[])[]): Token[] {
    return parts.length === 0 ? [] : [...this.plain('<'), ...this.list(parts).slice(0, -1), ...this.plain('>')];
  }

  type(type: TypeExpr): Token[] {
    switch (type.kind) {
      case 'path':
        return this.path(type.path);
      case 'qualified': {
        const trait = type.trait ? [...this.plain('as'), ...this.path(type.trait)] : [];
        const rest = this.path({ isGlobal: true, segments: type.segments });
        return [...this.angles([[...this.type(type.self), ...trait]]), ...rest];
      }
      case 'reference':
        return [...this.plain(`& ${type.lifetime ?? ''} ${type.isMutable ? 'mut' : ''}`), ...this.operand(type.target)];
      case 'pointer':
        return [...this.plain(type.isMutable ? '* mut' : '* const'), ...this.operand(type.target)];
      case 'tuple':
        return [this.group('(', this.list(type.elements.map((element) => this.type(element))))];
      case 'slice':
        return [this.group('[', this.type(type.element))];
      case 'array':
        return [this.group('[', [...this.type(type.element), ...this.plain(';'), type.length])];
      case 'function':
        return this.functionPointer(type);
      case 'dyn':
      case 'impl':
        return [...this.plain(type.kind), ...this.bounds(type.bounds)];
      case 'never':
        return this.plain('!');
      case 'inferred':
        return this.plain('_');
      case 'macro':
        return [...this.path(type.call.path), ...this.plain('!'), type.call.input];
      case 'const':
        return [type.value];
      case 'lifetime':
        return this.plain(type.name);
    }
  }

  path({ isGlobal, segments }: Path): Token[] {
    return segments.flatMap((segment, at) => [...this.plain(at > 0 || isGlobal ? '::' : ''), ...this.segment(segment)]);
  }

  bounds(bounds: readonly Bound[]): Token[] {
    return bounds.flatMap((bound, at) => [
      ...this.plain(at > 0 ? '+' : ''),
      ...(bound.kind === 'lifetime'
        ? this.plain(bound.name)
        : [...this.binder(bound.binder), ...this.plain(bound.isRelaxed ? '?' : ''), ...this.path(bound.path)]),
    ]);
  }

  predicate({ binder, subject, bounds }: WherePredicate): Token[] {
    return [...this.binder(binder), ...this.type(subject), ...this.plain(':'), ...this.bounds(bounds)];
  }

  /** As an impl declares it: without bounds or a default. */
  param({ token, type }: GenericParam): Token[] {
    return type ? [...this.plain('const'), token, ...this.plain(':'), ...this.type(type)] : [token];
  }

  visibility(visibility: Visibility): Token[] {
    if (typeof visibility === 'string') return this.plain(visibility === 'public' ? 'pub' : '');
    return [...this.plain('pub'), this.group('(', [...this.plain('in'), ...this.path(visibility)])];
  }

  private segment({ token, args, bindings, isCallSugar }: Segment): Token[] {
    const types = args.map((argument) => this.type(argument));
    const output = bindings[0]?.type;
    if (isCallSugar) return [token, ...types.flat(), ...(output ? [...this.plain('->'), ...this.operand(output)] : [])];
    const bound = bindings.map(({ name, args: own, type, bounds }) => [
      ...this.plain(name),
      ...this.angles(own.map((argument) => this.type(argument))),
      ...(type ? [...this.plain('='), ...this.type(type)] : [...this.plain(':'), ...this.bounds(bounds)]),
    ]);
    return [token, ...this.angles([...types, ...bound])];
  }

  private operand(type: TypeExpr): Token[] {
    return type.kind === 'dyn' || type.kind === 'impl' ? [this.group('(', this.type(type))] : this.type(type);
  }

  private binder(lifetimes: readonly string[]): Token[] {
    return lifetimes.length === 0 ? [] : [...this.plain('for'), ...this.angles(lifetimes.map((it) => this.plain(it)))];
  }

  private functionPointer(type: Extract<TypeExpr, { kind: 'function' }>): Token[] {
    const abi = type.abi === '' || type.abi === 'Rust' ? '' : `extern "${type.abi}"`;
    const inputs = this.list(type.inputs.map((input) => this.type(input)));
    return [
      ...this.binder(type.binder),
      ...this.plain(`${type.isUnsafe ? 'unsafe' : ''} ${abi} fn`),
      this.group('(', [...inputs, ...this.plain(type.isVariadic ? '...' : '')]),
      ...this.plain('->'),
      ...this.operand(type.output),
    ];
  }
}
